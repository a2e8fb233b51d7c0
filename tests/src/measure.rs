//! Measurements of rendered audio. Times are in seconds and frequencies in hertz.
//!
//! Levels are in decibels against full scale, and never below [`SILENCE`]. Broadband levels cover
//! both sides; pitches and spectra are those of the sides' mean.

use std::f64::consts::TAU;
use std::ops::{Bound, Range, RangeBounds};

use realfft::RealFftPlanner;

/// The level that stands for no signal at all.
pub const SILENCE: f64 = -300.0;

/// A stereo recording.
#[derive(Clone, Default, PartialEq)]
pub struct Audio {
    pub rate: u32,
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Audio {
    /// The same signal on both sides.
    pub fn from_mono(rate: u32, samples: Vec<f32>) -> Self {
        Self { rate, left: samples.clone(), right: samples }
    }

    pub fn frames(&self) -> usize {
        self.left.len()
    }

    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / f64::from(self.rate)
    }

    pub fn append(&mut self, other: &Self) {
        self.left.extend(&other.left);
        self.right.extend(&other.right);
    }

    /// A stretch of time, such as `0.1..0.5` or `1.0..`, cut short at the end of the audio.
    #[track_caller]
    pub fn slice(&self, seconds: impl RangeBounds<f64>) -> Self {
        let frame = |bound, open| match bound {
            Bound::Included(&time) | Bound::Excluded(&time) => self.frame_at(time),
            Bound::Unbounded => open,
        };
        let end = frame(seconds.end_bound(), self.frames()).min(self.frames());
        self.slice_frames(frame(seconds.start_bound(), 0)..end)
    }

    #[track_caller]
    pub fn slice_frames(&self, frames: Range<usize>) -> Self {
        assert!(!frames.is_empty(), "frames {frames:?} of {self:?} are an empty slice");
        let (left, right) = (self.left[frames.clone()].to_vec(), self.right[frames].to_vec());
        Self { rate: self.rate, left, right }
    }

    /// Each whole window of this length.
    pub fn windows(&self, seconds: f64) -> impl Iterator<Item = Self> {
        let length = self.frame_at(seconds).max(1);
        (0..self.frames() / length).map(move |n| self.slice_frames(n * length..(n + 1) * length))
    }

    /// The mean of the two sides.
    pub fn mono(&self) -> Vec<f32> {
        self.left.iter().zip(&self.right).map(|(left, right)| 0.5 * (left + right)).collect()
    }

    /// The left and the right, each copied to both sides, so that any measurement applies to it.
    pub fn sides(&self) -> [Self; 2] {
        [&self.left, &self.right].map(|side| Self::from_mono(self.rate, side.clone()))
    }

    pub fn is_finite(&self) -> bool {
        self.samples().all(f64::is_finite)
    }

    /// A full-scale sine has -3.01 dB.
    pub fn rms_db(&self) -> f64 {
        let energy: f64 = self.samples().map(|sample| sample * sample).sum();
        db((energy / (2 * self.frames()).max(1) as f64).sqrt())
    }

