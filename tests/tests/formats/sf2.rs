//! SoundFont features that the specification test leaves out, and the faults of published banks.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};

use consort_dsp::bank::{Bank, Pcm, PresetId};
use consort_formats::{BankFile, Format, read_bank};
use consort_tests::fixtures::riff::{self, position};
use consort_tests::fixtures::sf2::*;
use consort_tests::fixtures::{self, Sf2, Track, sine, specimens};
use consort_tests::measure::{assert_near, assert_pitch, cents, db};

use crate::play::*;

const WHEEL: u16 = 0x0081;
const VELOCITY_CURVE: u16 = 0x0502;
const LINK: u16 = 127;

fn read(bank: &Sf2) -> BankFile {
    fixtures::bank(bank.bytes())
}

fn sine_with(shape: impl FnOnce(Zone) -> Zone) -> Sf2 {
    Sf2::new().preset(0, 0, Sample::sine(480), shape)
}

/// Program 1 is another sine, whose data comes first.
fn second_sample(sample: Sample, shape: impl FnOnce(Zone) -> Zone) -> BankFile {
    read(&Sf2::new().sine(960, 0, 1).preset(0, 0, sample, shape))
}

#[track_caller]
fn assert_clean_sine(bank: &Bank, hz: f64) {
    let audio = root_tone(bank);
    assert_pitch(&audio, hz);
    let rest = audio.band_db(0.0..hz - 60.0).max(audio.band_db(hz + 60.0..24_000.0));
    assert!(rest - audio.rms_db() < -65.0, "{rest} dB beside the sine");
}

#[test]
fn banks_are_cc0_and_128_holds_the_kits_and_the_first_of_a_number_plays() {
    let file = read(&Sf2::new().sine(480, 8, 3).sine(600, 8, 3).sine(960, 128, 0));
    assert_eq!(file.bank.presets[0].id, PresetId::melodic(8, 3));
    assert_eq!(file.repairs, [""; 0]);
    assert_pitch(&tone(&file.bank, &[&[0xB0, 0, 8], &[0xC0, 3]], 69, 127), 480.0);
    assert_pitch(&play(&file.bank, Track::new().note(0.0, 0.2, 9, 69), 0.2), 960.0);
}

#[test]
fn a_local_zone_replaces_the_global_and_a_preset_adds() {
    let mut bank = sine_with(|zone| zone.set(FINE_TUNE, 10));
    bank.instruments[0].insert(0, Zone::default().set(FINE_TUNE, 90).set(COARSE_TUNE, 1));
    // A preset may not set the root key.
    let preset = Zone::instrument(0).set(FINE_TUNE, 20).set(ROOT_KEY_OVERRIDE, 5).keys(60, 69);
    bank.presets[0].2 = vec![preset];
    let bank = read(&bank).bank;
    assert_near(cents(root_tone(&bank).pitch(), 480.0), 130.0, 0.5);
    assert!(tone(&bank, &[], 70, 127).peak_db() < SILENT_DB);
}

#[test]
fn a_fixed_key_and_velocity_replace_the_notes() {
    let plain = read(&sine_with(|zone| zone)).bank;
    let fixed = read(&sine_with(|zone| zone.set(FIXED_KEY, 81).set(FIXED_VELOCITY, 64))).bank;
    assert!(tone(&fixed, &[], 30, 127).difference_db(&tone(&plain, &[], 81, 64)) < -90.0);
}

#[test]
fn a_preset_modulator_adds_to_the_default_and_dmod_replaces_the_defaults() {
    let drop = |bank: &Sf2| {
        let bank = read(bank).bank;
        tone(&bank, &[], 69, 64).rms_db() - root_tone(&bank).rms_db()
    };
    let (mut bank, standard) = (sine_with(|zone| zone), 2.0 * db(64.0 / 127.0));
    bank.presets[0].2 =
        vec![Zone::instrument(0).modulator((VELOCITY_CURVE, ATTENUATION, 480, 0, 0))];
    assert_near(drop(&bank), 1.5 * standard, 0.05);
    bank.defaults = Some(vec![(WHEEL, FINE_TUNE, 1280, 0, 0)]);
    assert_near(drop(&bank), 0.5 * standard, 0.05);
    let raised = tone(&read(&bank).bank, &[&[0xB0, 1, 120]], 69, 127);
    assert_pitch(&raised, 960.0);
}

