//! Jazz-Soft's test files, each of which says in its text what must happen, and Debian's songs.

use std::fs::File;

use consort_dsp::song::{Song, TextKind};
use consort_formats::read_song;
use consort_tests::data;
use consort_tests::fixtures::{self, Sf2};
use consort_tests::measure::{assert_near, assert_pitch, key_hz};

use crate::play::*;

const C_MAJOR: [u8; 8] = [60, 62, 64, 65, 67, 69, 71, 72];

fn open(name: &str) -> Option<Song> {
    Some(open_song(&data::shared(format!("test-midi-files/test-{name}.mid"))?).song)
}

/// The time, the channel and the key of each note.
fn notes(song: &Song) -> Vec<(f64, u8, u8)> {
    let notes = song.events().filter_map(|event| match *event.bytes {
        [status @ 0x90..0xA0, key, 1..128] => Some((event.time, status & 15, key)),
        _ => None,
    });
    notes.collect()
}

#[test]
fn every_song_is_read_and_only_the_faulty_ones_are_repaired() {
    let Some(folder) = data::shared("test-midi-files") else { return };
    for path in data::files(&folder, "mid") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is = |kinds: &[&str]| kinds.iter().any(|kind| name.contains(kind));
        match read_song(File::open(&path).unwrap()) {
            Ok(file) => {
                let faulty = is(&["illegal", "corrupt", "2-tracks-type-0"]) && !is(&["extra-byte"]);
                assert_eq!(file.repairs.len(), usize::from(faulty), "{name}");
                assert!(!is(&["empty-file", "not-a-midi"]), "{name}");
            }
            Err(error) => assert!(is(&["empty-file", "not-a-midi"]), "{name}: {error}"),
        }
    }
}

#[test]
fn every_file_that_promises_a_c_major_scale_plays_one() {
    let Some(folder) = data::shared("test-midi-files") else { return };
    let bank = fixtures::bank(Sf2::new().sine(440, 0, 0).bytes()).bank;
    let kinds = ["c-major", "corrupt", "illegal", "non-midi", "running", "smpte", "vlq"];
    let mut paths = data::files(&folder, "mid");
    paths.retain(|path| {
        kinds.iter().any(|kind| path.to_str().unwrap().contains(&format!("test-{kind}")))
    });
    assert_eq!(paths.len(), 24);
    for path in paths {
        let audio = perform((&bank).into(), &open_song(&path).song, 4.0, false);
        for (note, key) in audio.windows(0.5).zip(C_MAJOR) {
            assert_pitch(&note.slice(0.1..0.2), key_hz(key));
        }
    }
}

#[test]
fn two_tracks_play_together_except_in_format_2() {
    for (format, second_start) in [(0, 0.5), (1, 0.5), (2, 5.0)] {
        let Some(song) = open(&format!("2-tracks-type-{format}")) else { return };
        let notes = notes(&song);
        let start = |channel| notes.iter().find(|note| note.1 == channel).unwrap().0;
        assert_eq!((notes.len(), start(0), start(1)), (16, 0.5, second_start));
    }
}

#[test]
fn chords_are_the_same_however_they_are_spread_over_tracks() {
    for variant in 0..4 {
        let Some(song) = open(&format!("multichannel-chords-{variant}")) else { return };
        let notes = notes(&song);
        let chords = notes.chunk_by(|a, b| a.0 == b.0);
        let roots =
            chords.map(|chord| (chord.len(), chord.iter().map(|note| note.2).min().unwrap()));
        assert_eq!(roots.collect::<Vec<_>>(), C_MAJOR.map(|root| (3, root)));
    }
}

#[test]
fn silence_lasts_to_the_end_of_the_track() {
    let silences = ["all-notes-off", "end-of-track", "text-metaevent"];
    let silences = silences.map(|name| (format!("silence-{name}"), 5.0, 0));
    let others = [("track-length".into(), 1.5, 1), ("empty".into(), 0.0, 0)];
    for (name, length, count) in silences.into_iter().chain(others) {
        let Some(song) = open(&name) else { return };
        assert_near(song.length(), length, 1e-9);
        assert_eq!(notes(&song).len(), count);
    }
}

#[test]
fn a_kar_file_gives_its_title_and_lines() {
    let Some(song) = open("karaoke-kar") else { return };
    let lyrics = song.texts.iter().filter(|text| text.kind == TextKind::Lyric);
    let lyrics: String = lyrics.map(|text| &*text.text).collect();
    assert_eq!(song.title, "Mary Was A Little Lame");
    assert!(lyrics.starts_with("\nMary was a little lame,\nLittle lame,\n"), "{lyrics:?}");
}

#[test]
fn debians_songs_and_banks_need_no_repair() {
    for path in data::songs().unwrap_or_default() {
        let file = open_song(&path);
        assert!(file.repairs.is_empty() && !notes(&file.song).is_empty(), "{path:?}");
    }
    let banks = [data::timgm6mb(), data::fluid_gm(), data::fluid_gs(), data::fluid_mono_sf3()];
    for path in banks.into_iter().flatten() {
        assert_eq!(open_bank(&path).repairs, [""; 0], "{path:?}");
    }
}
