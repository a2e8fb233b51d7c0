//! The loops that touch every frame of every voice: interpolate, filter, mix.
//!
//! A vector holds eight consecutive frames of one voice, even in the filter. So voices are
//! independent of each other: each keeps its own control clock, and one voice fills a register as
//! well as hundreds do. The loops are written once over [`Lanes`].

#[cfg(target_arch = "x86_64")]
mod avx2;
mod cursor;
mod filter;
mod interpolate;
mod lanes;
mod mix;
mod portable;
mod quality;
#[cfg(test)]
mod reference;
mod tables;

pub(crate) use cursor::Cursor;
pub(crate) use filter::Filter;
pub(crate) use interpolate::Frame;
pub(crate) use lanes::{Chunk, LANES, Lanes, MAX_RUN, Vectorised};
pub(crate) use mix::{Ramp, mix};
pub use quality::Quality;
pub(crate) use tables::{Interpolator, Window};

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

    pub(crate) fn run(self, work: impl Vectorised) {
        match self {
            Self::Portable => portable::Portable.run(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.run(work),
        }
    }
}
