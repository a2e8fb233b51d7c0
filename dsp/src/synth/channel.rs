//! Channel messages and part settings.

use super::{NoteFilter, Synth};
use crate::midi::{
    CHANNELS, ChannelMessage, DrumSetting, Notice, PartSetting, ReceiveSwitch, Standard, cc,
};
use crate::part::HeldKey;
use crate::state::DrumMap;
use crate::voice::VoiceList;

impl Synth {
    /// The parts that receive a channel, which is counted through all ports. Those of an MPE
    /// member are its master's.
    pub(crate) fn parts_receiving(&self, channel: u8) -> impl Iterator<Item = u8> + use<> {
        self.parts_set_to(self.master_channel(channel))
    }

    pub(super) fn parts_set_to(&self, channel: u8) -> impl Iterator<Item = u8> + use<> {
        let first = channel & !0x0F;
        let port = (0..self.setup.parts.len()).skip(first.into()).take(CHANNELS);
        let receives = |part| self.setup.channels(part) >> (channel & 0x0F) & 1;
        let parts = port.rev().fold(0u16, |parts, part| parts << 1 | receives(part));
        let rest = std::iter::successors(Some(parts), |parts| Some(parts & parts.wrapping_sub(1)));
        rest.take_while(|&parts| parts != 0).map(move |parts| first + parts.trailing_zeros() as u8)
    }

    /// Whether a part's receive switch is on. If not, that is reported.
    pub(super) fn accepts(&mut self, part: u8, switch: ReceiveSwitch) -> bool {
        let received = self.setup.part(part).1.receives(switch);
        if !received {
            self.reports.notice(Notice::NotReceived(part));
        }
        received
    }

    pub(super) fn channel_message(&mut self, part: u8, message: ChannelMessage) {
        let switch = match message {
            ChannelMessage::NoteOn { .. } => Some(ReceiveSwitch::Notes),
            ChannelMessage::KeyPressure { .. } => Some(ReceiveSwitch::KeyPressure),
            ChannelMessage::Controller { number: ..cc::ALL_SOUND_OFF, .. } => {
                Some(ReceiveSwitch::Controllers)
            }
            ChannelMessage::Program(_) => Some(ReceiveSwitch::Program),
            ChannelMessage::Pressure(_) => Some(ReceiveSwitch::ChannelPressure),
            ChannelMessage::Bend(_) => Some(ReceiveSwitch::Bend),
            _ => None,
        };
        if switch.is_some_and(|switch| !self.accepts(part, switch)) {
            return;
        }
        let index = usize::from(part);
        match message {
            ChannelMessage::NoteOn { key, velocity } => {
                self.key_down(part, HeldKey { key, velocity, id: None, host: None, member: None });
            }
            ChannelMessage::NoteOff { key } => {
                self.key_up(part, NoteFilter { part: Some(part), key: Some(key), id: None }, None)
            }
            ChannelMessage::KeyPressure { key, value } => {
                self.revision += 1;
                self.pool.before_change(&self.setup, VoiceList::Key(part, key));
                self.setup.midi.parts[index].key_pressure[usize::from(key)] = value;
            }
            ChannelMessage::Controller { number, value } => self.controller(part, number, value),
            ChannelMessage::Program(program) => self.program_change(part, program),
            ChannelMessage::Pressure(value) if value != self.setup.midi.parts[index].pressure => {
                self.before_change(part);
                self.setup.midi.parts[index].pressure = value;
            }
            ChannelMessage::Bend(value) if value != self.setup.midi.parts[index].bend => {
                self.before_change(part);
                self.setup.midi.parts[index].bend = value;
            }
            ChannelMessage::Pressure(_) | ChannelMessage::Bend(_) => {}
            ChannelMessage::Set(setting, value) => self.set_part(part, setting, value),
            ChannelMessage::SetDrum { key, setting, value } => {
                self.set_drum_of(part, key, setting, value)
            }
            ChannelMessage::Scale(scale) => {
                self.revision += 1;
                self.setup.midi.parts[index].scale = scale;
            }
        }
    }

