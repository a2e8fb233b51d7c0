//! Notes as plugin hosts send them: with ids, wildcards and expressions.

use super::Synth;
use crate::host_note::Note;
use crate::midi::{ChannelMessage, Message, ReceiveSwitch};
use crate::part::HeldKey;
use crate::units::{Cents, Decibels};
use crate::voice::{NoteInfo, Voice, VoiceList};

/// Picks notes. What is `None` matches all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoteFilter {
    /// As [`Note::part`].
    pub part: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

/// A change to single notes. Each replaces the last of its kind.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expression {
    /// Cents.
    Tuning(f32),
    /// Decibels.
    Gain(f32),
    /// -1 to 1, added to the pan.
    Pan(f32),
    /// -1 to 1, which moves the cutoff as far as controller 74 does.
    Brightness(f32),
}

impl NoteFilter {
    /// `member` is the filter's channel if that is an MPE member, which has only its own notes.
    pub(super) fn matches_note(self, note: &NoteInfo, member: Option<u8>) -> bool {
        self.matches(note.key, note.id) && (member.is_none() || member == note.member)
    }

    pub(super) fn matches_key(self, key: &HeldKey, member: Option<u8>) -> bool {
        self.matches(key.key, key.id) && (member.is_none() || member == key.member)
    }

    /// A note that came without an id is known by its channel and key alone.
    fn matches(self, key: u8, id: Option<i32>) -> bool {
        self.key.is_none_or(|wanted| wanted == key)
            && match (self.id, id) {
                (Some(wanted), Some(id)) => wanted == id,
                (Some(_), None) => self.key.is_some(),
                (None, _) => true,
            }
    }

    pub(super) fn list(self, part: u8) -> VoiceList {
        self.key.map_or(VoiceList::Part(part), |key| VoiceList::Key(part, key))
    }
}

impl Synth {
    /// Starts a note whose end will be reported as [`Report::NoteEnd`](super::Report::NoteEnd).
    pub fn note_on(&mut self, note: Note, velocity: u8) {
        let (key, velocity) = (note.key & 0x7F, velocity.clamp(1, 127));
        let (mut host, member) = (Some(note), self.member(note.part));
        for part in self.parts_receiving(note.part) {
            // Where two parts receive the channel, the first that sounds reports the end.
            if self.accepts(part, ReceiveSwitch::Notes)
                && self.key_down(part, HeldKey { key, velocity, id: note.id, host, member })
            {
                host = None;
            }
        }
        if let Some(note) = host {
            self.reports.note_end(self.frame(), note);
        }
        self.after_message(
            0x90,
            Message::Channel(note.part % 16, ChannelMessage::NoteOn { key, velocity }),
        );
    }

    /// Lets keys up. With a channel and a key, that is the oldest such note alone, as in MIDI.
    pub fn note_off(&mut self, filter: NoteFilter) {
        for part in self.filtered(filter) {
            self.key_up(part, filter, self.member_of(filter));
        }
        if let (Some(channel), Some(key)) = (filter.part, filter.key) {
            self.after_message(
                0x80,
                Message::Channel(channel % 16, ChannelMessage::NoteOff { key }),
            );
        }
    }

    /// Fades notes out at once, whatever their release and the pedals.
    pub fn choke(&mut self, filter: NoteFilter) {
        let member = self.member_of(filter);
        for part in self.filtered(filter) {
            let keys = &mut self.setup.parts[usize::from(part)].keys;
            keys.retain(|key| !filter.matches_key(key, member));
            let chosen = |voice: &Voice| filter.matches_note(&voice.note, member);
            self.pool.shut_down(&self.setup, filter.list(part), true, chosen);
        }
    }

    pub fn express(&mut self, filter: NoteFilter, expression: Expression) {
        let member = self.member_of(filter);
        for part in self.filtered(filter) {
            let chosen = |note: &NoteInfo| filter.matches_note(note, member);
            self.pool.change(&self.setup, filter.list(part), chosen, |note| match expression {
                Expression::Tuning(cents) => note.expressed_tuning = Cents(cents),
                Expression::Gain(db) => note.expressed_gain = Decibels(db),
                Expression::Pan(pan) => note.expressed_pan = pan,
                Expression::Brightness(brightness) => note.brightness = brightness,
            });
        }
    }

    fn member_of(&self, filter: NoteFilter) -> Option<u8> {
        self.member(filter.part?)
    }

    fn filtered(&self, filter: NoteFilter) -> impl Iterator<Item = u8> + use<> {
        let parts = filter.part.map(|channel| self.parts_receiving(channel));
        let all = if parts.is_none() { self.parts() } else { 0..0 };
        parts.into_iter().flatten().chain(all)
    }
}
