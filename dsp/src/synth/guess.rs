//! Guesses from its bank selects that a song with no reset is written for XG.
//!
//! Only the messages count, and not the banks that are loaded, so that a seek finds the same state.

use super::Synth;
use crate::bank::{PresetId, is_xg_kit};
use crate::midi::Standard;
use crate::part::{XG_EFFECT_KITS, is_basic_xg_kit};
use crate::state::{Basis, EffectState};

impl Synth {
    /// Weighs what a program change is about to select. `id` is a kit if the part plays drums.
    pub(super) fn guess_standard(&mut self, id: PresetId) {
        let midi = &self.setup.midi;
        if self.setup.controls.standard.is_some() {
            return;
        }
        let in_kit_banks = id.msb() >= XG_EFFECT_KITS;
        let mt32 = in_kit_banks && !id.drum && !is_xg_kit(id.program);
        // In GS, CC32 goes no higher than 4. These are the numbers that XG gives variations.
        let variation = id.msb() == 0
            && matches!(id.lsb(), 6 | 8 | 12 | 14 | 16..=28 | 32..=45 | 64..=72 | 96..=101);
        let xg = if id.drum { is_basic_xg_kit(id) } else { variation };
        let gs = mt32 || !id.drum && (1..64).contains(&id.msb());
        match (midi.basis, midi.standard) {
            (Basis::PowerOn, Standard::Gs) if xg => self.assume(Standard::Xg, Basis::XgBanks),
            (Basis::PowerOn, Standard::Gs) if gs => self.assume(Standard::Gs, Basis::GsBanks),
            (Basis::XgBanks, _) if mt32 => self.assume(Standard::Gs, Basis::GsBanks),
            _ => {}
        }
    }

    /// Changes the standard without a reset, and reads the parts' earlier selects in its way.
    fn assume(&mut self, standard: Standard, basis: Basis) {
        self.before_change_of_all();
        let changed = std::mem::replace(&mut self.setup.midi.standard, standard) != standard;
        self.setup.midi.basis = basis;
        let xg = standard == Standard::Xg;
        for part in self.parts().filter(|&part| changed && !Self::is_part_10(part)) {
            let (runtime, state) = self.setup.part(part);
            if state.preset.msb() >= XG_EFFECT_KITS && !runtime.controls.lock {
                self.set_rhythm(part, xg);
                self.setup.midi.parts[usize::from(part)].preset.drum = xg;
            }
        }
        if xg && self.setup.midi.effects == EffectState::default() {
            self.start_xg_effects();
        }
        self.resolve_all();
    }
}
