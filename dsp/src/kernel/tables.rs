//! The interpolators' taps, designed when first needed and shared by the whole process.

use std::array;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Chunk, LANES, Quality};

/// The tap that stands for 1. Full-scale frames times a row's magnitudes stay within an `i32`.
pub(super) const TAP_ONE: f32 = 32_000.0;

/// The eight taps are a least-squares fit up to this share of the sample's rate.
const EIGHT_TAP_BAND: f64 = 0.24;

/// The sinc tables of one octave of upward transposition.
const BANDS_PER_OCTAVE: usize = 6;
/// Three octaves up, the cost stops growing and aliasing starts.
const BANDS: usize = 3 * BANDS_PER_OCTAVE + 1;

static EIGHT_TAPS: LazyLock<Box<EightTaps>> = LazyLock::new(EightTaps::design);
static SINC: LazyLock<[Polyphase; BANDS]> = LazyLock::new(|| array::from_fn(Polyphase::sinc));

impl Quality {
    /// Builds the quality's tables, once in a process, so that the audio thread need not.
    pub fn prepare(self) {
        Interpolator::new(self);
    }
}

/// The tables of one [`Quality`].
#[derive(Clone, Copy)]
pub(crate) enum Interpolator {
    Fixed(Window),
    BandLimited(&'static [Polyphase; BANDS]),
}

impl Interpolator {
    /// The first call for a quality builds its tables.
    pub(crate) fn new(quality: Quality) -> Self {
        let eight = &**EIGHT_TAPS;
        match quality {
            Quality::Eco => Self::Fixed(Window::Coarse(eight)),
            Quality::Standard => Self::Fixed(Window::Fine(eight)),
            Quality::Best => Self::BandLimited(&SINC),
        }
    }

