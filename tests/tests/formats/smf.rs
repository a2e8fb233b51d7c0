//! Standard MIDI Files as they are found.

use consort_dsp::song::{Song, TextKind};
use consort_formats::insert_sysex;
use consort_tests::fixtures::riff::position;
use consort_tests::fixtures::{self, Sf2, Smf, Track};
use consort_tests::measure::assert_near;

use crate::play::*;

const GM_ON: [u8; 6] = [0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7];

fn events(song: &Song) -> Vec<(f64, &[u8])> {
    song.events().map(|event| (event.time, event.bytes)).collect()
}

fn times(smf: &Smf) -> Vec<f64> {
    fixtures::song(smf.bytes()).song.events().map(|event| event.time).collect()
}

fn note_at(time: f64) -> Track {
    Track::new().note(time, 1.0, 0, 60)
}

#[test]
fn a_tempo_in_any_track_times_all_tracks() {
    let double_speed = Track::new().meta(1.5, 0x51, &250_000u32.to_be_bytes()[1..]);
    assert_eq!(times(&Smf::new([note_at(1.0), double_speed])), [1.0, 1.75]);
}

#[test]
fn the_patterns_of_format_2_follow_each_other_at_their_own_tempos() {
    let slow = note_at(0.0).meta(0.0, 0x51, &1_000_000u32.to_be_bytes()[1..]);
    assert_eq!(times(&Smf { format: 2, ..Smf::new([slow, note_at(0.5)]) }), [0.0, 2.0, 2.5, 3.5]);
}

#[test]
fn smpte_time_ignores_the_tempo() {
    // The note ends at tick 4800.
    let track = note_at(0.0).meta(0.0, 0x51, &[1, 0, 0]);
    for (frames, seconds) in [(24u8, 2.0), (25, 1.92), (29, 1.6016), (30, 1.6)] {
        let division = u16::from_be_bytes([frames.wrapping_neg(), 100]);
        assert_near(times(&Smf { division, ..Smf::new([track.clone()]) })[1], seconds, 1e-9);
    }
}

#[test]
fn sysex_packets_act_as_one_message_at_the_last_packets_time() {
    let track = Track::new()
        .sysex(0.0, &GM_ON[..3])
        .meta(0.25, 1, b"between")
        .sysex(0.5, &[0xF7, 0x09])
        .midi(0.75, &[0xC0, 1])
        .sysex(1.0, &[0xF7, 0x01, 0xF7]);
    assert_eq!(events(&song_of(track)), [(0.75, &[0xC0, 1][..]), (1.0, &GM_ON)]);
}

#[test]
fn escapes_carry_any_message() {
    let bytes = [&[0xF7, 0xFA, 0xF2, 1, 2, 0x90, 60, 0xF8, 100, 62, 100], &GM_ON[..]].concat();
    let song = song_of(Track::new().sysex(1.0, &bytes));
    assert_eq!(
        events(&song),
        [(1.0, &[0x90, 60, 100][..]), (1.0, &[0x90, 62, 100]), (1.0, &GM_ON)]
    );
}

#[test]
fn a_sysex_without_its_end_acts_at_its_own_time() {
    let track = Track::new().sysex(0.0, &GM_ON[..5]).midi(0.5, &[0xC0, 1]).sysex(1.0, &GM_ON);
    let file = fixtures::song(Smf::new([track]).bytes());
    assert_eq!(events(&file.song), [(0.0, &GM_ON[..]), (0.5, &[0xC0, 1]), (1.0, &GM_ON)]);
    assert_one_repair(&file.repairs, &["no F7"]);
}

#[test]
fn each_of_four_ports_has_parts_of_its_own() {
    let hz = [480, 720, 1200, 1680];
    let bank = (0..).zip(hz).fold(Sf2::new(), |bank, (program, hz)| bank.sine(hz, 0, program));
    let tracks = [(0, 1), (1, 2), (2, 5), (3, 16)].map(|(program, port)| {
        Track::new().meta(0.0, 0x21, &[port]).midi(0.0, &[0xC0, program]).note(0.1, 1.0, 0, 69)
    });
    let song = fixtures::song(Smf::new(tracks).bytes()).song;
    let audio =
        perform((&fixtures::bank(bank.bytes()).bank).into(), &song, 0.5, false).slice(0.2..);
    let [low, high] = extremes(hz.map(|hz| audio.tone_db(hz.into())));
    assert!(song.ports() == 4 && high - low < 0.1);
    assert_eq!(song_of(note_at(0.5).meta(0.0, 0x21, &[3])).ports(), 1);
}

