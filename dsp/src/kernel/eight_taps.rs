//! The narrow window: eight taps, fitted by least squares.

use std::array;

use super::LANES;
use super::cells::{Eight, FloatLine};
use super::rows::Rows;
use super::sinc::sinc;

/// The taps are fitted up to this share of the sample's rate.
const BAND: f64 = 0.24;

/// The eight taps, in three precisions. Full-scale frames times a row stay within an `i32`.
pub(super) struct EightTaps {
    pub fine: Rows<Eight>,
    /// Leaves more of the first-level cache to the samples.
    pub coarse: Rows<Eight>,
    pub floats: Rows<FloatLine>,
}

impl EightTaps {
    pub(super) fn design() -> Self {
        // The normal equations of the fit have the same matrix for every fraction.
        let correlation = |lag: f64| sinc(2.0 * BAND * lag);
        let inverse =
            invert(array::from_fn(|i| array::from_fn(|j| correlation(i as f64 - j as f64))));
        let taps = |fraction: f64| {
            let target: [f64; LANES] = array::from_fn(|j| correlation(j as f64 - 3.0 - fraction));
            inverse.map(|row| row.iter().zip(target).map(|(a, b)| a * b).sum::<f64>())
        };
        let finest: Vec<_> = (0..=2048).map(|phase| taps(f64::from(phase) / 2048.0)).collect();
        let phases = |count: usize| Vec::from_iter(finest.iter().step_by(2048 / count));
        Self {
            fine: Rows::new(&phases(2048), Eight::new),
            coarse: Rows::new(&phases(512), Eight::new),
            floats: Rows::new(&phases(256), FloatLine::new),
        }
    }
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
        for Eight(row) in EightTaps::design().fine.cells() {
            assert!(row.iter().map(|&tap| i64::from(tap).abs()).sum::<i64>() < 1 << 16);
            assert!(row.iter().all(|&tap| tap < i16::MAX));
        }
    }
}
