/// A xorshift generator with a fixed seed, so that two equal runs are bit-identical.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Random(u32);

impl Default for Random {
    fn default() -> Self {
        Self(0x9E37_79B9)
    }
}

impl Random {
    /// Evenly from -1 to 1.
    pub(crate) fn bipolar(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0 as i32 as f32 / i32::MAX as f32
    }
}
