//! The vector operations that the kernels are written in.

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
    type Words: Words;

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

    fn words(self, values: [u32; LANES]) -> Self::Words;
    fn no_sums(self) -> Self::Sums;
    fn multiply_add(self, a: &Group, b: &Group, sums: Self::Sums) -> Self::Sums;
    /// level + slope × way / 2¹⁶, rounded down. The way is in both halves of its word.
    fn along(self, level: &Group, slope: &Group, way: u32) -> Group;
    /// a + b / 2^`BITS`.
    fn add_shifted<const BITS: i32>(self, a: Self::Sums, b: Self::Sums) -> Self::Sums;
    /// In each lane, the total of what `sums` gives for it.
    fn totals(self, sums: impl Fn(usize) -> Self::Sums) -> Self::Vector;
    /// In each lane, the dot product of the two that `factors` gives for it.
    fn dot_eights<'a>(self, factors: impl Fn(usize) -> [&'a [i16; LANES]; 2]) -> Self::Vector;
}

/// Eight 32-bit words, whose arithmetic wraps. A value of the type proves that the processor has its instructions.
pub(crate) trait Words: Copy {
    fn to_array(self) -> [u32; LANES];
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn shifted_up(self, bits: u32) -> Self;
    fn shifted_down(self, bits: u32) -> Self;
}

/// Work to be compiled once for each instruction set. Mark `run`, and all that it calls with the
/// lanes, `#[inline(always)]`: what is not inlined is compiled for the baseline alone.
pub(crate) trait Vectorised {
    fn run<L: Lanes>(self, lanes: L);
}
