//! Starts and ends notes.

use super::zones::follow_member;
use super::{NoteFilter, Synth};
use crate::midi::{Notice, cc};
use crate::part::HeldKey;
use crate::state::AssignMode;
use crate::units::{Cents, Decibels};
use crate::voice::{NoteInfo, Voice, VoiceList};

impl Synth {
    /// Lets every key and pedal up, as when a song stops.
    pub fn release_all(&mut self) {
        self.parts().for_each(|part| self.release_part(part));
    }

    /// Fades every voice out at once. The effects ring on.
    pub fn panic(&mut self) {
        self.parts().for_each(|part| self.all_sound_off(part));
    }

    /// Forgets each Portamento Control that no note has used.
    pub(crate) fn forget_portamento(&mut self) {
        self.setup.parts.iter_mut().for_each(|part| part.portamento_from = None);
    }

    pub(super) fn release_part(&mut self, part: u8) {
        self.store_controller(part, cc::HOLD, 0);
        self.store_controller(part, cc::SOSTENUTO, 0);
        self.all_notes_off(part);
    }

    pub(super) fn all_notes_off(&mut self, part: u8) {
        self.setup.parts[usize::from(part)].keys.clear();
        self.pool.mark(VoiceList::Part(part), |note| note.down = false);
        self.release_unheld(part, VoiceList::Part(part));
    }

    pub(super) fn all_sound_off(&mut self, part: u8) {
        self.setup.parts[usize::from(part)].forget_keys();
        if !self.keeps_tails {
            self.pool.shut_down(&self.setup, VoiceList::Part(part), true, |_| true);
        }
    }

    /// Releases the notes that neither a key nor a pedal holds.
    pub(super) fn release_unheld(&mut self, part: u8, list: VoiceList) {
        if !self.setup.part(part).1.switch(cc::HOLD) {
            self.pool.release(&self.setup, list, is_unheld);
        }
    }

    /// Returns whether the note sounds.
    pub(super) fn key_down(&mut self, part: u8, key: HeldKey) -> bool {
        let (runtime, state) = self.setup.part(part);
        let in_range = runtime.controls.keys.contains(key.key)
            && runtime.controls.velocities.contains(key.velocity);
        if !in_range || state.sensed_velocity(key.key, key.velocity).is_none() {
            return false;
        }
        let keys = &mut self.setup.parts[usize::from(part)].keys;
        keys.retain(|down| down.key != key.key);
        keys.push(key);
        self.play(part, key)
    }

    pub(super) fn key_up(&mut self, part: u8, filter: NoteFilter, member: Option<u8>) {
        let keys = &mut self.setup.parts[usize::from(part)].keys;
        keys.retain(|key| !filter.matches_key(key, member));
        let last = keys.last().copied();
        let list = filter.list(part);
        let chosen = |note: &NoteInfo| note.down && filter.matches_note(note, member);
        let serials =
            self.pool.iter(list).filter(|voice| chosen(&voice.note)).map(|voice| voice.note.serial);
        let Some(oldest) = serials.min() else { return };
        if let Some(earlier) = last.filter(|_| self.setup.is_mono(part)) {
            // The host has been told that the earlier note ended when this one replaced it.
            if self.play(part, HeldKey { host: None, ..earlier }) {
                return;
            }
        }
        let all = filter.part.is_none() || filter.key.is_none();
        self.pool.mark(list, |note| note.down &= !(chosen(note) && (all || note.serial == oldest)));
        self.release_unheld(part, list);
    }

