//! DLS instruments, regions, waves and conditions.

use consort_dsp::bank::{Bank, PresetId};
use consort_tests::fixtures::dls::{DRUM, Region, articulation, looped, wsmp};
use consort_tests::fixtures::riff::{chunk, list, longs, pcm16, position, words};
use consort_tests::fixtures::{self, Dls, Track, Wav, sine};
use consort_tests::measure::{assert_near, assert_pitch, cents, db};

use crate::play::*;

fn read(dls: &Dls) -> Bank {
    let file = fixtures::bank(dls.bytes());
    assert_eq!(file.repairs, [""; 0]);
    file.bank
}

/// Wave 0 is a sine of 480 Hz and wave 1 one of 960 Hz.
fn two_sines(regions: impl Into<Vec<Region>>) -> Dls {
    Dls::of(vec![looped(&sine(480)), looped(&sine(960))], regions.into())
}

fn tuning(level: u8, cents: f64, others: &[Vec<u8>]) -> Vec<u8> {
    articulation(level, &[(0, 0, 3, 0, cents)], others)
}

#[test]
fn the_bank_field_holds_cc0_cc32_and_the_drum_flag() {
    let bank = read(&Dls::new().sine(480, 8 << 8 | 2, 5).sine(960, DRUM, 0));
    assert_eq!(bank.presets[0].id, PresetId { drum: false, bank: 8 * 128 + 2, program: 5 });
    assert_pitch(&tone(&bank, &[&[0xB0, 0, 8], &[32, 2], &[0xC0, 5]], 69, 127), 480.0);
    assert_pitch(&play(&bank, Track::new().note(0.0, 0.2, 9, 69), 0.2), 960.0);
}

#[test]
fn mobile_banks_121_and_120_play_without_a_bank_select() {
    let bank = read(&Dls::new().sine(480, 121 << 8, 0).sine(960, 120 << 8, 0));
    assert_pitch(&root_tone(&bank), 480.0);
    assert_pitch(&tone(&bank, &[&[0xB0, 0, 121], &[0xC0, 0]], 69, 127), 480.0);
    assert_pitch(&tone(&bank, &[&[0xB0, 0, 120], &[0xC0, 0]], 69, 127), 960.0);
    assert_pitch(&play(&bank, Track::new().note(0.0, 0.2, 9, 69), 0.2), 960.0);
}

#[test]
fn a_regions_wsmp_replaces_the_waves() {
    let plain = root_tone(&read(&two_sines([Region::new(0)])));
    let own = Region::new(0).with(wsmp(57, -30, -12.0, Some((0, 0..100))));
    let audio = root_tone(&read(&two_sines([own])));
    assert_near(cents(audio.pitch(), 480.0), 1170.0, 0.3);
    assert_near(audio.rms_db() - plain.rms_db(), -12.0, 0.05);
    let unlooped = Region::new(0).with(wsmp(69, 0, 0.0, None));
    assert!(root_tone(&read(&two_sines([unlooped]))).peak_db() < SILENT_DB);
}

#[test]
fn a_regions_articulation_replaces_the_instruments() {
    let own = Region { keys: [70, 127], ..Region::new(0) }.with(tuning(2, -1200.0, &[]));
    let mut dls = two_sines([Region { keys: [0, 69], ..Region::new(0) }, own]);
    let global = [(0, 0, 3, 0, 1200.0), (0, 0, 4, 0, 500.0)];
    dls.instruments[0].chunks.push(articulation(1, &global, &[]));
    let bank = read(&dls);
    for (key, hz, side) in [(69, 960.0, 1.0), (81, 480.0, 0.0)] {
        assert_pitch(&tone(&bank, &[], key, 127), hz);
        assert_near(pan(&tone(&bank, &[], key, 127)), side, 0.005);
    }
}

#[test]
fn regions_layer_and_split_by_velocity() {
    // Level 1 writers leave the range at 0.
    let always = Region { velocities: [0, 0], ..Region::new(0) };
    let bank = read(&two_sines([always, Region { velocities: [100, 127], ..Region::new(1) }]));
    let (loud, soft) = (tone(&bank, &[], 69, 100), tone(&bank, &[], 69, 99));
    assert_near(loud.tone_db(960.0), loud.tone_db(480.0), 0.1);
    assert!(soft.tone_db(960.0) < soft.tone_db(480.0) - 80.0);
}

