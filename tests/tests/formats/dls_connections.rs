//! Each source, destination and transform of DLS, with the values of the Level 2.2 specification.

use consort_dsp::bank::Bank;
use consort_tests::fixtures::dls::{Connection, Region, articulation, looped};
use consort_tests::fixtures::{self, Dls, Track, sine};
use consort_tests::measure::{Audio, assert_near, assert_pitch, cents, db};

use crate::play::*;

/// High enough to measure a pitch or a level in a few milliseconds.
const HZ: f64 = 2000.0;

const LFO: u16 = 1;
const VELOCITY: u16 = 2;
const KEY: u16 = 3;
const EG1: u16 = 4;
const EG2: u16 = 5;
const PITCH_WHEEL: u16 = 6;
const VIBRATO: u16 = 9;
const CC1: u16 = 0x81;

const GAIN: u16 = 1;
const PITCH: u16 = 3;
const PAN: u16 = 4;
const KEY_NUMBER: u16 = 5;
const EG1_ATTACK: u16 = 0x206;
const EG1_DECAY: u16 = 0x207;
const EG1_RELEASE: u16 = 0x209;
const EG1_SUSTAIN: u16 = 0x20A;
const EG2_DECAY: u16 = 0x30B;
const EG2_SUSTAIN: u16 = 0x30E;
const CUTOFF: u16 = 0x500;
const RESONANCE: u16 = 0x501;

const BIPOLAR: u16 = 0x4000;
const INVERTED: u16 = 0x8000;

fn bank_of(level: u8, region: Region, connections: &[Connection]) -> Bank {
    let region = region.with(articulation(level, connections, &[]));
    let file = fixtures::bank(Dls::of(vec![looped(&sine(HZ as u32))], vec![region]).bytes());
    assert_eq!(file.repairs, [""; 0]);
    file.bank
}

fn bank(connections: &[Connection]) -> Bank {
    bank_of(2, Region::new(0), connections)
}

fn set(destination: u16, value: f64) -> Connection {
    (0, 0, destination, 0, value)
}

fn seconds(destination: u16, seconds: f64) -> Connection {
    set(destination, 1200.0 * seconds.log2())
}

fn hertz(destination: u16, hz: f64) -> Connection {
    set(destination, 6900.0 + cents(hz, 440.0))
}

/// Against the wave with no articulation.
fn level(audio: &Audio) -> f64 {
    audio.rms_db() - root_tone(&bank(&[])).rms_db()
}

fn shift(audio: &Audio) -> f64 {
    cents(audio.pitch(), HZ)
}

/// A note that is released after 0.6 s.
fn note(connections: &[Connection]) -> Audio {
    play(&bank(connections), Track::new().note(0.0, 0.6, 0, 69), 1.0)
}

#[track_caller]
fn assert_levels(connections: &[Connection], expected: &[(f64, f64)]) {
    let audio = note(connections);
    expected.iter().for_each(|&(time, db)| assert_near(level(&around(&audio, time)), db, 0.4));
}

/// The modulation envelope raises the pitch by 1000 cents, so a cent is a tenth of a percent.
#[track_caller]
fn assert_eg2(connections: &[Connection], expected: &[(f64, f64)]) {
    let audio =
        note(&[connections, &[(EG2, 0, PITCH, 0, 1000.0), seconds(EG1_RELEASE, 8.0)]].concat());
    expected
        .iter()
        .for_each(|&(time, share)| assert_near(shift(&around(&audio, time)), share, 8.0));
}

#[test]
fn gain_counts_in_full_and_in_both_directions() {
    for gain in [-120.0, 60.0] {
        assert_near(level(&root_tone(&bank(&[set(GAIN, gain)]))), gain / 10.0, 0.02);
    }
}

#[test]
fn pitch_is_in_cents() {
    assert_near(shift(&root_tone(&bank(&[set(PITCH, 350.5)]))), 350.5, 0.2);
}

#[test]
fn pan_is_in_tenths_of_a_percent_at_constant_power() {
    for value in [-500.0, -250.0, 100.0, 500.0] {
        let audio = root_tone(&bank(&[set(PAN, value)]));
        assert_near(pan(&audio), value / 500.0, 0.005);
        assert_near(level(&audio), 0.0, 0.02);
    }
}

#[test]
fn the_key_number_chooses_the_region_and_the_pitch() {
    let only_81 = || Region { keys: [81, 81], ..Region::new(0) };
    let raised = bank_of(2, only_81(), &[set(KEY_NUMBER, 1200.0)]);
    assert_pitch(&root_tone(&raised), 2.0 * HZ);
    assert!(tone(&raised, &[], 81, 127).peak_db() < SILENT_DB);
    let stretched = bank_of(2, only_81(), &[(KEY, 0, KEY_NUMBER, 0, 1.5 * 12_800.0)]);
    assert_pitch(&tone(&stretched, &[], 54, 127), 2.0 * HZ);
}

