//! A burst of reflections with no tail: early reflections, and the gated and reversed reverbs.

use super::line::Line;
use super::processor::{Frame, Processor, mono};
use crate::effects::fade::Blend;

pub const MAX_SECONDS: f32 = 0.75;

const TAPS: usize = 24;

/// Of the all-passes that blur each reflection.
const BLUR_SECONDS: [f32; 3] = [0.0023, 0.0061, 0.0107];

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub pre_delay: f32,
    /// From the first reflection to the last.
    pub length: f32,
    /// From -1, where they die away, to 1, where they swell.
    pub slope: f32,
    /// 1 moves them from left to right, and -1 the other way.
    pub sweep: f32,
    /// 0 to 1.
    pub diffusion: f32,
    /// From the last reflection.
    pub feedback: f32,
}

/// For each tap, its place from 0 to 1 and its sign. There is one in each equal share of the
/// length, at no regular distance.
const PATTERN: [(f32, f32); TAPS] = {
    let (mut pattern, mut n) = ([(0.0, 0.0); TAPS], 0);
    while n < TAPS {
        let scatter = n * n * 37 % 61;
        let sign = if scatter % 2 == 0 { 1.0 } else { -1.0 };
        pattern[n] = ((n as f32 + scatter as f32 / 61.0) / TAPS as f32, sign);
        n += 1;
    }
    pattern
};

pub struct Reflections {
    rate: f32,
    blur: [Line; 3],
    line: Line,
}

impl Reflections {
    pub fn new(rate: f32) -> Self {
        let blur = BLUR_SECONDS.map(|seconds| Line::new(seconds, rate));
        Self { rate, blur, line: Line::new(MAX_SECONDS, rate) }
    }

    pub fn clear(&mut self) {
        self.blur.iter_mut().chain([&mut self.line]).for_each(Line::clear);
    }

    /// The taps go left and right in turn.
    #[inline(always)]
    fn sum(&self, s: &Settings) -> Frame {
        let mut sum = [0.0; 2];
        for (n, &(place, sign)) in PATTERN.iter().enumerate() {
            let side = n % 2;
            let tilt = s.slope + s.sweep * (2.0 * side as f32 - 1.0);
            let sound = self.line.tap((s.pre_delay + s.length * place) * self.rate);
            sum[side] += sound * sign * (1.0 + tilt * (2.0 * place - 1.0));
        }
        sum.map(|side| side / (0.75 * TAPS as f32).sqrt())
    }
}

impl Processor for Reflections {
    type Settings = Settings;

    #[inline(always)]
    fn tick(&mut self, settings: Blend<Settings>, input: Frame) -> Frame {
        let output = settings.each(|s| self.sum(s));
        let feedback =
            settings.get(|s| self.line.tap((s.pre_delay + s.length) * self.rate) * s.feedback);
        let (mut sound, gain) = (mono(input), settings.get(|s| 0.6 * s.diffusion));
        for (line, seconds) in self.blur.iter_mut().zip(BLUR_SECONDS) {
            let delayed = line.tap(seconds * self.rate);
            let written = sound + gain * delayed;
            line.write(written);
            sound = delayed - gain * written;
        }
        self.line.write(sound + feedback);
        output
    }
}
