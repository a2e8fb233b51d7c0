use std::f64::consts::TAU;
use std::sync::Arc;

use consort_dsp::Quality;
use consort_dsp::bank::{Destination, Pcm, PresetId, Region, Sample};
use consort_tests::fidelity::{SEMITONES, TONES, spurious_db, transposed};
use consort_tests::measure::{Audio, assert_near};
use consort_tests::rig::{self, A4, Rig};

fn play(region: &Region, quality: Quality, semitones: i32) -> Audio {
    let mut rig = Rig::region(region.clone());
    rig.controls(|controls| controls.quality = quality)
        .note_on((i32::from(A4) + semitones) as u8, 127);
    rig.render(0.1);
    rig.render(8192.0 / 48_000.0)
}

fn assert_spurious(quality: Quality, limits: [f64; 3]) {
    for (hz, limit) in TONES.into_iter().zip(limits) {
        let region = rig::sine(hz);
        let spurious =
            |semitones| spurious_db(&play(&region, quality, semitones), transposed(hz, semitones));
        let worst = SEMITONES.map(spurious).fold(f64::MIN, f64::max);
        assert!(worst <= limit, "{quality:?} at {hz} Hz: {worst} dB");
    }
}

fn response_db(quality: Quality, hz: u32, semitones: i32) -> f64 {
    play(&rig::sine(hz), quality, semitones).rms_db() - play(&rig::sine(1000), quality, 0).rms_db()
}

#[test]
fn eco_is_as_clean_as_fluidsynths_default() {
    assert_spurious(Quality::Eco, [-76.0, -46.0, -26.0]);
}

#[test]
fn standard_is_clean_to_70_db_and_flat_to_15_khz() {
    assert_spurious(Quality::Standard, [-70.0; 3]);
    assert_near(response_db(Quality::Standard, 15_000, 0), 0.0, 1.0);
}

#[test]
fn best_is_clean_to_88_db_and_flat_to_18_khz() {
    assert_spurious(Quality::Best, [-88.0; 3]);
    for (hz, semitones) in
        [(5000, 0), (15_000, 0), (18_000, 0), (18_000, -5), (12_000, 7), (9000, 12)]
    {
        assert_near(response_db(Quality::Best, hz, semitones), 0.0, 0.1);
    }
}

#[test]
fn best_does_not_fold_back_what_it_transposes_out_of_the_band() {
    for (hz, semitones) in [(15_000, 12), (15_000, 19), (8000, 24), (5000, 36)] {
        let folded = response_db(Quality::Best, hz, semitones);
        assert!(folded <= -70.0, "{hz} Hz up {semitones}: {folded} dB");
    }
}

/// What is heard below 20 kHz of a tone that has left that band, against a tone that has not.
fn folded_db(region: &Region, rate: u32, semitones: i32) -> f64 {
    let heard = |region: &Region, semitones: i32| {
        let bank = rig::bank([(PresetId::default(), vec![region.clone()])]);
        let mut rig = Rig::at_rate(&bank, rate);
        rig.note_on((i32::from(A4) + semitones) as u8, 127).render(0.02);
        rig.render(0.1).band_db(0.0..20_000.0)
    };
    heard(region, semitones) - heard(&rig::sine(1000), 0)
}

#[test]
fn standard_folds_nothing_back_below_20_khz_for_three_octaves() {
    for (rate, hz) in [4000, 9000, 15_000, 19_000, 21_000]
        .map(|hz| (48_000, hz))
        .into_iter()
        .chain([(44_100, 9000), (44_100, 19_000), (96_000, 15_000)])
    {
        let region = rig::sine(hz);
        for semitones in (3..=36).filter(|&semitones| transposed(hz, semitones) > 28_000.0) {
            let folded = folded_db(&region, rate, semitones);
            assert!(folded <= -60.0, "{hz} Hz up {semitones} at {rate}: {folded} dB");
        }
    }
}

#[test]
fn nor_from_a_sample_of_floats_at_96_khz() {
    let frames = (0..96_000).map(|i| 0.5 * (TAU * f64::from(i % 24) / 24.0).sin() as f32);
    let sample = Arc::new(Sample::new("4 kHz", 96_000, Pcm::F32(frames.collect())));
    let region = Region { sample, ..rig::looped(96_000, vec![0; 96_000], A4) };
    assert_near(folded_db(&region, 48_000, 12), 0.0, 0.1);
    assert!(folded_db(&region, 48_000, 36) <= -60.0);
}

#[test]
fn standard_keeps_what_it_transposes_to_15_khz_or_less() {
    for semitones in 1..=36 {
        let hz = transposed(15_000, -semitones) as u32;
        assert_near(response_db(Quality::Standard, hz, semitones), 0.0, 0.5);
        let hz = hz.min(10_000);
        let audio = play(&rig::sine(hz), Quality::Standard, semitones);
        let spurious = spurious_db(&audio, transposed(hz, semitones));
        assert!(spurious <= -70.0, "{hz} Hz up {semitones}: {spurious} dB");
    }
}

#[test]
fn a_bend_from_one_window_to_the_next_does_not_click() {
    // The first bend leaves the narrow window. The second tone passes 19 kHz, where one wide
    // window differs from the next by decibels.
    for (hz, semitones) in [(10_000, 3), (13_600, 5)] {
        let mut region = rig::sine(hz);
        (region.values[Destination::ModEnvToPitch], region.values[Destination::ModAttack]) =
            (200.0, -2400.0);
        let mut rig = Rig::region(region);
        rig.note_on(A4 + semitones, 127).render(0.02);
        let audio = rig.render(0.2);
        for start in (0..19).map(|slice| f64::from(slice) / 100.0) {
            let click = audio.slice(start..start + 0.02).band_db(20.0..8000.0) - audio.rms_db();
            assert!(click < -70.0, "{hz} Hz at {start} s: {click} dB");
        }
    }
}

#[test]
fn nor_does_one_whose_messages_cut_the_ticks_short() {
    let mut rig = Rig::region(rig::sine(13_600));
    rig.note_on(A4 + 6, 127).render(0.05);
    // A cent in three messages, through the edge of two windows at 14 cents.
    let pieces = (0..90).map(|step| rig.bend(8192 + 12 * step).render(48.0 / 48_000.0).left);
    let audio = Audio::from_mono(48_000, pieces.flatten().collect());
    let click = audio.band_db(20.0..8000.0) - audio.rms_db();
    assert!(click < -70.0, "{click} dB");
}

#[test]
fn a_loop_shorter_than_the_window_is_as_clean_as_a_long_one() {
    let region =
        rig::looped(8000, vec![0, 11_585, 16_384, 11_585, 0, -11_585, -16_384, -11_585], A4);
    for quality in [Quality::Standard, Quality::Best] {
        assert!(spurious_db(&play(&region, quality, 3), transposed(1000, 3)) < -70.0);
    }
}

#[test]
fn a_pitch_sweep_has_no_stairs() {
    let mut region = rig::sine(5000);
    (region.values[Destination::ModEnvToPitch], region.values[Destination::ModAttack]) =
        (200.0, 0.0);
    let audio = play(&region, Quality::Standard, 0);
    let sidebands = audio.band_db(4000.0..4950.0).max(audio.band_db(5300.0..6000.0));
    assert!(sidebands - audio.rms_db() < -80.0, "{}", sidebands - audio.rms_db());
}
