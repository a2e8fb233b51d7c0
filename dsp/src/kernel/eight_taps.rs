//! The narrow window: eight taps, fitted by least squares.

use std::array;

use super::LANES;
use super::polyphase::{FloatTaps, TAP_ONE, sinc};

/// The taps are fitted up to this share of the sample's rate.
const BAND: f64 = 0.24;

/// The eight taps, in three precisions. Full-scale frames times a row stay within an `i32`.
#[repr(C, align(64))]
pub(crate) struct EightTaps {
    pub(super) fine: [[i16; LANES]; 2048],
    /// Leaves more of the first-level cache to the samples.
    pub(super) coarse: [[i16; LANES]; 512],
    pub(super) float: FloatTaps,
}

impl EightTaps {
    pub(super) fn design() -> Box<Self> {
        // The normal equations of the fit have the same matrix for every fraction.
        let correlation = |lag: f64| sinc(2.0 * BAND * lag);
        let inverse =
            invert(array::from_fn(|i| array::from_fn(|j| correlation(i as f64 - j as f64))));
        let taps = |fraction: f64| {
            let target: [f64; LANES] = array::from_fn(|j| correlation(j as f64 - 3.0 - fraction));
            inverse.map(|row| row.iter().zip(target).map(|(a, b)| a * b).sum::<f64>())
        };
        let rounded =
            |row| taps(row as f64 / 2048.0).map(|tap| (tap * f64::from(TAP_ONE)).round() as i16);
        let fine: [_; 2048] = array::from_fn(rounded);
        let phases: Vec<_> = (0..=256).map(|row| taps(f64::from(row) / 256.0).to_vec()).collect();
        Box::new(Self {
            coarse: array::from_fn(|row| fine[row * 4]),
            fine,
            float: FloatTaps::new(&phases),
        })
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
        for row in &EightTaps::design().fine {
            assert!(row.iter().map(|&tap| i64::from(tap).abs()).sum::<i64>() < 1 << 16);
            assert!(row.iter().all(|&tap| tap < i16::MAX));
        }
    }
}
