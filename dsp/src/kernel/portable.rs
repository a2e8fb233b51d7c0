//! The vectors that every processor of the target has: SSE2 on x86.

use wide::{f32x4, f32x8, i16x8, i32x4, u32x8};

use super::{Chunk, Group, LANES, Lanes, Vectorised};

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

#[inline(always)]
fn halves(group: &Group) -> [i16x8; 2] {
    let halves = group.as_chunks().0;
    [i16x8::from_array(halves[0]), i16x8::from_array(halves[1])]
}

impl Lanes for Portable {
    type Vector = f32x8;
    type Sums = i32x4;
    type Words = u32x8;

    #[inline(never)]
    fn run(self, work: impl Vectorised) {
        work.run(self);
    }

    #[inline(always)]
    fn splat(self, value: f32) -> f32x8 {
        f32x8::splat(value)
    }

    #[inline(always)]
    fn load(self, values: &Chunk) -> f32x8 {
        f32x8::from_array(*values)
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
    fn mul_add_upper(self, a: f32x8, b: f32x8, c: f32x8) -> f32x8 {
        let ([a, b, c, d, ..], [.., e, f, g, h]) = (c.to_array(), (a * b + c).to_array());
        f32x8::from_array([a, b, c, d, e, f, g, h])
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
    fn repeat_pair(self, vector: f32x8) -> f32x8 {
        let [a, b, c, d, ..] = vector.to_array();
        f32x8::from_array([a, b, c, d, a, b, c, d])
    }

    #[inline(always)]
    fn words(self, values: [u32; LANES]) -> u32x8 {
        values.into()
    }

    #[inline(always)]
    fn no_sums(self) -> i32x4 {
        i32x4::ZERO
    }

    #[inline(always)]
    fn multiply_add(self, a: &Group, b: &Group, sums: i32x4) -> i32x4 {
        let (a, b) = (halves(a), halves(b));
        sums + a[0].dot(b[0]) + a[1].dot(b[1])
    }

    #[inline(always)]
    fn along(self, level: &Group, slope: &Group, way: u32) -> Group {
        let mut taps = [0; 16];
        for (half, taps) in taps.as_chunks_mut().0.iter_mut().enumerate() {
            let rise = i16x8::mul_keep_high(
                halves(slope)[half],
                wide::bytemuck::cast(i32x4::splat(way as i32)),
            );
            *taps = (halves(level)[half] + rise).to_array();
        }
        taps
    }

    #[inline(always)]
    fn add_shifted<const BITS: i32>(self, a: i32x4, b: i32x4) -> i32x4 {
        a + (b >> BITS)
    }

    #[inline(always)]
    fn totals(self, sums: impl Fn(usize) -> i32x4) -> f32x8 {
        let [a, b, c, d] = totals([sums(0), sums(1), sums(2), sums(3)]);
        let [e, f, g, h] = totals([sums(4), sums(5), sums(6), sums(7)]);
        f32x8::from_array([a, b, c, d, e, f, g, h])
    }

    #[inline(always)]
    fn dot_eights<'a>(self, factors: impl Fn(usize) -> [&'a [i16; LANES]; 2]) -> f32x8 {
        self.totals(
            #[inline(always)]
            |lane| {
                let [a, b] = factors(lane);
                i16x8::from_array(*a).dot(i16x8::from_array(*b))
            },
        )
    }
}

#[inline(always)]
fn totals(sums: [i32x4; 4]) -> [f32; 4] {
    let [a, b, c, d] = i32x4::transpose(sums);
    ((a + c) + (b + d)).round_float().to_array()
}
