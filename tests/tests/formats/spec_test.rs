//! S. Christian Collins' SoundFont specification test. The times are those of its song, and the
//! expected values those of its expected-results.md and its bank's settings.

use std::sync::LazyLock;

use consort_dsp::bank::Bank;
use consort_tests::data;
use consort_tests::measure::{Audio, assert_near, assert_pitch, cents, db};

use crate::play::*;

struct Test {
    bank: Bank,
    /// The whole song, dry.
    audio: Audio,
}

fn test() -> Option<&'static Test> {
    static TEST: LazyLock<Option<Test>> = LazyLock::new(|| {
        let folder = data::shared("soundfont-spec-test")?;
        let bank = open_bank(&folder.join("sf_spec_test.sf2")).bank;
        let song = open_song(&folder.join("sf_spec_test.mid")).song;
        Some(Test { audio: perform((&bank).into(), &song, song.length(), false), bank })
    });
    TEST.as_ref()
}

/// The bank's sine has 375 Hz, and its header lowers it by 23 cents.
const SINE: f64 = 370.051;

const VELOCITIES: [f64; 8] = [127.0, 111.0, 95.0, 79.0, 63.0, 47.0, 31.0, 15.0];

impl Test {
    /// The steady part of the note at this place in a run of two notes a second.
    fn note(&self, start: f64, index: usize) -> Audio {
        let start = start + 0.5 * index as f64;
        self.audio.slice(start + 0.08..start + 0.4)
    }

    /// Three cycles of the sine.
    fn level(&self, time: f64) -> f64 {
        self.audio.slice(time - 0.004..time + 0.004).rms_db()
    }

    /// The level of the sine with nothing to lower it, from test 11.
    fn full(&self) -> f64 {
        self.note(85.5, 0).rms_db()
    }

    fn pitch(&self, time: f64) -> f64 {
        self.audio.slice(time - 0.015..time + 0.015).pitch()
    }

    /// The gain near `hz` of the filter on a note of noise, against the open filter of test 9.
    fn response(&self, note: &Audio, hz: f64) -> f64 {
        let band = hz * 0.97 - 5.0..hz * 1.03 + 5.0;
        note.band_db(band.clone()) - self.note(65.5, 19).band_db(band)
    }

    /// The level of an effect, on a run of keys with a run of values of its controller.
    fn sends(&self, controller: u8, keys: [u8; 4], values: [u8; 4]) -> [f64; 4] {
        [0, 1, 2, 3].map(|index| {
            let setup: [&[u8]; 2] = [&[0xB0, 91, 0], &[0xB0, controller, values[index]]];
            effects_of(&self.bank, held_note(&setup, keys[index], 127), 1.0).rms_db()
        })
    }

    fn assert_sends(&self, controller: u8, key: u8) {
        let (keys, values) = ([key, key + 1, key + 2, key + 3], [0, 42, 85, 127]);
        let instrument = self.sends(controller, keys, [0; 4]);
        let midi = self.sends(controller, [key; 4], values);
        let both = self.sends(controller, keys, values);
        let full = instrument[3];
        assert!(full > self.full() - 40.0, "{full}");
        let thirds = [1.0, 2.0, 3.0];
        for (levels, thirds) in [(instrument, thirds), (midi, thirds), (both, [2.0, 3.0, 3.0])] {
            assert!(levels[0] < SILENT_DB, "{levels:?}");
            for (level, thirds) in levels[1..].iter().zip(thirds) {
                assert_near(level - full, db(thirds / 3.0), 0.25);
            }
        }
    }
}

#[test]
fn test_01_the_volume_envelope_has_six_stages_of_a_second() {
    let Some(test) = test() else { return };
    let level = |time: f64| test.level(1.5 + time) - test.full();
    assert!(test.audio.slice(1.7..2.49).peak_db() < SILENT_DB);
    let attack = [(1.25, db(0.25)), (1.5, db(0.5)), (2.01, 0.0), (2.99, 0.0)];
    let rest = [(3.0625, -6.0), (3.2, -12.0), (4.9, -12.0), (5.25, -36.0), (5.5, -60.0)];
    for (time, expected) in attack.into_iter().chain(rest) {
        assert_near(level(time), expected, 0.3);
    }
}