    pub fn peak_db(&self) -> f64 {
        db(self.samples().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0))
    }

    /// The RMS level of each whole window.
    pub fn envelope(&self, window: f64) -> Vec<f64> {
        self.windows(window).map(|window| window.rms_db()).collect()
    }

    /// The first frame at which either side is not zero.
    pub fn onset(&self) -> Option<usize> {
        self.onset_above(f64::NEG_INFINITY)
    }

    /// The first frame at which either side passes a level.
    pub fn onset_above(&self, level: f64) -> Option<usize> {
        let gain = 10f64.powf(level / 20.0) as f32;
        self.left.iter().zip(&self.right).position(|(l, r)| l.abs() > gain || r.abs() > gain)
    }

    /// What is left when `other` is taken away.
    #[track_caller]
    pub fn minus(&self, other: &Self) -> Self {
        assert_eq!((self.rate, self.frames()), (other.rate, other.frames()), "rate and length");
        let minus = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a - b).collect();
        let (left, right) = (minus(&self.left, &other.left), minus(&self.right, &other.right));
        Self { rate: self.rate, left, right }
    }

    /// The largest difference between two renders, against full scale.
    #[track_caller]
    pub fn difference_db(&self, other: &Self) -> f64 {
        self.minus(other).peak_db()
    }

    /// The amplitude of the sine at exactly this frequency: a full-scale sine has 0 dB.
    pub fn tone_db(&self, hz: f64) -> f64 {
        let step = TAU * hz / f64::from(self.rate);
        let (mut re, mut im) = (0.0, 0.0);
        for (frame, sample) in self.windowed().into_iter().enumerate() {
            let (sin, cos) = (step * frame as f64).sin_cos();
            re += sample * cos;
            im += sample * sin;
        }
        db(2.0 * re.hypot(im) / (WINDOW[0] * self.frames() as f64))
    }

    pub fn spectrum(&self) -> Spectrum {
        // Padding to twice the length makes a peak a parabola to a thousandth of a bin.
        let size = (2 * self.frames()).next_power_of_two();
        let mut input = self.windowed();
        input.resize(size, 0.0);
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let mut bins = fft.make_output_vec();
        fft.process(&mut input, &mut bins).expect("the buffers have the plan's lengths");
        let window_power = WINDOW[0].powi(2) + WINDOW[1..].iter().map(|a| a * a / 2.0).sum::<f64>();
        let scale = 2.0 / (window_power * self.frames() as f64 * size as f64);
        let power = bins.iter().map(|bin| bin.norm_sqr() * scale).collect();
        Spectrum { bin_hz: f64::from(self.rate) / size as f64, power }
    }

    /// The RMS level between two frequencies.
    pub fn band_db(&self, hz: Range<f64>) -> f64 {
        self.spectrum().band_db(hz)
    }

    /// The frequency of the strongest partial: within 0.1 cent, given five cycles or more.
    #[track_caller]
    pub fn pitch(&self) -> f64 {
        self.pitch_between(10.0..f64::INFINITY)
    }

    /// The frequency of the strongest partial in a band, for chords and weak fundamentals.
    #[track_caller]
    pub fn pitch_between(&self, hz: Range<f64>) -> f64 {
        assert!(self.peak_db() > SILENCE, "silence has no pitch");
        self.spectrum().peak(hz)
    }

    /// The pitch of each whole window.
    #[track_caller]
    pub fn pitch_track(&self, window: f64) -> Vec<f64> {
        self.windows(window).map(|window| window.pitch()).collect()
    }

    fn frame_at(&self, seconds: f64) -> usize {
        (seconds * f64::from(self.rate)).round() as usize
    }

    fn samples(&self) -> impl Iterator<Item = f64> {
        self.left.iter().chain(&self.right).map(|&sample| f64::from(sample))
    }

    fn windowed(&self) -> Vec<f64> {
        let step = TAU / self.frames() as f64;
        let [a, b, c, d] = WINDOW;
        let shaped = self.mono().into_iter().enumerate().map(|(frame, sample)| {
            let x = (step * (frame as f64 + 0.5)).cos();
            f64::from(sample) * (a - b * x + c * (2.0 * x * x - 1.0) - d * x * (4.0 * x * x - 3.0))
        });
        shaped.collect()
    }
}

impl std::fmt::Debug for Audio {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Audio({} frames at {} Hz, {:.2} dB)", self.frames(), self.rate, self.rms_db())
    }
}

/// Nuttall's four-term window: side lobes start at -93 dB and fall by 18 dB an octave. Two tones
/// are apart when they differ by four cycles over the length of the audio.
const WINDOW: [f64; 4] = [0.355_768, 0.487_396, 0.144_232, 0.012_604];

/// Power by frequency. The bins sum to the mean square of the signal.
pub struct Spectrum {
    pub bin_hz: f64,
    pub power: Vec<f64>,
}

impl Spectrum {
    /// The RMS level between two frequencies.
    pub fn band_db(&self, hz: Range<f64>) -> f64 {
        db(self.power[self.bins(hz)].iter().sum::<f64>().sqrt())
    }

