//! The vectors that every processor of the target has: SSE2 on x86, NEON on ARM.

use wide::{f32x4, f32x8, i16x8, i32x8};

use super::{Chunk, Cursor, LANES, Lanes, Vectorised};

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

impl Portable {
    #[inline(never)]
    pub(super) fn run(self, work: impl Vectorised) {
        work.run(self);
    }
}

impl Lanes for Portable {
    type Vector = f32x8;

    #[inline(always)]
    fn splat(self, value: f32) -> f32x8 {
        f32x8::splat(value)
    }

    #[inline(always)]
    fn load(self, values: &Chunk) -> f32x8 {
        f32x8::from_array(*values)
    }

    #[inline(always)]
    fn load_i16(self, values: &[i16; LANES]) -> f32x8 {
        i32x8::from_i16x8(i16x8::from_array(*values)).round_float()
    }

    #[inline(always)]
    fn store(self, vector: f32x8) -> Chunk {
        vector.to_array()
    }

    #[inline(always)]
    fn add(self, a: f32x8, b: f32x8) -> f32x8 {
        a + b
    }

    #[inline(always)]
    fn mul(self, a: f32x8, b: f32x8) -> f32x8 {
        a * b
    }

    #[inline(always)]
    fn mul_add(self, a: f32x8, b: f32x8, c: f32x8) -> f32x8 {
        a * b + c
    }

    #[inline(always)]
    fn swap_pairs(self, vector: f32x8) -> f32x8 {
        let [a, b, c, d, e, f, g, h] = vector.to_array();
        f32x8::from_array([b, a, d, c, f, e, h, g])
    }

    #[inline(always)]
    fn sum_pairs(self, vector: f32x8) -> f32x8 {
        let [a, b, c, d, e, f, g, h] = vector.to_array();
        let [a, b, c, d] =
            (f32x4::from_array([a, b, c, d]) + f32x4::from_array([e, f, g, h])).to_array();
        let [a, b, c, d] =
            (f32x4::from_array([a, b, c, d]) + f32x4::from_array([c, d, a, b])).to_array();
        f32x8::from_array([a, b, c, d, a, b, c, d])
    }

    #[inline(always)]
    fn convolve_i16<const ROWS: usize>(
        self,
        source: &[i16],
        mut cursor: Cursor,
        taps: &[[i16; LANES]; ROWS],
        out: &mut [Chunk],
    ) {
        for quad in out.as_flattened_mut().as_chunks_mut::<4>().0 {
            let mut products = [f32x4::ZERO; 4];
            for product in &mut products {
                let position = cursor.take();
                let from = source.get((position >> 32) as usize..);
                let Some(frames) = from.and_then(<[i16]>::first_chunk) else { return };
                let row = taps[Cursor::row::<ROWS>(position)];
                *product = i16x8::from_array(*frames).dot(i16x8::from_array(row)).round_float();
            }
            let [a, b, c, d] = f32x4::transpose(products);
            *quad = ((a + b) + (c + d)).to_array();
        }
    }
}
