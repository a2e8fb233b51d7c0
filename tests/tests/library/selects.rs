//! Each field of the select data, and extension 00-01.

use consort_tests::fixtures::dls::DRUM;
use consort_tests::fixtures::riff::chunk;
use consort_tests::fixtures::{Dls, ROOT_KEY, Sf2, Wav};
use consort_tests::loading::*;
use consort_tests::measure::{assert_near, assert_pitch};

use crate::instance::*;

/// Context 0 holds a DLS bank, 1 a SoundFont and 2 a WAV file.
fn instance() -> Instance {
    let mut instance = Instance::offline();
    let dls = Dls::new().sine(400, 0, 0).sine(500, 3 << 8 | 4, 5).sine(600, DRUM, 0);
    instance.machine.beside("a.dls", dls.bytes());
    instance
        .machine
        .beside("a.sf2", Sf2::new().sine(700, 0, 0).sine(800, 2, 5).sine(900, 128, 8).bytes());
    // A root, tuning, gain and key range that a select must override.
    let inst = chunk(b"inst", &[40, 30, -9_i8 as u8, 30, 50, 1, 127]);
    instance.machine.beside("a.wav", Wav::sine(1000).with(inst).bytes());
    instance.machine.beside("plain.wav", Wav::sine(1000).bytes());
    instance
        .send(&open(0, "DLS ", "a.dls"))
        .send(&open(1, "SF2 ", "a.sf2"))
        .send(&open(2, "WAV ", "a.wav"));
    instance
}

fn maps(maps: &[[u8; 8]]) -> Vec<u8> {
    [&[maps.len() as u8][..], &maps.concat()].concat()
}

#[test]
fn a_count_of_zero_uses_the_files_own_addresses() {
    let mut instance = instance();
    instance
        .send(&select(0, WHOLE))
        .hears(FIRST, 400)
        .hears(at(3, 4, 5), 500)
        .hears(kit_at(0, 0), 600);
}

#[test]
fn maps_move_just_the_named_instruments() {
    let mut instance = instance();
    instance.send(&select(0, &maps(&[[7, 9, 11, 3, 4, 5, 0, 127], [0, 0, 1, 0, 0, 0, 0, 127]])));
    instance.hears(at(7, 9, 11), 500).hears(at(0, 0, 1), 400).hears(FIRST, BASE);
    instance.hears_no(at(3, 4, 5), 500).hears_no(at(9, 7, 11), 500).hears(kit_at(0, 0), BASE_KIT);
}

#[test]
fn the_drum_flags_choose_the_source_and_the_destination() {
    let mut instance = instance();
    let cases = [(0, 400, BASE_KIT), (1, 600, BASE_KIT), (2, BASE, 400), (3, BASE, 600)];
    for (flags, melodic, kit) in cases {
        instance.send(&select(0, &maps(&[[0, 0, 0, 0, 0, 0, flags, 127]])));
        instance.hears(FIRST, melodic).hears(kit_at(0, 0), kit);
    }
}

#[test]
fn a_soundfont_source_is_found_by_cc0_or_by_wbank() {
    let mut instance = instance();
    let sources = [
        ([2, 0, 5, 0], 800),
        ([0, 2, 5, 0], 800),
        ([0, 0, 8, 1], 900),
        ([1, 0, 8, 0], 900),
        ([1, 0, 8, 1], 900),
    ];
    for ([high, low, program, flags], hz) in sources {
        instance
            .send(&select(1, &maps(&[[0, 0, 0, high, low, program, flags, 127]])))
            .hears(FIRST, hz);
    }
}

#[test]
fn of_two_maps_to_one_address_the_later_plays_and_a_missing_source_is_skipped() {
    let mut instance = instance();
    let all = [[0, 0, 0, 0, 0, 0, 0, 127], [0, 0, 0, 3, 4, 5, 0, 127], [0, 0, 1, 0, 0, 99, 0, 127]];
    instance.send(&select(0, &maps(&all))).hears(FIRST, 500).hears(at(0, 0, 1), BASE_1);
    instance.reports(&["a.dls", "program 100"]);
}

#[test]
fn volume_follows_the_midi_volume_curve() {
    let mut instance = instance();
    let selects: [&dyn Fn(u8) -> Vec<u8>; 2] =
        [&|volume| select(0, &maps(&[[0, 0, 0, 0, 0, 0, 0, volume]])), &|volume| {
            select(2, &[0, 0, 0, ROOT_KEY, 0, 127, 0, 64, volume])
        }];
    for select in selects {
        let [full, half, none] =
            [127, 64, 0].map(|v| instance.send(&select(v)).play(FIRST).rms_db());
        assert_near(half - full, 40.0 * (64.0_f64 / 127.0).log10(), 0.05);
        assert!(none < -120.0);
    }
}

#[test]
fn a_wav_select_sets_address_root_and_keys_over_the_files_own() {
    let mut instance = instance();
    instance.send(&select(2, &[5, 6, 1, 57, 57, 69, 0, 64, 127]));
    let id = at(5, 6, 1);
    assert_pitch(&instance.play_key(id, 57), 1000.0);
    assert_pitch(&instance.play_key(id, 69), 2000.0);
    for (key, hz) in [(56, 943.87), (70, 2118.93)] {
        assert!(instance.play_key(id, key).tone_db(hz) < -80.0);
    }
    let level = instance.play_key(id, 57).rms_db();
    instance.send(&open_and_select(2, "WAV ", "plain.wav", &[5, 6, 1, 57, 57, 69, 0, 64, 127]));
    assert_near(instance.play_key(id, 57).rms_db(), level, 0.01);
}

