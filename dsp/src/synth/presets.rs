//! Which preset each part plays.

use super::Synth;
use crate::bank::{FileId, PresetId};
use crate::loader::Retired;
use crate::midi::{CHANNELS, GS_DRUM_SETTINGS, Notice, Standard, UserSetting, cc};
use crate::part::{
    GM2_KITS, GM2_MELODIC, ResolvedPreset, XG_EFFECT_KITS, is_basic_xg_kit, resolve,
    resolve_in_file, resolve_past_xg_kit,
};
use crate::state::{Basis, DrumMap, FourteenBits, UserKey};

impl Synth {
    /// The user's choice of bank, program and drum mode, which acts even on a locked part. A part
    /// that the synth does not have is ignored.
    pub fn select(&mut self, part: usize, preset: PresetId) {
        if part < self.setup.parts.len() {
            self.set_rhythm(part as u8, preset.drum);
            let state = &mut self.setup.midi.parts[part];
            state.set_controller(cc::BANK, preset.msb());
            state.set_controller(cc::BANK_LSB, preset.lsb());
            state.bank_selected = false;
            state.preset =
                PresetId { bank: preset.bank & 0x3FFF, program: preset.program & 0x7F, ..preset };
            self.resolve(part as u8);
        }
    }

    /// The preset that a part has asked for.
    pub(crate) fn asked(&self, part: usize) -> PresetId {
        self.setup.midi.parts[part].preset
    }

    pub(super) fn program_change(&mut self, part: u8, program: u8) {
        if self.is_locked(part) {
            return;
        }
        let state = self.setup.part(part).1;
        let bank = FourteenBits([cc::BANK, cc::BANK_LSB].map(|number| state.controller(number)));
        // A part that a guess has made drums is no evidence for that guess.
        let drum = state.preset.drum
            && (self.setup.midi.basis != Basis::XgBanks || Self::is_part_10(part));
        self.guess_standard(PresetId { drum, bank: bank.value(), program });

        let standard = self.setup.standard();
        // Songs for other modules send bank 0 to part 10, and a guess must not cost them their drums.
        let stays_drums = self.setup.midi.basis == Basis::XgBanks && Self::is_part_10(part);
        let state = &mut self.setup.midi.parts[usize::from(part)];
        let [msb, lsb] = match standard {
            Standard::Gm => [0, 0],
            _ => [state.controller(cc::BANK), state.controller(cc::BANK_LSB)],
        };
        let drum = match (std::mem::take(&mut state.bank_selected), standard, msb) {
            (true, _, GM2_KITS) | (true, Standard::Xg, XG_EFFECT_KITS..) => true,
            (true, _, GM2_MELODIC) => false,
            (true, Standard::Xg, _) if !stays_drums => false,
            _ => state.preset.drum,
        };
        self.set_rhythm(part, drum);
        self.setup.midi.parts[usize::from(part)].preset =
            PresetId { drum, bank: FourteenBits([msb, lsb]).value(), program };
        // A kit comes with its own set-up, which replaces the edits to the last.
        if let Some(map) = self.setup.drum_map(part) {
            let mut set_up = DrumMap::default();
            let user_keys = self.setup.user_kit(part).unwrap_or_default();
            set_up.iter_mut().zip(user_keys).for_each(|(drum, key)| *drum = key.set_up());
            self.change_drums(map, |map| *map = set_up);
        }
        self.resolve(part);
    }

    /// Writes to a user tone or kit. The parts that have selected it follow at once.
    pub(super) fn set_user(&mut self, setting: UserSetting, value: u8) {
        let selected = |synth: &Self, part| {
            synth.setup.standard() == Standard::Gs
                && setting.belongs_to(synth.setup.part(part).1.preset)
        };
        for part in self.parts() {
            if selected(self, part) {
                self.before_change(part);
            }
        }
        *self.setup.midi.user.register(setting) = value;
        for part in self.parts() {
            match setting {
                _ if !selected(self, part) => {}
                UserSetting::Drum { key, parameter, .. }
                    if usize::from(parameter) < GS_DRUM_SETTINGS.len() =>
                {
                    self.set_drum_of(part, key, GS_DRUM_SETTINGS[usize::from(parameter)], value)
                }
                _ => self.resolve(part),
            }
        }
    }

    pub(super) fn is_part_10(part: u8) -> bool {
        usize::from(part) % CHANNELS == 9
    }

    /// Makes a part melodic with 0, or gives it a drum map counted from 1.
    pub(super) fn switch_rhythm(&mut self, part: u8, map: u8) {
        if self.is_locked(part) {
            return;
        }
        self.before_change(part);
        let state = &mut self.setup.midi.parts[usize::from(part)];
        if state.preset.drum != (map > 0) {
            // The bank belonged to the other kind of sound.
            state.preset = PresetId { drum: map > 0, bank: 0, ..state.preset };
            if map == 0 {
                state.set_controller(cc::BANK, 0);
            }
            state.bank_selected = false;
        }
        (state.rhythm, state.drum_port) = (map, None);
        self.resolve(part);
    }

    /// Gives a part that becomes drums the first map if it is part 10, and else the second.
    pub(super) fn set_rhythm(&mut self, part: u8, drum: bool) {
        if self.setup.part(part).1.preset.drum != drum {
            self.before_change(part);
            let map = if Self::is_part_10(part) { 1 } else { 2 };
            self.setup.midi.parts[usize::from(part)].rhythm = if drum { map } else { 0 };
        }
    }

