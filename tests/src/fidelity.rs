//! How cleanly a synth transposes a sine.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

use crate::measure::Audio;

/// The tones of the Spurious figure, in hertz.
pub const TONES: [u32; 3] = [1000, 5000, 10_000];

/// The transpositions of the Spurious figure, in semitones.
pub const SEMITONES: std::ops::RangeInclusive<i32> = -12..=7;

/// All energy below 20 kHz that is not the tone at `hz`, in decibels against that tone.
pub fn spurious_db(audio: &Audio, hz: f64) -> f64 {
    // A seven-term Blackman-Harris window, whose leakage lies far below anything measured here.
    const TERMS: [f64; 7] = [
        0.271_051_400_693_42,
        -0.433_297_939_234_48,
        0.218_122_999_543_11,
        -0.065_925_446_388_03,
        0.010_811_742_098_37,
        -0.000_776_584_825_22,
        0.000_013_887_217_35,
    ];
    let length = audio.frames();
    let window = |i: usize| {
        (0..)
            .zip(TERMS)
            .map(|(k, term)| term * (TAU * f64::from(k) * i as f64 / length as f64).cos())
            .sum::<f64>()
    };
    let mut windowed: Vec<f64> =
        audio.left.iter().enumerate().map(|(i, &frame)| f64::from(frame) * window(i)).collect();
    let fft = RealFftPlanner::new().plan_fft_forward(length);
    let mut bins = fft.make_output_vec();
    fft.process(&mut windowed, &mut bins).expect("the buffers come from the plan");
    let bin_hz = f64::from(audio.rate) / length as f64;
    let (mut tone, mut rest) = (0.0, 0.0);
    for (index, bin) in bins.iter().enumerate().take((20_000.0 / bin_hz) as usize) {
        // Wide enough for a peer that is a cent out of tune.
        let near = (index as f64 * bin_hz - hz).abs() < 8.0 * bin_hz + hz * 0.0006;
        *(if near { &mut tone } else { &mut rest }) += bin.norm_sqr();
    }
    10.0 * (rest / tone).log10()
}

/// `hz` moved by some semitones.
pub fn transposed(hz: u32, semitones: i32) -> f64 {
    f64::from(hz) * (f64::from(semitones) / 12.0).exp2()
}
