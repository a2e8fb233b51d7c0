//! MIDI Polyphonic Expression: a member channel plays its master's parts, and its bend, pressure
//! and controller 74 belong to its own notes.

use super::{NoteFilter, Synth};
use crate::midi::{CHANNELS, ChannelMessage, Notice, ReceiveSwitch, cc};
use crate::part::HeldKey;
use crate::state::Zones;
use crate::units::Cents;
use crate::voice::{NoteInfo, VoiceList};

const BEND_RANGE: [u8; 2] = [0, 0];
const CONFIGURATION: [u8; 2] = [0, 6];
/// A master's bend range in a new zone.
const MASTER_BEND_CENTS: i16 = 200;

impl Synth {
    /// Takes a message that sets up a zone or comes on a member channel. False for any other.
    pub(super) fn zone_message(&mut self, channel: u8, message: ChannelMessage) -> bool {
        let zones = &mut self.setup.midi.zones;
        let is_member = zones.master_of(channel).is_some();
        let Some(state) = zones.channels.get_mut(usize::from(channel)) else { return false };
        if let ChannelMessage::Controller { number, value } = message {
            let rpn = state.rpn;
            match number {
                cc::RPN_MSB => state.rpn[0] = value,
                cc::RPN_LSB => state.rpn[1] = value,
                cc::NRPN_LSB | cc::NRPN_MSB | cc::RESET_CONTROLLERS => state.rpn = [127; 2],
                cc::DATA | cc::DATA_LSB
                    if state.rpn == CONFIGURATION && Zones::is_master(channel) =>
                {
                    if number == cc::DATA {
                        self.configure_zone(channel, value);
                    }
                    return true;
                }
                _ => {}
            }
            self.revision += u64::from(state.rpn != rpn);
            if number == cc::RESET_CONTROLLERS {
                for member in 0..CHANNELS as u8 {
                    if self.setup.midi.zones.master_of(member) == Some(channel) {
                        self.member_message(member, message);
                    }
                }
            }
        }
        is_member && self.member_message(channel, message)
    }

    /// The master of an MPE member channel, and any other channel as it is.
    pub fn master_channel(&self, channel: u8) -> u8 {
        self.setup.midi.zones.master_of(channel).unwrap_or(channel)
    }

    /// The member channel that a note on `channel` belongs to, if it is one.
    pub(super) fn member(&self, channel: u8) -> Option<u8> {
        self.setup.midi.zones.master_of(channel).map(|_| channel)
    }

    fn configure_zone(&mut self, master: u8, members: u8) {
        self.revision += 1;
        let old = self.setup.midi.zones;
        self.setup.midi.zones.configure(master, members);
        // The ends of their notes would come by another way.
        for channel in 0..CHANNELS as u8 {
            let before = old.master_of(channel);
            if before != self.setup.midi.zones.master_of(channel) {
                for part in self.parts_set_to(before.unwrap_or(channel)) {
                    self.release_part(part);
                }
            }
        }
        for part in self.parts_set_to(master).filter(|_| members > 0) {
            self.before_change(part);
            self.setup.midi.parts[usize::from(part)].bend_range = MASTER_BEND_CENTS;
        }
    }

    fn member_message(&mut self, channel: u8, message: ChannelMessage) -> bool {
        use ChannelMessage::*;
        let (member, zones) = (Some(channel), &mut self.setup.midi.zones);
        let state = &mut zones.channels[usize::from(channel)];
        match message {
            NoteOn { key, velocity } => {
                for part in self.parts_receiving(channel) {
                    if self.accepts(part, ReceiveSwitch::Notes) {
                        self.key_down(
                            part,
                            HeldKey { key, velocity, id: None, host: None, member },
                        );
                    }
                }
                return true;
            }
            NoteOff { key } => {
                for part in self.parts_receiving(channel) {
                    self.key_up(
                        part,
                        NoteFilter { part: member, key: Some(key), id: None },
                        member,
                    );
                }
                return true;
            }
            Bend(value) => state.bend = value,
            Pressure(value) => state.pressure = value,
            Controller { number: cc::CUTOFF, value } => state.timbre = value,
            Controller { number: cc::RESET_CONTROLLERS, .. } => *state = Default::default(),
            Controller { number: cc::NRPN_LSB..=cc::RPN_MSB, .. } => {}
            Controller { number: number @ (cc::DATA | cc::DATA_LSB), value }
                if state.rpn == BEND_RANGE =>
            {
                if let Some(range) = zones.bend_range(channel) {
                    *range = match number {
                        cc::DATA => 100 * u16::from(value),
                        _ => (*range / 100 * 100).saturating_add(value.min(99).into()),
                    };
                }
            }
            // These act on the zone as a whole, wherever they come.
            Controller { number: cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF, .. }
            | Set(..)
            | SetDrum { .. }
            | Scale(_) => return false,
            Controller { .. } | KeyPressure { .. } | Program(_) => {
                self.reports
                    .notice(Notice::NoSound("a message for an MPE zone on a member channel"));
                return true;
            }
        }
        self.revision += 1;
        // Once its key is up, a note leaves the channel to the next.
        let (setup, chosen) = (&self.setup, |note: &NoteInfo| note.down && note.member == member);
        for part in self.parts_receiving(channel) {
            let follow = |note: &mut NoteInfo| follow_member(note, &setup.midi.zones);
            self.pool.change(setup, VoiceList::Part(part), chosen, follow);
        }
        true
    }
}

/// Gives a note the bend, pressure and timbre that its member channel has now.
pub(super) fn follow_member(note: &mut NoteInfo, zones: &Zones) {
    if let Some(member) = note.member {
        let channel = zones.channels[usize::from(member)];
        note.member_bend = Cents(zones.bend_cents(member));
        note.member_pressure = channel.pressure & 0x7F;
        note.brightness = (f32::from(channel.timbre & 0x7F) - 64.0) / 64.0;
    }
}
