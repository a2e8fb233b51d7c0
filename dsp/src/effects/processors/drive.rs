//! Overdrive and distortion: a soft clipper at four times the sample rate.
//!
//! The clipper gives the mean of its curve between one sample and the next (Parker, Zavalishin and
//! Le Bivic, 2016), which takes most of what would still alias.

use std::array::from_fn;
use std::f32::consts::TAU;

use wide::f32x4;

use super::processor::{Frame, OnePole, Processor, mono};
use crate::effects::fade::Blend;

/// The frames that the low-pass spans, on the way up and again on the way down.
const TAPS: usize = 16;

/// The peak of a part that is played firmly. It keeps its level whatever the gain.
const NOMINAL: f32 = 0.2;

/// Takes out the offset that an uneven curve leaves.
const LOW_CUT_HZ: f32 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub gain: f32,
    /// Moves the sound along the curve, for even harmonics.
    pub bias: f32,
    /// Otherwise the sides are summed. It is fixed for an effect type.
    pub stereo: bool,
}

#[inline(always)]
pub fn soft_clip(x: f32) -> f32 {
    x / (1.0 + x * x).sqrt()
}

/// Each history is there twice, so that the newest [`TAPS`] entries are always in one piece.
#[derive(Clone, Copy, Default)]
struct Side {
    inputs: [f32; 2 * TAPS],
    clipped: [f32x4; 2 * TAPS],
    last: f32,
    offset: OnePole,
}

pub struct Drive {
    /// A windowed sinc, four phases to a frame.
    low_pass: [f32x4; TAPS],
    low_cut: f32,
    sides: [Side; 2],
    next: usize,
}

impl Drive {
    pub fn new(rate: f32) -> Self {
        let tap = |n: usize| {
            let x = n as f32 + 0.5 - 2.0 * TAPS as f32;
            let angle = TAU * x / (4 * TAPS) as f32;
            let window = 0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
            window * (0.1 * TAU * x).sin() / (0.5 * TAU * x)
        };
        Self {
            low_pass: from_fn(|frame| f32x4::from_array(from_fn(|phase| tap(4 * frame + phase)))),
            low_cut: OnePole::corner(LOW_CUT_HZ, rate),
            sides: Default::default(),
            next: 0,
        }
    }

    pub fn clear(&mut self) {
        (self.sides, self.next) = Default::default();
    }

    #[inline(always)]
    fn clip(&mut self, side: usize, input: f32, bias: f32) -> f32 {
        let (side, next) = (&mut self.sides[side], self.next % TAPS);
        (side.inputs[next], side.inputs[next + TAPS]) = (input, input);
        let newest_first = side.inputs[next + 1..][..TAPS].iter().rev();
        let mut sum = f32x4::ZERO;
        for (&input, &taps) in newest_first.zip(&self.low_pass) {
            sum += taps * f32x4::splat(input);
        }

        let [a, b, c, d] = (sum * f32x4::splat(4.0)).to_array();
        let x = f32x4::from_array([a, b, c, d]) + f32x4::splat(bias);
        let before = f32x4::from_array([side.last, a, b, c]) + f32x4::splat(bias);
        side.last = d;
        let integral = |x: f32x4| (f32x4::ONE + x * x).sqrt();
        let clipped = (x + before) / (integral(x) + integral(before));
        let clipped = clipped - f32x4::splat(soft_clip(bias));

        (side.clipped[next], side.clipped[next + TAPS]) = (clipped, clipped);
        let mut sum = f32x4::ZERO;
        for (&clipped, &taps) in side.clipped[next + 1..][..TAPS].iter().zip(&self.low_pass) {
            sum += taps * clipped;
        }
        let output = sum.reduce_add();
        output - side.offset.follow(output, self.low_cut)
    }
}

impl Processor for Drive {
    type Settings = Settings;

    #[inline(always)]
    fn tick(&mut self, settings: Blend<Settings>, input: Frame) -> Frame {
        let [gain, bias] = settings.each(|s| [s.gain, s.bias]);
        let make_up = NOMINAL / soft_clip(NOMINAL * gain);
        self.next = (self.next + 1) % TAPS;
        if settings.to.stereo {
            [0, 1].map(|side| self.clip(side, input[side] * gain, bias) * make_up)
        } else {
            [self.clip(0, mono(input) * gain, bias) * make_up; 2]
        }
    }
}