    /// The window for reading `step` (32.32) source frames for each output frame.
    #[inline(always)]
    pub(crate) fn window(self, step: u64) -> Window {
        match self {
            Self::Fixed(window) => window,
            Self::BandLimited(bands) => {
                let band = bands.iter().find(|band| step <= band.fastest);
                Window::Sinc(band.unwrap_or(&bands[BANDS - 1]))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Window {
    Coarse(&'static EightTaps),
    Fine(&'static EightTaps),
    Sinc(&'static Polyphase),
}

impl Window {
    /// No window is wider.
    pub(crate) const MAX_WIDTH: usize = 512;

    /// The frames that one output is made of. The position lies between the middle two.
    #[inline(always)]
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Coarse(_) | Self::Fine(_) => LANES,
            Self::Sinc(table) => table.chunks * LANES,
        }
    }
}

/// The eight-tap interpolator, in three precisions.
#[repr(C, align(64))]
pub(crate) struct EightTaps {
    pub(super) fine: [[i16; LANES]; 2048],
    /// Leaves more of the first-level cache to the samples.
    pub(super) coarse: [[i16; LANES]; 512],
    pub(super) float: Polyphase,
}

impl EightTaps {
    fn design() -> Box<Self> {
        // The normal equations of the fit have the same matrix for every fraction.
        let correlation = |lag: f64| sinc(2.0 * EIGHT_TAP_BAND * lag);
        let inverse =
            invert(array::from_fn(|i| array::from_fn(|j| correlation(i as f64 - j as f64))));
        let taps = |fraction: f64| {
            let target: [f64; LANES] = array::from_fn(|j| correlation(j as f64 - 3.0 - fraction));
            inverse.map(|row| row.iter().zip(target).map(|(a, b)| a * b).sum::<f64>())
        };
        let rounded =
            |row| taps(row as f64 / 2048.0).map(|tap| (tap * f64::from(TAP_ONE)).round() as i16);
        let fine: [_; 2048] = array::from_fn(rounded);
        Box::new(Self {
            coarse: array::from_fn(|row| fine[row * 4]),
            fine,
            float: Polyphase::new(1, 8, u64::MAX, |fraction| taps(fraction).to_vec()),
        })
    }
}

/// Eight taps at one phase, and how they change up to the next phase.
#[repr(C, align(64))]
pub(super) struct Taps {
    pub level: Chunk,
    pub slope: Chunk,
}

/// Float taps of any width.
pub(crate) struct Polyphase {
    rows: Vec<Taps>,
    /// The length of a row.
    chunks: usize,
    phase_bits: u32,
    /// The largest step that it reads without audible aliasing.
    fastest: u64,
}

impl Polyphase {
    fn new(chunks: usize, phase_bits: u32, fastest: u64, taps: impl Fn(f64) -> Vec<f64>) -> Self {
        let phases = 1 << phase_bits;
        let mut rows = Vec::with_capacity(phases * chunks);
        let mut here = taps(0.0);
        for phase in 1..=phases {
            let next = taps(phase as f64 / phases as f64);
            rows.extend(here.chunks(LANES).zip(next.chunks(LANES)).map(|(here, next)| Taps {
                level: array::from_fn(|i| here[i] as f32 * TAP_ONE),
                slope: array::from_fn(|i| (next[i] - here[i]) as f32 * TAP_ONE),
            }));
            here = next;
        }
        Self { rows, chunks, phase_bits, fastest }
    }

    /// A Kaiser-windowed sinc for steps up to 2^(band / BANDS_PER_OCTAVE).
    fn sinc(band: usize) -> Self {
        /// 18 kHz at 44.1 kHz. What lies above `1 - PASS` would fold back below it.
        const PASS: f64 = 0.408;
        const REJECTION_DB: f64 = 94.0;
        let ratio = |band: usize| (band as f64 / BANDS_PER_OCTAVE as f64).exp2();
        let pass = PASS / ratio(band.saturating_sub(1));
        let stop = (1.0 - PASS) / ratio(band);
        // Kaiser's estimates of the length and the shape.
        let length = (REJECTION_DB - 7.95) / (14.36 * (stop - pass));
        let beta = 0.1102 * (REJECTION_DB - 8.7);
        let chunks = (length / LANES as f64 - 0.1).ceil() as usize;
        let half = (chunks * LANES / 2) as f64;
        let scale = (pass + stop) / bessel_i0(beta);
        let tap = |time: f64| {
            let window = bessel_i0(beta * (1.0 - (time / half).powi(2)).max(0.0).sqrt());
            scale * window * sinc((pass + stop) * time)
        };
        // A narrower band is smoother, so it needs fewer phases.
        let phase_bits = 7 - (band.saturating_sub(1) / BANDS_PER_OCTAVE) as u32;
        let fastest = (ratio(band) * (1u64 << 32) as f64) as u64;
        Self::new(chunks, phase_bits, fastest, |fraction| {
            (0..chunks * LANES).map(|i| tap(i as f64 + 1.0 - half - fraction)).collect()
        })
    }

    /// The row at or before a fraction, and the fraction's way from it to the next.
    #[inline(always)]
    pub(super) fn row(&self, fraction: u32) -> (&[Taps], f32) {
        let first = (fraction >> (32 - self.phase_bits)) as usize * self.chunks;
        let between = (fraction << self.phase_bits >> 8) as i32 as f32 / (1 << 24) as f32;
        (&self.rows[first..first + self.chunks], between)
    }
}

fn sinc(x: f64) -> f64 {
    if x.abs() < 1e-9 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The modified Bessel function of order 0, for arguments up to 10.
fn bessel_i0(x: f64) -> f64 {
    (1..20).rev().fold(1.0, |sum, k| 1.0 + sum * (x * x / f64::from(4 * k * k)))
}

/// Gauss-Jordan elimination; the matrix is positive definite, so it needs no pivoting.
fn invert(mut matrix: [[f64; LANES]; LANES]) -> [[f64; LANES]; LANES] {
    for pivot in 0..LANES {
        let divisor = std::mem::replace(&mut matrix[pivot][pivot], 1.0);
        let pivot_row = matrix[pivot].map(|value| value / divisor);
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[pivot]);
            *row = array::from_fn(|i| row[i] - factor * pivot_row[i]);
        }
        matrix[pivot] = pivot_row;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_taps_cannot_overflow_on_full_scale_frames() {
        for row in &EIGHT_TAPS.fine {
            assert!(row.iter().map(|&tap| i64::from(tap).abs()).sum::<i64>() < 1 << 16);
            assert!(row.iter().all(|&tap| tap < i16::MAX));
        }
    }

    #[test]
    fn no_window_is_wider_than_stated() {
        assert!(SINC.iter().all(|table| Window::Sinc(table).width() <= Window::MAX_WIDTH));
    }
}
