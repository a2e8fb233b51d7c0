//! The sound module.

mod block;
mod channel;
mod data_entry;
mod fader;
mod guess;
mod host_notes;
mod mixer;
mod notes;
mod presets;
mod rack;
mod rack_plan;
mod replay;
mod report;
mod status;
mod system;
mod zones;

use std::sync::Arc;

pub use block::Block;
pub use host_notes::{Expression, NoteFilter};
pub use replay::ReceiveSettings;
pub use report::{Heard, Reply, Report};
pub use status::{InsertionStatus, PartStatus, Status};

use crate::bank::SoundSet;
use crate::controls::{Controls, DrumControls, PartControls};
use crate::loader::{Loader, Retired};
use crate::midi::{self, CHANNELS, Message, Notice};
use crate::random::Random;
use crate::setup::Setup;
use crate::state::{MAX_PORTS, MidiState};
use crate::units::cents_to_ratio;
use crate::voice::{NoteInfo, VoiceList, VoicePool};
use mixer::Mixer;
use rack_plan::Plan;
use report::Reports;

/// How long Active Sensing waits for the next message.
const SENSING_SECONDS: f32 = 0.3;

/// A General MIDI, GS and XG sound module with sixteen parts for each port.
///
/// Every method acts at the synth's clock, which only a [`Block`] moves. None allocates, frees,
/// locks or waits unless it says so, or the [`Loader`] does.
pub struct Synth {
    setup: Setup,
    pool: VoicePool,
    mixer: Mixer,
    loader: Box<dyn Loader>,
    sounds: Arc<SoundSet>,
    reports: Reports,
    random: Random,
    /// The number of the latest note.
    serial: u64,
    revision: u64,
    /// The clock at which Active Sensing times out, once one has come.
    sensing_deadline: Option<u64>,
    /// The clock at the start of the block.
    block_start: u64,
    /// The state is being replayed under notes and effects that are to ring on.
    keeps_tails: bool,
}

impl Synth {
    /// A synth at power-on, with 1 to [`MAX_PORTS`](crate::song::Song::MAX_PORTS) ports. Allocates.
    pub fn new(rate: u32, ports: u8, loader: impl Loader + 'static) -> Self {
        let setup = Setup::new(ports.clamp(1, MAX_PORTS).into(), clamp_rate(rate));
        let mut synth = Self {
            pool: VoicePool::new(setup.parts.len()),
            mixer: Mixer::new(&setup),
            setup,
            loader: Box::new(loader),
            sounds: Arc::default(),
            reports: Reports::default(),
            random: Random::default(),
            serial: 0,
            revision: 0,
            sensing_deadline: None,
            block_start: 0,
            keeps_tails: false,
        };
        synth.poll_sounds();
        synth
    }

    /// Ends all sound at once and keeps every setting. Allocates.
    pub fn set_rate(&mut self, rate: u32) {
        self.silence();
        if self.setup.rate != clamp_rate(rate) {
            self.setup.rate = clamp_rate(rate);
            self.setup.apply_quality();
            self.mixer = Mixer::new(&self.setup);
        }
    }

    /// Spreads the voices over threads. Only for offline use: blocks then allocate and wait.
    pub fn set_threads(&mut self, threads: usize) {
        self.pool.set_threads(threads);
    }

    /// The first use of [`Quality::Best`](crate::Quality::Best) in a process allocates, unless
    /// [`Quality::prepare`](crate::Quality::prepare) has been called.
    pub fn set_controls(&mut self, controls: &Controls) {
        let new = Controls { voices: controls.voices.clamp(1, VoicePool::MAX_VOICES), ..*controls };
        let old = self.setup.controls;
        if new == old {
            return;
        }
        let read_by_voices = |controls: &Controls| {
            (controls.tuning, controls.effects, controls.quality, controls.standard)
        };
        if read_by_voices(&new) != read_by_voices(&old) {
            self.before_change_of_all();
        }
        self.setup.controls = new;
        self.setup.apply_quality();
        if new.standard != old.standard {
            self.resolve_all();
        }
        self.pool.steal_down_to(&self.setup, new.voices, 0);
        self.update_mixer();
    }

