//! The nearest General MIDI sounds to those of the MT-32 and CM-32P, which GS keeps in banks 127
//! and 126 and in kit 127.

use super::equivalents::EFFECTS_KIT;
use crate::bank::PresetId;

pub(super) const MT32_BANK: u8 = 127;
pub(super) const CM32P_BANK: u8 = 126;
pub(super) const MT32_KIT: u8 = 127;

/// The General MIDI program for a program of one of the two banks.
pub(super) fn program(bank: u8, program: u8) -> Option<u8> {
    let from = |first: u8, programs: &[u8]| programs[usize::from(program - first)];
    Some(match (bank, program) {
        // Pianos, organs and an accordion.
        (MT32_BANK, 0..=7) => from(0, &[0, 0, 1, 4, 4, 5, 5, 3]),
        (MT32_BANK, 8..=15) => from(8, &[16, 16, 17, 18, 19, 19, 19, 21]),
        // Harpsichords, clavinets and celestas, then synth brass and synth basses.
        (MT32_BANK, 16..=23) => from(16, &[6, 6, 6, 7, 7, 7, 8, 8]),
        (MT32_BANK, 24..=31) => 62 - 24 * (program / 28) + program % 2,
        // Synth pads from Fantasy to Funny Vox, and leads from Echo Bell to Square Wave.
        (MT32_BANK, 32..=39) => from(32, &[88, 91, 52, 92, 97, 99, 98, 85]),
        (MT32_BANK, 40..=47) => from(40, &[98, 96, 68, 102, 81, 87, 100, 80]),
        // Strings, harps, guitars and a sitar, then basses.
        (MT32_BANK, 48..=56) => from(48, &[48, 48, 49, 45, 40, 40, 42, 42, 43]),
        (MT32_BANK, 57..=63) => from(57, &[46, 46, 24, 25, 26, 27, 104]),
        (MT32_BANK, 64..=71) => from(64, &[32, 32, 33, 34, 36, 37, 35, 35]),
        // Flutes, reeds and brass.
        (MT32_BANK, 72..=77) => from(72, &[73, 73, 72, 72, 74, 75]),
        (MT32_BANK, 78..=87) => from(78, &[64, 65, 66, 67, 71, 71, 68, 69, 70, 22]),
        (MT32_BANK, 88..=96) => from(88, &[56, 56, 57, 57, 60, 60, 58, 61, 61]),
        // Mallets, then koto, sho and other pipes.
        (MT32_BANK, 97..=104) => from(97, &[11, 11, 12, 112, 9, 14, 13, 12]),
        (MT32_BANK, 105..=111) => from(105, &[107, 20, 77, 78, 78, 76, 75]),
        // Percussion from timpani to triangle, then effects.
        (MT32_BANK, 112..=121) => from(112, &[47, 117, 118, 118, 118, 116, 115, 119, 115, 112]),
        (MT32_BANK, 122..=127) => from(122, &[55, 124, 123, 103, 98, 75]),
        // Pianos, guitars and basses.
        (CM32P_BANK, 0..=14) => from(0, &[0, 1, 1, 3, 0, 1, 1, 4, 4, 5, 25, 25, 25, 28, 28]),
        (CM32P_BANK, 15..=22) => 36 + program / 19,
        (CM32P_BANK, 23..=28) => from(23, &[33, 33, 34, 34, 35, 32]),
        // Choirs, strings and organs.
        (CM32P_BANK, 29..=36) => from(29, &[52, 52, 52, 52, 49, 48, 50, 50]),
        (CM32P_BANK, 37..=45) => from(37, &[16, 16, 16, 17, 16, 16, 17, 17, 17]),
        // Brass, saxophones and an orchestra hit.
        (CM32P_BANK, 46..=53) => 56 + program / 48,
        (CM32P_BANK, 54..=63) => from(54, &[65, 66, 67, 65, 61, 61, 62, 62, 61, 55]),
        _ => return None,
    })
}

/// The kit and the key for a key of the MT-32's kit, where `kit` stands in for it.
pub(super) fn drum_key(kit: PresetId, key: u8) -> (PresetId, u8) {
    match key {
        // A second open hi-hat, and the quijada, which the vibraslap imitates.
        44 => (kit, 46),
        73 => (kit, 58),
        // The CM-32L's effects, from the laugh to the bubbles, are in the order of GS's.
        76..=108 => (EFFECTS_KIT, key - 24),
        _ => (kit, key),
    }
}
