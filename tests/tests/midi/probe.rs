//! Probes: a sound that shows one quantity well, and the measurement of that quantity.

use std::sync::LazyLock;

use consort_dsp::bank::Destination::{self, *};
use consort_dsp::bank::Region;
use consort_dsp::units::hz_to_cents;
use consort_tests::measure::{Audio, cents, key_hz};
use consort_tests::rig::{self, Rig};

use crate::script::Script;

/// The level of silence, and of anything more than 90 dB under a probe's plain sound.
pub const SILENT: f64 = -90.0;

/// The level of a 7-bit volume of 64 against 127.
pub const HALF: f64 = -11.9;

/// The same for a drum's level, against a kit's own of 120.
pub const DRUM_HALF: f64 = -10.92;

pub static A440: LazyLock<Region> = LazyLock::new(|| rig::sine(440));
static HIGH_TONE: LazyLock<Region> = LazyLock::new(|| rig::sine(3000));
static NOISE: LazyLock<Region> = LazyLock::new(rig::noise);

pub fn with(region: &Region, values: &[(Destination, f32)]) -> Region {
    let mut region = region.clone();
    values.iter().for_each(|&(destination, value)| region.values[destination] = value);
    region
}

/// Both LFOs run at 4 Hz.
fn with_lfos(values: &[(Destination, f32)]) -> Region {
    let rate = hz_to_cents(4.0);
    with(&with(&HIGH_TONE, &[(VibLfoRate, rate), (ModLfoRate, rate)]), values)
}

#[derive(Clone, Copy)]
pub struct Probe {
    region: fn() -> Region,
    /// Steps before anything else.
    setup: &'static str,
    note: &'static str,
    /// The steps that give the audio.
    listen: &'static str,
    /// Of that audio, given the same of the plain sound.
    measure: fn(&Audio, &Audio) -> f64,
    tolerance: f64,
    /// For each trial of a row, whether the note is already sounding.
    trials: &'static [bool],
}

/// Cents from 440 Hz.
pub const PITCH: Probe = Probe {
    region: || A440.clone(),
    setup: "",
    note: "on 69",
    listen: "wait 150",
    measure: |audio, _| cents(frequency(&audio.slice(0.05..)), 440.0),
    tolerance: 0.3,
    trials: &[false, true],
};

/// Decibels.
pub const LEVEL: Probe = Probe { measure: change_of_level, tolerance: 0.1, ..PITCH };

/// Decibels by which the right is louder than the left, up to 60 either way.
pub const PAN: Probe = Probe { measure: |audio, _| balance_db(&audio.slice(0.05..)), ..LEVEL };

/// Cents from 1 kHz.
pub const CUTOFF: Probe = Probe {
    region: || with(&NOISE, &[(Cutoff, hz_to_cents(1000.0))]),
    listen: "wait 450",
    measure: |audio, _| {
        // A note that was sounding is 100 ms ahead, and the noise must be the same.
        let open = Rig::region(NOISE.clone()).run("on 69, wait 550");
        let candidates = [open.slice(0.05..0.45), open.slice(0.15..)];
        let filtered = audio.slice(0.05..);
        let error = |open: &Audio| filtered.minus(open).band_db(20.0..150.0);
        let open = candidates.iter().min_by(|a, b| error(a).total_cmp(&error(b))).unwrap();
        cents(corner(&filtered, open), 1000.0)
    },
    tolerance: 50.0,
    ..PITCH
};

/// Decibels. A tone at the cutoff gains half of them, since the pass band sinks by the other half.
pub const RESONANCE: Probe = Probe {
    region: || with(&A440, &[(Cutoff, 6900.0)]),
    measure: |audio, plain| 2.0 * change_of_level(audio, plain),
    tolerance: 0.2,
    ..PITCH
};

/// Decibels at the cutoff, for the resonance of a module, which leaves the pass band alone.
pub const TONE_RESONANCE: Probe = Probe { measure: change_of_level, ..RESONANCE };

/// The vibrato's peak in cents.
pub const VIBRATO: Probe = Probe {
    region: || with_lfos(&[]),
    listen: "wait 400",
    measure: |audio, _| swing(&pitch_curve(&audio.slice(0.05..))) / 2.0,
    tolerance: 3.0,
    ..PITCH
};

