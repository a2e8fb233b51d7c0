//! AVX2 with FMA.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Chunk, Cursor, Job, LANES, Lanes};

/// Made only by [`Avx2::detect`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn run(self, job: impl Job) {
        #[target_feature(enable = "avx2,fma")]
        fn enabled(lanes: Avx2, job: impl Job) {
            job.run(lanes);
        }
        // SAFETY: `self` proves that the processor has both features.
        unsafe { enabled(self, job) }
    }
}

impl Lanes for Avx2 {
    type Vector = __m256;

    #[inline(always)]
    fn splat(self, value: f32) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_set1_ps(value) }
    }

    #[inline(always)]
    fn load(self, values: &Chunk) -> __m256 {
        // SAFETY: `self` proves the features, and the reference covers the 32 bytes read.
        unsafe { _mm256_loadu_ps(values.as_ptr()) }
    }

    #[inline(always)]
    fn load_i16(self, values: &[i16; LANES]) -> __m256 {
        // SAFETY: `self` proves the features, and the reference covers the 16 bytes read.
        unsafe {
            _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128(values.as_ptr().cast())))
        }
    }

    #[inline(always)]
    fn store(self, vector: __m256) -> Chunk {
        // SAFETY: both types are eight floats, and any bits are valid for either.
        unsafe { std::mem::transmute(vector) }
    }

    #[inline(always)]
    fn add(self, a: __m256, b: __m256) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_add_ps(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: __m256, b: __m256) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_mul_ps(a, b) }
    }

    #[inline(always)]
    fn mul_add(self, a: __m256, b: __m256, c: __m256) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_fmadd_ps(a, b, c) }
    }

    #[inline(always)]
    fn sums(self, a: __m256, b: __m256) -> [__m256; 2] {
        // SAFETY: `self` proves the features.
        unsafe {
            // After the first step even lanes hold parts of a's sum and odd lanes parts of b's.
            let pairs = _mm256_add_ps(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
            let halves = _mm256_add_ps(pairs, _mm256_permute_ps::<0b01_00_11_10>(pairs));
            let whole = _mm256_add_ps(halves, _mm256_permute2f128_ps::<1>(halves, halves));
            [_mm256_moveldup_ps(whole), _mm256_movehdup_ps(whole)]
        }
    }

    #[inline(always)]
    fn convolve_i16<const ROWS: usize>(
        self,
        source: &[i16],
        cursor: Cursor,
        taps: &[[i16; LANES]; ROWS],
        out: &mut [Chunk],
    ) {
        if !cursor.stays_within(source.len(), out.len() * LANES, LANES) {
            return;
        }
        let Cursor { mut position, step } = cursor;
        // SAFETY: `self` proves the features. The check above keeps the eight frames at every
        // position inside `source`, and `Cursor::row` is below `ROWS`.
        unsafe {
            // Two frames share a register: one in each half.
            let pair = |low: u64, high: u64| {
                let frames = |at: u64| source.as_ptr().add((at >> 32) as usize).cast();
                let row = |at: u64| taps.as_ptr().add(Cursor::row::<ROWS>(at)).cast();
                _mm256_madd_epi16(
                    _mm256_loadu2_m128i(frames(high), frames(low)),
                    _mm256_loadu2_m128i(row(high), row(low)),
                )
            };
            for chunk in out {
                let mut products = [_mm256_setzero_si256(); 4];
                for product in &mut products {
                    *product = pair(position, position + 4 * step);
                    position += step;
                }
                position += 4 * step;
                let [a, b, c, d] = products;
                let ab = _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
                let cd = _mm256_add_epi32(_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
                let sums =
                    _mm256_add_epi32(_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd));
                *chunk = self.store(_mm256_cvtepi32_ps(sums));
            }
        }
    }
}
