//! The one way in which a setting changes while sound passes: a cross-fade.

use super::sub_block::{FRAMES, SubBlock};

const SECONDS: f32 = 0.03;

/// Moves between two sets of coefficients by working with both and blending the results. That is
/// as smooth for a delay time as for a gain, and costs nothing between changes.
pub struct Crossfade<T> {
    from: T,
    to: T,
    /// Waits for the fade under way to end.
    pending: Option<T>,
    sub_blocks: u32,
    sub_blocks_left: u32,
    /// The share of `from` in each frame of the present sub-block, during a fade.
    fade: Option<SubBlock>,
}

impl<T: Copy + PartialEq> Crossfade<T> {
    pub fn new(value: T, rate: f32) -> Self {
        let sub_blocks = (SECONDS * rate / FRAMES as f32) as u32 + 1;
        Self { from: value, to: value, pending: None, sub_blocks, sub_blocks_left: 0, fade: None }
    }

    pub fn set(&mut self, value: T) {
        self.pending = (value != self.to).then_some(value);
    }

    /// Jumps to the newest value.
    pub fn finish(&mut self) {
        if let Some(value) = self.pending.take() {
            self.to = value;
        }
        (self.sub_blocks_left, self.fade) = (0, None);
    }

    /// Moves on to the next sub-block.
    #[inline(always)]
    pub fn advance(&mut self) {
        if self.sub_blocks_left == 0 {
            self.fade = None;
            let Some(value) = self.pending else { return };
            (self.from, self.to, self.pending) = (self.to, value, None);
            self.sub_blocks_left = self.sub_blocks;
        }
        let share = |sub_blocks_left| sub_blocks_left as f32 / self.sub_blocks as f32;
        let x = SubBlock::ramp(share(self.sub_blocks_left), share(self.sub_blocks_left - 1));
        self.fade = Some(x * x * (x * -2.0 + 3.0));
        self.sub_blocks_left -= 1;
    }

    /// The value that holds, or that is fading in.
    #[inline(always)]
    pub fn value(&self) -> &T {
        &self.to
    }

    /// Whether something is true of either value in use.
    #[inline(always)]
    pub fn any(&self, test: impl Fn(&T) -> bool) -> bool {
        test(&self.to) || self.fade.is_some() && test(&self.from)
    }

    /// The value that is fading out, and its share of each frame.
    #[inline(always)]
    pub fn fading(&self) -> Option<(&T, &SubBlock)> {
        Some((&self.from, self.fade.as_ref()?))
    }

    /// One coefficient for each frame.
    #[inline(always)]
    pub fn get(&self, coefficient: impl Fn(&T) -> f32) -> SubBlock {
        let new = coefficient(&self.to);
        match &self.fade {
            None => SubBlock::splat(new),
            Some(fade) => *fade * (coefficient(&self.from) - new) + new,
        }
    }
}

/// Works out a sub-block for each value in use, and blends them. A macro for the same reason as
/// [`sub_block`](super::sub_block::sub_block).
macro_rules! blend {
    ($crossfade:expr, |$value:ident| $work:expr) => {{
        let $value = $crossfade.value();
        let new = $work;
        match $crossfade.fading() {
            None => new,
            Some(($value, share)) => new + ($work - new) * *share,
        }
    }};
}
pub(super) use blend;
