//! The shared cases of faults in banks and songs, each with the result that its table gives.

use consort_formats::SongFile;
use consort_tests::data;
use consort_tests::measure::{Audio, assert_near, assert_pitch};

use crate::play::*;

/// The song, and three seconds of it on its own bank or else on the sines.
fn case(name: &str) -> Option<(SongFile, Audio)> {
    let folder = data::shared("cases")?;
    let own = folder.join(format!("{name}.sf2"));
    let bank = open_bank(&if own.exists() { own } else { folder.join("sines.sf2") }).bank;
    let file = open_song(&folder.join(format!("{name}.mid")));
    let audio = perform((&bank).into(), &file.song, 3.0, false);
    Some((file, audio))
}

#[test]
fn a_cutoff_below_its_range_is_as_loud_as_one_at_its_edge() {
    let Some((_, audio)) = case("cutoff-sum-below-range") else { return };
    assert_near(audio.slice(0.2..0.45).rms_db(), audio.slice(1.2..1.45).rms_db(), 0.1);
}

#[test]
fn a_release_sample_sounds_from_the_note_off() {
    let Some((_, audio)) = case("release-sample") else { return };
    assert_near(audio.onset().unwrap() as f64 / f64::from(audio.rate), 1.1, 0.001);
}

#[test]
fn each_device_name_is_a_port() {
    let Some((_, audio)) = case("ports-by-name") else { return };
    assert_eq!(sounding(&audio.slice(0.7..1.2), &[440, 600, 800]), [600, 800]);
}

#[test]
fn neither_tracks_for_other_cards_nor_leftovers_play() {
    for name in ["emidi", "leftovers-after-the-song"] {
        let Some((file, audio)) = case(name) else { return };
        assert_eq!(sounding(&audio.slice(0.7..1.2), &[440, 600, 800]), [440], "{name}");
        assert_eq!(file.audible_repairs, [""; 0], "{name}");
    }
}

#[test]
fn a_far_end_of_track_is_not_the_end_of_the_song() {
    let Some((file, audio)) = case("far-end-of-track") else { return };
    assert_pitch(&audio.slice(0.1..0.4), 440.0);
    assert_eq!(file.song.length(), 0.5);
}

#[test]
fn a_line_end_after_the_song_needs_no_repair() {
    let Some((file, _)) = case("line-end-after-the-song") else { return };
    assert_eq!(file.repairs, [""; 0]);
}
