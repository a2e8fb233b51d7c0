//! Adds a voice to the sides of a bus.

use super::{Chunk, LANES, Lanes};

/// A gain for each side that moves in a line: frame i gets `start + slope × (first + i)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp<const SIDES: usize> {
    pub start: [f32; SIDES],
    pub slope: [f32; SIDES],
    pub first: f32,
}

/// Adds `frames` frames of `source` to `bus`. All slices reach to the next whole vector.
#[inline(always)]
pub(crate) fn mix<L: Lanes, const SIDES: usize>(
    lanes: L,
    source: &[f32],
    frames: usize,
    ramp: Ramp<SIDES>,
    bus: [&mut [f32]; SIDES],
) {
    const COUNT: Chunk = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    const MASKS: [Chunk; 2] = [[1.0; LANES], [0.0; LANES]];
    let chunks = frames.div_ceil(LANES);
    let source = &source.as_chunks::<LANES>().0[..chunks];
    let mut bus = bus.map(
        #[inline(always)]
        |side| &mut side.as_chunks_mut::<LANES>().0[..chunks],
    );
    let mut frame = lanes.add(lanes.load(&COUNT), lanes.splat(ramp.first));
    let whole = (frames / LANES).min(chunks);
    let mut lines = [[frame; 2]; SIDES];
    for (side, line) in lines.iter_mut().enumerate() {
        *line = [lanes.splat(ramp.start[side]), lanes.splat(ramp.slope[side])];
    }
    for (chunk, audio) in source[..whole].iter().enumerate() {
        add(lanes, lanes.load(audio), frame, lines, &mut bus, chunk);
        frame = lanes.add(frame, lanes.splat(LANES as f32));
    }
    if whole < chunks
        && let Some(mask) = MASKS.as_flattened()[LANES - frames % LANES..].first_chunk()
    {
        let audio = lanes.mul(lanes.load(&source[whole]), lanes.load(mask));
        add(lanes, audio, frame, lines, &mut bus, whole);
    }
}

#[inline(always)]
fn add<L: Lanes, const SIDES: usize>(
    lanes: L,
    audio: L::Vector,
    frame: L::Vector,
    lines: [[L::Vector; 2]; SIDES],
    bus: &mut [&mut [Chunk]; SIDES],
    chunk: usize,
) {
    for (out, [start, slope]) in bus.iter_mut().zip(lines) {
        let gain = lanes.mul_add(frame, slope, start);
        out[chunk] = lanes.store(lanes.mul_add(audio, gain, lanes.load(&out[chunk])));
    }
}
