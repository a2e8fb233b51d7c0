//! The parts that a host can reach, one for each MIDI channel.

pub(crate) const PARTS: usize = 16;

/// General MIDI's drum part, counted from 0.
pub(crate) const DRUM_PART: usize = 9;
