//! Computed audio as a sample.

use crate::bank::Pcm;

/// Rounds to 16 bits, which play fastest.
pub fn to_pcm(frames: impl Iterator<Item = f32>) -> Pcm {
    Pcm::I16(frames.map(|frame| (frame * 32_767.0 + 0.5_f32.copysign(frame)) as i16).collect())
}