#[test]
fn sends_to_six_speakers_fold_down_to_two() {
    let half = db(0.5f64.sqrt());
    let speakers = [(-1.0, 0.0), (1.0, 0.0), (0.0, 0.0), (0.0, 0.0), (-1.0, half), (1.0, half)];
    for (destination, (side, gain)) in (0x10..).zip(speakers) {
        let audio = root_tone(&bank(&[set(destination, 500.0)]));
        assert_near(pan(&audio), side, 0.005);
        assert_near(level(&audio), db(0.5) + gain, 0.05);
    }
}

#[test]
fn the_reverb_and_chorus_sends_are_in_tenths_of_a_percent() {
    for (destination, controller) in [(0x81, 91), (0x80, 93)] {
        let send = |fixed, value| {
            let track = held_note(&[&[0xB0, 91, 0], &[0xB0, controller, value]], 69, 127);
            effects_of(&bank(&[set(destination, fixed)]), track, 0.5).rms_db()
        };
        let full = send(1000.0, 0);
        assert!(full > -70.0 && send(0.0, 0) < SILENT_DB);
        assert_near(send(250.0, 0) - full, db(0.25), 0.1);
        assert_near(send(0.0, 64) - full, db(0.5), 0.1);
    }
}

#[test]
fn each_lfo_is_a_sine_with_its_frequency_and_delay() {
    for (source, frequency, delay) in [(LFO, 0x104, 0x105), (VIBRATO, 0x114, 0x115)] {
        let depth = (source, 0, PITCH, BIPOLAR, 200.0);
        let audio = hold(&bank(&[depth, hertz(frequency, 2.0), seconds(delay, 0.3)]), 1.0);
        assert_pitch(&audio.slice(0.05..0.29), HZ);
        for step in 1..12 {
            let turns = f64::from(step) / 8.0;
            let expected = 200.0 * (turns * std::f64::consts::TAU).sin();
            assert_near(shift(&around(&audio, 0.3 + turns / 2.0)), expected, 5.0);
        }
        // The default is 5 Hz after 10 ms.
        let audio = hold(&bank(&[depth]), 1.1);
        assert_near(shift(&around(&audio, 1.01)), 0.0, 10.0);
        assert_near(shift(&around(&audio, 1.06)), 200.0, 5.0);
    }
}

#[test]
fn an_lfo_reaches_gain_cutoff_and_pan() {
    for source in [LFO, VIBRATO] {
        let peaks = |destination, depth, other| {
            let audio = hold(&bank(&[(source, 0, destination, BIPOLAR, depth), other]), 0.3);
            [0.06, 0.16].map(|time| around(&audio, time))
        };
        let [up, down] = peaks(GAIN, 60.0, set(PAN, 0.0));
        assert_near(level(&up), 6.0, 0.2);
        assert_near(level(&down), -6.0, 0.2);
        let [up, down] = peaks(CUTOFF, 1200.0, hertz(CUTOFF, HZ / 2.0));
        assert_near(level(&up), -3.0, 0.3);
        assert_near(level(&down), -24.1, 0.4);
        let [up, down] = peaks(PAN, 250.0, set(PAN, 0.0));
        assert_near(pan(&up), 0.5, 0.02);
        assert_near(pan(&down), -0.5, 0.02);
    }
}

#[test]
fn eg1_delay() {
    let audio = note(&[seconds(0x20B, 0.2)]);
    assert_near(audio.onset().unwrap() as f64 / 48_000.0, 0.2, 0.002);
}

#[test]
fn eg1_attack_is_linear_in_amplitude() {
    assert_levels(&[seconds(EG1_ATTACK, 0.4)], &[(0.1, db(0.25)), (0.2, db(0.5)), (0.41, 0.0)]);
}

#[test]
fn eg1_hold() {
    let connections = [seconds(0x20C, 0.3), seconds(EG1_DECAY, 1.0), set(EG1_SUSTAIN, 0.0)];
    assert_levels(&connections, &[(0.29, 0.0), (0.55, -24.0)]);
}

#[test]
fn eg1_decay_spans_96_db() {
    assert_levels(
        &[seconds(EG1_DECAY, 1.0), set(EG1_SUSTAIN, 0.0)],
        &[(0.25, -24.0), (0.5, -48.0)],
    );
}

#[test]
fn eg1_sustain_is_a_share_of_96_db() {
    assert_levels(
        &[seconds(EG1_DECAY, 0.2), set(EG1_SUSTAIN, 750.0)],
        &[(0.1, -24.0), (0.5, -24.0)],
    );
}

#[test]
fn eg1_release_spans_96_db() {
    assert_levels(&[seconds(EG1_RELEASE, 0.8)], &[(0.59, 0.0), (0.7, -12.0), (0.9, -36.0)]);
}

