//! The loops that touch every frame of every voice: interpolate, filter, mix.
//!
//! A vector holds eight consecutive frames of one voice, even in the filter. So voices are
//! independent of each other: each keeps its own control clock, and one voice fills a register as
//! well as hundreds do. The loops are written once over [`Lanes`].

#[cfg(target_arch = "x86_64")]
mod avx2;
mod filter;
mod interpolate;
mod mix;
mod portable;
#[cfg(test)]
mod reference;
mod tables;

pub(crate) use filter::Filter;
pub(crate) use interpolate::{Cursor, Frame};
pub(crate) use mix::{Ramp, mix};
pub(crate) use tables::{Interpolator, Window};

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
pub(crate) trait Job {
    fn run<L: Lanes>(self, lanes: L);
}

/// The instruction set in use.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
}

impl Isa {
    /// The fastest that this processor has.
    pub(crate) fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }

    pub(crate) fn run(self, job: impl Job) {
        match self {
            Self::Portable => portable::Portable.run(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.run(job),
        }
    }
}
