//! Loop marks, beats and the SMPTE offset.

use consort_dsp::song::{Loop, TimeCode};
use consort_formats::SongFile;
use consort_tests::fixtures::{self, Smf, Track};

/// A song of eight seconds.
fn read(track: Track) -> SongFile {
    fixtures::song(Smf::new([track.note(0.0, 8.0, 0, 60)]).bytes())
}

fn marked(track: Track) -> Option<Loop> {
    read(track).song.marked_loop()
}

fn markers(start: (f64, &str), end: (f64, &str)) -> Track {
    Track::new().meta(start.0, 6, start.1.as_bytes()).meta(end.0, 6, end.1.as_bytes())
}

fn controllers(messages: &[(f64, u8, u8)]) -> Track {
    messages.iter().fold(Track::new(), |track, it| track.midi(it.0, &[0xB0, it.1, it.2]))
}

#[test]
fn markers_are_read_in_their_common_spellings() {
    for (start, end) in [
        ("loopStart", "loopEnd"),
        ("LOOPSTART", "LOOPEND"),
        ("Loop Start", "Loop End"),
        ("loop_start", "loop_end"),
        ("[loop-begin]", "[end loop]"),
        ("[", "]"),
    ] {
        assert_eq!(marked(markers((1.0, start), (3.0, end))), Some(Loop::endless(1.0, 3.0)));
    }
    assert_eq!(marked(markers((1.0, "loopStart"), (3.0, "Coda"))), Some(Loop::endless(1.0, 8.0)));
    assert_eq!(marked(markers((1.0, "Verse"), (3.0, "loopEnd"))), Some(Loop::endless(0.0, 3.0)));
    assert_eq!(marked(markers((1.0, "Drum loop starts"), (3.0, "End"))), None);
    assert_eq!(marked(Track::new().meta(1.0, 5, b"loop")), None, "a lyric");
}

#[test]
fn controllers_mark_loops_with_their_counts() {
    let counted = |plays| Some(Loop { start: 1.0, end: 3.0, plays });
    assert_eq!(marked(controllers(&[(2.0, 111, 0)])), Some(Loop::endless(2.0, 8.0)));
    assert_eq!(marked(controllers(&[(1.0, 110, 0), (3.0, 111, 0)])), counted(None));
    assert_eq!(marked(controllers(&[(1.0, 116, 0), (3.0, 117, 127)])), counted(None));
    assert_eq!(marked(controllers(&[(1.0, 116, 3), (3.0, 117, 127)])), counted(Some(3)));
    let nested = [(1.0, 116, 0), (1.5, 116, 2), (2.0, 117, 127), (3.0, 117, 127)];
    assert_eq!(marked(controllers(&nested)), counted(None));
    assert_eq!(marked(controllers(&[(3.0, 117, 127)])), None);
}

#[test]
fn an_empty_or_reversed_loop_is_ignored_with_the_reason() {
    for end in [1.0, 2.0, 2.05] {
        let file = read(markers((2.0, "loopStart"), (end, "loopEnd")));
        assert_eq!(file.song.marked_loop(), None);
        assert!(file.repairs.iter().any(|it| it.contains("loop is reversed")), "{end}");
    }
}

#[test]
fn tempos_time_signatures_and_the_smpte_offset_are_kept() {
    let track = Track::new().meta(0.0, 0x54, &[0x61, 2, 3, 4, 50]).meta(0.0, 0x58, &[3, 2, 24, 8]);
    let song = read(track.meta(1.5, 0x51, &1_000_000_u32.to_be_bytes()[1..])).song;
    assert_eq!(song.smpte_offset, TimeCode::new([1, 2, 3, 4, 50]));
    let bars = [1.49, 1.5, 3.5, 4.5].map(|seconds| song.tempo_map.bar_at(seconds));
    assert_eq!(bars, [(1, 3), (2, 1), (2, 3), (3, 1)]);
}