    /// The frequency of the highest point in a band.
    pub fn peak(&self, hz: Range<f64>) -> f64 {
        let highest = self.bins(hz).max_by(|&a, &b| self.power[a].total_cmp(&self.power[b]));
        let bin = highest.expect("the band holds a bin").clamp(1, self.power.len() - 2);
        let [below, at, above] = [bin - 1, bin, bin + 1].map(|bin| self.power[bin].ln());
        let offset = 0.5 * (below - above) / (below - 2.0 * at + above);
        (bin as f64 + offset.clamp(-1.0, 1.0)) * self.bin_hz
    }

    /// The mean frequency, weighted by power: a measure of brightness.
    pub fn centroid(&self) -> f64 {
        let moment: f64 = self.power.iter().enumerate().map(|(bin, p)| bin as f64 * p).sum();
        self.bin_hz * moment / self.power.iter().sum::<f64>()
    }

    fn bins(&self, hz: Range<f64>) -> Range<usize> {
        let bin = |hz: f64| ((hz / self.bin_hz).ceil() as usize).min(self.power.len());
        bin(hz.start)..bin(hz.end)
    }
}

/// An amplitude factor in decibels. What is not a number stays so, and fails every comparison.
pub fn db(gain: f64) -> f64 {
    (20.0 * gain.log10()).clamp(SILENCE, f64::INFINITY)
}

/// The interval from `reference` up to `hz`.
pub fn cents(hz: f64, reference: f64) -> f64 {
    1200.0 * (hz / reference).log2()
}

/// The equal-tempered frequency of a key, which may be fractional.
pub fn key_hz(key: impl Into<f64>) -> f64 {
    440.0 * ((key.into() - 69.0) / 12.0).exp2()
}

/// Asserts that the strongest partial is within a cent of `hz`.
#[track_caller]
pub fn assert_pitch(audio: &Audio, hz: f64) {
    let pitch = audio.pitch();
    let error = cents(pitch, hz);
    assert!(error.abs() <= 1.0, "the pitch is {pitch:.3} Hz, {error:+.2} cents from {hz:.3} Hz");
}

#[track_caller]
pub fn assert_near(actual: impl Into<f64>, expected: impl Into<f64>, tolerance: f64) {
    let (actual, expected) = (actual.into(), expected.into());
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hz: f64, gain: f64, seconds: f64) -> Audio {
        let wave = |frame| (gain * (TAU * hz * f64::from(frame) / 48_000.0 + 1.0).sin()) as f32;
        Audio::from_mono(48_000, (0..(seconds * 48_000.0) as u32).map(wave).collect())
    }

    #[test]
    fn pitch_is_exact_from_five_cycles() {
        for (hz, seconds) in [(27.5, 0.2), (440.0, 0.012), (523.25, 1.0), (15_000.7, 0.05)] {
            assert_near(cents(sine(hz, 0.1, seconds).pitch(), hz), 0.0, 0.1);
        }
    }

    #[test]
    fn levels_of_a_sine_agree() {
        let audio = sine(1000.0, 0.5, 0.5);
        assert_near(audio.peak_db(), -6.02, 0.02);
        assert_near(audio.tone_db(1000.0), -6.02, 0.01);
        assert_near(audio.rms_db(), -9.03, 0.01);
        assert_near(audio.band_db(900.0..1100.0), -9.03, 0.01);
        assert_near(audio.spectrum().centroid(), 1000.0, 0.1);
        assert!(audio.band_db(1200.0..24_000.0) < -120.0);
        assert_near(audio.difference_db(&sine(1000.0, 0.499, 0.5)), -60.0, 0.02);
    }

    #[test]
    fn time_is_counted_from_the_first_frame() {
        let mut audio = sine(440.0, 0.0, 0.25);
        audio.append(&sine(440.0, 1.0, 0.25));
        assert_eq!(audio.onset(), Some(12_000));
        assert_eq!(audio.envelope(0.25)[0], SILENCE);
        assert_pitch(&audio.slice(0.25..), 440.0);
    }
}
