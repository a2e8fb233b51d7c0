//! AVX2 with FMA.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use std::mem::MaybeUninit;

use super::{Chunk, Cursor, Job, LANES, Lanes, MAX_RUN};

/// Made only where the processor is known to have both.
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
    fn swap_pairs(self, vector: __m256) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_permute_ps::<0b10_11_00_01>(vector) }
    }

    #[inline(always)]
    fn sum_pairs(self, vector: __m256) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe {
            let halves = _mm256_add_ps(vector, _mm256_permute_ps::<0b01_00_11_10>(vector));
            _mm256_add_ps(halves, _mm256_permute2f128_ps::<1>(halves, halves))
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
        // SAFETY: `self` proves the features.
        unsafe { convolve_i16(source, cursor, taps, out) }
    }
}

/// Kept out of line, where its loops have all the registers.
#[target_feature(enable = "avx2,fma")]
#[inline(never)]
fn convolve_i16<const ROWS: usize>(
    source: &[i16],
    mut cursor: Cursor,
    taps: &[[i16; LANES]; ROWS],
    out: &mut [Chunk],
) {
    // With these bounds nothing overflows and the position never falls, so the last is the highest.
    let frames = out.len() * LANES;
    let small = (cursor.position | cursor.step | cursor.glide.unsigned_abs()) < 1 << 44;
    if !(small && (1..=MAX_RUN).contains(&frames))
        || cursor.step as i64 + cursor.glide * (frames as i64 - 1) < 0
        || (cursor.after(frames as u32 - 1) >> 32) as usize + LANES > source.len()
    {
        return;
    }

    // First each frame's row, as bytes into `taps`, and its place in `source`. In vectors that
    // takes a quarter of the instructions that it would inside the next loop.
    let mut places = [MaybeUninit::<__m256i>::uninit(); MAX_RUN / 4];
    let ([step, glide], starts) =
        ([cursor.step as i64, cursor.glide], [(); 4].map(|()| cursor.take() as i64));
    let mut positions = _mm256_setr_epi64x(starts[0], starts[1], starts[2], starts[3]);
    let stride = |lane: i64| 4 * step + (4 * lane + 6) * glide;
    let mut strides = _mm256_setr_epi64x(stride(0), stride(1), stride(2), stride(3));
    let shifts = _mm256_set1_epi64x((32 - 4 - ROWS.ilog2()).into());
    for place in &mut places[..frames / 4] {
        place
            .write(_mm256_and_si256(_mm256_srlv_epi32(positions, shifts), _mm256_set1_epi64x(!15)));
        positions = _mm256_add_epi64(positions, strides);
        strides = _mm256_add_epi64(strides, _mm256_set1_epi64x(16 * glide));
    }
    // SAFETY: the loop above has written two words for each frame.
    let places = unsafe {
        std::slice::from_raw_parts(places.as_ptr().cast::<[[u32; 2]; LANES]>(), out.len())
    };

    for (chunk, places) in out.iter_mut().zip(places) {
        // Two frames share a register: one in each half.
        let pair = |low: usize| {
            let ([low_row, low], [high_row, high]) = (places[low], places[low + 4]);
            // SAFETY: a row's offset keeps the top bits of a fraction, which are below `ROWS`, and
            // the check above keeps the eight frames at every position inside `source`.
            unsafe {
                let frames = |at: u32| source.as_ptr().add(at as usize).cast();
                let row = |at: u32| taps.as_ptr().byte_add(at as usize).cast();
                _mm256_madd_epi16(
                    _mm256_loadu2_m128i(frames(high), frames(low)),
                    _mm256_loadu2_m128i(row(high_row), row(low_row)),
                )
            }
        };
        let (a, b, c, d) = (pair(0), pair(1), pair(2), pair(3));
        let ab = _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
        let cd = _mm256_add_epi32(_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
        let sums = _mm256_add_epi32(_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd));
        *chunk = Avx2(()).store(_mm256_cvtepi32_ps(sums));
    }
}