#[test]
fn a_damaged_layout_gives_the_same_song_and_one_repair() {
    let good = Smf::new([note_at(0.0), note_at(2.0), note_at(4.0)]).bytes();
    let second = 15 + position(&good[15..], b"MTrk");
    let changed = |at: usize, by: i8| {
        let mut bytes = good.clone();
        bytes[at] = bytes[at].wrapping_add_signed(by);
        bytes
    };
    let mut mac_binary = [0; 128];
    mac_binary[1..6].copy_from_slice(b"\x04Song");
    mac_binary[65..69].copy_from_slice(b"Midi");
    let faults = [
        (changed(11, -3), "counts 0 tracks; 3 were found"),
        (changed(11, 9), "counts 12 tracks"),
        (changed(21, -5), "length is wrong"),
        (changed(21, 5), "length is wrong"),
        (changed(21, -13), "length is wrong"),
        (changed(18, 99), "length is wrong"),
        (changed(good.len() - 16, 1), "length is wrong"),
        ([&changed(21, -4)[..second - 4], &good[second..]].concat(), "end-of-track"),
        (good[..good.len() - 4].to_vec(), "end-of-track"),
        ([&good[..second], &[0, 0, 0], &good[second..]].concat(), "no track"),
        ([&mac_binary, &good[..]].concat(), "128 bytes before"),
        ([&good[..], &good[..]].concat(), "another song"),
    ];
    let expected = fixtures::song(good.clone()).song;
    for (bytes, cause) in faults {
        let file = fixtures::song(bytes);
        assert_eq!(file.song, expected, "{cause}");
        assert_one_repair(&file.repairs, &[cause]);
    }
    let alien = fixtures::song([&good[..second], b"XFIH\0\0\0\x05MTrk!", &good[second..]].concat());
    assert_eq!((alien.song, alien.repairs.len()), (expected, 0));
}

#[test]
fn bad_values_are_mended_with_one_repair() {
    let faults = [
        (Track::new().midi(0.0, &[0x90, 60, 200]), "above 127"),
        (Track::new().midi(0.0, &[5, 5, 0x90, 60, 127]), "without a status"),
        (Track::new().meta(0.0, 0x51, &[0, 0, 0]).midi(0.0, &[0x90, 60, 127]), "tempo"),
    ];
    for (track, cause) in faults {
        let file = fixtures::song(Smf::new([track.midi(1.0, &[60, 0])]).bytes());
        assert_eq!(events(&file.song), [(0.0, &[0x90, 60, 127][..]), (1.0, &[0x90, 60, 0])]);
        assert_one_repair(&file.repairs, &[cause]);
    }
}

#[test]
fn text_may_be_utf_8_latin_1_or_shift_jis() {
    let texts: [(&[u8], &[u8], &str, &str); 4] = [
        ("Été".as_bytes(), "歌".as_bytes(), "Été", "歌"),
        (b"\xC9tude d\x92\xE9t\xE9s", b"f\xFCr", "Étude d’étés", "für"),
        // Alone, the lyric could be Latin-1.
        (b"\x82\xB3\x82\xAD\x82\xE7", b"\x89\xCC", "さくら", "歌"),
        (b"\x1B]0;x\x07 a\r\nb\0c", b"\x1B[2J", "]0;x  a  b", " [2J"),
    ];
    for (title, lyric, expected_title, expected_lyric) in texts {
        let song = song_of(Track::new().meta(0.0, 3, title).meta(0.0, 5, lyric));
        assert_eq!((&*song.title, &*song.texts[1].text), (expected_title, expected_lyric));
    }
}

#[test]
fn a_line_break_moves_to_the_start_of_the_next_syllable() {
    let syllables = ["a", "b\r", "c", "\n", "d", "/e"];
    let song =
        song_of(syllables.iter().fold(Track::new(), |it, text| it.meta(0.0, 5, text.as_bytes())));
    let lyrics = song.texts.iter().filter(|text| text.kind == TextKind::Lyric);
    assert_eq!(lyrics.map(|text| &text.text).collect::<Vec<_>>(), ["a", "b", "\nc", "\nd", "\ne"]);
}

#[test]
fn an_inserted_sysex_comes_first_and_every_other_byte_stays() {
    let bank = Sf2::new().sine(480, 0, 0).bytes();
    for length in [4, 5, 300, 20_000] {
        let message = [&[0xF0], &vec![1; length][..], &[0xF7]].concat();
        for name in [&b"odd"[..], b"even"] {
            let smf = |first: Track| Smf::new([first.meta(0.0, 3, name), note_at(0.0)]).bytes();
            let (before, after) = (smf(Track::new()), smf(Track::new().sysex(0.0, &message)));
            assert_eq!(insert_sysex(&before, &message).unwrap(), after);
            let rmid = |smf| fixtures::rmid(smf, &bank, Some(1));
            assert_eq!(insert_sysex(&rmid(&before), &message[1..=length]).unwrap(), rmid(&after));
        }
    }
}