    fn is_locked(&mut self, part: u8) -> bool {
        let locked = self.setup.part(part).0.controls.lock;
        if locked {
            self.reports.notice(Notice::Locked(part));
        }
        locked
    }

    /// Takes a new sound set if the loader has one.
    pub(super) fn poll_sounds(&mut self) {
        if let Some(sounds) = self.loader.poll() {
            self.pool.mark_sounds_replaced();
            self.loader.retire(Retired::Sounds(std::mem::replace(&mut self.sounds, sounds)));
            self.resolve_all();
        }
    }

    pub(super) fn resolve_all(&mut self) {
        self.parts().for_each(|part| self.resolve(part));
    }

    pub(super) fn resolve(&mut self, part: u8) {
        self.revision += 1;
        let (wanted, standard) = self.wanted(part);
        let is_gs = self.setup.module() == Some(Standard::Gs);
        let resolved = match self.setup.part(part).0.controls.file {
            Some(file) => resolve_in_file(&self.sounds, file, wanted, standard),
            None => (resolve_past_xg_kit(&self.sounds, wanted).filter(|_| is_gs))
                .or_else(|| resolve(&self.sounds, wanted, standard)),
        };
        // Bit n: a user kit takes keys from kit n.
        let keys = (0..).zip(self.setup.user_kit(part).unwrap_or_default());
        let kits = keys
            .filter_map(|(key, user): (u32, _)| user.source(key as u8))
            .fold(0u128, |kits, (kit, _)| kits | 1 << kit.program);
        let sources = (0..if kits == 0 { 0 } else { 128 })
            .filter(|program| kits >> program & 1 == 1)
            .filter_map(|program| resolve(&self.sounds, PresetId::kit(program), standard));
        let mut release = 0.0;
        for source in resolved.into_iter().chain(sources) {
            for id in source.presets() {
                let layers = self.sounds.layers(source.file, id);
                layers.for_each(|sound| self.loader.preset_selected(&sound.preset));
                release = self.sounds.longest_release(source.file, id).max(release);
            }
        }
        let part = &mut self.setup.parts[usize::from(part)];
        (part.resolved, part.substitution_reported) = (resolved, false);
        part.release = release;
    }

    /// The preset that a part's choice stands for, and the standard by which to look for it.
    fn wanted(&self, part: u8) -> (PresetId, Standard) {
        let (asked, standard) = (self.setup.part(part).1.preset, self.setup.standard());
        let lacks = |id| self.sounds.at(id).next().is_none();
        let written = |keys: &[_]| keys.iter().any(|key| *key != UserKey::default());
        let undecided = self.setup.module().is_none() && self.setup.midi.basis == Basis::PowerOn;
        let file = self.setup.part(part).0.controls.file;
        if file.is_some_and(|file| self.sounds.in_file(file, asked).is_some()) {
            (asked, standard)
        } else if let Some(tone) = self.setup.user_tone(part) {
            (tone.source(asked.program), standard)
        } else if self.setup.user_kit(part).is_some_and(written)
            && lacks(PresetId::kit(asked.program))
        {
            (PresetId::kit(0), standard)
        } else if undecided && is_basic_xg_kit(asked) && lacks(asked) {
            // It could be an MT-32 instrument, but no bank has that.
            (PresetId { drum: true, ..asked }, Standard::Xg)
        } else {
            (asked, standard)
        }
    }

    /// The file, the preset and the key that sound for a key of this part now.
    pub(super) fn sound_for(
        &mut self,
        part: u8,
        key: u8,
    ) -> Option<(Option<FileId>, PresetId, u8)> {
        let (playing, key) = self.source_of(part, key)?;
        let (preset, key) = playing.key(key)?;
        if preset != playing.id && self.sounds.at(preset).next().is_none() {
            self.reports.notice(Notice::Missing(preset));
        }
        Some((playing.file, preset, key))
    }

    fn source_of(&mut self, part: u8, key: u8) -> Option<(ResolvedPreset, u8)> {
        let Some((asked, key)) = self.setup.user_source(part, key) else {
            return Some((self.playing(part)?, key));
        };
        let Some(playing) = resolve(&self.sounds, asked, Standard::Gs) else {
            self.reports.notice(Notice::Missing(asked));
            return None;
        };
        if playing.substituted {
            self.reports.notice(Notice::Substituted { asked, playing: playing.id });
        }
        Some((playing, key))
    }

    /// What plays a note of this part now. The first such note reports a substitution.
    fn playing(&mut self, part: u8) -> Option<ResolvedPreset> {
        let asked = self.setup.part(part).1.preset;
        let part = &mut self.setup.parts[usize::from(part)];
        if part.resolved.is_none_or(|resolved| resolved.id != asked) && self.loader.expects(asked) {
            return None;
        }
        if !std::mem::replace(&mut part.substitution_reported, true) {
            match part.resolved {
                None => self.reports.notice(Notice::Missing(asked)),
                Some(it) if it.substituted => {
                    self.reports.notice(Notice::Substituted { asked, playing: it.id })
                }
                Some(it) if part.ignored_bank != [0; 2] => {
                    let selected =
                        PresetId { bank: FourteenBits(part.ignored_bank).value(), ..asked };
                    let passed_over = resolve(&self.sounds, selected, Standard::Gs);
                    if let Some(other) = passed_over.filter(|other| other.id != it.id) {
                        self.reports.notice(Notice::PresetPassedOver(other.id));
                    }
                }
                Some(_) => {}
            }
        }
        part.resolved
    }
}
