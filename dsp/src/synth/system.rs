//! Messages to the module as a whole.

use super::Synth;
use crate::effects::GS_INSERTION;
use crate::midi::{
    self, BlockSetting, CHANNELS, ChannelMessage, DRUM_MAPS, DrumSetting, MasterSetting, Message,
    Notice, PartSetting, Port, RackSetting, Setting, Standard, cc, gs,
};
use crate::part::KitKey;
use crate::random::Random;
use crate::state::{Basis, DrumMap, OWN_LEVEL, PartState};

/// The most bytes that one request is answered with.
const LONGEST_REQUEST: u32 = 2048;

/// Below this master volume, -30 dB, a reset ends the notes and tails that it would bring back.
const FADED_OUT: f32 = 0.032;

impl Synth {
    /// Returns every port to its power-on state, as System Reset does. Notes fade out; the sounds,
    /// the controls and the presets of locked parts stay.
    pub fn reset(&mut self) {
        self.sensing_deadline = None;
        self.before_change_of_all();
        self.setup.midi.user = Default::default();
        for port in 0..(self.setup.parts.len() / CHANNELS) as u8 {
            self.reset_to(port, None);
        }
    }

    /// Applies one thing that the message `bytes` says.
    pub(super) fn apply(&mut self, port: u8, message: Message, bytes: &[u8]) {
        let device = self.setup.controls.device_id & 0x7F;
        match message {
            Message::Channel(channel, message) => {
                let channel = port * CHANNELS as u8 + channel;
                if self.zone_message(channel, message) {
                    return;
                }
                for part in self.parts_receiving(channel) {
                    self.channel_message(part, message);
                    if !matches!(
                        message,
                        ChannelMessage::NoteOn { .. } | ChannelMessage::NoteOff { .. }
                    ) {
                        self.update_blocks_of(part);
                    }
                }
            }
            Message::Set(setting, value) => self.set(port, setting, value),
            Message::SetOnPort(target, setting, value) => {
                self.set_on_port(port, target, setting, value)
            }
            Message::ReverbTime(milliseconds) => {
                self.revision += 1;
                self.setup.midi.effects.reverb_milliseconds = Some(milliseconds);
                self.update_mixer();
            }
            Message::Reset(standard) => self.reset_to(port, Some(standard)),
            Message::GmOff => self.reset_to(port, None),
            Message::SystemReset => self.reset(),
            Message::ResetDrumMap(map) => {
                self.change_drums(drum_map(port, map), |map| *map = DrumMap::default())
            }
            Message::Display(text) => {
                self.revision += 1;
                self.setup.midi.master.display = text;
            }
            Message::TuneKey { program, key, steps } => {
                self.revision += 1;
                self.setup.midi.tunings.set(program, key, steps);
            }
            Message::Retune => self.parts().for_each(|part| self.retune(part)),
            Message::IdentityRequest => {
                self.reports.reply(self.frame(), midi::identity_reply(device))
            }
            Message::GsRequest { address, size } => self.answer(port, device, address, size),
            Message::ForLoader => {
                if let Some(handshake) = self.loader.system_exclusive(midi::sysex_body(bytes)) {
                    self.reports.reply(self.frame(), handshake);
                }
                self.poll_sounds();
            }
            Message::ActiveSensing | Message::Idle => {}
            Message::Notice(notice) => self.reports.notice(notice),
        }
    }

    /// Resets a port's parts. The master and the effects belong to the first port, so that a
    /// song's resets of its other ports do not undo what it has set up there.
    /// No standard means power-on.
    fn reset_to(&mut self, port: u8, standard: Option<Standard>) {
        let basis = if standard.is_some() { Basis::Reset } else { Basis::PowerOn };
        let standard = standard.unwrap_or_default();
        if port == 0 && self.is_faded_out() && !self.keeps_tails {
            self.silence();
        }
        let first = usize::from(port) * CHANNELS;
        (first..first + CHANNELS).for_each(|part| self.all_sound_off(part as u8));
        self.before_change_of_all();
        let midi = &mut self.setup.midi;
        for index in first..first + CHANNELS {
            let old = std::mem::replace(&mut midi.parts[index], PartState::new(index));
            let new = &mut midi.parts[index];
            self.setup.parts[index].ignored_bank = [0; 2];
            if self.setup.parts[index].controls.lock {
                (new.preset, new.rhythm) = (old.preset, old.rhythm);
                for bank in [cc::BANK, cc::BANK_LSB] {
                    new.controllers[usize::from(bank)] = old.controller(bank);
                }
            } else if standard == Standard::Xg && new.preset.drum {
                new.controllers[usize::from(cc::BANK)] = 127;
            }
        }
        midi.drums[drum_map(port, 0)..][..DRUM_MAPS].fill(DrumMap::default());
        (midi.standard, midi.basis) = (standard, basis);
        if port == 0 {
            (midi.master, midi.effects, midi.rack, midi.tunings, midi.zones) = Default::default();
            if standard == Standard::Xg {
                self.start_xg_effects();
            }
            self.random = Random::default();
        }
        self.follow_state();
    }

    pub(super) fn is_faded_out(&self) -> bool {
        self.setup.midi.master.gains().iter().all(|&gain| gain < FADED_OUT)
    }

