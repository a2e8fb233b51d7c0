//! AVX2 with FMA.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array;
use std::mem::MaybeUninit;

use super::{Chunk, Cursor, Group, LANES, Lanes, MAX_RUN, Vectorised};

/// Made only where the processor is known to have both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

#[inline(always)]
fn integers(group: &Group) -> __m256i {
    // SAFETY: both types are sixteen integers.
    unsafe { std::mem::transmute(*group) }
}

impl Lanes for Avx2 {
    type Vector = __m256;
    type Sums = __m256i;

    #[inline(always)]
    fn run(self, work: impl Vectorised) {
        #[target_feature(enable = "avx2,fma")]
        #[inline(never)]
        fn enabled(lanes: Avx2, work: impl Vectorised) {
            work.run(lanes);
        }
        // SAFETY: `self` proves that the processor has both features.
        unsafe { enabled(self, work) }
    }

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
    fn mul_add_upper(self, a: __m256, b: __m256, c: __m256) -> __m256 {
        self.mul_add(a, b, c)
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
    fn repeat_pair(self, vector: __m256) -> __m256 {
        vector
    }

    #[inline(always)]
    fn no_sums(self) -> __m256i {
        integers(&[0; 16])
    }

    #[inline(always)]
    fn multiply_eight(self, a: &[i16; LANES], b: &[i16; LANES]) -> __m256i {
        let padded = |eight: &[i16]| array::from_fn(|i| eight.get(i).copied().unwrap_or(0));
        self.multiply_add(&padded(a), &padded(b), self.no_sums())
    }

    #[inline(always)]
    fn multiply_add(self, a: &Group, b: &Group, sums: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_add_epi32(sums, _mm256_madd_epi16(integers(a), integers(b))) }
    }

    #[inline(always)]
    fn along(self, level: &Group, slope: &Group, way: i16) -> Group {
        // SAFETY: `self` proves the features, and both types are sixteen integers.
        unsafe {
            let rise = _mm256_mulhi_epi16(integers(slope), _mm256_set1_epi16(way));
            std::mem::transmute(_mm256_add_epi16(integers(level), rise))
        }
    }

    #[inline(always)]
    fn add_shifted<const BITS: i32>(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_add_epi32(a, _mm256_srai_epi32::<BITS>(b)) }
    }

    #[inline(always)]
    fn totals(self, [a, b, c, d, e, f, g, h]: [__m256i; LANES]) -> __m256 {
        // SAFETY: `self` proves the features.
        unsafe {
            let (low, high) = (sum_in_halves([a, b, c, d]), sum_in_halves([e, f, g, h]));
            let inner = _mm256_permute2x128_si256::<0x21>(low, high);
            _mm256_cvtepi32_ps(_mm256_add_epi32(inner, _mm256_blend_epi32::<0xF0>(low, high)))
        }
    }

    #[inline(always)]
    fn convolve_eight<const ROWS: usize>(
        self,
        source: &[i16],
        cursor: Cursor,
        taps: &[[i16; LANES]; ROWS],
        out: &mut [Chunk],
    ) {
        // SAFETY: `self` proves the features.
        unsafe { convolve_eight(source, cursor, taps, out) }
    }
}

/// In each half, the totals of that half of the four.
#[target_feature(enable = "avx2")]
#[inline]
fn sum_in_halves([a, b, c, d]: [__m256i; 4]) -> __m256i {
    let ab = _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
    let cd = _mm256_add_epi32(_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
    _mm256_add_epi32(_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd))
}

/// Eight taps fill only half a register, so this has a loop of its own.
#[target_feature(enable = "avx2,fma")]
#[inline(never)]
fn convolve_eight<const ROWS: usize>(
    source: &[i16],
    mut cursor: Cursor,
    taps: &[[i16; LANES]; ROWS],
    out: &mut [Chunk],
) {
    if !cursor.stays_within(out.len() * LANES, LANES, source.len().min(1 << 16)) {
        return;
    }

    // First a word for each frame: its place in `source` above its row's offset in `taps`. In
    // vectors that takes a fraction of the instructions that it would inside the next loop.
    // Positions are moved up to 16.48, so that their upper halves are nearly those words.
    let mut places = [MaybeUninit::<__m256i>::uninit(); MAX_RUN / LANES];
    let [step, step_change] = [cursor.step as i64, cursor.step_change];
    let at = [(); LANES].map(|()| cursor.take() as i64);
    let by: [i64; LANES] = array::from_fn(|frame| 8 * step + (8 * frame as i64 + 28) * step_change);
    let spread = |[a, b, c, d, e, f, g, h]: [i64; LANES]| {
        [_mm256_setr_epi64x(a, b, e, f), _mm256_setr_epi64x(c, d, g, h)]
    };
    let (mut positions, mut strides) =
        (spread(at.map(|at| at << 16)), spread(by.map(|by| by << 16)));
    let (growth, row_shift) =
        (_mm256_set1_epi64x((64 * step_change) << 16), _mm_cvtsi32_si128(12 - ROWS.ilog2() as i32));
    for place in &mut places[..out.len()] {
        let (low, high) = (_mm256_castsi256_ps(positions[0]), _mm256_castsi256_ps(positions[1]));
        let upper = _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(low, high));
        let rows = _mm256_and_si256(_mm256_srl_epi16(upper, row_shift), _mm256_set1_epi16(!15));
        place.write(_mm256_blend_epi16::<0b1010_1010>(rows, upper));
        for half in 0..2 {
            positions[half] = _mm256_add_epi64(positions[half], strides[half]);
            strides[half] = _mm256_add_epi64(strides[half], growth);
        }
    }
    // SAFETY: the loop above has written eight words for each chunk.
    let places =
        unsafe { std::slice::from_raw_parts(places.as_ptr().cast::<[u32; LANES]>(), out.len()) };

    for (chunk, places) in out.iter_mut().zip(places) {
        // Two frames share a register: one in each half.
        let pair = |low: usize| {
            let (low, high) = (places[low], places[low + 4]);
            // SAFETY: a row's offset is sixteen times the top bits of a fraction, which are below
            // `ROWS`, and the check above keeps the eight frames at every place inside `source`.
            unsafe {
                let frames = |word: u32| source.as_ptr().add((word >> 16) as usize).cast();
                let row = |word: u32| taps.as_ptr().byte_add((word as u16).into()).cast();
                _mm256_madd_epi16(
                    _mm256_loadu2_m128i(frames(high), frames(low)),
                    _mm256_loadu2_m128i(row(high), row(low)),
                )
            }
        };
        let sums = sum_in_halves([pair(0), pair(1), pair(2), pair(3)]);
        *chunk = Avx2(()).store(_mm256_cvtepi32_ps(sums));
    }
}