    /// A part that the synth does not have is ignored.
    pub fn set_part_controls(&mut self, part: usize, controls: &PartControls) {
        let Some(old) = self.setup.parts.get(part).map(|part| part.controls) else { return };
        if old.channel != controls.channel {
            // Its notes' ends would come on a channel that it does not receive.
            self.release_part(part as u8);
        }
        if old.solo != controls.solo {
            self.before_change_of_all();
        } else if old != *controls {
            self.before_change(part as u8);
        }
        self.setup.parts[part].controls = *controls;
        self.setup.soloing = self.setup.parts.iter().any(|part| part.controls.solo);
        if old.file != controls.file {
            self.resolve(part as u8);
        }
        if old.insertions != controls.insertions
            || old != *controls && self.setup.parts[part].inserted
        {
            self.update_mixer();
        }
        if self.pool.now == self.pool.origin {
            self.mixer.assign_buses(&mut self.setup);
        }
    }

    /// Trims a key of whichever kit a part plays, as the key is after transposition. A part or a
    /// key that the synth does not have is ignored.
    pub fn set_drum_controls(&mut self, part: usize, key: u8, controls: &DrumControls) {
        let key = usize::from(key);
        let old = self.setup.parts.get(part).and_then(|part| part.drums.get(key));
        if old.is_some_and(|old| old != controls) {
            self.before_change(part as u8);
            self.setup.parts[part].drums[key] = *controls;
        }
    }

    /// Acts on one whole MIDI message. SysEx may come with or without its F0 and F7. Ports that
    /// the synth does not have wrap around.
    pub fn midi(&mut self, port: u8, bytes: &[u8]) {
        let port = port % (self.setup.parts.len() / CHANNELS) as u8;
        let mut first = None;
        midi::parse(bytes, self.setup.controls.device_id, |message| {
            first.get_or_insert(message);
            self.apply(port, message, bytes);
        });
        let first_byte = midi::sysex_body(bytes).first().copied().unwrap_or(0);
        self.after_message(first_byte, first.unwrap_or(Message::Idle));
    }

    /// Restarts the Active Sensing timer and tells the monitor of a message that has been applied.
    fn after_message(&mut self, first_byte: u8, message: Message) {
        if self.sensing_deadline.is_some() || matches!(message, Message::ActiveSensing) {
            self.sensing_deadline =
                Some(self.pool.now + (SENSING_SECONDS * self.setup.rate) as u64);
        }
        self.reports.heard(self.pool.now as f64 / f64::from(self.setup.rate), first_byte, message);
    }

    /// Ends all voices and effect tails at once, without a fade, and keeps every setting.
    pub fn silence(&mut self) {
        self.pool.render(&self.setup);
        self.remove_voices(|_| true);
        self.setup.parts.iter_mut().for_each(|part| part.forget_keys());
        self.mixer.clear(&mut self.pool);
        self.random = Random::default();
        self.sensing_deadline = None;
    }

    /// Whether no voice and no effect's tail is sounding.
    pub fn is_silent(&self) -> bool {
        self.voices() == 0 && self.mixer.is_silent()
    }

    /// The seconds for which sound may go on after the last note-off: the longest release among the
    /// selected presets and the sounding voices' own, and the effects' fall by 96 dB.
    pub fn tail(&self) -> f32 {
        let parts = self
            .setup
            .parts
            .iter()
            .map(|part| part.release * cents_to_ratio(part.controls.release));
        let voices =
            self.pool.all().iter().map(|voice| {
                voice.note.rings_for.unwrap_or(voice.release_frames() / self.setup.rate)
            });
        let effects = if self.setup.controls.effects {
            self.mixer.settings.tail() + self.mixer.rack.tail()
        } else {
            0.0
        };
        parts.chain(voices).fold(0.1, f32::max) + effects
    }

    /// The voices that are sounding, with those that ended in the last 1024 frames.
    pub fn voices(&self) -> usize {
        self.pool.all().len()
    }

