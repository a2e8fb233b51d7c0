//! All that MIDI messages have set, as plain data.
//!
//! The names of the fields are the format in which hosts store it: add fields, and keep the stored
//! name of one that is renamed.
//! Stored values are not trusted, so whatever reads a field copes with any value of its type.

mod drums;
mod effects;
mod master;
mod numbers;
mod part;
mod table;
mod tuning;

use serde::{Deserialize, Serialize};

pub(crate) use drums::{DrumKey, DrumMap};
use effects::EffectState;
use master::MasterState;
pub(crate) use numbers::FourteenBits;
pub(crate) use part::{AssignMode, PartState};
use tuning::Tunings;

use crate::midi::{CHANNELS, DRUM_MAPS, Standard};

/// The most ports that a synth has.
pub(crate) const MAX_PORTS: u8 = 4;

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
