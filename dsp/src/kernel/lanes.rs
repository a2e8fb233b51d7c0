//! The vector operations that the kernels are written in.

use super::Cursor;
use super::knots::{Knots, NARROW};

/// The frames in the widest vector. Buffers leave room for it, whichever kernel runs.
pub(crate) const MAX_LANES: usize = 16;

/// The integers in the widest vector. A wide window has a multiple of these taps.
pub(crate) const GROUP: usize = 2 * MAX_LANES;

pub(crate) type Group = [i16; GROUP];

/// An instruction set whose vectors hold `N` frames. Having a value of the type proves that the
/// processor runs it.
pub(crate) trait Lanes<const N: usize>: Copy {
    type Vector: Copy;
    /// Products of integers, added up in some 32-bit lanes.
    type Sums: Copy;
    type Words: Words<N>;

    /// Does the work in a function of its own, where its loops have all the registers.
    fn run(self, work: impl Vectorised);

    /// The same processor with vectors of eight, for rows that fill no more.
    fn eight(self) -> impl EightLanes;

    fn splat(self, value: f32) -> Self::Vector;
    /// The first in every even lane, and the second in every odd one.
    #[inline(always)]
    fn pairs(self, pair: [f32; 2]) -> Self::Vector {
        self.load(&std::array::from_fn(|lane| pair[lane % 2]))
    }
    fn load(self, values: &[f32; N]) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> [f32; N];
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

    fn words(self, values: [u32; N]) -> Self::Words;
    fn no_sums(self) -> Self::Sums;
    fn multiply_add(self, a: &Group, b: &Group, sums: Self::Sums) -> Self::Sums;
    /// level + slope × way / 2¹⁶, rounded down. The way is in both halves of its word.
    fn along(self, level: &Group, slope: &Group, way: u32) -> Group;
    /// a + b / 2^`BITS`.
    fn add_shifted<const BITS: i32>(self, a: Self::Sums, b: Self::Sums) -> Self::Sums;
    /// In each lane, the total of what `sums` gives for it.
    fn totals(self, sums: impl Fn(usize) -> Self::Sums) -> Self::Vector;

    /// Fills the run's output, if this processor has a faster way than the table and the run suits
    /// it. Returns whether it has.
    #[inline(always)]
    fn narrow_in_registers(self, _: NarrowRun) -> bool {
        false
    }
}

/// Frames to be read through the narrow window, as its table of 2^`phase_bits` rows would.
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only AVX-512 reads it"))]
pub(crate) struct NarrowRun<'a> {
    pub knots: &'a Knots,
    pub phase_bits: u32,
    pub source: &'a [i16],
    pub cursor: Cursor,
    pub out: &'a mut [f32],
}

/// An instruction set that reads the narrow window's table.
pub(crate) trait EightLanes: Lanes<8> {
    /// In each lane, the dot product of the two that `factors` gives for it.
    fn dot_eights<'a>(self, factors: impl Fn(usize) -> [&'a [i16; NARROW]; 2]) -> Self::Vector;
}

/// 32-bit words, whose arithmetic wraps. A value of the type proves that the processor has its
/// instructions.
pub(crate) trait Words<const N: usize>: Copy {
    fn to_array(self) -> [u32; N];
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn shifted_up(self, bits: u32) -> Self;
    fn shifted_down(self, bits: u32) -> Self;
}

/// Work to be compiled once for each instruction set. Mark `run`, and all that it calls with the
/// lanes, `#[inline(always)]`: what is not inlined is compiled for the baseline alone.
pub(crate) trait Vectorised {
    fn run<const N: usize>(self, lanes: impl Lanes<N>);
}