/// Hertz, of the vibrato LFO.
pub const VIBRATO_RATE: Probe = Probe {
    region: || with_lfos(&[(VibLfoToPitch, 50.0)]),
    listen: "wait 2600",
    measure: |audio, _| rate_of(&pitch_curve(audio)),
    tolerance: 0.05,
    ..PITCH
};

/// Hertz, of the modulation LFO.
pub const SECOND_LFO_RATE: Probe =
    Probe { region: || with_lfos(&[(ModLfoToPitch, 50.0)]), ..VIBRATO_RATE };

/// The seconds before either LFO starts, which are 0.25 in the plain sound.
pub const LFO_DELAY: Probe = Probe {
    region: || with_lfos(&[(VibLfoToPitch, 200.0), (VibLfoDelay, -2400.0)]),
    listen: "wait 700",
    measure: |audio, _| {
        let moved = pitch_curve(audio).iter().skip(2).position(|&hz| cents(hz, 3000.0) > 3.0);
        moved.map_or(f64::NAN, |window| (window + 2) as f64 * CURVE_STEP)
    },
    tolerance: 0.01,
    trials: &[false],
    ..PITCH
};

/// Decibels from the loudest to the softest.
pub const TREMOLO: Probe = Probe {
    measure: |audio, _| range(&audio.slice(0.05..).envelope(CURVE_STEP)),
    tolerance: 0.5,
    ..VIBRATO
};

/// The peak of the cutoff's sway in cents, from a tone on the slope of 12 dB an octave.
pub const WAH: Probe = Probe {
    region: || with_lfos(&[(Cutoff, hz_to_cents(500.0))]),
    measure: |audio, _| range(&audio.slice(0.05..).envelope(CURVE_STEP)) * 50.0,
    tolerance: 25.0,
    ..VIBRATO
};

/// Seconds, which are 0.25 in the plain sound.
pub const ATTACK: Probe = Probe {
    region: || with(&HIGH_TONE, &[(VolAttack, -2400.0)]),
    listen: "wait 700",
    measure: |audio, _| {
        2.0 * audio.onset_above(audio.peak_db() - 6.02).unwrap() as f64 / f64::from(audio.rate)
    },
    tolerance: 0.005,
    trials: &[false],
    ..PITCH
};

/// The seconds for 96 dB, which are 2 in the plain sound.
pub const DECAY: Probe = Probe {
    region: || with(&HIGH_TONE, &[(VolDecay, 1200.0), (VolSustain, 0.0)]),
    measure: |audio, _| {
        96.0 * 0.05 / (audio.slice(0.05..0.1).rms_db() - audio.slice(0.1..0.15).rms_db())
    },
    tolerance: 0.03,
    ..PITCH
};

/// As [`DECAY`].
pub const RELEASE: Probe =
    Probe { region: || with(&HIGH_TONE, &[(VolRelease, 1200.0)]), note: "on 69, off 69", ..DECAY };

impl Probe {
    pub const fn after(self, setup: &'static str) -> Self {
        Self { setup, ..self }
    }

    pub const fn on_drums(self) -> Self {
        self.after("channel 10")
    }

    pub const fn playing(self, note: &'static str) -> Self {
        Self { note, ..self }
    }

    pub const fn new_notes_only(self) -> Self {
        Self { trials: &[false], ..self }
    }

    pub const fn sounding_notes_only(self) -> Self {
        Self { trials: &[true], ..self }
    }

    /// Asserts that each script gives its value.
    #[track_caller]
    pub fn check(self, rows: &[(&str, f64)]) {
        for &(script, expected) in rows {
            self.check_action(script, |rig| _ = rig.run(script), expected);
        }
    }

    #[track_caller]
    pub fn check_action(self, name: &str, action: impl Fn(&mut Rig), expected: f64) {
        let rig = || {
            let mut rig = Rig::region((self.region)());
            rig.run(self.setup);
            rig
        };
        let plain = rig().run(&format!("{}, {}", self.note, self.listen));
        for &sounding in self.trials {
            let mut rig = rig();
            if sounding {
                rig.run(&format!("{}, wait 100", self.note));
            }
            action(&mut rig);
            rig.run(if sounding { "" } else { self.note });
            let actual = (self.measure)(&rig.run(self.listen), &plain);
            assert!(
                (actual - expected).abs() <= self.tolerance,
                "`{name}` gives {actual}, not {expected} (on a sounding note: {sounding})"
            );
        }
    }
}

