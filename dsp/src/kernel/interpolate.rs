//! Reads a sample at fractional positions.

use super::polyphase::{FineLine, FloatTaps, Line, Lines, REMAINDER_BITS, Rows, Sinc, TAP_ONE};
use super::{Chunk, Cursor, GROUP, Group, LANES, Lanes, Vectorised, Window};

/// A frame of a sample.
pub(crate) trait Frame: Copy + Default {
    /// Turns what [`interpolate`](Self::interpolate) gives into audio whose full scale is 1.
    const SCALE: f32;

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
    fn interpolate<L: Lanes>(
        lanes: L,
        window: Window,
        source: &[i16],
        cursor: Cursor,
        out: &mut [Chunk],
    ) {
        match window {
            Window::Coarse(eight) => lanes.convolve_eight(source, cursor, &eight.coarse, out),
            Window::Fine(eight) => lanes.convolve_eight(source, cursor, &eight.fine, out),
            Window::Sinc(taps) => lanes.run(Convolve { taps, source, cursor, out }),
        }
    }
}

impl Frame for f32 {
    const SCALE: f32 = 1.0 / TAP_ONE;

    #[inline(always)]
    fn interpolate<L: Lanes>(
        lanes: L,
        window: Window,
        source: &[f32],
        cursor: Cursor,
        out: &mut [Chunk],
    ) {
        let taps = match window {
            Window::Coarse(eight) | Window::Fine(eight) => &eight.float,
            Window::Sinc(sinc) => &sinc.float,
        };
        lanes.run(Convolve { taps, source, cursor, out });
    }
}

/// Each output is the frames at the cursor times the taps for the cursor's fraction.
pub(super) struct Convolve<'a, T, F> {
    pub taps: &'a T,
    pub source: &'a [F],
    pub cursor: Cursor,
    pub out: &'a mut [Chunk],
}

impl<T, F> Convolve<'_, T, F> {
    /// Gives `products` the `width` frames and the fraction of each output, and `totals` eight of
    /// its results at a time.
    #[inline(always)]
    fn each<P: Copy>(
        self,
        width: usize,
        products: impl Fn(&[F], u32) -> P,
        totals: impl Fn([P; LANES]) -> Chunk,
    ) {
        let Self { source, mut cursor, out, .. } = self;
        if !cursor.stays_within(out.len() * LANES, width, source.len()) {
            return;
        }
        // Not `array::from_fn`, which might not be inlined.
        macro_rules! next {
            () => {{
                let position = cursor.take();
                let first = (position >> 32) as usize;
                #[allow(unsafe_code)]
                // SAFETY: the check above covers as many positions as are taken.
                products(unsafe { source.get_unchecked(first..first + width) }, position as u32)
            }};
        }
        for chunk in out {
            *chunk =
                totals([next!(), next!(), next!(), next!(), next!(), next!(), next!(), next!()]);
        }
    }
}

/// Takes the row at or before the fraction as it is.
impl<const ROWS: usize> Vectorised for Convolve<'_, [[i16; LANES]; ROWS], i16> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let taps = self.taps;
        self.each(
            LANES,
            #[inline(always)]
            |frames, fraction| {
                let row = &taps[(fraction >> (32 - ROWS.ilog2())) as usize];
                lanes.multiply_eight(&frames.as_chunks().0[0], row)
            },
            #[inline(always)]
            |sums| lanes.store(lanes.totals(sums)),
        );
    }
}

impl Vectorised for Convolve<'_, Sinc, i16> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        // The narrowest is by far the most used, and gains from a loop of known length.
        match &self.taps.lines {
            Lines::Plain(rows) if rows.length() == 2 => self.along(lanes, rows, 2),
            Lines::Plain(rows) => self.along(lanes, rows, rows.length()),
            Lines::Fine(rows) if rows.length() == 2 => self.along(lanes, rows, 2),
            Lines::Fine(rows) => self.along(lanes, rows, rows.length()),
        }
    }
}

impl Convolve<'_, Sinc, i16> {
    #[inline(always)]
    fn along<L: Lanes, C: Cell>(self, lanes: L, rows: &Rows<C>, groups: usize) {
        let gain = lanes.splat(self.taps.gain);
        self.each(
            groups * GROUP,
            #[inline(always)]
            |frames, fraction| {
                let (row, way) = rows.row(fraction);
                C::products(lanes, frames.as_chunks().0, &row[..groups], (way >> 17) as i16)
            },
            #[inline(always)]
            |sums| lanes.store(lanes.mul(lanes.totals(sums), gain)),
        );
    }
}

/// A group of integer taps.
trait Cell: Sized {
    fn products<L: Lanes>(lanes: L, frames: &[Group], row: &[Self], way: i16) -> L::Sums;
}

impl Cell for Line {
    #[inline(always)]
    fn products<L: Lanes>(lanes: L, frames: &[Group], row: &[Self], way: i16) -> L::Sums {
        let mut sums = lanes.no_sums();
        for (frames, line) in frames.iter().zip(row) {
            sums = lanes.multiply_add(frames, &lanes.along(&line.level, &line.slope, way), sums);
        }
        sums
    }
}

impl Cell for FineLine {
    #[inline(always)]
    fn products<L: Lanes>(lanes: L, frames: &[Group], row: &[Self], way: i16) -> L::Sums {
        let (mut wholes, mut remainders) = (lanes.no_sums(), lanes.no_sums());
        for (frames, Self { whole, remainder }) in frames.iter().zip(row) {
            wholes = lanes.multiply_add(frames, whole, wholes);
            let remainder = lanes.along(&remainder.level, &remainder.slope, way);
            remainders = lanes.multiply_add(frames, &remainder, remainders);
        }
        lanes.add_shifted::<REMAINDER_BITS>(wholes, remainders)
    }
}

impl Vectorised for Convolve<'_, FloatTaps, f32> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let (rows, zero) = (&self.taps.0, lanes.splat(0.0));
        self.each(
            rows.length() * LANES,
            #[inline(always)]
            |frames, fraction| {
                let (row, way) = rows.row(fraction);
                let (mut level, mut slope) = (zero, zero);
                for (frames, taps) in frames.as_chunks().0.iter().zip(row) {
                    let frames = lanes.load(frames);
                    level = lanes.mul_add(frames, lanes.load(&taps.level), level);
                    slope = lanes.mul_add(frames, lanes.load(&taps.slope), slope);
                }
                let way = lanes.splat((way >> 8) as i32 as f32 / (1 << 24) as f32);
                let sums = lanes.sum_pairs(lanes.mul_add(slope, way, level));
                lanes.store(lanes.add(sums, lanes.swap_pairs(sums)))[0]
            },
            #[inline(always)]
            |chunk| chunk,
        );
    }
}
