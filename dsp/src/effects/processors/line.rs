//! A delay line that is written and read a frame at a time.

use std::array::from_fn;

use wide::f32x4;

use super::processor::{RUN, Run, flushed, rounded};

/// Nothing that circles in a line grows past this, whatever the settings do.
const CEILING: f32 = 1000.0;

#[inline(always)]
fn held(sample: f32) -> f32 {
    flushed(sample).clamp(-CEILING, CEILING)
}

/// Delays are in frames, and count back from the one that will be written next.
pub struct Line {
    samples: Box<[f32]>,
    next: usize,
    wrapped: bool,
}

impl Line {
    pub fn new(seconds: f32, rate: f32) -> Self {
        Self {
            samples: vec![0.0; (seconds * rate) as usize + RUN + 8].into(),
            next: 0,
            wrapped: false,
        }
    }

    /// Touches only the memory that has been written.
    pub fn clear(&mut self) {
        let end = if self.wrapped { self.samples.len() } else { self.next };
        self.samples[..end].fill(0.0);
        (self.next, self.wrapped) = (0, false);
    }

    #[inline(always)]
    pub fn write(&mut self, sample: f32) {
        self.samples[self.next] = held(sample);
        self.next += 1;
        if self.next == self.samples.len() {
            (self.next, self.wrapped) = (0, true);
        }
    }

    /// Writes up to [`RUN`] samples.
    pub fn write_run(&mut self, run: &[f32]) {
        let (first, second) = run.split_at(run.len().min(self.samples.len() - self.next));
        for (start, piece) in [(self.next, first), (0, second)] {
            self.samples[start..].iter_mut().zip(piece).for_each(|(to, &from)| *to = held(from));
        }
        self.next += run.len();
        if self.next >= self.samples.len() {
            (self.next, self.wrapped) = (second.len(), true);
        }
    }

    #[inline(always)]
    fn place(&self, delay: usize) -> usize {
        let wrap = if delay > self.next { self.samples.len() } else { 0 };
        self.next + wrap - delay
    }

    /// The nearest whole delay that the line has. It has room for a run more.
    #[inline(always)]
    pub fn whole(&self, delay: f32) -> usize {
        (rounded(delay).1.max(1) as usize).min(self.samples.len() - RUN)
    }

    /// At the nearest whole delay.
    #[inline(always)]
    pub fn tap(&self, delay: f32) -> f32 {
        self.samples[self.place(self.whole(delay))]
    }

    /// Adds a run of samples to `sum`, of which the first is at `delay`.
    #[inline(always)]
    pub fn add_taps(&self, delay: usize, gain: f32, sum: &mut [f32]) {
        let samples = &self.samples[self.place(delay)..];
        let (first, second) = sum.split_at_mut(sum.len().min(samples.len()));
        for (sum, samples) in [(first, samples), (second, &self.samples[..])] {
            sum.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample * gain);
        }
    }

    /// Between frames, on a Catmull-Rom spline, whose gain is never above 1.
    #[inline(always)]
    pub fn read(&self, delay: f32) -> f32 {
        // For the four frames, the oldest first, each power of the fraction from the third down.
        const SPLINE: [[f32; 4]; 4] = [
            [0.5, -1.5, 1.5, -0.5],
            [-0.5, 2.0, -2.5, 1.0],
            [0.0, 0.5, 0.0, -0.5],
            [0.0, 0.0, 1.0, 0.0],
        ];
        let delay = if delay > 2.0 { delay } else { 2.0 };
        let (floor, whole) = rounded(delay - 0.5);
        let whole = (whole as u32 as usize).min(self.samples.len() - 2);
        let wrap = if whole + 2 > self.next { self.samples.len() } else { 0 };
        let frames = self.four(self.next + wrap - whole - 2);
        let (x, [a, b, c, d]) = (f32x4::splat(delay - floor), SPLINE.map(f32x4::from_array));
        (frames * (((a * x + b) * x + c) * x + d)).reduce_add()
    }

    /// The same for each frame of a run, of which `written` are in the line already. No delay may
    /// reach a frame that is not.
    pub fn read_run(&self, delays: &Run, frames: usize, written: usize) -> Run {
        let (length, first) = (self.samples.len() as i32, self.next as i32 - written as i32);
        let longest = (length - RUN as i32 - 4) as f32;
        let (mut starts, mut run) = ([0; RUN], [0.0; RUN]);
        for n in 0..RUN {
            let delay = if delays[n] > 2.0 { delays[n] } else { 2.0 };
            let delay = if delay < longest { delay } else { longest };
            let (floor, whole) = rounded(delay - 0.5);
            let start = first + n as i32 - whole - 2;
            (starts[n], run[n]) = (if start < 0 { start + length } else { start }, delay - floor);
        }
        let groups = run.as_chunks_mut().0.iter_mut().zip(starts.as_chunks::<4>().0);
        for (group, starts) in groups.take(frames.div_ceil(4)) {
            let four = |n: usize| self.four(starts[n] as u32 as usize);
            let [d, c, b, a] = f32x4::transpose([four(0), four(1), four(2), four(3)]);
            let (x, cubic) = (f32x4::from_array(*group), (b - c) * 3.0 + d - a);
            *group = (b + x * 0.5 * (c - a + x * (a - b - b + c - cubic + x * cubic))).to_array();
        }
        run
    }

    #[inline(always)]
    fn four(&self, start: usize) -> f32x4 {
        match self.samples.get(start..start + 4) {
            Some(&[a, b, c, d]) => f32x4::from_array([a, b, c, d]),
            _ => self.across_the_end(start),
        }
    }

    #[cold]
    fn across_the_end(&self, start: usize) -> f32x4 {
        f32x4::from_array(from_fn(|n| self.samples[(start + n) % self.samples.len()]))
    }
}
