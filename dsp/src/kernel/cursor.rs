/// A position in a sample and its motion, all in 32.32 fixed point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    pub position: u64,
    /// Added to the position after each output frame.
    pub step: u64,
    /// Added to the step after that, so that pitch moves in a line and not in stairs.
    pub step_change: i64,
}

impl Cursor {
    /// The row for a position's fraction in a table of `ROWS`.
    #[inline(always)]
    pub(super) fn row<const ROWS: usize>(position: u64) -> usize {
        (position as u32 >> (32 - ROWS.ilog2())) as usize
    }

    /// Gives the position and moves on by one frame.
    #[inline(always)]
    pub(super) fn take(&mut self) -> u64 {
        let position = self.position;
        self.position = position.wrapping_add(self.step);
        self.step = self.step.wrapping_add_signed(self.step_change);
        position
    }

    /// The position after some frames.
    #[inline(always)]
    pub(crate) fn after(self, frames: u32) -> u64 {
        let frames = u64::from(frames);
        let changes = (frames * frames.saturating_sub(1) / 2) as i64;
        let position = self.position.wrapping_add(self.step.wrapping_mul(frames));
        position.wrapping_add_signed(self.step_change.wrapping_mul(changes))
    }
}
