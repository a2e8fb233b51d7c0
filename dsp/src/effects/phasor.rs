//! A slow oscillator that moves once a sub-block, with no call to a sine function.

use std::f64::consts::TAU;

use super::sub_block::FRAMES;

/// A point on the unit circle.
#[derive(Clone, Copy, PartialEq)]
pub struct Phasor {
    pub cos: f64,
    pub sin: f64,
}

impl Phasor {
    pub const START: Self = Self { cos: 1.0, sin: 0.0 };

    pub fn at(turns: f64) -> Self {
        let (sin, cos) = (TAU * turns).sin_cos();
        Self { cos, sin }
    }

    /// One sub-block's turn at a frequency.
    pub fn step(hz: f32, rate: f32) -> Self {
        Self::at(f64::from(hz) * FRAMES as f64 / f64::from(rate))
    }

    /// Part of the way to a point close by.
    #[inline(always)]
    pub fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + share * (to - from);
        Self { cos: between(self.cos, other.cos), sin: between(self.sin, other.sin) }
    }

    /// Turns by `step`, and gives the points before and after.
    #[inline(always)]
    pub fn advance(&mut self, step: Self) -> (Self, Self) {
        let from = *self;
        // One step of Newton's method keeps rounding errors from changing the radius.
        let scale = 1.5 - 0.5 * (from.cos * from.cos + from.sin * from.sin);
        self.cos = scale * (from.cos * step.cos - from.sin * step.sin);
        self.sin = scale * (from.sin * step.cos + from.cos * step.sin);
        (from, *self)
    }
}