#[test]
fn test_02_the_modulation_envelope_has_a_convex_attack_and_linear_falls() {
    let Some(test) = test() else { return };
    let convex = |x: f64| 1.0 + 40.0 / 96.0 * x.log10();
    let attack = [(0.9, 0.0), (1.25, convex(0.25)), (1.5, convex(0.5)), (2.5, 1.0)];
    let rest = [(3.25, 0.75), (3.6, 0.5), (4.9, 0.5), (5.25, 0.25), (5.6, 0.0)];
    for (time, share) in attack.into_iter().chain(rest) {
        assert_near(cents(test.pitch(9.5 + time), SINE), 1200.0 * share, 8.0);
    }
}

/// Tests 3 and 4 scale a time by 101 time cents a key, on keys an octave apart.
fn scaled_by_key(seconds_at_60: f64, index: usize) -> f64 {
    seconds_at_60 * (101.0 * 12.0 * (index as f64 - 2.0) / 1200.0).exp2()
}

#[test]
fn test_03_lower_keys_decay_more_slowly() {
    let Some(test) = test() else { return };
    for (index, start) in [17.5, 18.5, 19.5, 21.0, 24.0].into_iter().enumerate() {
        let quarter = start + 0.006 + scaled_by_key(2.0, index) / 4.0;
        assert_near(test.level(quarter) - test.full(), -24.0, 0.4);
        assert_near(cents(test.pitch(quarter), SINE), 0.0, 2.0);
    }
}

#[test]
fn test_04_lower_keys_are_valid_for_longer() {
    let Some(test) = test() else { return };
    for (index, start) in [31.5, 32.5, 33.5, 34.5, 36.5].into_iter().enumerate() {
        let end = start + 0.006 + scaled_by_key(0.5, index);
        assert_near(test.level(end - 0.006), test.full(), 0.1);
        assert!(test.level(end + 0.015) < test.full() - 20.0);
        assert_pitch(&test.audio.slice(start + 0.01..end), SINE);
    }
}

#[test]
fn test_05_the_modulation_lfo_swings_the_volume_by_6_db_at_4_hz() {
    let Some(test) = test() else { return };
    for (start, velocity) in [(42.0, 127.0), (46.5, 90.0)] {
        let levels = test.audio.slice(start + 0.1..start + 2.1).envelope(1.0 / SINE);
        let centre = test.full() + 2.0 * db(velocity / 127.0);
        let [low, high] = extremes(levels.iter().copied());
        assert_near(low - centre, -6.0, 0.3);
        assert_near(high - centre, 6.0, 0.3);
        assert_near(swing_hz(&levels, 1.0 / SINE), 4.0, 0.03);
    }
}

#[test]
fn test_06_the_vibrato_lfo_swings_the_pitch_at_4_hz() {
    let Some(test) = test() else { return };
    let pitches = test.audio.slice(51.6..53.6).pitch_track(0.02);
    assert_near(swing_hz(&pitches, 0.02), 4.0, 0.06);
    // Half way up the triangle's first rise and down its first fall.
    assert_near(cents(test.pitch(51.5 + 0.25 / 8.0), SINE), 300.0, 20.0);
    assert_near(cents(test.pitch(51.5 + 1.25 / 8.0), SINE), -300.0, 20.0);
}

#[test]
fn test_07_the_wheel_adds_50_cents_to_the_vibrato_lfo() {
    let Some(test) = test() else { return };
    let pitches = test.audio.slice(56.6..58.6).pitch_track(0.01);
    assert_near(swing_hz(&pitches, 0.01), 4.0, 0.05);
    let [low, high] = extremes(pitches);
    assert_near(cents(high, low) / 2.0, 50.0, 3.0);
}

#[test]
fn test_08_a_scale_tuning_of_zero_gives_one_pitch_whatever_the_root_key() {
    let Some(test) = test() else { return };
    for start in [61.0, 62.0, 63.0] {
        assert_pitch(&test.note(start, 0), SINE);
    }
}

