//! Which preset plays when a part asks for one.

use super::equivalents::{
    EFFECTS_KIT, XG_LOWEST_DRUM, gm2_variation, xg_drum_key, xg_effect, xg_effect_key,
};
use crate::bank::{PresetId, SoundSet};
use crate::midi::Standard;

// The values of CC0 that name a kind of sound.
const XG_EFFECTS: u8 = 64;
pub(crate) const GM2_KITS: u8 = 120;
pub(crate) const GM2_MELODIC: u8 = 121;
pub(crate) const XG_EFFECT_KITS: u8 = 126;

/// GS variations from here on are sets of their own, with no sub-capital tones.
const GS_SETS: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ResolvedPreset {
    pub id: PresetId,
    /// It is another sound, not just another number for the same one.
    pub substituted: bool,
    played_as: KeyLayout,
}

/// How the keys that a song plays are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum KeyLayout {
    /// As the preset's own.
    Own,
    /// As in XG, though the preset is a GS kit.
    XgKit,
    XgEffectsKit(u8),
}

impl ResolvedPreset {
    /// The preset's key for one of the preset that was asked for.
    pub(crate) fn key(self, key: u8) -> Option<u8> {
        match self.played_as {
            KeyLayout::Own => Some(key),
            KeyLayout::XgKit => Some(xg_drum_key(key)),
            KeyLayout::XgEffectsKit(kit) => xg_effect_key(kit, key),
        }
    }
}

/// An exact match in any layer comes first, and a kit is never replaced by a melodic sound.
pub(crate) fn resolve(
    sounds: &SoundSet,
    asked: PresetId,
    standard: Standard,
) -> Option<ResolvedPreset> {
    let (msb, lsb, program) = (asked.msb(), asked.lsb(), asked.program);
    let at =
        |msb: u8, program: u8| PresetId { drum: asked.drum, ..PresetId::melodic(msb, program) };
    let xg = standard == Standard::Xg;
    let loaded = |id: PresetId, substituted: bool| {
        let gs_kit = id.drum && id.bank == 0 && sounds.for_key(id, XG_LOWEST_DRUM).is_none();
        let played_as = if xg && gs_kit { KeyLayout::XgKit } else { KeyLayout::Own };
        sounds.at(id).next().map(|_| ResolvedPreset { id, substituted, played_as })
    };
    let same = |id| loaded(id, false);
    let other = |id| loaded(id, true);

    let near = same(asked).or_else(|| match msb {
        XG_EFFECT_KITS if asked.drum => same(at(msb, program))
            .or_else(|| {
                let kit = same(EFFECTS_KIT).filter(|_| xg && program < 2)?;
                Some(ResolvedPreset { played_as: KeyLayout::XgEffectsKit(program), ..kit })
            })
            .or_else(|| other(at(0, program))),
        _ if asked.drum => same(at(msb, program))
            .or_else(|| same(at(0, program)))
            .or_else(|| other(at(msb, program & !7))),
        GM2_MELODIC => gm2_variation(program, lsb)
            .and_then(same)
            .or_else(|| loaded(at(msb, program), lsb != 0))
            .or_else(|| loaded(at(0, program), lsb != 0)),
        XG_EFFECTS if xg => same(at(msb, program)).or_else(|| {
            let (tone, _) = xg_effect(program)?;
            same(tone).or_else(|| other(at(0, tone.program)))
        }),
        _ if xg => other(at(msb, program)).or_else(|| other(at(0, program))),
        // In GS the low byte only picks a map.
        _ => same(at(msb, program))
            .or_else(|| other(at(msb & !7, program)).filter(|_| msb < GS_SETS))
            .or_else(|| other(at(0, program))),
    });
    if xg && msb == XG_EFFECTS && !asked.drum {
        // The instruments with these program numbers have nothing to do with the effects.
        return near;
    }
    near.or_else(|| other(at(0, program & !7)))
        .or_else(|| other(at(msb, 0)).filter(|_| asked.drum))
        // A bank that is not General MIDI still plays something.
        .or_else(|| other(sounds.first(asked.drum)?))
}
