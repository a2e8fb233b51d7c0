//! Adds a voice to a stereo bus.

use super::{Chunk, LANES, Lanes};

/// Left and right gains that move in a line: frame i gets `start + slope × (first + i)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp {
    pub start: [f32; 2],
    pub slope: [f32; 2],
    pub first: f32,
}

/// Adds `frames` frames of `source` to `bus`. All slices reach to the next whole vector.
#[inline(always)]
pub(crate) fn mix<L: Lanes>(
    lanes: L,
    source: &[f32],
    frames: usize,
    ramp: Ramp,
    bus: [&mut [f32]; 2],
) {
    const COUNT: Chunk = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    const MASKS: [Chunk; 2] = [[1.0; LANES], [0.0; LANES]];
    let chunks = frames.div_ceil(LANES);
    let [left, right] = bus;
    let source = &source.as_chunks::<LANES>().0[..chunks];
    let left = &mut left.as_chunks_mut::<LANES>().0[..chunks];
    let right = &mut right.as_chunks_mut::<LANES>().0[..chunks];
    let start = [lanes.splat(ramp.start[0]), lanes.splat(ramp.start[1])];
    let slope = [lanes.splat(ramp.slope[0]), lanes.splat(ramp.slope[1])];
    let mut frame = lanes.add(lanes.load(&COUNT), lanes.splat(ramp.first));
    let whole = frames / LANES;
    for chunk in 0..whole.min(chunks) {
        let out = [&mut left[chunk], &mut right[chunk]];
        add(lanes, lanes.load(&source[chunk]), frame, start, slope, out);
        frame = lanes.add(frame, lanes.splat(LANES as f32));
    }
    if whole < chunks
        && let Some(mask) = MASKS.as_flattened()[LANES - frames % LANES..].first_chunk()
    {
        let audio = lanes.mul(lanes.load(&source[whole]), lanes.load(mask));
        add(lanes, audio, frame, start, slope, [&mut left[whole], &mut right[whole]]);
    }
}

#[inline(always)]
fn add<L: Lanes>(
    lanes: L,
    audio: L::Vector,
    frame: L::Vector,
    start: [L::Vector; 2],
    slope: [L::Vector; 2],
    out: [&mut Chunk; 2],
) {
    for side in 0..2 {
        let gain = lanes.mul_add(frame, slope[side], start[side]);
        *out[side] = lanes.store(lanes.mul_add(audio, gain, lanes.load(out[side])));
    }
}