    /// Sounds a key: with new voices, or in legato with those of an earlier note.
    fn play(&mut self, part: u8, key: HeldKey) -> bool {
        let state = self.setup.part(part).1;
        let (Some(sound_key), Some(velocity)) =
            (self.setup.sound_key(part, key.key), state.sensed_velocity(key.key, key.velocity))
        else {
            return false;
        };
        if self.setup.drum(part, sound_key).is_some_and(|drum| drum.receives_note_on == 0) {
            return false;
        }
        self.serial += 1;
        let mut note = NoteInfo {
            serial: self.serial,
            part,
            key: key.key,
            sound_key,
            drum_key: sound_key,
            velocity,
            id: key.id,
            host: key.host,
            member: key.member,
            tuning: self.setup.key_tuning(part, sound_key),
            random: self.random.bipolar(),
            soft: state.switch(cc::SOFT),
            down: true,
            ..NoteInfo::default()
        };
        follow_member(&mut note, &self.setup.midi.zones);
        let (mono, drum) = (self.setup.is_mono(part), state.preset.drum);
        let (legato, portamento) = (state.switch(cc::LEGATO), self.setup.has_portamento(part));
        let slides = self.setup.portamento_seconds_per_octave(part) > 0.0;
        let runtime = &mut self.setup.parts[usize::from(part)];
        let named = runtime.portamento_from.take().filter(|_| !drum);
        let last = runtime.last_key.replace(key.key).filter(|_| portamento && !drum);

        let tied_to = match named {
            Some(key) => Some(VoiceList::Key(part, key)),
            None => (mono && (legato || portamento)).then_some(VoiceList::Part(part)),
        };
        let held = tied_to.and_then(|list| {
            let notes = self.pool.iter(list).map(|voice| voice.note);
            notes.filter(|note| note.down).max_by_key(|note| note.serial)
        });
        let tied = held.filter(|held| {
            self.pool.tie_to(&self.setup, held, note, slides && (portamento || named.is_some()))
        });
        if let Some(ended) = tied.and_then(|tied| tied.host) {
            self.reports.note_end(self.frame(), ended);
        }
        if mono {
            self.pool.shut_down(&self.setup, VoiceList::Part(part), false, |voice| {
                voice.note.serial != note.serial
            });
        }
        let portamento_interval = named
            .or(last)
            .filter(|_| slides)
            .map_or(Cents::ZERO, |from| Cents::of_keys(f32::from(from) - f32::from(key.key)));
        tied.is_some() || self.start_voices(note, portamento_interval)
    }

    fn start_voices(&mut self, note: NoteInfo, portamento_interval: Cents) -> bool {
        let Some((file, preset, sound_key)) = self.sound_for(note.part, note.sound_key) else {
            return false;
        };
        // This copy is never the last: the synth holds the set throughout.
        let sounds = self.sounds.clone();
        let Some((sound, regions)) = sounds.playing(file, preset, sound_key, note.velocity) else {
            return false;
        };
        let note = NoteInfo { sound_key, gain: Decibels(sound.gain), ..note };
        let (part, on_key) = (note.part, VoiceList::Key(note.part, note.key));
        let earlier = |voice: &Voice| voice.note.serial != note.serial;
        // A key that is down on another MPE channel is another note.
        let repeated = |voice: &Voice| {
            earlier(voice) && !(voice.note.down && voice.note.member != note.member)
        };
        let drum = self.setup.drum(part, note.drum_key).copied().unwrap_or_default();
        let ignores_note_off = !self.setup.receives_note_off(part, note.drum_key);
        match self.setup.assign_mode(part, note.drum_key) {
            AssignMode::Single => self.pool.shut_down(&self.setup, on_key, false, repeated),
            AssignMode::Limited => self.pool.release(&self.setup, on_key, is_unheld),
            AssignMode::Full => {}
        }

        let mut started = false;
        let limit = self.setup.controls.voices;
        for region in regions {
            if region.sample.loaded().is_none() {
                self.loader.need_sample(&region.sample);
            }
            let Some((pcm, frames)) = region.sample.playable().filter(|_| region.sample.rate() > 0)
            else {
                continue;
            };
            let group = drum.group.map_or(region.key_group, u16::from);
            if group != 0 {
                let excluded = |voice: &Voice| voice.key_group == group && earlier(voice);
                self.pool.shut_down(&self.setup, VoiceList::Part(part), false, excluded);
            }
            if region.self_exclusive {
                let excluded = |voice: &Voice| voice.region.self_exclusive && repeated(voice);
                self.pool.shut_down(&self.setup, on_key, false, excluded);
            }
            match self.pool.steal_down_to(&self.setup, limit - 1, note.serial) {
                None => break,
                Some(0) => {}
                Some(stolen) => self.reports.count(Notice::NoteStolen, stolen),
            }
            if self.pool.is_full(limit) {
                // Notes are being stolen faster than they can fade.
                self.pool.render(&self.setup);
                self.remove_voices(|note| note.stolen);
            }
            let rings_for = ignores_note_off.then(|| {
                let mut values = region.values;
                self.setup.part(part).0.generators.apply(&mut values);
                region.unreleased_seconds(&values, frames)
            });
            let note = NoteInfo { rings_for: rings_for.flatten(), ..note };
            let mut voice = Voice::new(
                region,
                (pcm, frames),
                note,
                portamento_interval,
                self.pool.now,
                &self.setup,
            );
            voice.key_group = group;
            self.pool.start(voice);
            started = true;
        }
        self.pool.allow_stealing(note.serial);
        started
    }
}

/// Whether only the hold pedal can keep it from its release.
fn is_unheld(note: &NoteInfo) -> bool {
    !note.down && !note.sostenuto && note.rings_for.is_none()
}
