//! The audio thread: parameters, commands, host events and the song go in, and audio comes out.

mod clock;
mod events;
#[cfg(test)]
mod tests;
mod transport;

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use consort_dsp::{Controls, PartControls, Quality, Report, Synth};
use consort_library::{SongFeed, SoundLoader};
use nice_plug::prelude::*;
use nice_plug::util::permit_alloc;

use clock::HostPosition;
use transport::SongTransport;

use crate::buses;
use crate::params::{ParamTable, changes};
use crate::parts::PARTS;
use crate::shared::{AudioQueues, Command, Shared};
use crate::sysex::{self, SysEx};

/// Until the host says otherwise.
const DEFAULT_RATE: u32 = 48_000;

type Buses<'a> = [[&'a mut [f32]; 2]];

pub(crate) struct Engine {
    synth: Synth,
    song: SongTransport,
    queues: AudioQueues,
    rate: u32,
    /// What the synth was last given.
    controls: Controls,
    part_controls: [PartControls; PARTS],
    drums_revision: u32,
    /// The library's, when the names were last called stale.
    library_revision: u64,
    /// The count of changes when the parameters were last read, and whether that was offline and
    /// for separate outputs.
    last_reading: Option<(u64, bool, bool)>,
    sysex: Vec<u8>,
    /// The frame that the host gave for the block before.
    host_position: Option<i64>,
}

impl Engine {
    pub(crate) fn new(loader: SoundLoader, songs: SongFeed, queues: AudioQueues) -> Self {
        Self {
            synth: Synth::new(DEFAULT_RATE, 1, loader),
            song: SongTransport::new(songs, DEFAULT_RATE),
            queues,
            rate: DEFAULT_RATE,
            controls: Controls::default(),
            part_controls: Default::default(),
            drums_revision: 0,
            library_revision: 0,
            last_reading: None,
            sysex: vec![0; sysex::MAX_LENGTH],
            host_position: None,
        }
    }

    pub(crate) fn activate(&mut self, rate: f32, shared: &Shared) {
        self.rate = rate.round() as u32;
        self.synth.set_rate(self.rate);
        self.song.set_rate(self.rate);
        // Automation may ask for it at any frame.
        Quality::Best.prepare();
        self.report_tail(shared);
    }

    /// Ends all sound and keeps every setting.
    pub(crate) fn silence(&mut self) {
        self.synth.silence();
    }

    pub(crate) fn process<P: Plugin<SysExMessage = SysEx>>(
        &mut self,
        buses: &mut Buses,
        shared: &Shared,
        context: &mut impl ProcessContext<P>,
    ) -> ProcessStatus {
        let (params, offline) = (&shared.params, shared.is_offline());
        let started = shared.is_editor_open().then(Instant::now);
        self.synth.set_monitor(started.is_some());

        // A VST3 host may switch on buses that lead nowhere, so only the user separates them.
        let chosen_by_layout = context.plugin_api() != PluginApi::Vst3;
        let separate = params.master.separate_outputs().unwrap_or(chosen_by_layout);
        let separate = separate && buses.len() > 1;
        let mut run = || {
            self.follow_parameters(params, offline, separate, context);
            self.render(buses, shared, context);
        };
        if offline {
            // A bounce loads what it needs on this thread.
            shared.library.set_waiting(true);
            permit_alloc(run);
            shared.library.set_waiting(false);
        } else {
            run();
        }

        self.report(buses[0][0].len(), context);
        self.queues.midi_state.record(&self.synth);
        let revision = shared.library.revision();
        let loaded = std::mem::replace(&mut self.library_revision, revision) != revision;
        if self.queues.presets.publish(&self.synth, &self.part_controls) || loaded {
            shared.names_stale.store(true, Relaxed);
        }
        self.report_tail(shared);
        if let Some(started) = started {
            self.queues.monitor.measure(buses, started.elapsed());
            self.queues.monitor.publish(&mut self.synth, self.song.status(), self.rate);
        }
        // A host may stop calling a quiet plugin until MIDI arrives, but the song and the editor's
        // keyboard play without any.
        let has_song = self.song.is_loaded() || shared.song_expected.load(Relaxed);
        let idle = self.synth.is_silent() && !has_song && started.is_none();
        if idle { ProcessStatus::Normal } else { ProcessStatus::KeepAlive }
    }

