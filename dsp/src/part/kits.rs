//! What the modules' kits give a key until a song sets it up. A bank file has no place for this.

use crate::bank::PresetId;
use crate::midi::Standard;

use super::equivalents::EFFECTS_KIT;
use super::fallback::XG_EFFECT_KITS;
use super::mt32::MT32_KIT;

const ORCHESTRA_KIT: u8 = 48;

#[derive(Clone, Copy)]
pub(crate) struct KitKey {
    pub receives_note_off: bool,
    /// Shares of the part's reverb, chorus and delay sends, up to 127.
    pub sends: [u8; 3],
}

impl KitKey {
    /// A key that does what the bank says.
    pub(crate) const PLAIN: Self = Self { receives_note_off: true, sends: [127; 3] };

    pub(crate) fn of(module: Standard, kit: PresetId, key: u8) -> Self {
        let xg = module == Standard::Xg;
        let effect = match kit.program {
            _ if xg => kit.msb() == XG_EFFECT_KITS,
            MT32_KIT => key >= 76,
            // The later modules add three kits of effects after the first.
            program => (EFFECTS_KIT.program..EFFECTS_KIT.program + 4).contains(&program),
        };
        let held = match key {
            // Brush swirls, the snare roll and the whistles.
            26 | 28 | 29 | 71 | 72 => xg,
            // The snare roll, and applause.
            25 => !xg,
            88 => !xg && kit.program == ORCHESTRA_KIT,
            _ => false,
        };
        let kick = !effect && (matches!(key, 35 | 36) || xg && key == 33);
        let reverb = if kick { 0 } else { 127 };
        let sends = match module {
            Standard::Xg => [reverb, reverb, 127],
            Standard::Gm2 => [reverb, reverb, 0],
            Standard::Gs | Standard::Gm => [reverb, 0, 0],
        };
        Self { receives_note_off: effect || held, sends }
    }
}
