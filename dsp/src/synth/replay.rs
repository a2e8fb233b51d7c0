//! What the synth offers to a player, which replays a song's earlier messages to seek or loop.

use std::sync::Arc;

use super::Synth;
use crate::bank::PresetId;
use crate::controls::{Controls, ReceiveChannel};
use crate::loader::Loader;
use crate::midi::{CHANNELS, Standard, cc};
use crate::state::MAX_PORTS;

const MAX_PARTS: usize = MAX_PORTS as usize * CHANNELS;

/// All that decides, besides the messages, which MIDI state a synth has after a reset and a run of
/// messages. The default is that of a new synth with one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReceiveSettings {
    ports: u8,
    standard: Option<Standard>,
    device_id: u8,
    receive_nrpn: bool,
    /// The preset and the drum map of each locked part.
    locked: [Option<(PresetId, u8)>; MAX_PARTS],
    channels: [ReceiveChannel; MAX_PARTS],
}

impl Default for ReceiveSettings {
    fn default() -> Self {
        Self::unlocked(1, &Controls::default())
    }
}

impl ReceiveSettings {
    fn unlocked(ports: u8, controls: &Controls) -> Self {
        let &Controls { standard, device_id, receive_nrpn, .. } = controls;
        let (locked, channels) = ([None; MAX_PARTS], [ReceiveChannel::Song; MAX_PARTS]);
        Self { ports, standard, device_id, receive_nrpn, locked, channels }
    }

    /// A synth with these settings, as it is at the start of a song, on which to try the song out
    /// ahead of time. It is not meant to be heard. Allocates.
    pub fn synth(&self, loader: impl Loader + 'static) -> Synth {
        let mut synth = Synth::new(8000, self.ports, loader);
        let &Self { standard, device_id, receive_nrpn, .. } = self;
        synth.set_controls(&Controls { standard, device_id, receive_nrpn, ..Controls::default() });
        let parts = synth.setup.parts.iter_mut().zip(&mut synth.setup.midi.parts);
        for ((part, state), locked) in parts.zip(self.locked) {
            part.controls.lock = locked.is_some();
            (state.preset, state.rhythm) = locked.unwrap_or((state.preset, state.rhythm));
        }
        for (part, channel) in synth.setup.parts.iter_mut().zip(self.channels) {
            part.controls.channel = channel;
        }
        synth.reset_for_replay();
        synth
    }
}

impl Synth {
    pub fn receive_settings(&self) -> ReceiveSettings {
        let ports = (self.setup.parts.len() / CHANNELS) as u8;
        let mut settings = ReceiveSettings::unlocked(ports, &self.setup.controls);
        let parts = self.setup.parts.iter().zip(&self.setup.midi.parts);
        for ((part, state), locked) in parts.zip(&mut settings.locked) {
            *locked = part.controls.lock.then_some((state.preset, state.rhythm));
        }
        for (part, channel) in self.setup.parts.iter().zip(&mut settings.channels) {
            *channel = part.controls.channel;
        }
        settings
    }

    /// A reset whose result depends on the receive settings alone. A plain reset would leave a
    /// locked part with the last bank select that it has heard.
    pub(crate) fn reset_for_replay(&mut self) {
        self.reset();
        let parts = self.setup.parts.iter().zip(&mut self.setup.midi.parts);
        for (_, state) in parts.filter(|(part, _)| part.controls.lock) {
            state.controllers[usize::from(cc::BANK)] = state.preset.msb();
            state.controllers[usize::from(cc::BANK_LSB)] = state.preset.lsb();
        }
    }

    /// Releases every note and runs `replay`, whose resets cut nothing short. The effects go
    /// straight to the state that it leaves. What the song has faded out does not come back.
    pub(crate) fn with_tails(&mut self, replay: impl FnOnce(&mut Self)) {
        if self.is_faded_out() {
            self.silence();
        }
        for part in self.parts() {
            let state = self.setup.part(part).1;
            if state.controller(cc::VOLUME) == 0 || state.controller(cc::EXPRESSION) == 0 {
                self.all_sound_off(part);
            }
        }
        self.release_all();
        self.keeps_tails = true;
        replay(self);
        self.keeps_tails = false;
        self.update_mixer();
    }

    /// As [`midi`](Self::midi), but a note that it starts on a melodic part is shifted.
    pub(crate) fn transposed_midi(&mut self, port: u8, bytes: &[u8], semitones: i8) {
        self.setup.song_shift = semitones;
        self.midi(port, bytes);
        self.setup.song_shift = 0;
    }

    /// Gives the loader the first `count` of these messages, in one step if it can take them so.
    pub(crate) fn replay_to_loader(&mut self, bodies: &Arc<[Box<[u8]>]>, count: usize) {
        if count == 0 {
            return;
        }
        if self.loader.replay(bodies, count) {
            return self.poll_sounds();
        }
        for body in bodies.iter().take(count) {
            self.loader.system_exclusive(body);
            self.poll_sounds();
        }
    }
}