    fn follow_parameters<P: Plugin<SysExMessage = SysEx>>(
        &mut self,
        params: &ParamTable,
        offline: bool,
        separate: bool,
        context: &impl ProcessContext<P>,
    ) {
        let reading = Some((changes::count(), offline, separate));
        let has_changed = std::mem::replace(&mut self.last_reading, reading) != reading;
        if has_changed {
            self.follow_controls(params, offline, separate);
        }
        context.set_current_voice_capacity(self.controls.voices.clamp(1, 8192) as u32);
        let revision = params.drums.revision();
        if std::mem::replace(&mut self.drums_revision, revision) != revision {
            for (part, key, controls) in params.drums.all() {
                self.synth.set_drum_controls(part, key, &controls);
            }
        }
        let is_restored = self.queues.midi_state.restore(&mut self.synth);
        if is_restored {
            self.song.require_seek();
        }
        for (part, params) in params.parts.iter().enumerate().filter(|_| has_changed || is_restored)
        {
            self.queues.midi_state.follow_parameters(&mut self.synth, part, params.preset());
        }
    }

    fn follow_controls(&mut self, params: &ParamTable, offline: bool, separate: bool) {
        let mut controls = params.controls(offline);
        controls.effects_output = if separate { buses::EFFECTS } else { 0 };
        if controls != self.controls {
            self.controls = controls;
            self.synth.set_controls(&controls);
        }
        for (part, given) in self.part_controls.iter_mut().enumerate() {
            let controls = params.part_controls(part, if separate { part + 1 } else { 0 });
            if controls != *given {
                // A part that is handed back needs the preset that the song has given it by now.
                if given.lock && !controls.lock || given.channel != controls.channel {
                    self.song.require_seek();
                }
                *given = controls;
                self.synth.set_part_controls(part, &controls);
            }
        }
    }

    fn render<P: Plugin<SysExMessage = SysEx>>(
        &mut self,
        buses: &mut Buses,
        shared: &Shared,
        context: &mut impl ProcessContext<P>,
    ) {
        let frames = buses[0][0].len();
        let mut block = self.synth.block(buses);
        while let Ok(command) = self.queues.commands.pop() {
            let synth = block.at(0);
            match command {
                Command::Midi(bytes) => events::send_padded(synth, bytes),
                Command::Select { part, preset } => synth.select(part, preset),
                Command::Panic => synth.panic(),
                Command::Reset => synth.reset(),
                Command::Song(command) => self.song.apply(command),
            }
        }
        if let Some((channel, program)) = shared.menu_choice.take() {
            events::choose_by_hand(block.at(0), &self.part_controls, channel, program);
        }
        // The standalone's transport only pretends to run.
        let hosted = context.plugin_api() != PluginApi::Standalone;
        let transport = Some(context.transport()).filter(|transport| hosted && transport.playing);
        let position = context.transport().pos_samples();
        let located = std::mem::replace(&mut self.host_position, position)
            .is_some_and(|last| Some(last) != position);
        if transport.is_some() || located {
            shared.transport_moved.store(true, Relaxed);
        }
        self.song.begin(&mut block, shared, transport.and_then(HostPosition::of));

        let mut done = 0;
        while let Some(event) = context.next_event() {
            let frame = (event.timing() as usize).min(frames.saturating_sub(1)).max(done);
            self.song.play(&mut block, done..frame);
            if hosted {
                events::watch_programs(&event, &shared.program_changes);
            }
            if !events::moves_control(&event, shared)
                && let Some(sync) =
                    events::apply(block.at(frame), event, &mut self.sysex, &shared.played)
            {
                self.song.receive(frame, sync, &shared.song_link);
            }
            done = frame;
        }
        self.song.play(&mut block, done..frames);
    }

    fn report<P: Plugin<SysExMessage = SysEx>>(
        &mut self,
        frames: usize,
        context: &mut impl ProcessContext<P>,
    ) {
        // Hosts need their events in order of time.
        let mut timing = 0;
        let mut at = |frame: usize| {
            timing = timing.max(frame.min(frames.saturating_sub(1)) as u32);
            timing
        };
        while let Some(report) = self.synth.next_report() {
            let event = match report {
                Report::Reply { frame, bytes } => events::reply(at(frame), &bytes),
                Report::NoteEnd { frame, note } => events::note_end(at(frame), note),
                Report::Heard(heard) => {
                    self.queues.monitor.log(heard);
                    None
                }
                _ => None,
            };
            if let Some(event) = event {
                // A host with no room, or with no MIDI output, goes without.
                let _ = context.try_send_event(event);
            }
        }
    }

    fn report_tail(&self, shared: &Shared) {
        shared.set_tail((self.synth.tail() * self.rate as f32) as u32);
    }
}
