//! CLAP transport events inside a block.

use consort_tests::host::{Event, Host};
use consort_tests::measure::{assert_pitch, key_hz};

use crate::support::*;

/// Plays a song that holds A4 for a second, and then starts A5.
fn playing() -> Host {
    let folder = tempfile::tempdir().unwrap();
    let events: [(f64, &[u8]); 4] = [
        (0.0, &[0x90, 69, 100]),
        (1.0, &[0x80, 69, 0]),
        (2.0, &[0x90, 81, 100]),
        (3.0, &[0x80, 81, 0]),
    ];
    let song = write_song(folder.path().join("song.mid"), &events);
    let mut host = dry(clap);
    set_library(&mut host, |library| library.load_song(&song));
    host.go_live().position = Some(0);
    host
}

#[test]
fn a_tempo_change_inside_a_block_leaves_the_song_alone() {
    let mut host = playing();
    for (frame, tempo) in [(5_000, 90.0), (5_100, 140.0), (20_400, 60.0)] {
        host.at(frame, Event::Tempo(tempo));
    }
    host.set_at(5_050, "Part 5 Level", "-1").set_at(20_450, "Part 5 Level", "-2");
    let (heard, plain) = (host.render(2.5), playing().render(2.5));
    assert_pitch(&plain.slice(0.5..0.9), 440.0);
    assert!(heard.difference_db(&plain) < -120.0);
}

#[test]
fn a_jump_inside_a_block_moves_the_song_at_that_frame() {
    let delay = dry(clap).send(&[0x90, 81, 100]).render(0.1).onset().unwrap();
    let mut host = playing();
    // From the rest between the notes to 50 frames before the second.
    host.position = Some(72_000);
    let audio = host.at(200, Event::Jump(95_950)).render(0.5);
    assert_eq!(audio.onset(), Some(200 + 50 + delay));
    assert_pitch(&audio.slice(0.1..), key_hz(81));
}