fn change_of_level(audio: &Audio, plain: &Audio) -> f64 {
    (audio.slice(0.05..).rms_db() - plain.slice(0.05..).rms_db()).max(SILENT)
}

pub fn balance_db(audio: &Audio) -> f64 {
    let [left, right] = audio.sides();
    (right.rms_db() - left.rms_db()).clamp(-60.0, 60.0)
}

/// The mean frequency of one tone, from its rising zero crossings. Silence gives no number.
pub fn frequency(audio: &Audio) -> f64 {
    let samples = audio.mono();
    let rising = samples.windows(2).enumerate().filter(|(_, at)| at[0] < 0.0 && at[1] >= 0.0);
    let times: Vec<_> =
        rising.map(|(frame, at)| frame as f64 + f64::from(at[0] / (at[0] - at[1]))).collect();
    match times[..] {
        [first, .., last] => (times.len() - 1) as f64 * f64::from(audio.rate) / (last - first),
        _ => f64::NAN,
    }
}

const CURVE_STEP: f64 = 0.002;

/// The frequency of a tone above 1 kHz, every 2 ms.
pub fn pitch_curve(audio: &Audio) -> Vec<f64> {
    audio.windows(CURVE_STEP).map(|window| frequency(&window)).collect()
}

fn extremes(curve: &[f64]) -> (f64, f64) {
    curve.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)))
}

pub fn range(curve: &[f64]) -> f64 {
    let (low, high) = extremes(curve);
    high - low
}

/// The cents from the lowest frequency to the highest.
pub fn swing(curve: &[f64]) -> f64 {
    let (low, high) = extremes(curve);
    cents(high, low)
}

/// The frequency at which a [`pitch_curve`] moves.
pub fn rate_of(curve: &[f64]) -> f64 {
    let mean = curve.iter().sum::<f64>() / curve.len() as f64;
    let wave = curve.iter().map(|x| (x - mean) as f32).collect();
    Audio::from_mono((1.0 / CURVE_STEP) as u32, wave).pitch_between(0.5..50.0)
}

/// The frequency at which `filtered` has fallen 3 dB below `open`.
pub fn corner(filtered: &Audio, open: &Audio) -> f64 {
    let (filtered, open) = (filtered.spectrum(), open.spectrum());
    let loss =
        |hz: f64| open.band_db(hz * 0.97..hz * 1.03) - filtered.band_db(hz * 0.97..hz * 1.03);
    let mut steps = (0..1100).map(|step| 70.0 * 1.005f64.powi(step));
    steps.find(|&hz| loss(hz) >= 3.01).unwrap_or(f64::INFINITY)
}

/// The keys from 36 to 96 whose pitch sounds in the last 200 ms.
pub fn keys(audio: &Audio) -> Vec<u8> {
    let spectrum = audio.slice(audio.seconds() - 0.2..).spectrum();
    let sounds = |&key: &u8| {
        let hz = key_hz(key);
        let near = hz * 0.99..hz * 1.01 + spectrum.bin_hz;
        spectrum.band_db(near) > -60.0
            && cents(spectrum.peak(hz * 0.94..hz * 1.06), hz).abs() < 10.0
    };
    (36..=96).filter(sounds).collect()
}

/// Asserts which keys sound a quarter of a second after each script.
#[track_caller]
pub fn check_keys(rows: &[(&str, &[u8])]) {
    for &(script, expected) in rows {
        let mut rig = Rig::region(A440.clone());
        rig.run(script);
        assert_eq!(keys(&rig.render(0.25)), expected, "`{script}`");
    }
}

/// The largest second difference against the peak. A step of the whole level gives about 1.
pub fn roughness(audio: &Audio) -> f64 {
    let bends = [&audio.left, &audio.right].into_iter().flat_map(|side| side.windows(3));
    let most = bends.map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()).fold(0.0, f32::max);
    f64::from(most) / 10f64.powf(audio.peak_db() / 20.0)
}
