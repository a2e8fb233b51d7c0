//! Tables of taps at a few phases, with the slope from each phase to the next.

use std::array;
use std::f64::consts::PI;

use super::{Chunk, GROUP, Group, LANES};

/// What a window gives for a constant 1.
pub(super) const TAP_ONE: f32 = 32_000.0;

/// A remainder has this many more bits than the tap that it belongs to.
pub(super) const REMAINDER_BITS: i32 = 4;

/// Rows of equal length, one for each of a power of two of phases.
pub(super) struct Rows<T> {
    cells: Vec<T>,
    length: usize,
    phase_bits: u32,
}

impl<T> Rows<T> {
    /// `phases` has one row more than the table, where the last slope ends. `cell` gets `N` taps
    /// of a phase and their slopes.
    fn new<const N: usize>(phases: &[Vec<f64>], cell: impl Fn([f64; N], [f64; N]) -> T) -> Self {
        let cell = &cell;
        let cells = phases.array_windows().flat_map(|[here, next]| {
            let pairs = here.as_chunks::<N>().0.iter().zip(next.as_chunks::<N>().0);
            pairs.map(move |(here, next)| cell(*here, array::from_fn(|i| next[i] - here[i])))
        });
        let phase_bits = (phases.len() - 1).ilog2();
        Self { cells: cells.collect(), length: phases[0].len() / N, phase_bits }
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    /// The row at or before a fraction, and the fraction's way from it to the next.
    #[inline(always)]
    pub(super) fn row(&self, fraction: u32) -> (&[T], u32) {
        let scaled = u64::from(fraction) << self.phase_bits;
        (&self.cells[(scaled >> 32) as usize * self.length..][..self.length], scaled as u32)
    }
}

#[repr(C, align(64))]
pub(super) struct FloatCell {
    pub level: Chunk,
    pub slope: Chunk,
}

/// For samples of floats.
pub(crate) struct FloatTaps(pub(super) Rows<FloatCell>);

impl FloatTaps {
    pub(super) fn new(phases: &[Vec<f64>]) -> Self {
        let scaled = |taps: [f64; LANES]| taps.map(|tap| tap as f32 * TAP_ONE);
        Self(Rows::new(phases, |level, slope| FloatCell {
            level: scaled(level),
            slope: scaled(slope),
        }))
    }
}

/// A tap is `level + slope × way`, where the way to the next phase runs from 0 to a half.
#[repr(C, align(32))]
pub(super) struct Line {
    pub level: Group,
    pub slope: Group,
}

impl Line {
    fn new(level: [f64; GROUP], slope: [f64; GROUP]) -> Self {
        Self {
            // The product with the slope is rounded down, by a half on average.
            level: level.map(|level| (level + 0.5).round() as i16),
            slope: slope.map(|slope| (2.0 * slope).round() as i16),
        }
    }
}

/// Sixteen bits leave noise at about -80 dB, so a finer tap is a whole number and a remainder.
#[repr(C, align(32))]
pub(super) struct FineLine {
    pub whole: Group,
    pub remainder: Line,
}

pub(super) enum Lines {
    Plain(Rows<Line>),
    Fine(Rows<FineLine>),
}

/// A wide window: a Kaiser-windowed sinc, for both kinds of sample.
pub(crate) struct Sinc {
    pub(super) float: FloatTaps,
    pub(super) lines: Lines,
    /// Turns the sums of the lines into multiples of [`TAP_ONE`].
    pub(super) gain: f32,
}

/// What is asked of a [`Sinc`]. Frequencies are shares of the sample's rate.
pub(super) struct Band {
    pub pass: f64,
    pub stop: f64,
    pub rejection_db: f64,
    pub phases: usize,
}

impl Sinc {
    /// Past this rejection, the taps need their remainders.
    const PLAIN_DB: f64 = 80.0;

    /// The width is rounded up to whole groups, and what that adds goes to the pass band.
    pub(super) fn design(Band { pass, stop, rejection_db, phases }: Band) -> Self {
        // Kaiser's estimates of the width and the shape.
        let width_by_transition = (rejection_db - 7.95) / 14.36;
        let beta = 0.1102 * (rejection_db - 8.7);
        let groups = (width_by_transition / (stop - pass) / GROUP as f64 - 0.05).ceil();
        let width = groups as usize * GROUP;
        let band = 2.0 * stop - (width_by_transition / width as f64).min(stop - pass);
        let (half, height) = (width as f64 / 2.0, band / bessel_i0(beta));
        let tap = |step: usize| {
            let time = step as f64 / phases as f64;
            let window = bessel_i0(beta * (1.0 - (time / half).powi(2)).max(0.0).sqrt());
            height * window * sinc(band * time)
        };
        let side: Vec<f64> = (0..=width / 2 * phases).map(tap).collect();
        let row = |phase: usize| {
            (1..=width).map(|i| side[(i * phases).abs_diff(width / 2 * phases + phase)]).collect()
        };
        Self::new(&(0..=phases).map(row).collect::<Vec<_>>(), rejection_db > Self::PLAIN_DB)
    }

    fn new(phases: &[Vec<f64>], fine: bool) -> Self {
        // As large as can be while full-scale frames times a row stay within an `i32`.
        let magnitudes = phases.iter().map(|row| row.iter().map(|tap| tap.abs()).sum::<f64>());
        let one = 64_000.0 / magnitudes.fold(2.0, f64::max);
        let scaled = |taps: [f64; GROUP], by: f64| taps.map(|tap| tap * by);
        let lines = if fine {
            let finer = f64::from(1 << REMAINDER_BITS);
            Lines::Fine(Rows::new(phases, |level, slope| {
                let level = scaled(level, one);
                let remainder = level.map(|level| (level - level.round()) * finer);
                FineLine {
                    whole: level.map(|level| level.round() as i16),
                    remainder: Line::new(remainder, scaled(slope, one * finer)),
                }
            }))
        } else {
            Lines::Plain(Rows::new(phases, |level, slope| {
                Line::new(scaled(level, one), scaled(slope, one))
            }))
        };
        Self { float: FloatTaps::new(phases), lines, gain: TAP_ONE / one as f32 }
    }

    pub(super) fn width(&self) -> usize {
        self.float.0.length * LANES
    }
}

pub(super) fn sinc(x: f64) -> f64 {
    if x.abs() < 1e-9 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The modified Bessel function of order 0, for arguments up to 10.
fn bessel_i0(x: f64) -> f64 {
    (1..20).rev().fold(1.0, |sum, k| 1.0 + sum * (x * x / f64::from(4 * k * k)))
}
