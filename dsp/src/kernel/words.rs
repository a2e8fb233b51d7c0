//! The vectors of words that the portable and NEON kernels share.

use wide::u32x8;

use super::lanes::Words;

impl Words<8> for u32x8 {
    #[inline(always)]
    fn to_array(self) -> [u32; 8] {
        self.into()
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn shifted_up(self, bits: u32) -> Self {
        self << bits
    }

    #[inline(always)]
    fn shifted_down(self, bits: u32) -> Self {
        self >> bits
    }
}