#[test]
fn a_key_group_cuts_off_its_own_members_alone() {
    for (group, survives) in [(1, false), (2, true)] {
        let first = Region { keys: [69, 69], key_group: 1, ..Region::new(0) };
        let second = Region { keys: [81, 81], key_group: group, ..Region::new(1) };
        let track = held_note(&[], 69, 127).midi(0.1, &[0x90, 81, 127]);
        let audio = play(&read(&two_sines([first, second])), track, 0.4).slice(0.2..);
        assert_eq!(audio.tone_db(480.0) > audio.tone_db(1920.0) - 60.0, survives);
    }
}

#[test]
fn a_self_exclusive_note_cuts_off_its_own_key_but_not_its_own_layers() {
    for (options, voices) in [(0, 1.0), (1, 2.0)] {
        let bank = read(&two_sines([0, 1].map(|wave| Region { options, ..Region::new(wave) })));
        // The second note starts in phase with the first.
        let audio = play(&bank, held_note(&[], 69, 127).midi(0.2, &[0x90, 69, 127]), 0.5);
        for hz in [480.0, 960.0] {
            let rise = audio.slice(0.3..).tone_db(hz) - audio.slice(0.05..0.2).tone_db(hz);
            assert_near(rise, db(voices), 0.1);
        }
    }
}

#[test]
fn a_release_loop_plays_on_to_the_end_and_a_forward_loop_does_not() {
    for (kind, hz) in [(0, 480.0), (1, 1200.0)] {
        let frames = [sine(480), sine(1200).repeat(60)].concat();
        let wave = Wav::new(&frames).with(wsmp(69, 0, 0.0, Some((kind, 0..200))));
        let region = Region::new(0).with(articulation(2, &[(0, 0, 0x209, 0, 3600.0)], &[]));
        let audio = play(
            &read(&Dls::of(vec![wave], vec![region])),
            Track::new().note(0.0, 0.2, 0, 69),
            0.4,
        );
        assert_pitch(&audio.slice(0.05..0.2), 480.0);
        assert_pitch(&audio.slice(0.22..), hz);
    }
}

#[test]
fn wave_links_and_stereo_waves_place_the_two_sides() {
    let linked = |link_options| {
        two_sines([0, 1].map(|wave| Region {
            link_options,
            speakers: 1 << wave,
            ..Region::new(wave)
        }))
    };
    let frames: Vec<i16> =
        sine(480).into_iter().zip(sine(960)).flat_map(<[i16; 2]>::from).collect();
    let wave = Wav { channels: 2, data: pcm16(&frames), ..looped(&sine(480)) };
    for dls in [linked(2), linked(0), Dls::of(vec![wave], vec![Region::new(0)])] {
        let sides = root_tone(&read(&dls)).sides();
        for (hz, side) in [(480.0, -1.0), (960.0, 1.0)] {
            assert_near(pan_of(sides.each_ref().map(|it| it.tone_db(hz))), side, 0.005);
        }
    }
    assert_near(pan(&root_tone(&read(&two_sines([Region::new(0)])))), 0.0, 0.005);
}

#[test]
fn waves_may_be_8_bit_a_law_or_mu_law() {
    // A square wave of codes whose values ITU-T G.711 gives.
    let encodings =
        [(1, [0xC0, 0x40], 16_384), (6, [0xAA, 0x2A], 32_256), (7, [0x8F, 0x0F], 16_764)];
    for (tag, codes, value) in encodings {
        let plain = looped(&[[value; 50], [-value; 50]].concat());
        let wave =
            Wav { tag, bits: 8, data: codes.map(|code| [code; 50]).concat(), ..plain.clone() };
        let [plain, wave] =
            [plain, wave].map(|wave| read(&Dls::of(vec![wave], vec![Region::new(0)])));
        assert!(root_tone(&wave).rms_db() > -40.0 && root_tone(&wave) == root_tone(&plain));
    }
}

