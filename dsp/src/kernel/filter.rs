//! The voice's two-pole low-pass.
//!
//! It is the trapezoidal state-variable filter, which has the response of the usual biquad and
//! takes changes of its coefficients without a transient. Written as `state' = A·state + B·x` and
//! `y = C·state + D·x`, a vector's steps of it fold into a few vector products.

use std::array;

use super::{Lanes, MAX_LANES};

/// Room for the factors of any kernel's vector.
type Factors = [f32; MAX_LANES];

/// The two states alternate in the lanes of one vector. So each product with them takes two
/// vectors of factors: for the states as they lie, and with each pair swapped.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Filter {
    /// A vector of zeros and then the impulse response, so that a load at an offset delays it.
    impulse: [Factors; 2],
    /// What the states add to a vector of outputs.
    state_to_output: [Factors; 2],
    /// What a vector of inputs, as they lie and swapped, adds to the states.
    input_to_state: [Factors; 2],
    /// A to the power of the lanes.
    state_to_state: [[f32; 2]; 2],
    /// The gains of a single step.
    gains: [f32; 3],
}

impl Filter {
    /// Tunes it for these lanes. `cutoff` is a share of the sample rate, up to 0.45;
    /// `damping` is 1 / Q.
    #[inline(always)]
    pub(crate) fn tune<const N: usize>(&mut self, lanes: impl Lanes<N>, cutoff: f32, damping: f32) {
        let g = tan(std::f32::consts::PI * cutoff);
        // With less loss than this in a step, rounding could make the filter grow.
        let a1 = 1.0 / (1.0 + g * g + (g * damping).max(4e-6));
        let (a2, a3) = (g * a1, g * g * a1);
        let a = [[2.0 * a1 - 1.0, -2.0 * a2], [2.0 * a2, 1.0 - 2.0 * a3]];
        let b = [2.0 * a2, 2.0 * a3];
        // Lane n has C·Aⁿ, and Aᵐ·B for the m inputs after it. Each bit of n or m takes a product.
        let mut to_output = [lanes.splat(a2), lanes.splat(1.0 - a3)];
        let mut from_input = [lanes.splat(b[0]), lanes.splat(b[1])];
        let mut power = a;
        for bit in 0..N.ilog2() as usize {
            let (row, column) = (to_output, from_input);
            for state in 0..2 {
                let later = weighted(lanes, [power[0][state], power[1][state]], row);
                to_output[state] = select(lanes, bit, row[state], later);
                let earlier = weighted(lanes, power[state], column);
                from_input[state] = select(lanes, bit, earlier, column[state]);
            }
            power = square(power);
        }
        self.impulse[1][0] = a3;
        let response = lanes.store(weighted(lanes, b, to_output));
        self.impulse[1][1..N].copy_from_slice(&response[..N - 1]);
        let ([band, low], [to_band, to_low]) = (to_output, from_input);
        store(lanes, select(lanes, 0, band, low), &mut self.state_to_output[0]);
        store(lanes, select(lanes, 0, low, band), &mut self.state_to_output[1]);
        store(lanes, select(lanes, 0, to_band, to_low), &mut self.input_to_state[0]);
        let swapped = lanes.swap_pairs(select(lanes, 0, to_low, to_band));
        store(lanes, swapped, &mut self.input_to_state[1]);
        self.state_to_state = [[power[0][0], power[1][1]], [power[0][1], power[1][0]]];
        self.gains = [a1, a2, a3];
    }

    /// Filters `audio` in place, with the lanes that it was tuned for.
    #[inline(always)]
    pub(crate) fn run<const N: usize>(
        &self,
        lanes: impl Lanes<N>,
        state: &mut [f32; 2],
        audio: &mut [f32],
    ) {
        let (chunks, rest) = audio.as_chunks_mut::<N>();
        let mut delayed = [lanes.splat(0.0); N];
        let windows = self.impulse.as_flattened()[MAX_LANES + 1 - N..].array_windows();
        for (vector, window) in delayed.iter_mut().rev().zip(windows) {
            *vector = lanes.load(window);
        }
        let [to_output, from_input, to_state] = [
            [load(lanes, &self.state_to_output[0]), load(lanes, &self.state_to_output[1])],
            [load(lanes, &self.input_to_state[0]), load(lanes, &self.input_to_state[1])],
            [lanes.pairs(self.state_to_state[0]), lanes.pairs(self.state_to_state[1])],
        ];
        let mut states = lanes.pairs(*state);
        for chunk in chunks {
            let swapped = lanes.swap_pairs(states);
            let mut even = lanes.mul(lanes.splat(chunk[0]), delayed[0]);
            let mut odd = lanes.mul(lanes.splat(chunk[1]), delayed[1]);
            for frame in (1..N / 4).map(|pair| 2 * pair) {
                even = lanes.mul_add(lanes.splat(chunk[frame]), delayed[frame], even);
                odd = lanes.mul_add(lanes.splat(chunk[frame + 1]), delayed[frame + 1], odd);
            }
            for frame in (N / 4..N / 2).map(|pair| 2 * pair) {
                even = lanes.mul_add_upper(lanes.splat(chunk[frame]), delayed[frame], even);
                odd = lanes.mul_add_upper(lanes.splat(chunk[frame + 1]), delayed[frame + 1], odd);
            }
            even = lanes.mul_add(states, to_output[0], even);
            odd = lanes.mul_add(swapped, to_output[1], odd);
            let input = lanes.load(chunk);
            let added = lanes.mul(input, from_input[0]);
            let added = lanes.mul_add(lanes.swap_pairs(input), from_input[1], added);
            states = lanes.mul_add(states, to_state[0], lanes.sum_pairs(added));
            states = lanes.repeat_pair(lanes.mul_add(swapped, to_state[1], states));
            *chunk = lanes.store(lanes.add(even, odd));
        }
        let states = lanes.store(states);
        let (mut band, mut low) = (states[0], states[1]);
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
fn load<const N: usize, L: Lanes<N>>(lanes: L, factors: &Factors) -> L::Vector {
    lanes.load(&array::from_fn(|lane| factors[lane]))
}

#[inline(always)]
fn store<const N: usize, L: Lanes<N>>(lanes: L, vector: L::Vector, factors: &mut Factors) {
    factors[..N].copy_from_slice(&lanes.store(vector));
}

/// For each bit of a lane's number: 1 in the lanes that have it clear, and 1 in those that have it set.
static LANE_BITS: [[Factors; 2]; MAX_LANES.ilog2() as usize] = {
    let mut masks = [[[0.0; MAX_LANES]; 2]; MAX_LANES.ilog2() as usize];
    let mut i = 0;
    while i < masks.len() * MAX_LANES {
        let (bit, lane) = (i / MAX_LANES, i % MAX_LANES);
        masks[bit][lane >> bit & 1][lane] = 1.0;
        i += 1;
    }
    masks
};

/// `clear` in the lanes whose number has the bit clear, and `set` in the others.
#[inline(always)]
fn select<const N: usize, L: Lanes<N>>(
    lanes: L,
    bit: usize,
    clear: L::Vector,
    set: L::Vector,
) -> L::Vector {
    let masks = &LANE_BITS[bit];
    lanes.mul_add(set, load(lanes, &masks[1]), lanes.mul(clear, load(lanes, &masks[0])))
}

#[inline(always)]
fn weighted<const N: usize, L: Lanes<N>>(
    lanes: L,
    weights: [f32; 2],
    [a, b]: [L::Vector; 2],
) -> L::Vector {
    lanes.mul_add(lanes.splat(weights[0]), a, lanes.mul(lanes.splat(weights[1]), b))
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