    fn controller(&mut self, part: u8, number: u8, value: u8) {
        if ReceiveSwitch::of_controller(number).is_some_and(|switch| !self.accepts(part, switch)) {
            return;
        }
        match number {
            cc::BANK | cc::BANK_LSB if self.setup.standard() == Standard::Gm => {
                let ignored = &mut self.setup.parts[usize::from(part)].ignored_bank;
                ignored[usize::from(number == cc::BANK_LSB)] = value;
                if value != 0 {
                    self.reports.notice(Notice::BankSelectInGm);
                }
            }
            cc::BANK_LSB if !self.accepts(part, ReceiveSwitch::BankSelectLsb) => {}
            cc::DATA | cc::DATA_LSB | cc::INCREMENT..=cc::RPN_MSB => {
                self.data_entry(part, number, value)
            }
            cc::PORTAMENTO_CONTROL => {
                self.setup.parts[usize::from(part)].portamento_from = Some(value)
            }
            cc::ALL_SOUND_OFF => self.all_sound_off(part),
            cc::RESET_CONTROLLERS => {
                self.store_controller(part, cc::SOSTENUTO, 0);
                self.before_change(part);
                let index = usize::from(part);
                self.setup.midi.parts[index].reset_controllers();
                self.setup.parts[index].follow_state(&self.setup.midi.parts[index]);
                self.setup.parts[index].portamento_from = None;
                self.release_unheld(part, VoiceList::Part(part));
            }
            // There is no keyboard to disconnect.
            cc::LOCAL_CONTROL => {}
            // A part always has one channel, so the omni messages only end its notes.
            cc::ALL_NOTES_OFF | cc::OMNI_OFF | cc::OMNI_ON => self.all_notes_off(part),
            cc::MONO | cc::POLY => {
                self.all_notes_off(part);
                self.set_part(part, PartSetting::Poly, (number == cc::POLY).into());
            }
            _ => self.store_controller(part, number, value),
        }
    }

    /// Sets a controller that holds a value, and works the pedals.
    pub(super) fn store_controller(&mut self, part: u8, number: u8, value: u8) {
        let state = self.setup.part(part).1;
        let was_on = state.switch(number);
        // Songs repeat values all the time, and the voices need not be disturbed for that.
        if state.fine_controller(number) != f32::from(value) || state.random_pan {
            self.before_change(part);
        }
        self.revision += 1;
        self.setup.midi.parts[usize::from(part)].set_controller(number, value);
        let on = value >= 64;
        if number == cc::SOSTENUTO && on != was_on {
            self.pool.mark(VoiceList::Part(part), |note| note.sostenuto = on && note.down);
        }
        if matches!(number, cc::HOLD | cc::SOSTENUTO) && !on {
            self.release_unheld(part, VoiceList::Part(part));
        }
    }

    pub(super) fn set_part(&mut self, part: u8, setting: PartSetting, value: u8) {
        let index = usize::from(part);
        match setting {
            PartSetting::Controller(number) => return self.store_controller(part, number, value),
            PartSetting::Program => return self.program_change(part, value),
            PartSetting::Rhythm => return self.switch_rhythm(part, value),
            // Its notes' ends would come on a channel that it does not receive.
            PartSetting::Channel if value != self.setup.midi.parts[index].channel => {
                self.release_part(part)
            }
            _ => {}
        }
        self.before_change(part);
        self.setup.midi.parts[index].set(setting, value);
        match setting {
            PartSetting::Scale(_) => self.retune(part),
            PartSetting::Equaliser | PartSetting::Insertion | PartSetting::Tone(_) => {
                self.update_mixer()
            }
            PartSetting::Matrix(..) | PartSetting::Assignable(_) => {
                self.setup.parts[index].follow_state(&self.setup.midi.parts[index])
            }
            _ => {}
        }
    }

    /// Gives the part's sounding notes the tuning that their keys have now.
    pub(super) fn retune(&mut self, part: u8) {
        let setup = &self.setup;
        let wanted = |key| setup.key_tuning(part, key);
        self.pool.change(
            setup,
            VoiceList::Part(part),
            |note| note.tuning != wanted(note.sound_key),
            |note| note.tuning = wanted(note.sound_key),
        );
    }

    /// Sets a key of the map that a part uses, if it plays drums.
    pub(super) fn set_drum_of(&mut self, part: u8, key: u8, setting: DrumSetting, value: u8) {
        match self.setup.drum_map(part) {
            Some(map) => self.change_drums(map, |map| map[usize::from(key)].set(setting, value)),
            None => self.reports.notice(Notice::NoSound("a drum parameter on a melodic part")),
        }
    }

    pub(super) fn change_drums(&mut self, map: usize, change: impl FnOnce(&mut DrumMap)) {
        self.revision += 1;
        for part in self.parts() {
            if self.setup.drum_map(part) == Some(map) {
                self.before_change(part);
            }
        }
        change(&mut self.setup.midi.drums[map]);
    }
}
