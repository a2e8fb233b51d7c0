//! A delay line that is written and read a sub-block at a time.

use super::sub_block::{FRAMES, SubBlock, sub_block};

/// The ring's first frames are repeated after its end, so no read of up to this length wraps.
pub const MAX_WINDOW: usize = 3 * FRAMES;

/// Delays count back from the sub-block that will be written next, so the shortest is [`FRAMES`].
pub struct DelayLine {
    samples: Box<[f32]>,
    /// Where the ring starts among them: on a cache line, so that no vector written straddles two.
    first: usize,
    length: usize,
    next: usize,
}

impl DelayLine {
    pub fn new(longest_delay: usize) -> Self {
        let length = longest_delay.next_multiple_of(FRAMES) + MAX_WINDOW;
        let line = align_of::<SubBlock>();
        let samples: Box<[f32]> = vec![0.0; length + MAX_WINDOW + line / size_of::<f32>()].into();
        let first = samples.as_ptr().addr().wrapping_neg() % line / size_of::<f32>();
        Self { samples, first, length, next: 0 }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    #[inline(always)]
    pub fn write(&mut self, sub_block: &SubBlock) {
        let at = self.first + self.next;
        self.samples[at..][..FRAMES].copy_from_slice(&sub_block.0);
        if self.next < MAX_WINDOW {
            self.samples[at + self.length..][..FRAMES].copy_from_slice(&sub_block.0);
        }
        self.next = if self.next + FRAMES < self.length { self.next + FRAMES } else { 0 };
    }

    /// The frames from `delay` ago onwards.
    #[inline(always)]
    pub fn window(&self, delay: usize) -> &[f32; MAX_WINDOW] {
        let start = if delay > self.next { self.next + self.length } else { self.next } - delay;
        self.samples[self.first + start..]
            .first_chunk()
            .expect("a window's length follows the ring's end")
    }

    #[inline(always)]
    pub fn read(&self, delay: usize) -> SubBlock {
        let window = self.window(delay);
        sub_block!(|frame| window[frame])
    }
}

/// A duration as a whole number of frames.
pub fn frames(seconds: f32, rate: f32) -> usize {
    (seconds * rate).round() as usize
}
