//! A change of settings for the effects that work a frame at a time.

/// Long enough not to click, and short enough to follow a controller.
const SECONDS: f32 = 0.03;

/// Moves in a line from one value to the next. It counts frames, so it does not depend on how they
/// are split into calls.
pub(crate) struct Fade<T> {
    from: T,
    to: T,
    /// Waits for the next frame at which no fade is under way.
    pending: Option<T>,
    length: usize,
    left: usize,
}

/// A run of frames in which one fade, or none, is under way.
pub(crate) struct Span<'a, T> {
    pub from: &'a T,
    pub to: &'a T,
    pub frames: usize,
    left: usize,
    step: f32,
}

/// The two values at one frame.
pub(crate) struct Blend<'a, T> {
    pub from: &'a T,
    pub to: &'a T,
    /// That of `from`.
    pub share: f32,
}

impl<T: Copy + PartialEq> Fade<T> {
    pub fn new(value: T, rate: f32) -> Self {
        Self { from: value, to: value, pending: None, length: (SECONDS * rate) as usize, left: 0 }
    }

    pub fn set(&mut self, value: T) {
        self.pending = (value != self.to).then_some(value);
    }

    /// Jumps to the newest value.
    pub fn finish(&mut self) {
        if let Some(value) = self.pending.take() {
            self.to = value;
        }
        self.left = 0;
    }

    /// The value that holds, or that is fading in.
    pub fn value(&self) -> &T {
        &self.to
    }

    pub fn is_steady(&self) -> bool {
        self.left == 0 && self.pending.is_none()
    }

    /// Moves on by `most` frames, or to the end of the fade if that is sooner.
    pub fn next(&mut self, most: usize) -> Span<'_, T> {
        if self.left == 0
            && let Some(value) = self.pending.take()
        {
            (self.from, self.to, self.left) = (self.to, value, self.length);
        }
        let left = self.left;
        let (from, frames) = if left > 0 { (&self.from, most.min(left)) } else { (&self.to, most) };
        self.left = left.saturating_sub(frames);
        Span { from, to: &self.to, frames, left, step: 1.0 / self.length as f32 }
    }
}

impl<'a, T> Span<'a, T> {
    /// The same frames, for a piece of each value.
    pub fn of<'b, U>(&self, from: &'b U, to: &'b U) -> Span<'b, U> {
        Span { from, to, frames: self.frames, left: self.left, step: self.step }
    }

    #[inline(always)]
    pub fn at(&self, frame: usize) -> Blend<'a, T> {
        let share = self.left.saturating_sub(frame) as i32 as f32 * self.step;
        Blend { from: self.from, to: self.to, share }
    }
}

impl<T: PartialEq> Span<'_, T> {
    /// Whether every frame has the value `to`.
    pub fn is_steady(&self) -> bool {
        self.left == 0 || self.from == self.to
    }
}

impl<const N: usize> Span<'_, [f32; N]> {
    /// Visits an item for each frame with that frame's gains. Steady gains cost no blending.
    #[inline(always)]
    pub fn for_each<I: Iterator>(&self, items: I, mut visit: impl FnMut(I::Item, [f32; N])) {
        if self.is_steady() {
            let gains = *self.to;
            items.for_each(|item| visit(item, gains));
        } else {
            items.enumerate().for_each(|(n, item)| visit(item, self.at(n).each(|&it| it)));
        }
    }
}

impl<T> Blend<'_, T> {
    /// Works out a number for each value, and blends them.
    #[inline(always)]
    pub fn get(&self, work: impl Fn(&T) -> f32) -> f32 {
        let new = work(self.to);
        if self.share == 0.0 { new } else { new + (work(self.from) - new) * self.share }
    }

    /// The same for several numbers.
    #[inline(always)]
    pub fn each<const N: usize>(&self, work: impl Fn(&T) -> [f32; N]) -> [f32; N] {
        let mut new = work(self.to);
        if self.share != 0.0 {
            for (new, old) in new.iter_mut().zip(work(self.from)) {
                *new += (old - *new) * self.share;
            }
        }
        new
    }
}
