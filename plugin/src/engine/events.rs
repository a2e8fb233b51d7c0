//! Host events to the synth's calls, and its reports to host events.

use std::sync::atomic::Ordering::Relaxed;

use consort_dsp::bank::PresetId;
use consort_dsp::units::gain_to_db;
use consort_dsp::{Expression, Note, NoteFilter, PartControls, Synth};
use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};
use nice_plug::prelude::*;

use crate::playing::PlayedChannels;
use crate::program_changes::ProgramChanges;
use crate::shared::Shared;
use crate::sysex::SysEx;

type Event = NoteEvent<SysEx>;

fn filter(id: VoiceID, channel: Channel, key: Key) -> NoteFilter {
    NoteFilter { part: channel.number(), key: key.number(), id: id.id() }
}

/// Sends a channel message that is padded to three bytes.
pub(super) fn send_padded(synth: &mut Synth, bytes: [u8; 3]) {
    let length = if (0xC0..0xE0).contains(&bytes[0]) { 2 } else { 3 };
    synth.midi(0, &bytes[..length]);
}

pub(super) fn watch_programs(event: &Event, changes: &ProgramChanges) {
    match *event {
        Event::NoteOn { channel: Channel::Number(channel), .. } => changes.note_played(channel),
        Event::MidiProgramChange { .. } => changes.one_received(),
        _ => {}
    }
}

/// Gives a program to those parts of a channel that a Program Change would pass by: the locked ones,
/// and all on an MPE member channel.
pub(super) fn choose_by_hand(synth: &mut Synth, parts: &[PartControls], channel: u8, program: u8) {
    let master = synth.master_channel(channel);
    for part in (0..parts.len()).filter(|&part| parts[part].lock || master != channel) {
        let status = synth.part_status(part);
        if status.channels >> master & 1 == 1 {
            synth.select(part, PresetId { program, ..status.asked });
        }
    }
}

/// Lets a controller move the control that has learned it, in place of its usual effect.
pub(super) fn moves_control(event: &Event, shared: &Shared) -> bool {
    let &Event::MidiCC { channel, cc, value, .. } = event else { return false };
    let Some(id) = shared.params.learn.receive(channel, cc) else { return false };
    let control = shared.params.control(id);
    // A controller rests at 64, which is a little past the middle of its range.
    let is_centre = (value * 127.0).round() == 64.0 && control.steps() != Some(1);
    control.set_position(if is_centre { 0.5 } else { value.clamp(0.0, 1.0) });
    shared.values_stale.store(true, Relaxed);
    true
}

/// `buffer` has room for any SysEx message. One that synchronises a song is given back instead.
pub(super) fn apply<'a>(
    synth: &mut Synth,
    event: Event,
    buffer: &'a mut [u8],
    played: &PlayedChannels,
) -> Option<&'a [u8]> {
    match event {
        Event::NoteOn { voice_id, channel, key, velocity, .. } => {
            if let (Some(part), Some(key)) = (channel.number(), key.number()) {
                // Velocity 0 is a quiet note here, never a note-off.
                let velocity = ((velocity * 127.0).round() as u8).clamp(1, 127);
                synth.note_on(Note { part, key, id: voice_id.id() }, velocity);
                played.note(synth.master_channel(part));
            }
        }
        Event::NoteOff { voice_id, channel, key, .. } => {
            synth.note_off(filter(voice_id, channel, key));
        }
        Event::Choke { voice_id, channel, key, .. } => synth.choke(filter(voice_id, channel, key)),
        Event::PolyTuning { voice_id, channel, key, tuning, .. } => {
            synth.express(filter(voice_id, channel, key), Expression::Tuning(tuning * 100.0));
        }
        Event::PolyVolume { voice_id, channel, key, gain, .. } => {
            synth.express(filter(voice_id, channel, key), Expression::Gain(gain_to_db(gain)));
        }
        Event::PolyPan { voice_id, channel, key, pan, .. } => {
            synth.express(filter(voice_id, channel, key), Expression::Pan(pan));
        }
        Event::PolyBrightness { voice_id, channel, key, brightness, .. } => {
            let brightness = Expression::Brightness(brightness * 2.0 - 1.0);
            synth.express(filter(voice_id, channel, key), brightness);
        }
        // MIDI has no way to say these.
        Event::PolyPressure { channel: Channel::Wildcard, .. }
        | Event::PolyPressure { key: Key::Wildcard, .. } => {}
        Event::MidiSysEx { message, .. } => match message.read(buffer)? {
            bytes if is_sync(bytes) => return Some(bytes),
            bytes => synth.midi(0, bytes),
        },
        _ => {
            if let Some(MidiResult::Basic(bytes)) = event.as_midi() {
                send_padded(synth, bytes);
            }
        }
    }
    None
}

/// The clock and its transport, quarter frames and full frames.
fn is_sync(bytes: &[u8]) -> bool {
    let body = bytes.strip_prefix(&[0xF0]).unwrap_or(bytes);
    matches!(bytes, [0xF1..=0xF3 | 0xF8..=0xFC, ..]) || matches!(body, [0x7F, _, 1, 1, ..])
}

pub(super) fn reply(timing: u32, bytes: &[u8]) -> Option<Event> {
    SysEx::from_buffer(bytes).map(|message| Event::MidiSysEx { timing, message })
}

pub(super) fn note_end(timing: u32, note: Note) -> Option<Event> {
    Some(Event::VoiceTerminated {
        timing,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.part),
        key: Key::Number(note.key),
    })
}