#[test]
fn linked_modulators_feed_their_sum_to_the_next() {
    let bank = sine_with(|zone| {
        zone.modulator((LINK, FINE_TUNE, 1200, 0, 0))
            .modulator((LINK, 0x8000, 300, 0, 0))
            .modulator((0x0082, 0x8001, 77, 0, 0))
            .modulator((0x0084, 0x8000, 100, 0, 0))
            // A circle leads nowhere.
            .modulator((LINK, 0x8005, 100, 0, 0))
            .modulator((LINK, 0x8004, 100, 0, 0))
    });
    let audio = tone(&read(&bank).bank, &[&[0xB0, 2, 64], &[0xB0, 4, 32]], 69, 127);
    assert_near(cents(audio.pitch(), 480.0), 1200.0 * (150.0 + 25.0) / 400.0, 0.5);
}

#[test]
fn the_absolute_transform_drops_the_sign() {
    let bank = read(&sine_with(|zone| zone.modulator((0x0282, FINE_TUNE, 1200, 0, 2)))).bank;
    assert_pitch(&tone(&bank, &[&[0xB0, 2, 0]], 69, 127), 960.0);
}

#[test]
fn offsets_trim_a_sample_and_a_release_loop_plays_on_to_the_end() {
    let frames = [sine(960).repeat(10), sine(480), sine(1200).repeat(60), sine(240).repeat(60)];
    let sample = Sample { loop_frames: Some(2000..2200), ..Sample::new("Parts", frames.concat()) };
    let file = second_sample(sample, |zone| {
        let zone = zone.set(START_OFFSET, 2000).set(END_OFFSET, -12_000);
        zone.set(SAMPLE_MODES, 3).set(RELEASE, 4000)
    });
    let audio = play(&file.bank, Track::new().note(0.0, 0.2, 0, 69), 0.7);
    assert_pitch(&audio.slice(0.005..0.04), 480.0);
    assert_pitch(&audio.slice(0.25..0.4), 1200.0);
    assert!(audio.slice(0.5..).peak_db() < SILENT_DB);
}

#[test]
fn the_sm24_chunk_adds_eight_bits() {
    // This sine lies wholly in the low bytes.
    let low: Vec<i32> = sine(480).into_iter().map(|frame| i32::from(frame) / 256).collect();
    let high = low.iter().map(|frame| (frame >> 8) as i16).collect();
    let mut bank = Sf2::new().preset(0, 0, Sample::new("Fine", high), |zone| zone);
    bank.low_bytes = Some(low.iter().map(|&frame| frame as u8).collect());
    let plain = root_tone(&read(&sine_with(|zone| zone)).bank).tone_db(480.0);
    assert_near(root_tone(&read(&bank).bank).tone_db(480.0) - plain, db(1.0 / 65_536.0), 0.2);
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sparse files")]
fn a_sample_beyond_2_gib_plays() {
    const GAP: u32 = 3 << 30;
    let place = GAP / 2..GAP / 2 + 200;
    let sample =
        Sample { claimed: Some(place.clone()), loop_frames: Some(place), ..Sample::sine(480) };
    let mut bytes = Sf2::new().preset(0, 0, sample, |zone| zone).bytes();
    let data = position(&bytes, b"smpl") + 8;
    for size in [4, data - 16, data - 4] {
        let grown = u32::from_le_bytes(bytes[size..size + 4].try_into().unwrap()) + GAP;
        bytes[size..size + 4].copy_from_slice(&grown.to_le_bytes());
    }
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&bytes[..data]).unwrap();
    file.seek(SeekFrom::Current(GAP.into())).unwrap();
    file.write_all(&bytes[data..]).unwrap();
    let file = read_bank(file).unwrap();
    assert_eq!((file.sample_bytes, file.repairs.len()), (400, 0));
    assert_clean_sine(&file.bank, 480.0);
}