#[test]
fn test_09_the_filter_is_a_two_pole_low_pass_at_each_cutoff() {
    let Some(test) = test() else { return };
    let kilohertz = [0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0];
    for (index, kilohertz) in kilohertz.into_iter().chain([10.0, 12.0, 15.0, 17.5]).enumerate() {
        let (note, cutoff) = (test.note(65.5, index), 1000.0 * kilohertz);
        if cutoff >= 500.0 {
            assert_near(test.response(&note, cutoff), -3.0, 0.6);
        } else {
            assert_near(test.response(&note, 1000.0), 2.0 * db(cutoff / 1000.0), 1.5);
        }
        assert!(note.rms_db() < test.note(65.5, index + 1).rms_db());
    }
}

#[test]
fn test_10_resonance_raises_a_peak_and_lowers_the_pass_band_by_half_as_much() {
    let Some(test) = test() else { return };
    let heights = [0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 70.0, 96.0];
    for (index, height) in heights.into_iter().enumerate() {
        let note = test.note(77.5, index);
        let pass_band = test.response(&note, 300.0);
        assert_near(pass_band, -height / 2.0, 1.6);
        if height <= 20.0 {
            // With no resonance the response is 3 dB down at the cutoff.
            assert_near(test.response(&note, 4000.0) - pass_band, height - 3.0, 1.0);
        } else {
            assert_near(note.pitch(), 4000.0, 100.0);
        }
    }
}

#[test]
fn test_11_five_db_of_the_attenuation_generator_count_as_two() {
    let Some(test) = test() else { return };
    for index in 1..7 {
        assert_near(test.note(85.5, index).rms_db() - test.full(), -2.0 * index as f64, 0.02);
    }
}

#[test]
fn test_12_negative_attenuation_stops_at_full_level() {
    let Some(test) = test() else { return };
    for index in 0..7 {
        assert_near(test.note(91.0, index).rms_db(), test.full(), 0.02);
    }
}

#[test]
fn test_13_velocity_follows_the_curve_that_the_instrument_sets() {
    let Some(test) = test() else { return };
    assert_near(test.note(97.5, 0).rms_db() - test.note(97.5, 1).rms_db(), 2.34, 0.01);
    for (index, velocity) in VELOCITIES.into_iter().enumerate() {
        let concave = 2.0 * db(velocity / 127.0);
        let linear = -96.0 * (127.0 - velocity) / 128.0;
        let runs = [(97.5, concave), (103.5, 1.5 * concave), (109.5, 0.5 * concave)];
        for (start, expected) in runs.into_iter().chain([(115.5, linear), (121.5, 0.0)]) {
            assert_near(test.note(start, index).rms_db() - test.full(), expected, 0.1);
        }
    }
}

#[test]
fn test_14_velocity_moves_the_cutoff_only_by_a_banks_own_modulator() {
    let Some(test) = test() else { return };
    // 10 dB of resonance, as in the third note of test 10.
    let unmoved = test.note(77.5, 2);
    let at_cutoff = test.response(&unmoved, 4000.0);
    for (index, velocity) in VELOCITIES.into_iter().enumerate() {
        for start in [128.5, 140.5, 146.5, 152.5] {
            assert_near(test.response(&test.note(start, index), 4000.0), at_cutoff, 0.1);
        }
        let cutoff = 4000.0 * (-6.0 * (127.0 - velocity) / 128.0).exp2();
        assert_near(test.response(&test.note(134.5, index), cutoff), at_cutoff, 1.5);
    }
}

