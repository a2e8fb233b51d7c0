//! Where a song's file ends, and where its music does.

use consort_tests::fixtures::{self, Smf, Track};

fn note() -> Track {
    Track::new().note(0.0, 1.0, 0, 60)
}

/// A track whose end lies at this time.
fn ending_at(track: Track, time: f64) -> Track {
    track.meta(time, 6, b"End")
}

fn length(tracks: impl Into<Vec<Track>>) -> f64 {
    fixtures::song(Smf::new(tracks).bytes()).song.length()
}

#[test]
fn a_song_that_was_saved_over_a_longer_one_plays_alone() {
    let long_track = |key| (0..9).fold(Track::new(), |it, at| it.note(at.into(), 0.5, 1, key));
    let old = Smf::new([long_track(70), long_track(72), long_track(74)]).bytes();
    let new = Smf::new([note(), note()]).bytes();
    let expected = fixtures::song(new.clone()).song;
    for cut in 1..old.len() {
        let file = fixtures::song([&new, &old[cut..]].concat());
        // Remains that start exactly at a track cannot be told from a header that counts too few.
        let warnings = usize::from(old[cut..].starts_with(b"MTrk"));
        assert!(file.song == expected && file.audible_repairs.len() == warnings, "from byte {cut}");
    }
}

#[test]
fn padding_after_the_last_track_needs_no_repair() {
    let good = Smf::new([note()]).bytes();
    for padding in [&b"\n"[..], b"\r\n", &[0x1A; 100], &[0; 511], b"Made with a sequencer"] {
        assert_eq!(fixtures::song([&good, padding].concat()).repairs, [""; 0]);
    }
}

#[test]
fn a_closing_rest_stays_and_a_far_end_does_not() {
    for (end, expected) in [(2.0, 2.0), (21.0, 21.0), (22.0, 1.0), (5000.0, 1.0), (50_000.0, 1.0)] {
        assert_eq!(length([ending_at(note(), end)]), expected);
    }
    assert_eq!(length([ending_at(note(), 2.0), ending_at(Track::new(), 50_000.0)]), 2.0);
}

#[test]
fn far_messages_that_nothing_can_hear_are_left_out() {
    for message in [&[0xB0, 123, 0][..], &[0xB0, 64, 0], &[0x80, 60, 0], &[0xC0, 1], &[0xE0, 0, 0]]
    {
        let file =
            fixtures::song(Smf::new([ending_at(note().midi(30_000.0, message), 40_000.0)]).bytes());
        assert_eq!((file.song.length(), file.song.events().len()), (1.0, 2));
        assert_eq!((file.song.texts[0].time, file.audible_repairs.len()), (1.0, 0));
    }
}

#[test]
fn a_far_controller_that_only_tidies_up_does_not_lengthen_the_song() {
    let unended = Track::new().midi(0.0, &[0x99, 38, 127]).midi(30_000.0, &[0xB9, 123, 0]);
    assert_eq!(length([unended]), 20.0);
    let pedalled = note().midi(0.5, &[0xB0, 64, 127]).midi(30_000.0, &[0xB0, 64, 0]);
    assert_eq!(length([pedalled]), 21.0);
}

#[test]
fn all_that_can_be_heard_stays_however_late() {
    let song = |track| fixtures::song(Smf::new([track]).bytes()).song;
    let second_movement = song(note().midi(300.0, &[0xC0, 5]).note(600.0, 1.0, 0, 60));
    let times: Vec<_> = second_movement.events().map(|event| event.time).collect();
    assert_eq!(times, [0.0, 1.0, 300.0, 600.0, 601.0]);
    assert_eq!(length([Track::new().note(0.0, 600.0, 0, 60)]), 600.0);
    for pedal in [64, 66] {
        assert_eq!(
            length([note().midi(0.5, &[0xB0, pedal, 127]).midi(90.0, &[0xB0, pedal, 0])]),
            90.0
        );
    }
    let unended = Track::new().midi(0.0, &[0x90, 60, 127]);
    assert_eq!(length([ending_at(unended.clone(), 5000.0)]), 20.0);
    let swell =
        (1..=10).fold(unended, |it, step| it.midi(f64::from(step) * 10.0, &[0xB0, 11, step]));
    assert_eq!(length([swell]), 100.0);
}

#[test]
fn a_pattern_follows_the_music_of_the_one_before() {
    let patterns = Smf { format: 2, ..Smf::new([ending_at(note(), 50_000.0), note()]) };
    assert_eq!(fixtures::song(patterns.bytes()).song.length(), 2.0);
}