#[test]
fn samples_are_read_on_demand_and_a_file_that_shrinks_costs_only_them() {
    let mut file = tempfile::tempfile().unwrap();
    let long = Sample::new("Long", sine(480).repeat(100));
    file.write_all(&Sf2::new().preset(0, 0, long, |zone| zone).bytes()).unwrap();
    let bank = read_bank(File::try_clone(&file).unwrap()).unwrap();
    assert!(bank.samples[0].loaded().is_none());
    file.set_len(1000).unwrap();
    assert!(hold(&bank.bank, 0.1).peak_db() < SILENT_DB);
    assert!(bank.samples[0].load().unwrap_err().contains("shrunk"));
}

#[test]
fn tables_that_outgrow_their_16_bit_indices_still_read() {
    let mut bank = sine_with(|zone| zone.keys(69, 69));
    let filler = (21..=32).fold(Zone::looping(0).keys(0, 0), |zone, number| zone.set(number, 0));
    bank.instruments[0].splice(..0, vec![filler; 5000]);
    assert_clean_sine(&read(&bank).bank, 480.0);
}

#[test]
fn a_damaged_vorbis_stream_costs_its_sample_alone() {
    let Some(mut bytes) = specimens::sf3() else { return };
    let file = fixtures::bank(bytes.clone());
    assert_eq!(file.format, Format::Sf3);
    assert_eq!(file.samples[0].load().map(Pcm::bytes), Ok(file.sample_bytes as usize));
    let setup = position(&bytes, b"\x05vorbis");
    bytes[setup + 8..setup + 40].fill(0xFF);
    assert!(fixtures::bank(bytes).samples[0].load().unwrap_err().contains("Vorbis"));
}

#[test]
fn a_loop_of_0_to_0_comes_from_the_offsets() {
    // The sample starts at frame 200 of the data. Rippers count from either place.
    for origin in [0, 200] {
        let sample = Sample { loop_frames: None, ..Sample::sine(480) };
        let file = second_sample(sample, |zone| {
            zone.set(LOOP_START_OFFSET, origin + 50).set(LOOP_END_OFFSET, origin + 150)
        });
        assert_clean_sine(&file.bank, 480.0);
        assert_one_repair(&file.repairs, &["offsets", "Sine 480"]);
    }
}

#[test]
fn a_loop_past_the_end_is_clamped_and_keeps_looping() {
    let sample = Sample { loop_frames: Some(0..230), ..Sample::sine(480) };
    let file = read(&Sf2::new().preset(0, 0, sample, |zone| zone).sine(960, 0, 1));
    assert_clean_sine(&file.bank, 480.0);
    assert_one_repair(&file.repairs, &["shortened", "Sine 480"]);
}

#[test]
fn an_empty_or_reversed_loop_plays_once() {
    for (start, end) in [(100, 100), (300, 100)] {
        let frames = sine(480).repeat(24);
        let sample = Sample { loop_frames: Some(start..end), ..Sample::new("Once", frames) };
        let file = second_sample(sample, |zone| zone);
        let audio = hold(&file.bank, 0.3);
        assert_pitch(&audio.slice(..0.1), 480.0);
        assert!(audio.slice(0.11..).peak_db() < SILENT_DB);
        assert_one_repair(&file.repairs, &["plays once", "Once"]);
    }
}

