//! Which preset each part plays.

use super::Synth;
use crate::bank::PresetId;
use crate::loader::Retired;
use crate::midi::{CHANNELS, Notice, Standard, cc};
use crate::part::{GM2_KITS, GM2_MELODIC, ResolvedPreset, XG_EFFECT_KITS, resolve};
use crate::state::{DrumMap, FourteenBits};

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
        let standard = self.setup.standard();
        let state = &mut self.setup.midi.parts[usize::from(part)];
        let [msb, lsb] = match standard {
            Standard::Gm => [0, 0],
            _ => [state.controller(cc::BANK), state.controller(cc::BANK_LSB)],
        };
        let drum = match (std::mem::take(&mut state.bank_selected), standard, msb) {
            (true, _, GM2_KITS) | (true, Standard::Xg, XG_EFFECT_KITS..) => true,
            (true, _, GM2_MELODIC) | (true, Standard::Xg, _) => false,
            _ => state.preset.drum,
        };
        self.set_rhythm(part, drum);
        self.setup.midi.parts[usize::from(part)].preset =
            PresetId { drum, bank: FourteenBits([msb, lsb]).value(), program };
        // A kit comes with its own set-up, which replaces the edits to the last.
        if let Some(map) = self.setup.drum_map(part) {
            self.change_drums(map, |map| *map = DrumMap::default());
        }
        self.resolve(part);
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
        state.rhythm = map;
        self.resolve(part);
    }

    /// Gives a part that becomes drums the first map if it is part 10, and else the second.
    fn set_rhythm(&mut self, part: u8, drum: bool) {
        if self.setup.part(part).1.preset.drum != drum {
            self.before_change(part);
            let map = if usize::from(part) % CHANNELS == 9 { 1 } else { 2 };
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

    fn resolve(&mut self, part: u8) {
        self.revision += 1;
        let resolved = resolve(&self.sounds, self.setup.part(part).1.preset, self.setup.standard());
        for sound in resolved.iter().flat_map(|resolved| self.sounds.at(resolved.id)) {
            self.loader.preset_selected(&sound.preset);
        }
        let part = &mut self.setup.parts[usize::from(part)];
        (part.resolved, part.substitution_reported) = (resolved, false);
        part.release = resolved.map_or(0.0, |resolved| self.sounds.longest_release(resolved.id));
    }

    /// What plays a note of this part now. The first such note reports a substitution.
    pub(super) fn playing(&mut self, part: u8) -> Option<ResolvedPreset> {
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
                Some(_) => {}
            }
        }
        part.resolved
    }
}
