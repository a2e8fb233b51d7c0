//! The narrow window: eight taps, fitted by least squares.

use std::array;

use super::NARROW;
use super::cells::{Eight, FloatLine, TAP_ONE, rounded};
use super::rows::Rows;
use super::sinc::sinc;

/// The taps are fitted up to this share of the sample's rate.
const BAND: f64 = 0.24;

/// The eight taps, in three precisions. Full-scale frames times a row stay within an `i32`.
pub(crate) struct EightTaps {
    pub(super) knots: Knots,
    pub(super) fine: Rows<Eight>,
    /// Leaves more of the first-level cache to the samples.
    pub(super) coarse: Rows<Eight>,
    pub(super) floats: Rows<FloatLine>,
}

impl EightTaps {
    pub(super) fn design() -> Self {
        // The normal equations of the fit have the same matrix for every fraction.
        let correlation = |lag: f64| sinc(2.0 * BAND * lag);
        let inverse =
            invert(array::from_fn(|i| array::from_fn(|j| correlation(i as f64 - j as f64))));
        let taps = |fraction: f64| {
            let target: [f64; NARROW] = array::from_fn(|j| correlation(j as f64 - 3.0 - fraction));
            inverse.map(|row| row.iter().zip(target).map(|(a, b)| a * b).sum::<f64>())
        };
        let phases: Vec<_> = (0..=256).map(|phase| taps(f64::from(phase) / 256.0)).collect();
        let knots = Knots::new(|knot| phases[knot * 256 / KNOTS]);
        Self {
            fine: knots.table(11),
            coarse: knots.table(9),
            knots,
            floats: Rows::new(&phases, FloatLine::new),
        }
    }
}

pub(super) const KNOTS: usize = 32;

/// The integer taps run in straight lines between so few phases that these fit in AVX-512's
/// registers. The tables hold the very same lines, so every kernel has the same taps.
///
/// For each pair of taps, and then for each phase, these have the two taps.
#[repr(C, align(64))]
pub(crate) struct Knots {
    pub(super) levels: [[[i16; 2]; KNOTS]; NARROW / 2],
    /// To the next phase.
    pub(super) slopes: [[[i16; 2]; KNOTS]; NARROW / 2],
}

impl Knots {
    fn new(taps: impl Fn(usize) -> [f64; NARROW]) -> Self {
        let level = |knot: usize, tap: usize| rounded(taps(knot)[tap] * f64::from(TAP_ONE));
        let in_pairs = |value: &dyn Fn(usize, usize) -> i16| {
            array::from_fn(|pair| array::from_fn(|knot| [0, 1].map(|i| value(knot, 2 * pair + i))))
        };
        Self {
            levels: in_pairs(&level),
            slopes: in_pairs(&|knot, tap| level(knot + 1, tap) - level(knot, tap)),
        }
    }

    fn table(&self, phase_bits: u32) -> Rows<Eight> {
        let row = |phase: usize| {
            let along = (phase * KNOTS) << 15 >> phase_bits;
            let (knot, way) = (along >> 15, along as i32 & 0x7FFF);
            Eight(array::from_fn(|tap| {
                let [level, slope] =
                    [&self.levels, &self.slopes].map(|it| it[tap / 2][knot][tap % 2]);
                level + ((i32::from(slope) * way + (1 << 14)) >> 15) as i16
            }))
        };
        Rows::of_cells((0..1 << phase_bits).map(row).collect(), 1, phase_bits)
    }
}

/// Gauss-Jordan elimination; the matrix is positive definite, so it needs no pivoting.
fn invert(mut matrix: [[f64; NARROW]; NARROW]) -> [[f64; NARROW]; NARROW] {
    for pivot in 0..NARROW {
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
        for Eight(row) in EightTaps::design().fine.cells() {
            assert!(row.iter().map(|&tap| i64::from(tap).abs()).sum::<i64>() < 1 << 16);
            assert!(row.iter().all(|&tap| tap < i16::MAX));
        }
    }
}