#[test]
fn eg1_shutdown_replaces_the_release_of_a_note_that_is_cut_off() {
    let cut_off = |connections: &[Connection]| {
        let bank = bank_of(2, Region { key_group: 3, ..Region::new(0) }, connections);
        // The second note is far lower and quieter.
        play(&bank, held_note(&[], 69, 127).midi(0.2, &[0x90, 21, 1]), 0.5)
    };
    let slow = cut_off(&[seconds(EG1_RELEASE, 9.0), seconds(0x20D, 0.8)]);
    assert_near(level(&around(&slow, 0.4)), -24.0, 0.4);
    // The default is 15 ms.
    let default = cut_off(&[seconds(EG1_RELEASE, 9.0)]);
    assert!(level(&default.slice(0.2..0.202)) > -10.0 && level(&default.slice(0.216..)) < -80.0);
}

#[test]
fn eg2_delay() {
    assert_eg2(&[seconds(0x30F, 0.2)], &[(0.19, 0.0), (0.21, 1000.0)]);
}

#[test]
fn eg2_attack_is_linear() {
    assert_eg2(&[seconds(0x30A, 0.4)], &[(0.1, 250.0), (0.3, 750.0), (0.5, 1000.0)]);
}

#[test]
fn eg2_hold() {
    let connections = [seconds(0x310, 0.3), seconds(EG2_DECAY, 0.4), set(EG2_SUSTAIN, 0.0)];
    assert_eg2(&connections, &[(0.29, 1000.0), (0.5, 500.0)]);
}

#[test]
fn eg2_decay_and_sustain() {
    assert_eg2(&[seconds(EG2_DECAY, 0.5), set(EG2_SUSTAIN, 300.0)], &[(0.2, 600.0), (0.5, 300.0)]);
}

#[test]
fn eg2_release() {
    assert_eg2(&[seconds(0x30D, 0.4)], &[(0.59, 1000.0), (0.7, 750.0), (0.9, 250.0)]);
}

#[test]
fn the_cutoff_is_3_db_down_and_falls_12_db_an_octave() {
    assert_near(level(&root_tone(&bank(&[hertz(CUTOFF, HZ)]))), -3.0, 0.1);
    assert_near(level(&root_tone(&bank(&[hertz(CUTOFF, HZ / 4.0)]))), -24.1, 0.2);
    let opened = bank(&[hertz(CUTOFF, HZ / 4.0), (EG2, 0, CUTOFF, 0, 2400.0)]);
    assert_near(level(&root_tone(&opened)), -3.0, 0.1);
}

#[test]
fn resonance_lifts_the_cutoff_and_needs_a_filter() {
    let resonant = bank(&[hertz(CUTOFF, HZ), set(RESONANCE, 200.0)]);
    let pass_band = level(&tone(&resonant, &[], 21, 127));
    assert_near(pass_band, -10.0, 0.2);
    assert_near(level(&root_tone(&resonant)) - pass_band, 20.0 - 3.0, 0.3);
    let no_filter = bank(&[set(CUTOFF, 32_768.0), set(RESONANCE, 200.0)]);
    assert_near(level(&root_tone(&no_filter)), 0.0, 0.01);
}

#[test]
fn every_source_counts_in_128ths() {
    let rpn = |number, value| [[0xB0, 101, 0], [0xB0, 100, number], [0xB0, 6, value]].concat();
    let sources = [
        (VELOCITY, vec![], 96.0),
        (EG1, vec![], 128.0),
        (EG2, vec![], 128.0),
        (PITCH_WHEEL, vec![0xE0, 0, 64], 64.0),
        (7, vec![0xA0, 69, 32], 32.0),
        (8, vec![0xD0, 48], 48.0),
        (0x100, rpn(0, 12), 12.0),
        (0x101, rpn(1, 80), 80.0),
        (0x102, rpn(2, 70), 70.0),
        (KEY, vec![], 69.0),
    ];
    let controllers = [1, 7, 11, 91, 93].map(|cc| (0x80 + u16::from(cc), vec![0xB0, cc, 80], 80.0));
    for (source, messages, value) in sources.into_iter().chain(controllers) {
        let track =
            messages.chunks(3).fold(held_note(&[], 69, 96), |it, bytes| it.midi(0.01, bytes));
        let audio = play(&bank(&[(source, 0, PAN, 0, 400.0)]), track, 0.3).slice(0.1..);
        assert_near(pan(&audio), 0.8 * value / 128.0, 0.002);
    }
}

