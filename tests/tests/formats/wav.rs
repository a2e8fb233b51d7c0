//! A WAV file as a bank.

use consort_dsp::bank::{Bank, Span};
use consort_formats::remap_wav;
use consort_tests::fixtures::riff::{chunk, pcm16, position};
use consort_tests::fixtures::{self, Wav, sine};
use consort_tests::measure::{assert_near, assert_pitch, cents};

use crate::play::*;

fn read(wav: &Wav) -> Bank {
    let file = fixtures::bank(wav.bytes());
    assert_eq!(file.repairs, [""; 0]);
    file.bank
}

#[test]
fn every_encoding_gives_the_same_sound() {
    type Encode = fn(i16) -> Vec<u8>;
    let encodings: [(u16, u16, Encode, f64); 6] = [
        (1, 8, |frame| vec![((frame + 128) >> 8) as u8 ^ 0x80], -40.0),
        (1, 16, |frame| frame.to_le_bytes().into(), -90.0),
        (1, 24, |frame| (i32::from(frame) << 16).to_le_bytes()[1..].into(), -90.0),
        (1, 32, |frame| (i32::from(frame) << 16).to_le_bytes().into(), -90.0),
        (3, 32, |frame| (f32::from(frame) / 32_768.0).to_le_bytes().into(), -90.0),
        (3, 64, |frame| (f64::from(frame) / 32_768.0).to_le_bytes().into(), -90.0),
    ];
    let reference = root_tone(&read(&Wav::sine(480)));
    assert_pitch(&reference, 480.0);
    for (tag, bits, encode, error) in encodings {
        for extensible in [false, true] {
            let data = sine(480).into_iter().flat_map(encode).collect();
            let audio = root_tone(&read(&Wav { tag, bits, extensible, data, ..Wav::sine(480) }));
            assert!(audio.difference_db(&reference) - reference.peak_db() < error, "{tag} {bits}");
        }
    }
}

#[test]
fn stereo_keeps_its_sides() {
    let frames: Vec<i16> =
        sine(480).into_iter().zip(sine(960)).flat_map(<[i16; 2]>::from).collect();
    let wav = Wav { channels: 2, data: pcm16(&frames), ..Wav::sine(480) };
    let [left, right] = root_tone(&read(&wav)).sides();
    assert_near(left.tone_db(480.0), right.tone_db(960.0), 0.05);
    assert!(left.tone_db(960.0).max(right.tone_db(480.0)) < left.tone_db(480.0) - 80.0);
}

#[test]
fn a_bare_file_plays_once_with_its_root_on_middle_c() {
    let audio = play(&read(&Wav::new(&sine(480).repeat(24))), held_note(&[], 60, 127), 0.2);
    assert_pitch(&audio.slice(..0.1), 480.0);
    assert!(audio.slice(0.11..).peak_db() < SILENT_DB);
}

#[test]
fn smpl_says_how_far_the_recording_is_above_its_key() {
    let wav = Wav::new(&sine(480)).smpl(57, 1 << 30, Some((0, 0..200)));
    assert_near(cents(root_tone(&read(&wav)).pitch(), 480.0), 1200.0 - 25.0, 0.3);
}

#[test]
fn inst_gives_root_tuning_gain_and_ranges_and_a_remap_replaces_them() {
    let plain = root_tone(&read(&Wav::sine(480))).rms_db();
    let mut bank =
        read(&Wav::sine(480).with(chunk(b"inst", &[57, -20i8 as u8, -6i8 as u8, 60, 70, 50, 127])));
    assert_near(cents(root_tone(&bank).pitch(), 480.0), 1180.0, 0.3);
    assert_near(root_tone(&bank).rms_db() - plain, -6.0, 0.05);
    for (key, velocity) in [(59, 127), (71, 127), (69, 49)] {
        assert!(tone(&bank, &[], key, velocity).peak_db() < SILENT_DB);
    }

    bank.presets[0] = remap_wav(&bank.presets[0], 80, Span { low: 80, high: 90 }, 50.0).into();
    assert_near(cents(tone(&bank, &[], 80, 127).pitch(), 480.0), 50.0, 0.3);
    assert_near(tone(&bank, &[], 80, 127).rms_db(), plain, 0.05);
    assert!(root_tone(&bank).peak_db() < SILENT_DB);
}

#[test]
fn loops_run_forward_alternate_or_run_backward() {
    let ramp: Vec<i16> = (0..400).map(|frame| frame * 50).collect();
    let back = |from: usize| ramp[from..299].iter().rev().copied().collect::<Vec<_>>();
    let cycles = [
        [&ramp[100..300]].concat(),
        [&back(101), &ramp[100..300]].concat(),
        [&back(100), &ramp[299..300]].concat(),
    ];
    for (kind, cycle) in (0..).zip(cycles) {
        let written_out = Wav::new(&[&ramp[..300], &cycle.repeat(30)].concat()).smpl(69, 0, None);
        let looped = Wav::new(&ramp).smpl(69, 0, Some((kind, 100..300)));
        let [written_out, looped] = [written_out, looped].map(|wav| hold(&read(&wav), 0.1));
        assert!(looped.difference_db(&written_out) < looped.peak_db() - 80.0, "type {kind}");
    }
}

#[test]
fn a_data_size_that_was_never_written_means_the_rest_of_the_file() {
    for size in [0, 0xFF] {
        let mut bytes = Wav::new(&sine(480).repeat(100)).bytes();
        let data = position(&bytes, b"data");
        bytes[4..8].fill(size);
        bytes[data + 4..data + 8].fill(size);
        let file = fixtures::bank(bytes);
        assert_pitch(&tone(&file.bank, &[], 60, 127), 480.0);
        assert_one_repair(&file.repairs, &["RIFF size"]);
    }
}

#[test]
fn floats_that_are_not_numbers_do_not_reach_the_output() {
    let frames = [f32::NAN, f32::INFINITY, f32::MAX, 0.5].repeat(50);
    let data = frames.into_iter().flat_map(f32::to_le_bytes).collect();
    assert!(root_tone(&read(&Wav { tag: 3, bits: 32, data, ..Wav::sine(480) })).is_finite());
}
