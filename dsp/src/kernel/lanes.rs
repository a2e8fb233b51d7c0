//! The vector operations that the kernels are written in.

use super::Cursor;

/// The frames in a vector.
pub(crate) const LANES: usize = 8;

pub(crate) type Chunk = [f32; LANES];

/// The integers in a vector.
pub(crate) const GROUP: usize = 16;

pub(crate) type Group = [i16; GROUP];

/// An instruction set. Having a value of the type proves that the processor runs it.
pub(crate) trait Lanes: Copy {
    type Vector: Copy;
    /// Products of integers, added up in some 32-bit lanes.
    type Sums: Copy;

    /// Does the work in a function of its own, where its loops have all the registers.
    fn run(self, work: impl Vectorised);

    fn splat(self, value: f32) -> Self::Vector;
    fn load(self, values: &Chunk) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Chunk;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a × b + c.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// The same where the lower half of `b` is zero.
    fn mul_add_upper(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// Exchanges each even lane with the odd one after it.
    fn swap_pairs(self, vector: Self::Vector) -> Self::Vector;
    /// The sum of the even lanes in every even lane, and of the odd lanes in every odd one.
    fn sum_pairs(self, vector: Self::Vector) -> Self::Vector;
    /// The vector itself, which has one pair in all its lanes. Told so, a processor with narrow
    /// registers works out only one half.
    fn repeat_pair(self, vector: Self::Vector) -> Self::Vector;

    fn no_sums(self) -> Self::Sums;
    fn multiply_eight(self, a: &[i16; LANES], b: &[i16; LANES]) -> Self::Sums;
    fn multiply_add(self, a: &Group, b: &Group, sums: Self::Sums) -> Self::Sums;
    /// level + slope × way / 2¹⁶, rounded down.
    fn along(self, level: &Group, slope: &Group, way: i16) -> Group;
    /// a + b / 2^`BITS`.
    fn add_shifted<const BITS: i32>(self, a: Self::Sums, b: Self::Sums) -> Self::Sums;
    /// The total of each in its lane.
    fn totals(self, sums: [Self::Sums; LANES]) -> Self::Vector;

    /// For each frame of `out`, the eight source frames from the cursor on times the row of
    /// `taps` for the cursor's fraction. `ROWS` is a power of two.
    fn convolve_eight<const ROWS: usize>(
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