    pub(super) fn start_xg_effects(&mut self) {
        let (effects, rack) = (&mut self.setup.midi.effects, &mut self.setup.midi.rack);
        midi::default_xg_effects(&mut |message| match message {
            Message::Set(Setting::Effect(setting), value) => effects.set(setting, value),
            Message::Set(Setting::Rack(setting), value) => rack.set(effects, setting, value),
            Message::ReverbTime(milliseconds) => effects.reverb_milliseconds = Some(milliseconds),
            _ => {}
        });
        self.update_mixer();
    }

    /// A port that the synth does not have gets no notes, so its settings are dropped.
    fn set_on_port(&mut self, from: u8, target: Port, setting: Setting, value: u8) {
        let port = match target {
            Port::Other => from ^ 1,
            Port::Number(port) => port,
        };
        let first = usize::from(port) * CHANNELS;
        if first >= self.setup.parts.len() {
            return;
        }
        self.set(port, setting, value);
        if let (Port::Number(_), Setting::Part(part, PartSetting::Rhythm)) = (target, setting) {
            // Its drum set-up will come the same way.
            self.setup.midi.parts[first + usize::from(part)].drum_port = Some(from);
        }
    }

    fn set(&mut self, port: u8, setting: Setting, value: u8) {
        self.revision += 1;
        match setting {
            Setting::Master(setting) => {
                if matches!(
                    setting,
                    MasterSetting::Tune(_)
                        | MasterSetting::FineTuning(_)
                        | MasterSetting::CoarseTuning
                ) {
                    self.before_change_of_all();
                }
                self.setup.midi.master.set(setting, value);
                self.update_mixer();
            }
            Setting::Effect(setting) => {
                self.setup.midi.effects.set(setting, value);
                self.setup.midi.rack.follow(setting);
                self.update_mixer();
            }
            Setting::Rack(setting) => self.set_rack(port, setting, value),
            Setting::Part(part, setting) => {
                let part = port * CHANNELS as u8 + part;
                self.set_part(part, setting, value);
                self.update_blocks_of(part);
            }
            Setting::Drum { map, key, setting } => self
                .change_drums(drum_map(port, map), |map| map[usize::from(key)].set(setting, value)),
            Setting::User(setting) => self.set_user(setting, value),
        }
    }

    fn set_rack(&mut self, port: u8, setting: RackSetting, value: u8) {
        let (effects, rack) = (&mut self.setup.midi.effects, &mut self.setup.midi.rack);
        // A block's part counts from the first of the port that names it.
        let is_part = matches!(setting, RackSetting::Block(_, BlockSetting::Part)) && value < 16;
        rack.set(effects, setting, if is_part { port * CHANNELS as u8 + value } else { value });
        if let RackSetting::Block(block, BlockSetting::Type(1)) = setting
            && rack.blocks[block].kind(block).is_none()
        {
            let standard = if block == GS_INSERTION { Standard::Gs } else { Standard::Xg };
            self.reports.notice(Notice::InsertionEffect(standard));
        }
        self.update_mixer();
    }

    fn get(&mut self, port: u8, setting: Setting) -> u8 {
        let midi = &mut self.setup.midi;
        0x7F & match setting {
            Setting::Master(setting) => *midi.master.register(setting),
            Setting::Effect(setting) => midi.effects.get(setting),
            Setting::Rack(setting) => midi.rack.get(setting),
            Setting::Part(part, setting) => {
                midi.parts[usize::from(port) * CHANNELS + usize::from(part)].get(setting)
            }
            Setting::Drum { map, key, setting } => {
                self.drum_setting(drum_map(port, map), key, setting)
            }
            Setting::User(setting) => midi.user.get(setting),
        }
    }

    /// What the song has set, or else the level, sends and note-off of a module's kit. The pan and
    /// the group that a bank gives the key are not looked up.
    fn drum_setting(&self, map: usize, key: u8, setting: DrumSetting) -> u8 {
        let drum = self.setup.midi.drums[map][usize::from(key)];
        let part = self.parts().find(|&part| self.setup.drum_map(part) == Some(map));
        let of_kit = part.map_or(KitKey::PLAIN, |part| self.setup.kit_key(part, key));
        drum.edited(setting).unwrap_or_else(|| match setting {
            DrumSetting::Level => OWN_LEVEL,
            DrumSetting::Reverb => of_kit.sends[0],
            DrumSetting::Chorus => of_kit.sends[1],
            DrumSetting::Delay => of_kit.sends[2],
            DrumSetting::ReceivesNoteOff => of_kit.receives_note_off.into(),
            _ => drum.get(setting),
        })
    }

    /// Answers a GS request with a data set for each run of addresses that hold parameters.
    fn answer(&mut self, port: u8, device: u8, start: u32, size: u32) {
        if gs::setting(start).is_none() {
            return self.reports.notice(gs::unknown(start));
        }
        let end = start + size.min(LONGEST_REQUEST);
        let mut address = start;
        while address < end {
            let (mut data, mut length) = ([0; gs::PACKET], 0);
            for (setting, byte) in (address..end).map_while(gs::setting).zip(&mut data) {
                *byte = self.get(port, setting);
                length += 1;
            }
            if length > 0 {
                self.reports.reply(self.frame(), gs::reply(device, address, &data[..length]));
            }
            address += length.max(1) as u32;
        }
    }
}

fn drum_map(port: u8, map: u8) -> usize {
    usize::from(port) * DRUM_MAPS + usize::from(map)
}
