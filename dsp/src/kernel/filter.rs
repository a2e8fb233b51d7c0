//! The voice's two-pole low-pass.
//!
//! It is the trapezoidal state-variable filter, which has the response of the usual biquad and
//! takes changes of its coefficients without a transient. Written as `state' = A·state + B·x` and
//! `y = C·state + D·x`, eight steps of it fold into a few vector products.

use super::{Chunk, LANES, Lanes};

/// The two states alternate in the lanes of one vector. So each product with them takes two
/// vectors of factors: for the states as they lie, and with each pair swapped.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(crate) struct Filter {
    /// A vector of zeros and then the impulse response, so that a load at an offset delays it.
    impulse: [Chunk; 2],
    /// What the states add to the next eight outputs.
    state_to_output: [Chunk; 2],
    /// What the eight inputs, as they lie and swapped, add to the states.
    input_to_state: [Chunk; 2],
    /// A to the eighth power.
    state_to_state: [Chunk; 2],
    /// The gains of a single step.
    gains: [f32; 3],
}

impl Filter {
    /// `cutoff` is a share of the sample rate, up to 0.45; `damping` is 1 / Q.
    #[inline(always)]
    pub(crate) fn tune(&mut self, cutoff: f32, damping: f32) {
        let g = tan(std::f32::consts::PI * cutoff);
        // With less loss than this in a step, rounding could make the filter grow.
        let a1 = 1.0 / (1.0 + g * g + (g * damping).max(4e-6));
        let (a2, a3) = (g * a1, g * g * a1);
        let a = [[2.0 * a1 - 1.0, -2.0 * a2], [2.0 * a2, 1.0 - 2.0 * a3]];
        let b = [2.0 * a2, 2.0 * a3];
        let mut from_input = b;
        let mut to_output = [a2, 1.0 - a3];
        let mut response = a3;
        for step in 0..LANES {
            self.impulse[1][step] = response;
            response = dot(to_output, b);
            for state in 0..2 {
                let (input, swapped) = (LANES - 1 - step, (step + state) % 2);
                self.state_to_output[swapped][step] = to_output[state];
                self.input_to_state[1 - swapped][input & !1 | state] = from_input[state];
            }
            from_input = [dot(a[0], from_input), dot(a[1], from_input)];
            to_output = times(to_output, a);
        }
        let state_to_state = square(square(square(a)));
        self.state_to_state = [0, 1].map(|swapped| {
            std::array::from_fn(|lane| state_to_state[lane % 2][(lane + swapped) % 2])
        });
        self.gains = [a1, a2, a3];
    }

    /// Filters `audio` in place.
    #[inline(always)]
    pub(crate) fn run<L: Lanes>(&self, lanes: L, state: &mut [f32; 2], audio: &mut [f32]) {
        let (chunks, rest) = audio.as_chunks_mut::<LANES>();
        let mut delayed = [lanes.splat(0.0); LANES];
        for (vector, window) in
            delayed.iter_mut().rev().zip(self.impulse.as_flattened()[1..].array_windows())
        {
            *vector = lanes.load(window);
        }
        let mut states = lanes.load(&std::array::from_fn(|lane| state[lane % 2]));
        for chunk in chunks {
            let swapped = lanes.swap_pairs(states);
            let mut even = lanes.mul(states, lanes.load(&self.state_to_output[0]));
            let mut odd = lanes.mul(swapped, lanes.load(&self.state_to_output[1]));
            for frame in [0, 2] {
                even = lanes.mul_add(lanes.splat(chunk[frame]), delayed[frame], even);
                odd = lanes.mul_add(lanes.splat(chunk[frame + 1]), delayed[frame + 1], odd);
            }
            for frame in [4, 6] {
                even = lanes.mul_add_upper(lanes.splat(chunk[frame]), delayed[frame], even);
                odd = lanes.mul_add_upper(lanes.splat(chunk[frame + 1]), delayed[frame + 1], odd);
            }
            let input = lanes.load(chunk);
            let added = lanes.mul(input, lanes.load(&self.input_to_state[0]));
            let added =
                lanes.mul_add(lanes.swap_pairs(input), lanes.load(&self.input_to_state[1]), added);
            states =
                lanes.mul_add(states, lanes.load(&self.state_to_state[0]), lanes.sum_pairs(added));
            states = lanes.mul_add(swapped, lanes.load(&self.state_to_state[1]), states);
            states = lanes.repeat_pair(states);
            *chunk = lanes.store(lanes.add(even, odd));
        }
        let [mut band, mut low, ..] = lanes.store(states);
        let [a1, a2, a3] = self.gains;
        for frame in rest {
            let error = *frame - low;
            *frame = low + a2 * band + a3 * error;
            band = 2.0 * (a1 * band + a2 * error) - band;
            low = 2.0 * *frame - low;
        }
        // Silence would otherwise decay into denormal numbers, which are slow.
        *state = if band.abs() + low.abs() > 1e-6 { [band, low] } else { [0.0; 2] };
    }
}

#[inline(always)]
fn dot(a: [f32; 2], b: [f32; 2]) -> f32 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
fn times(row: [f32; 2], m: [[f32; 2]; 2]) -> [f32; 2] {
    [dot(row, [m[0][0], m[1][0]]), dot(row, [m[0][1], m[1][1]])]
}

#[inline(always)]
fn square(m: [[f32; 2]; 2]) -> [[f32; 2]; 2] {
    [times(m[0], m), times(m[1], m)]
}

/// The [7/6] Padé approximant, as good as an `f32` up to 0.45π.
#[inline(always)]
fn tan(x: f32) -> f32 {
    let x2 = x * x;
    x * (135_135.0 + x2 * (x2 * (378.0 - x2) - 17_325.0))
        / (135_135.0 + x2 * (x2 * (3150.0 - 28.0 * x2) - 62_370.0))
}