    pub fn sounds(&self) -> &Arc<SoundSet> {
        &self.sounds
    }

    pub fn state(&self) -> &MidiState {
        &self.setup.midi
    }

    /// A number that changes whenever [`state`](Self::state) may have.
    pub fn state_revision(&self) -> u64 {
        self.revision
    }

    /// Takes over a state that was saved. Notes that are sounding fade out.
    pub fn restore(&mut self, state: &MidiState) {
        self.panic();
        self.setup.midi.copy_from(state);
        for state in &mut self.setup.midi.parts {
            state.preset.program &= 0x7F;
        }
        self.follow_state();
    }

    /// The next reply, end of a note or monitored message. Drain these after each block: those that
    /// do not fit are lost.
    pub fn next_report(&mut self) -> Option<Report> {
        self.reports.next()
    }

    /// Whether every message is reported as [`Report::Heard`]. Switching this off also stops the
    /// meters until the next [`status`](Self::status).
    pub fn set_monitor(&mut self, on: bool) {
        if self.reports.monitor && !on {
            self.mixer.peaks = None;
        }
        self.reports.monitor = on;
    }

    /// What has been ignored or substituted, and how often, in order of first occurrence.
    pub fn notices(&self) -> impl Iterator<Item = (Notice, u32)> {
        self.reports.notices()
    }

    /// Runs `work` without replies, monitor lines or notices, for messages that are only replayed.
    pub(crate) fn without_reports(&mut self, work: impl FnOnce(&mut Self)) {
        self.reports.muted = true;
        work(self);
        self.reports.muted = false;
    }

    /// To be called before anything changes that this part's voices read.
    fn before_change(&mut self, part: u8) {
        self.revision += 1;
        self.pool.before_change(&self.setup, VoiceList::Part(part));
    }

    fn before_change_of_all(&mut self) {
        self.parts().for_each(|part| self.before_change(part));
    }

    fn parts(&self) -> std::ops::Range<u8> {
        0..self.setup.parts.len() as u8
    }

    /// Follows a MIDI state that has changed as a whole.
    fn follow_state(&mut self) {
        for (part, state) in self.setup.parts.iter_mut().zip(&self.setup.midi.parts) {
            part.follow_state(state);
        }
        self.resolve_all();
        self.update_mixer();
    }

    fn update_mixer(&mut self) {
        if self.keeps_tails {
            return;
        }
        let plan = Plan::new(&self.setup);
        let (inserted, feeds_variation) = (plan.inserted(), plan.has_system_variation());
        for index in self.parts() {
            let (part, inserted) = (self.setup.part(index).0, inserted >> index & 1 == 1);
            if (part.inserted, part.feeds_variation) != (inserted, feeds_variation) {
                self.before_change(index);
                let part = &mut self.setup.parts[usize::from(index)];
                (part.inserted, part.feeds_variation) = (inserted, feeds_variation);
            }
        }
        self.mixer.follow(&mut self.setup, &mut self.pool, plan);
    }

    /// An effect block reads the sends and the controllers of its parts.
    fn update_blocks_of(&mut self, part: u8) {
        if self.setup.part(part).0.inserted {
            self.update_mixer();
        }
    }

    /// The clock as a frame of the block.
    fn frame(&self) -> usize {
        (self.pool.now - self.block_start) as usize
    }

    /// Removes the voices that have ended and those that `also_remove` picks. All have been
    /// rendered.
    fn remove_voices(&mut self, also_remove: impl Fn(&NoteInfo) -> bool) {
        let frame = self.frame().saturating_sub(1);
        self.pool.remove_voices(also_remove, |ended, region| {
            if let Some(note) = ended {
                self.reports.note_end(frame, note);
            }
            if let Some(region) = region {
                self.loader.retire(Retired::Region(region));
            }
        });
    }
}

/// Hosts ask for rates far outside the 8 to 192 kHz that music uses.
fn clamp_rate(rate: u32) -> f32 {
    rate.clamp(1000, 768_000) as f32
}
