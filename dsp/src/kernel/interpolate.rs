//! Reads a sample at fractional positions.

use super::tables::{Polyphase, TAP_ONE, Window};
use super::{Chunk, Cursor, LANES, Lanes};

/// A frame of a sample.
pub(crate) trait Frame: Copy + Default {
    /// Turns what [`interpolate`](Self::interpolate) gives into audio whose full scale is 1.
    const SCALE: f32;

    fn load<L: Lanes>(lanes: L, frames: &[Self; LANES]) -> L::Vector;

    /// Fills `out`. The cursor points at the first of the `window.width()` frames that an output
    /// is made of, and every window lies inside `source`.
    fn interpolate<L: Lanes>(
        lanes: L,
        window: Window,
        source: &[Self],
        cursor: Cursor,
        out: &mut [Chunk],
    );
}

impl Frame for i16 {
    const SCALE: f32 = 1.0 / (32_768.0 * TAP_ONE);

    #[inline(always)]
    fn load<L: Lanes>(lanes: L, frames: &[i16; LANES]) -> L::Vector {
        lanes.load_i16(frames)
    }

    #[inline(always)]
    fn interpolate<L: Lanes>(
        lanes: L,
        window: Window,
        source: &[i16],
        cursor: Cursor,
        out: &mut [Chunk],
    ) {
        match window {
            Window::Coarse(eight) => lanes.convolve_i16(source, cursor, &eight.coarse, out),
            Window::Fine(eight) => lanes.convolve_i16(source, cursor, &eight.fine, out),
            Window::Sinc(table) => convolve(lanes, table, source, cursor, out),
        }
    }
}

impl Frame for f32 {
    const SCALE: f32 = 1.0 / TAP_ONE;

    #[inline(always)]
    fn load<L: Lanes>(lanes: L, frames: &Chunk) -> L::Vector {
        lanes.load(frames)
    }

    #[inline(always)]
    fn interpolate<L: Lanes>(
        lanes: L,
        window: Window,
        source: &[f32],
        cursor: Cursor,
        out: &mut [Chunk],
    ) {
        let table = match window {
            Window::Coarse(eight) | Window::Fine(eight) => &eight.float,
            Window::Sinc(table) => table,
        };
        convolve(lanes, table, source, cursor, out);
    }
}

/// Convolves with the taps of the nearest lower phase plus their slope to the next.
#[inline(always)]
fn convolve<L: Lanes, F: Frame>(
    lanes: L,
    table: &Polyphase,
    source: &[F],
    mut cursor: Cursor,
    out: &mut [Chunk],
) {
    let zero = lanes.splat(0.0);
    for frame in out.as_flattened_mut() {
        let position = cursor.take();
        let (row, between) = table.row(position as u32);
        let first = (position >> 32) as usize;
        let Some(frames) = source.get(first..first + row.len() * LANES) else { return };
        let (mut level, mut slope) = (zero, zero);
        for (frames, taps) in frames.as_chunks().0.iter().zip(row) {
            let frames = F::load(lanes, frames);
            level = lanes.mul_add(frames, lanes.load(&taps.level), level);
            slope = lanes.mul_add(frames, lanes.load(&taps.slope), slope);
        }
        let sums = lanes.sum_pairs(lanes.mul_add(slope, lanes.splat(between), level));
        *frame = lanes.store(lanes.add(sums, lanes.swap_pairs(sums)))[0];
    }
}