#[test]
fn conditions_choose_regions_articulations_and_instruments() {
    let constant = |value| [words(&[0x10]), longs(&[value])].concat();
    let query =
        |code, id| [words(&[code]), longs(&[id, 0x11D2_4689, 0xAA00_A6AF, 0xB6D8_2400])].concat();
    // The second constant is the left operand.
    let binary = |left, code, right| [constant(right), constant(left), words(&[code])].concat();
    let gives = |program: Vec<u8>, value| [program, constant(value), words(&[0x0E])].concat();
    let results = [4, 15, 11, 19, 7, 78, 2, 1, 1, 0, 0, 1, 1, 0];
    let operators = (1..).zip(results).map(|(code, result)| gives(binary(13, code, 6), result));
    let queries = [query(0x11, 0xF145_99E5), query(0x12, 0xF145_99E5), gives(query(0x12, 7), 0)];

    for program in operators.chain(queries) {
        let yes = chunk(b"cdl ", &program);
        let no = chunk(b"cdl ", &[program, words(&[0x0F])].concat());
        let (up, down) = (
            tuning(1, 1200.0, std::slice::from_ref(&yes)),
            tuning(2, -500.0, std::slice::from_ref(&no)),
        );
        let mut dls = two_sines([
            Region::new(0).with(yes).with(up).with(down),
            Region::new(1).with(no.clone()),
        ]);
        dls = dls.sine(600, 0, 1);
        dls.instruments[1].chunks.push(no);
        let bank = read(&dls);
        assert_eq!((bank.presets.len(), bank.presets[0].regions.len()), (1, 1));
        assert_pitch(&root_tone(&bank), 960.0);
    }
}

#[test]
fn private_chunks_are_skipped() {
    let private = || [chunk(b"pgal", &[1, 2, 3]), list(b"priv", &[vec![0xFF; 30]])].concat();
    let mut dls = two_sines([Region::new(0).with(private())]);
    dls.chunks.push(private());
    dls.instruments[0].chunks.push(private());
    dls.waves[0].chunks.push(private());
    assert_pitch(&root_tone(&read(&dls)), 480.0);
}

#[test]
fn a_drum_note_of_zero_length_sounds() {
    let bank = read(&Dls::new().sine(960, DRUM, 0));
    let [none, long] =
        [0.0, 0.1].map(|length| play(&bank, Track::new().note(0.0, length, 9, 69), 0.1));
    assert_near(none.slice(..0.01).rms_db(), long.slice(..0.01).rms_db(), 0.1);
}

#[test]
fn a_wave_that_cannot_play_silences_its_region_alone() {
    let faults = [
        (7, looped(&sine(960)), "does not exist"),
        (1, Wav { rate: 0, ..looped(&sine(960)) }, "rate of 0"),
        (1, Wav { tag: 0x55, ..looped(&sine(960)) }, "encoding"),
    ];
    for (cue, wave, cause) in faults {
        let regions = vec![Region { keys: [0, 69], ..Region::new(0) }, Region::new(cue)];
        let file = fixtures::bank(Dls::of(vec![looped(&sine(480)), wave], regions).bytes());
        assert_pitch(&root_tone(&file.bank), 480.0);
        assert!(tone(&file.bank, &[], 70, 127).peak_db() < SILENT_DB);
        assert_one_repair(&file.repairs, &[cause]);
    }
}

#[test]
fn a_long_loop_is_clamped_and_a_missing_pool_table_is_rebuilt() {
    let long = Region::new(0).with(wsmp(69, 0, 0.0, Some((0, 0..999))));
    let mut unindexed = Dls::new().sine(480, 0, 0).bytes();
    let table = position(&unindexed, b"ptbl");
    unindexed[table] = b'x';
    for (bytes, cause) in [(two_sines([long]).bytes(), "shortened"), (unindexed, "pool table")] {
        let file = fixtures::bank(bytes);
        assert_pitch(&root_tone(&file.bank), 480.0);
        assert_one_repair(&file.repairs, &[cause]);
    }
}