#[test]
fn transforms_shape_the_source_the_control_and_the_output() {
    let x: f64 = 32.0 / 127.0;
    let concave = |x: f64| -5.0 / 12.0 * (1.0 - x).log10();
    let shapes = [
        (0, 0.25),
        (1 << 10, concave(x)),
        (2 << 10, 1.0 - concave(1.0 - x)),
        (3 << 10, 0.0),
        (3 << 10 | INVERTED, 1.0),
        (1 << 10 | INVERTED, concave(1.0 - x)),
        (INVERTED, 95.0 / 128.0),
        (BIPOLAR, -0.5),
        (BIPOLAR | INVERTED, 0.5),
        (1 << 10 | BIPOLAR, -concave(0.5)),
    ];
    let result = |connection| shift(&tone(&bank(&[connection]), &[&[0xB0, 1, 32]], 69, 64));
    for (shape, expected) in shapes {
        assert_near(result((CC1, 0, PITCH, shape, 1000.0)), 1000.0 * expected, 1.0);
        assert_near(result((VELOCITY, CC1, PITCH, shape >> 6, 1000.0)), 500.0 * expected, 1.0);
    }
    assert_near(result((CC1, VELOCITY, PITCH, 1, 1000.0)), 1000.0 * concave(0.125), 1.0);
}

#[test]
fn velocity_and_key_scale_envelope_times() {
    let attack = bank(&[seconds(EG1_ATTACK, 0.8), (VELOCITY, 0, EG1_ATTACK, 0, -2400.0)]);
    let audio = play(&attack, held_note(&[], 69, 64), 0.6);
    assert_near(around(&audio, 0.2).rms_db() - around(&audio, 0.5).rms_db(), db(0.5), 0.2);
    let by_key = (KEY, 0, EG1_DECAY, 0, -1200.0 * 128.0 / 69.0);
    assert_levels(&[seconds(EG1_DECAY, 2.0), set(EG1_SUSTAIN, 0.0), by_key], &[(0.25, -24.0)]);
}

#[test]
fn the_default_connections_apply_at_both_levels_stated_or_not() {
    let level_1 = [VELOCITY, 0x87, 0x8B].map(|source| (source, 0, GAIN, 1, -960.0));
    let level_1 =
        [&level_1[..], &[(0x8A, 0, PAN, 0, 508.0), (PITCH_WHEEL, 0x100, PITCH, 0, 12_800.0)]];
    let implied = [VELOCITY, 0x87, 0x8B].map(|source| (source, 0, GAIN, 0, -960.0));
    let tunings = [(0x101, 0, PITCH, BIPOLAR, 100.0), (0x102, 0, KEY_NUMBER, BIPOLAR, 6400.0)];
    let stated = |connections: &[Connection]| bank_of(1, Region::new(0), connections);
    for bank in [bank(&[]), stated(&level_1.concat()), stated(&implied), bank(&tunings)] {
        let after = |messages: &[&[u8]]| tone(&bank, messages, 69, 127);
        let half = 2.0 * db(64.0 / 127.0);
        assert_near(level(&tone(&bank, &[], 69, 64)), half, 0.05);
        assert_near(level(&after(&[&[0xB0, 11, 64]])), half, 0.05);
        assert_near(level(&after(&[&[0xB0, 7, 50]])), 2.0 * db(0.5), 0.05);
        assert_near(pan(&after(&[&[0xB0, 10, 96]])), 0.508, 0.002);
        assert_near(shift(&after(&[&[0xE0, 0, 0]])), -200.0, 0.2);
        assert_near(shift(&after(&[&[0xB0, 101, 0], &[100, 1], &[6, 96]])), 50.0, 0.2);
        assert_near(shift(&after(&[&[0xB0, 101, 0], &[100, 2], &[6, 67]])), 300.0, 0.2);
    }
}

#[test]
fn a_connection_replaces_its_default() {
    let bank = bank(&[(VELOCITY, 0, GAIN, 0x8400, 0.0), (KEY, 0, PITCH, 0, 6400.0)]);
    let audio = tone(&bank, &[], 81, 20);
    assert_near(level(&audio), 0.0, 0.05);
    assert_near(shift(&audio), 600.0, 0.2);
}

#[test]
fn the_wheel_gives_the_stated_vibrato_or_else_50_cents() {
    let depth = |bank| {
        let audio = play(&bank, held_note(&[&[0xB0, 1, 64]], 69, 127), 0.2);
        shift(&around(&audio, 0.06))
    };
    assert_near(depth(bank(&[])), 25.0, 1.0);
    assert_near(depth(bank_of(1, Region::new(0), &[(LFO, CC1, PITCH, 0, 200.0)])), 100.0, 2.0);
    assert_near(depth(bank(&[(VIBRATO, CC1, PITCH, BIPOLAR, 0.0)])), 0.0, 0.5);
}

#[test]
fn reserved_destinations_are_skipped() {
    let bank = bank(&[2, 0x208, 0x30C].map(|destination| set(destination, 1234.0)));
    assert_pitch(&root_tone(&bank), HZ);
    assert_near(level(&root_tone(&bank)), 0.0, 0.01);
}
