//! The ranges of generators, and what today's editors add to SoundFont.

use consort_dsp::bank::Bank;
use consort_tests::fixtures::riff::{self, chunk, list};
use consort_tests::fixtures::sf2::*;
use consort_tests::fixtures::{self, ROOT_KEY, Sf2, Track};
use consort_tests::measure::{Audio, assert_near, assert_pitch};
use consort_tests::rig::noise_frames;

use crate::play::*;

const CUTOFF: u16 = 8;
const ENVELOPE_TO_CUTOFF: u16 = 11;

/// Noise with these generators in its instrument, and one more in its preset.
fn noise_with(own: &[(u16, i16)], added: (u16, i16), shape: fn(Zone) -> Zone) -> Bank {
    let sample = Sample::new("Noise", noise_frames(1, 4800));
    let set = |zone: Zone| own.iter().fold(shape(zone), |zone, it| zone.set(it.0, it.1));
    let mut bank = Sf2::new().preset(0, 0, sample, set);
    bank.presets[0].2 = vec![Zone::instrument(0).set(added.0, added.1)];
    fixtures::bank(bank.bytes()).bank
}

#[test]
fn a_sum_past_its_range_sounds_as_the_edge_of_the_range() {
    // The generator, its edge, what the preset adds to that, and what makes it audible.
    type Case = (u16, i16, i16, &'static [(u16, i16)]);
    let cases: [Case; 9] = [
        (CUTOFF, 1500, -3000, &[(ENVELOPE_TO_CUTOFF, 7000)]),
        (CUTOFF, 13_500, 3000, &[(ENVELOPE_TO_CUTOFF, -5000)]),
        (CUTOFF, 1500, -3000, &[(10, 9000)]),
        (ENVELOPE_TO_CUTOFF, 12_000, 6000, &[(CUTOFF, 1500), (29, 500)]),
        (10, -12_000, -6000, &[]),
        (7, -12_000, -6000, &[(29, 900)]),
        (6, 12_000, 6000, &[]),
        (40, 1200, 1000, &[(36, 8000), (37, 1000)]),
        (56, 1200, 400, &[(ROOT_KEY_OVERRIDE, 68)]),
    ];
    for (generator, edge, added, others) in cases {
        let own = [others, &[(generator, edge)]].concat();
        let [at_edge, past, inside] = [0, added, -added / 2]
            .map(|added| hold(&noise_with(&own, (generator, added), |zone| zone), 0.2));
        assert!(past == at_edge && inside != at_edge, "generator {generator}");
    }
}

#[test]
fn a_modulator_counts_before_the_range_does() {
    // A constant -4000 on a sum of 15,500.
    let modulated = |zone: Zone| zone.modulator((0, CUTOFF, -4000, 0, 0));
    let sum = hold(&noise_with(&[], (CUTOFF, 2000), modulated), 0.1);
    assert!(sum == hold(&noise_with(&[], (CUTOFF, -2000), |zone| zone), 0.1));
}

/// A tenth of a second of a sine, in sample mode 2.
fn release_sample() -> Bank {
    let sample = Sample::new("Key noise", fixtures::sine(480).repeat(24));
    let shape = |zone: Zone| zone.set(SAMPLE_MODES, 2).set(RELEASE, 4000);
    fixtures::bank(Sf2::new().preset(0, 0, sample, shape).bytes()).bank
}

fn onset(audio: &Audio) -> Option<f64> {
    audio.onset().map(|frame| frame as f64 / f64::from(audio.rate))
}

#[test]
fn a_release_sample_plays_once_from_its_start_however_long_the_note_was() {
    for length in [0.05, 0.6] {
        let audio = play(&release_sample(), Track::new().note(0.0, length, 0, ROOT_KEY), 1.0);
        assert_near(onset(&audio).unwrap(), length, 0.001);
        assert_pitch(&audio.slice(length + 0.01..length + 0.09), 480.0);
        assert!(audio.slice(length + 0.11..).peak_db() < SILENT_DB);
    }
}

#[test]
fn a_release_sample_waits_for_the_pedal_and_is_silent_when_cut_off() {
    let held = Track::new().midi(0.0, &[0xB0, 64, 127]).note(0.0, 0.1, 0, ROOT_KEY);
    let lifted = play(&release_sample(), held.clone().midi(0.3, &[0xB0, 64, 0]), 0.5);
    assert_near(onset(&lifted).unwrap(), 0.3, 0.001);
    assert_eq!(onset(&play(&release_sample(), held.midi(0.3, &[0xB0, 120, 0]), 0.5)), None);
}

#[test]
fn a_release_sample_in_a_kit_gets_the_note_off_that_its_drums_ignore() {
    let mut bank = release_sample();
    std::sync::Arc::make_mut(&mut bank.presets[0]).id.drum = true;
    let gs_reset = [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41, 0xF7];
    let track = Track::new().sysex(0.0, &gs_reset).note(0.1, 0.2, 9, ROOT_KEY);
    assert_near(onset(&play(&bank, track, 0.5)).unwrap(), 0.3, 0.001);
}

#[test]
fn a_sample_in_another_codec_is_silent_and_named() {
    let opus = [&b"OggS"[..], &[0; 24], b"OpusHead"].concat();
    let streams = [(&b"fLaC"[..], 0x21, "FLAC"), (b"fLaC", 0x11, "FLAC"), (&opus, 0x31, "Opus")];
    for (head, kind, codec) in streams.into_iter().chain([(&b"RIFF"[..], 0x41, "WAV")]) {
        let head = head.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair));
        let sample = Sample { kind, ..Sample::new("Packed", head.chain([9999; 200]).collect()) };
        let file = fixtures::bank(Sf2::new().preset(0, 0, sample, |it| it).sine(480, 0, 1).bytes());
        assert_one_repair(&file.audible_repairs, &[codec, "Packed"]);
        assert!(hold(&file.bank, 0.05).peak_db() < SILENT_DB);
    }
}

#[test]
fn another_players_own_generators_are_named() {
    let shapes: [fn(Zone) -> Zone; 2] =
        [|zone| zone.set(63, 500), |zone| zone.modulator((0x0081, 63, 500, 0, 0))];
    for shape in shapes {
        let file = fixtures::bank(Sf2::new().preset(0, 0, Sample::sine(480), shape).bytes());
        assert_one_repair(&file.audible_repairs, &["own generator"]);
        assert_pitch(&root_tone(&file.bank), 480.0);
    }
}

/// A bank of one sine, whose INFO list is this chunk alone.
fn with_info(info: Vec<u8>) -> Vec<u8> {
    let bank = Sf2::new().sine(480, 0, 0).bytes();
    let rest = bank[riff::position(&bank, b"sdta") - 8..].to_vec();
    riff::file(b"sfbk", &[list(b"INFO", &[info]), rest])
}

#[test]
fn a_long_name_is_joined_and_an_sfe_bank_is_named() {
    let more = [&b" the second half"[..], &[0; 22 + 38]].concat();
    let mut bytes = with_info(list(b"xdta", &[chunk(b"phdr", &more)]));
    let name = riff::position(&bytes, b"Preset 0:0");
    bytes[name..name + 20].copy_from_slice(b"Twenty letters, then");
    let file = fixtures::bank(bytes);
    assert_eq!(file.bank.presets[0].name, "Twenty letters, then the second half");
    assert_eq!(file.repairs, [""; 0]);
    assert_one_repair(&fixtures::bank(with_info(list(b"ISFe", &[]))).audible_repairs, &["SFe"]);
}
