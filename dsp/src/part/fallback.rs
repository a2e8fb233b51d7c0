//! Which preset plays when a part asks for one.

use crate::Standard;
use crate::bank::{PresetId, SoundSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Resolved {
    pub id: PresetId,
    /// It is another sound, not just another number for the same one.
    pub substituted: bool,
}

/// The sound effects have the same variation numbers in General MIDI 2 as in GS.
const FIRST_SOUND_EFFECT: u8 = 120;

/// An exact match in any layer comes first, and a kit is never replaced by a melodic sound.
pub(crate) fn resolve(sounds: &SoundSet, asked: PresetId, standard: Standard) -> Option<Resolved> {
    let (msb, lsb, program) = (asked.msb(), asked.lsb(), asked.program);
    let at =
        |msb: u8, program: u8| PresetId { drum: asked.drum, ..PresetId::melodic(msb, program) };
    let gm2 = msb == 121;
    let gs = !gm2 && standard != Standard::Xg;
    // Each candidate with whether it is the same sound. In GS the low byte only picks a map.
    let candidates = if asked.drum {
        [
            Some((asked, true)),
            Some((at(msb, program), true)),
            Some((at(0, program), msb != 126)),
            Some((at(msb, program & !7), false)),
            Some((at(0, program & !7), false)),
            Some((at(msb, 0), false)),
            Some((at(0, 0), false)),
        ]
    } else {
        [
            Some((asked, true)),
            (gm2 && program >= FIRST_SOUND_EFFECT).then_some((at(lsb, program), true)),
            Some((at(msb, program), gs || lsb == 0)),
            gs.then_some((at(msb & !7, program), false)),
            Some((at(0, program), gm2 && lsb == 0)),
            Some((at(0, program & !7), false)),
            None,
        ]
    };
    let found = candidates.into_iter().flatten().find(|&(id, _)| sounds.at(id).next().is_some());
    // A bank that is not General MIDI still plays something.
    let (id, same) = found.or_else(|| sounds.first(asked.drum).map(|id| (id, false)))?;
    Some(Resolved { id, substituted: !same })
}
