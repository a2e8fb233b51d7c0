//! A delay line that is written and read a frame at a time.

use super::processor::flushed;

/// Nothing that circles in a line grows past this, whatever the settings do.
const CEILING: f32 = 1000.0;

/// Delays are in frames, and count back from the one that will be written next.
pub struct Line {
    samples: Box<[f32]>,
    next: usize,
    wrapped: bool,
}

impl Line {
    pub fn new(seconds: f32, rate: f32) -> Self {
        Self { samples: vec![0.0; (seconds * rate) as usize + 8].into(), next: 0, wrapped: false }
    }

    /// Touches only the memory that has been written.
    pub fn clear(&mut self) {
        let end = if self.wrapped { self.samples.len() } else { self.next };
        self.samples[..end].fill(0.0);
        (self.next, self.wrapped) = (0, false);
    }

    #[inline(always)]
    pub fn write(&mut self, sample: f32) {
        self.samples[self.next] = flushed(sample).clamp(-CEILING, CEILING);
        self.next += 1;
        if self.next == self.samples.len() {
            (self.next, self.wrapped) = (0, true);
        }
    }

    #[inline(always)]
    fn at(&self, delay: usize) -> f32 {
        let wrap = if delay > self.next { self.samples.len() } else { 0 };
        self.samples[self.next + wrap - delay]
    }

    /// The nearest whole frame.
    #[inline(always)]
    pub fn tap(&self, delay: f32) -> f32 {
        self.at(((delay + 0.5) as u32 as usize).max(1).min(self.samples.len()))
    }

    /// Between frames, on a Catmull-Rom spline, whose gain is never above 1.
    #[inline(always)]
    pub fn read(&self, delay: f32) -> f32 {
        let delay = delay.max(2.0);
        let whole = delay as u32;
        let x = delay - whole as f32;
        let whole = (whole as usize).min(self.samples.len() - 2);
        let [d, c, b, a] = match self.next.checked_sub(whole + 2) {
            Some(start) => *self.samples[start..].first_chunk().unwrap_or(&[0.0; 4]),
            None => [self.at(whole + 2), self.at(whole + 1), self.at(whole), self.at(whole - 1)],
        };
        let cubic = 3.0 * (b - c) + d - a;
        b + 0.5 * x * (c - a + x * (a - 2.0 * b + c - cubic + x * cubic))
    }
}
