//! The built-in General MIDI set, as the engine plays it.

use std::fs::File;
use std::sync::LazyLock;

use consort_dsp::bank::Bank;
use consort_dsp::{builtin_bank, names};
use consort_tests::data;
use consort_tests::measure::{Audio, assert_near, cents, key_hz};
use consort_tests::rig::Rig;

static BANK: LazyLock<Bank> = LazyLock::new(builtin_bank);

/// The programs after Steel Drums are drums and noises.
const PITCHED: std::ops::Range<u8> = 0..115;

fn note(bank: &Bank, program: u8, key: u8, seconds: f64) -> Audio {
    Rig::new(bank).program(program).note_on(key, 100).render(seconds)
}

fn drums(bank: &Bank, keys: &[u8]) -> Audio {
    let mut rig = Rig::new(bank);
    for &key in keys {
        rig.channel(9).note_on(key, 100).note_off(key);
    }
    rig.render(0.6)
}

fn loudest(audio: &Audio, window: f64) -> f64 {
    audio.envelope(window).into_iter().fold(f64::MIN, f64::max)
}

fn program_levels(bank: &Bank, key: u8) -> Vec<f64> {
    PITCHED.map(|program| loudest(&note(bank, program, key, 1.0), 0.25)).collect()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[test]
fn every_pitched_program_is_in_tune() {
    for key in [45, 94] {
        let mut misses = Vec::new();
        for program in PITCHED {
            // Players in a section lie to either side of the note, so take their mean.
            let spectrum = note(&BANK, program, key, 0.78).slice(0.1..).spectrum();
            let errors = (0..).map(|bin| cents(f64::from(bin) * spectrum.bin_hz, key_hz(key)));
            let from_below = errors.zip(&spectrum.power).skip_while(|&(error, _)| error < -90.0);
            let near = from_below.take_while(|&(error, _)| error < 90.0);
            let (moment, power) = near.fold((0.0, 0.0), |(m, p), (e, bin)| (m + e * bin, p + bin));
            let error = moment / power;
            assert!(error.abs() < 10.0, "{} at {key}: {error} cents", names::program(program));
            misses.push(error.abs());
        }
        assert_near(median(misses), 0.0, 1.0);
    }
}

#[test]
fn programs_are_even_in_level_across_the_keyboard() {
    let usual = median(program_levels(&BANK, 60));
    for key in [28, 96] {
        for (program, level) in PITCHED.zip(program_levels(&BANK, key)) {
            let name = names::program(program);
            assert!((level - usual).abs() < 6.0, "{name} at {key}: {}", level - usual);
        }
    }
}

#[test]
fn the_set_is_about_as_loud_as_timgm6mb() {
    let Some(path) = data::timgm6mb() else { return };
    let tim = consort_formats::read_bank(File::open(path).unwrap()).unwrap().bank;
    assert_near(median(program_levels(&BANK, 60)), median(program_levels(&tim, 60)), 2.0);
    let kit = |bank| median((35..82).map(|key| loudest(&drums(bank, &[key]), 0.1)).collect());
    assert_near(kit(&BANK), kit(&tim), 3.0);
}

#[test]
fn high_notes_have_nothing_between_their_harmonics() {
    let [square, clavi, trumpet] = [80, 7, 59];
    for program in [square, clavi, trumpet] {
        for key in [85, 97, 108] {
            let (spectrum, hz) =
                (note(&BANK, program, key, 0.6).slice(0.2..).spectrum(), key_hz(key));
            for start in (0..).map(|n| f64::from(n) * hz).take_while(|&start| start < 20e3) {
                let between = spectrum.band_db(start + 0.2 * hz..start + 0.8 * hz);
                let margin = spectrum.band_db(0.0..24e3) - between;
                assert!(margin > 55.0, "{program} at {key}, above {start} Hz: {margin} dB");
            }
        }
    }
}

#[test]
fn struck_sounds_die_away_and_blown_ones_hold() {
    let fall = |program| {
        let audio = note(&BANK, program, 60, 3.0);
        audio.slice(0.1..0.6).rms_db() - audio.slice(2.5..).rms_db()
    };
    assert!([0, 4, 12, 24, 33, 46].into_iter().all(|program| fall(program) > 10.0));
    assert!([16, 40, 48, 56, 71, 73].into_iter().all(|program| fall(program).abs() < 4.0));
}

#[test]
fn every_program_sounds_and_ends_after_its_key_is_let_go() {
    for program in 0..128 {
        let mut rig = Rig::new(&BANK);
        let held = rig.program(program).note_on(60, 100).render(0.6);
        assert!(held.peak_db() > -45.0, "{}", names::program(program));
        rig.note_off(60).render(5.0);
        assert!(rig.synth.is_silent(), "{}", names::program(program));
    }
}

#[test]
fn the_kit_has_every_drum_from_a_low_kick_to_a_bright_hi_hat() {
    for key in 27..=87 {
        assert!(drums(&BANK, &[key]).peak_db() > -50.0, "{:?}", names::drum(key));
    }
    let [kick, floor_tom, high_tom, snare, hat] =
        [36, 41, 50, 38, 42].map(|key| drums(&BANK, &[key]).spectrum().centroid());
    assert!([kick, floor_tom, high_tom, snare, hat].is_sorted() && kick < 90.0 && hat > 6e3);
}

#[test]
fn closing_the_hi_hat_cuts_off_the_open_one() {
    let tail = |keys: &[u8]| drums(&BANK, keys).slice(0.2..).rms_db();
    assert!(tail(&[46, 42]) < tail(&[46]) - 40.0 && tail(&[46, 44]) < tail(&[46]) - 40.0);
    assert_near(tail(&[46, 75]), tail(&[46]), 0.1);
}