#[test]
fn wav_fine_tuning_spans_a_semitone_each_way_low_byte_first() {
    let mut instance = instance();
    for (low, high, cents) in
        [(0, 0, -100.0), (0, 64, 0.0), (127, 127, 100.0), (0, 96, 50.0), (127, 63, 0.0)]
    {
        instance.send(&select(2, &[0, 0, 0, ROOT_KEY, 0, 127, low, high, 127]));
        assert_pitch(&instance.play(FIRST), 1000.0 * f64::exp2(cents / 1200.0));
    }
}

#[test]
fn an_offset_moves_every_instrument_of_a_dls_bank() {
    let mut instance = instance();
    instance
        .send(&select(0, &with_offset(2, 125, 0)))
        .hears(FIRST, BASE)
        .hears(kit_at(0, 0), BASE_KIT);
    // 3:4 plus 2:125 carries into CC0.
    instance.hears(at(2, 125, 0), 400).hears(at(6, 1, 5), 500);
    instance.send(&select(0, &with_offset(2, 0, 0))).hears(kit_at(2, 0), 600);
}

#[test]
fn a_soundfonts_bank_counts_as_cc0_under_an_offset() {
    instance()
        .send(&select(1, &with_offset(1, 3, 0)))
        .hears(at(1, 3, 0), 700)
        .hears(at(3, 3, 5), 800);
}

#[test]
fn an_offset_applies_to_a_wav_file_in_either_form_of_select() {
    let mut instance = instance();
    instance.send(&open_and_select(2, "WAV ", "plain.wav", &with_offset(4, 0, 0)));
    instance.hears(at(4, 0, 0), 1000).hears(FIRST, BASE);
    let wave = [0, 0, 0, ROOT_KEY - 12, 0, 127, 0, 64, 127];
    instance.send(&select(2, &[&wave, &with_offset(6, 0, 0)[1..]].concat()));
    instance.hears(at(6, 0, 0), 2000).hears(FIRST, BASE);
}

#[test]
fn instruments_offset_past_the_last_bank_are_left_out() {
    let mut instance = instance();
    instance.send(&select(0, &with_offset(127, 127, 0))).hears(at(127, 127, 0), 400);
    instance.hears_no(at(3, 3, 5), 500).hears_no(at(127, 127, 5), 500);
}

#[test]
fn the_offsets_drum_flag_makes_the_target_a_drum_bank() {
    let mut instance = instance();
    instance.send(&select(1, &with_offset(0, 0, 1))).hears(FIRST, BASE);
    instance.hears(kit_at(0, 0), 700).hears(kit_at(0, 8), 900);
}

#[test]
fn an_offset_after_maps_is_ignored() {
    let data = [&maps(&[[0, 0, 0, 0, 0, 0, 0, 127]]), &with_offset(2, 0, 0)[1..]].concat();
    instance().send(&select(0, &data)).hears(FIRST, 400);
}

#[test]
fn unknown_extensions_and_surplus_bytes_are_skipped() {
    let mut instance = instance();
    // The unknown one holds what looks like another offset.
    let unknown = [0, 2, 7, 0, 0, 1, 3, 0, 9, 0, 0];
    let offset = [0, 1, 5, 0, 2, 0, 0, 99, 99];
    instance.send(&select(0, &[WHOLE, &unknown, &offset, &unknown].concat()));
    instance.hears(at(2, 0, 0), 400).hears(at(9, 0, 0), BASE);
    instance.send(&select(0, &[0, 0x55, 0x55, 0x7F])).hears(FIRST, 400);
}

#[test]
fn the_longest_legal_message_is_read_to_its_end() {
    let url = format!("{}a.dls", "x/".repeat(127) + "/");
    assert_eq!(url.len(), 260);
    let all_maps: Vec<_> = (0..127).map(|program| [8, 0, program, 3, 4, 5, 0, 127]).collect();
    let padded = |before: &[u8], after: &[u8]| {
        let length = 16_383 - 4 - 261 - before.len() - 4 - after.len();
        let data =
            [before, &[9, 9], &low_first::<2>(length as u32), &vec![0; length], after].concat();
        open_and_select(16_383, "DLS ", &url, &data)
    };
    let messages = [padded(&maps(&all_maps), &[]), padded(WHOLE, &with_offset(2, 0, 0)[1..])];
    assert!(messages.iter().all(|message| message.len() == 16_393));

    for mut instance in [Instance::offline(), Instance::live()] {
        instance
            .machine
            .beside("a.dls", Dls::new().sine(400, 0, 0).sine(500, 3 << 8 | 4, 5).bytes());
        instance.send(&messages[0]).wait();
        instance.hears(at(8, 0, 0), 500).hears(at(8, 0, 126), 500);
        instance.send(&messages[1]).wait();
        instance.hears(at(2, 0, 0), 400);
    }
}