#[test]
fn test_15_the_wheel_opens_the_filter_and_adds_no_vibrato() {
    let Some(test) = test() else { return };
    let with_wheel = |value| play(&test.bank, held_note(&[&[0xB0, 1, value]], 18, 127), 1.0);
    let [closed, open] = [0, 127].map(|value| with_wheel(value).slice(0.1..));
    // Two poles at 500 Hz take 24 dB from 2 kHz.
    let band = || 1800.0..2200.0;
    assert_near(closed.band_db(band()) - open.band_db(band()), -24.0, 1.0);
    let [low, high] = extremes(open.pitch_track(0.06));
    assert!(cents(high, low) < 3.0);

    let brightness = test.audio.slice(159.1..162.9);
    let brightness: Vec<f64> = brightness.windows(0.1).map(|it| it.band_db(band())).collect();
    let [low, high] = extremes(brightness.iter().copied());
    assert!(high - low > 15.0);
    assert!(brightness.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 6.0), "{brightness:?}");
}

#[test]
fn test_16_the_start_offset_skips_the_word_not() {
    let Some(test) = test() else { return };
    let preset = test.bank.presets.iter().find(|preset| preset.id == Default::default()).unwrap();
    let region = preset.regions.iter().find(|region| region.keys.contains(81)).unwrap();
    let mut whole = (**preset).clone();
    whole.regions =
        vec![consort_dsp::bank::Region { frames: 0..u32::MAX, ..(**region).clone() }.into()];
    let whole = Bank { name: String::new(), presets: vec![whole.into()] };
    let whole = play(&whole, held_note(&[&[0xB0, 7, 127]], 81, 127), 1.5);
    let skipped = 6720.0 / f64::from(region.sample.rate());
    let expected = whole.slice(skipped + 0.02..skipped + 0.42).envelope(0.04);
    for (level, expected) in test.audio.slice(167.02..167.42).envelope(0.04).iter().zip(expected) {
        assert_near(*level, expected, 0.2);
    }
}

#[test]
fn test_17_the_reverb_send_adds_the_instruments_share_and_cc91() {
    let Some(test) = test() else { return };
    test.assert_sends(91, 82);
}

#[test]
fn test_18_the_chorus_send_adds_the_instruments_share_and_cc93() {
    let Some(test) = test() else { return };
    test.assert_sends(93, 86);
}

#[test]
fn test_19_a_sample_played_far_down_has_no_grain() {
    let Some(test) = test() else { return };
    // Key 93 is 21 semitones down, so all above this band is images of the sample.
    let note = test.audio.slice(233.1..234.1);
    let images = note.band_db(24_000.0 * (-21.0f64 / 12.0).exp2()..24_000.0);
    assert!(images - note.rms_db() < -70.0, "{images} against {}", note.rms_db());
}

#[test]
fn test_20_the_bend_modulator_can_be_removed_or_inverted() {
    let Some(test) = test() else { return };
    for (start, range) in [(240.0, 200.0), (247.5, 0.0), (255.0, -200.0)] {
        let bend = |time| cents(test.pitch(start + time), SINE) - 600.0;
        assert_near(bend(1.25), -range, 1.0);
        assert_near(bend(3.25), range, 1.0);
    }
}

#[test]
fn test_21_a_note_cuts_off_its_exclusive_class() {
    let Some(test) = test() else { return };
    let level = |time: f64| test.audio.slice(time..time + 0.05).rms_db();
    assert!(level(262.05) > test.full() - 20.0);
    assert!(level(262.4) < level(262.05) - 60.0);
}

#[test]
fn test_22_mono_and_stereo_samples_pan_as_far_as_they_are_told() {
    let Some(test) = test() else { return };
    for index in 0..9 {
        let position = index as f64 / 4.0 - 1.0;
        let by_cc10 = position.min(63.0 / 64.0);
        assert_near(pan(&test.note(266.0, index)), position, 0.005);
        assert_near(pan(&test.note(272.0, index)), by_cc10, 0.005);
        let runs = [(278.0, position), (284.0, by_cc10), (290.0, 2.0 * position)];
        for (start, position) in runs.into_iter().chain([(296.0, 2.0 * by_cc10)]) {
            for (hz, side) in [(SINE, -1.0), (2.0 * SINE, 1.0)] {
                let levels = test.note(start, index).sides().map(|it| it.tone_db(hz));
                assert_near(pan_of(levels), (side + position).clamp(-1.0, 1.0), 0.005);
            }
        }
    }
}
