//! What all processors share.

use std::f32::consts::TAU;

use crate::effects::fade::{Blend, Span};

/// Left and right.
pub type Frame = [f32; 2];

/// An effect with no latency of its own, whose settings are apart from its state.
pub trait Processor {
    type Settings: PartialEq;

    fn tick(&mut self, settings: Blend<Self::Settings>, input: Frame) -> Frame;

    /// The loop is there twice so that steady settings cost no blending.
    #[inline(always)]
    fn run(&mut self, span: Span<Self::Settings>, frames: &mut [Frame]) {
        if span.is_fading() && span.from != span.to {
            for (n, frame) in frames.iter_mut().enumerate() {
                *frame = self.tick(span.at(n), *frame);
            }
        } else {
            for frame in frames {
                *frame = self.tick(Blend { from: span.to, to: span.to, share: 0.0 }, *frame);
            }
        }
    }
}

#[inline(always)]
pub fn mono([left, right]: Frame) -> f32 {
    0.5 * (left + right)
}

/// Adds a sample to both sides, each with its gain.
#[inline(always)]
pub fn add(sum: Frame, sample: f32, gains: Frame) -> Frame {
    [sum[0] + sample * gains[0], sum[1] + sample * gains[1]]
}

/// Ends a decay before it reaches the denormal numbers, which are slow.
#[inline(always)]
pub fn flushed(sample: f32) -> f32 {
    if sample.abs() > 1e-15 { sample } else { 0.0 }
}

/// A first-order low-pass, for sound or for a level.
#[derive(Clone, Copy, Default)]
pub struct OnePole(pub f32);

impl OnePole {
    /// The share of the way that it goes in a frame, for a time constant.
    #[inline(always)]
    pub fn speed(seconds: f32, rate: f32) -> f32 {
        1.0 / (1.0 + seconds * rate)
    }

    /// The same for a corner frequency.
    #[inline(always)]
    pub fn corner(hz: f32, rate: f32) -> f32 {
        Self::speed(1.0 / (TAU * hz), rate)
    }

    #[inline(always)]
    pub fn follow(&mut self, input: f32, speed: f32) -> f32 {
        self.0 = flushed(self.0 + (input - self.0) * speed);
        self.0
    }
}

/// A value that follows its setting with a time constant. It starts at the first setting. A slow
/// glide moves by less than single precision can hold.
#[derive(Clone, Copy, Default)]
pub struct Glide(Option<f64>);

impl Glide {
    #[inline(always)]
    pub fn follow(&mut self, goal: f32, seconds: f32, rate: f32) -> f32 {
        let value = self.0.get_or_insert(goal.into());
        // The offset keeps a glide to 0 away from the denormal numbers.
        *value += (f64::from(goal) + 1e-12 - *value) * f64::from(OnePole::speed(seconds, rate));
        *value as f32
    }
}

/// The tangent that tunes a trapezoidal filter, cheap enough for every frame. It falls short near
/// half the sample rate, where it stays finite.
#[inline(always)]
pub fn tuning(hz: f32, rate: f32) -> f32 {
    let x = (0.5 * TAU * hz / rate).min(1.4);
    let square = x * x;
    x * (1.0 + square * (1.0 / 3.0 + square * (2.0 / 15.0)))
}