#[test]
fn a_sample_that_cannot_play_silences_its_region_alone() {
    let faults = [
        (Sample { claimed: Some(90_000..91_000), ..Sample::sine(480) }, "outside the data"),
        (Sample { claimed: Some(200..u32::MAX), ..Sample::sine(480) }, "outside the data"),
        (Sample { kind: 0x8001, ..Sample::sine(480) }, "ROM"),
        (Sample { rate: 0, ..Sample::sine(480) }, "rate of 0"),
    ];
    for (sample, cause) in faults {
        let file = second_sample(sample, |zone| zone);
        assert!(hold(&file.bank, 0.1).peak_db() < SILENT_DB);
        assert_pitch(&tone(&file.bank, &[&[0xC0, 1]], 69, 127), 960.0);
        assert_one_repair(&file.repairs, &[cause, "Sine 480"]);
    }
}

#[test]
fn a_wrong_riff_size_or_trailing_bytes_or_a_missing_pad_byte_load() {
    let good = sine_with(|zone| zone).bytes();
    let sized = |size: u32| [&good[..4], &size.to_le_bytes(), &good[8..]].concat();
    let unpadded = riff::file(b"sfbk", &[b"odd \x03\0\0\0abc".to_vec(), good[12..].to_vec()]);
    let faults = [
        (sized(0), "RIFF size"),
        (sized(u32::MAX), "RIFF size"),
        ([&good, &b"Downloaded from a board\x1A\x1A"[..]].concat(), "RIFF size"),
        (unpadded, "pad byte"),
    ];
    for (bytes, cause) in faults {
        let file = fixtures::bank(bytes);
        assert_clean_sine(&file.bank, 480.0);
        assert_one_repair(&file.repairs, &[cause]);
    }
}

#[test]
fn names_are_shown_as_well_as_possible() {
    let names: [(&[u8], &str, usize); 6] = [
        (b"Exactly twenty bytes", "Exactly twenty bytes", 0),
        (b"Bell\x1B[2J\0junk", "Bell [2J", 0),
        ("グランドピアノ".as_bytes(), "グランドピア", 1),
        ("Flûte".as_bytes(), "Flûte", 0),
        (b"Fl\xFBte d\x92\xE9t\xE9", "Flûte d’été", 1),
        (b"\x83\x73\x83\x41\x83\x6D", "ピアノ", 1),
    ];
    for (bytes, name, repairs) in names {
        let sample = Sample { name: bytes.into(), ..Sample::sine(480) };
        let file = read(&Sf2::new().preset(0, 0, sample, |zone| zone));
        assert_eq!((file.samples[0].name(), file.repairs.len()), (name, repairs));
    }
}

#[test]
fn no_neighbour_is_heard_without_guard_frames() {
    let loud = || Sample::new("Loud", vec![i16::MAX; 64]);
    for mode in [0, 1] {
        let quiet = Sample::new("Quiet", vec![0; 64]);
        let bank = Sf2::new().preset(0, 1, loud(), |zone| zone);
        let bank = bank.preset(0, 0, quiet, |zone| zone.set(SAMPLE_MODES, mode));
        let bank = read(&bank.preset(0, 2, loud(), |zone| zone)).bank;
        assert!(play(&bank, held_note(&[], 62, 127), 0.1).peak_db() < SILENT_DB);
    }
}

#[test]
fn a_loop_shorter_than_the_interpolation_window_sounds_like_a_long_one() {
    let cycle = [0, 16_384, 0, -16_384];
    let [short, long] = [1, 64].map(|cycles| {
        let bank = Sf2::new().preset(0, 0, Sample::new("Cycle", cycle.repeat(cycles)), |zone| zone);
        tone(&read(&bank).bank, &[], 40, 127)
    });
    assert!(short.difference_db(&long) < long.peak_db() - 70.0);
}

#[test]
fn one_fault_in_many_samples_is_one_repair() {
    let rom = |hz: u16| Sample { kind: 0x8001, ..Sample::sine(hz.into()) };
    let bank =
        (1..=20).fold(sine_with(|zone| zone), |bank, n| bank.preset(0, n, rom(n * 240), |z| z));
    assert_one_repair(&read(&bank).repairs, &["\"Sine 240\", \"Sine 480\"", "and 12 more"]);
}
