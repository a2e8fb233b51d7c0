//! All that MIDI messages have set, as plain data.
//!
//! The names of the fields are the format in which hosts store it: add fields, never rename one.
//! Stored values are not trusted, so whatever reads a field copes with any value of its type.

mod drums;
mod effects;
mod master;
mod part;
mod table;
mod tuning;

use serde::{Deserialize, Serialize};

pub(crate) use drums::{DRUM_MAPS, DrumKey, DrumMap};
use effects::EffectState;
pub use master::DisplayText;
use master::MasterState;
pub(crate) use part::{Assign, PartState};
use table::Table;
pub(crate) use tuning::TUNING_STEPS;
use tuning::Tunings;

use crate::Standard;

/// The parts of one port.
pub(crate) const CHANNELS: usize = 16;

/// Programs, controllers, tunings and the GS and XG set-up: what a project stores so that it
/// sounds the same when it is opened in the middle of a song.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MidiState {
    pub(crate) standard: Standard,
    pub(crate) master: MasterState,
    pub(crate) effects: EffectState,
    pub(crate) tunings: Tunings,
    pub(crate) parts: Vec<PartState>,
    /// [`DRUM_MAPS`] for each port.
    pub(crate) drums: Vec<DrumMap>,
}

impl Default for MidiState {
    fn default() -> Self {
        Self::new(1)
    }
}

impl MidiState {
    pub(crate) fn new(ports: usize) -> Self {
        Self {
            standard: Standard::default(),
            master: MasterState::default(),
            effects: EffectState::default(),
            tunings: Tunings::default(),
            parts: (0..ports * CHANNELS).map(PartState::new).collect(),
            drums: vec![DrumMap::default(); ports * DRUM_MAPS],
        }
    }

    /// Copies without allocating, as far as both states have ports.
    pub fn copy_from(&mut self, other: &Self) {
        let Self { standard, master, effects, tunings, parts, drums } = other;
        (self.standard, self.master, self.effects, self.tunings) =
            (*standard, *master, *effects, *tunings);
        self.parts.iter_mut().zip(parts).for_each(|(to, from)| *to = *from);
        self.drums.iter_mut().zip(drums).for_each(|(to, from)| *to = *from);
    }
}

/// A 14-bit value whose halves are set apart: the high seven bits, then the low.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pair(pub [u8; 2]);

impl Pair {
    pub(crate) const CENTRE: Self = Self([64, 0]);

    pub(crate) fn of(value: u16) -> Self {
        Self([(value >> 7) as u8 & 0x7F, value as u8 & 0x7F])
    }

    pub(crate) fn value(self) -> u16 {
        u16::from(self.0[0] & 0x7F) << 7 | u16::from(self.0[1] & 0x7F)
    }

    /// As a fine tuning of up to 100 cents either way.
    pub(crate) fn cents(self) -> f32 {
        (f32::from(self.value()) - 8192.0) * (100.0 / 8192.0)
    }
}

/// A number that is sent four bits to the byte, highest first.
fn nibbles(bytes: &[u8]) -> f32 {
    f32::from(bytes.iter().fold(0u16, |sum, byte| sum << 4 | u16::from(byte & 0x0F)))
}
