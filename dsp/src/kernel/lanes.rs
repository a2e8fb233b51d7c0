//! The vector operations that the kernels are written in.

use super::Cursor;

/// The frames in a vector.
pub(crate) const LANES: usize = 8;

/// The most frames that are interpolated at once.
pub(crate) const MAX_RUN: usize = 256;

pub(crate) type Chunk = [f32; LANES];

/// An instruction set. Having a value of the type proves that the processor runs it.
pub(crate) trait Lanes: Copy {
    type Vector: Copy;

    fn splat(self, value: f32) -> Self::Vector;
    fn load(self, values: &Chunk) -> Self::Vector;
    fn load_i16(self, values: &[i16; LANES]) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Chunk;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a × b + c.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// Exchanges each even lane with the odd one after it.
    fn swap_pairs(self, vector: Self::Vector) -> Self::Vector;
    /// The sum of the even lanes in every even lane, and of the odd lanes in every odd one.
    fn sum_pairs(self, vector: Self::Vector) -> Self::Vector;

    /// For each frame of `out`, the eight source frames from the cursor on times the row of
    /// `taps` for the cursor's fraction. `ROWS` is a power of two.
    fn convolve_i16<const ROWS: usize>(
        self,
        source: &[i16],
        cursor: Cursor,
        taps: &[[i16; LANES]; ROWS],
        out: &mut [Chunk],
    );
}

/// Work to be compiled once for each instruction set. Mark `run`, and all that it calls with the
/// lanes, `#[inline(always)]`: what is not inlined is compiled for the baseline alone.
pub(crate) trait Vectorised {
    fn run<L: Lanes>(self, lanes: L);
}
