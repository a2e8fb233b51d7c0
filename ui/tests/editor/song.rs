use consort_dsp::song::{Song, Text, TextKind};
use consort_ui::{Action, Export, FileRole, SongAction, SongInfo};
use egui::{Key, vec2};

use crate::rig::Rig;

pub fn song() -> SongInfo {
    let mut song = Song::default();
    song.push(1.0, 0, &[0x90, 60, 100]);
    song.extend_to(200.0);
    let text = |time, kind, text: &str| Text { time, kind, text: text.to_owned() };
    song.texts = vec![
        text(1.0, TextKind::Lyric, "Row, "),
        text(2.0, TextKind::Lyric, "row"),
        text(9.0, TextKind::Lyric, "\nGently"),
        text(30.0, TextKind::Marker, "Chorus"),
    ];
    SongInfo::new(&song, "/songs/boat.kar".into(), "MIDI".to_owned(), Vec::new())
}

fn loaded() -> Rig {
    let mut rig = Rig::new("Song");
    rig.change(|snapshot| snapshot.song = Some(song()));
    rig
}

#[test]
fn a_song_is_opened_before_it_can_play() {
    let mut rig = Rig::new("Mixer");
    rig.click("Play").click("Load one").type_into("Song path", "a.mid").press(Key::Enter);
    assert_eq!(rig.actions(), [Action::Open(FileRole::Song, "a.mid".into())]);
}

#[test]
fn the_transport_plays_loops_and_seeks_once_for_a_drag() {
    let mut rig = loaded();
    let quarter = vec2(rig.rect("Song position").width() / 4.0, 0.0);
    rig.click("Play").change(|snapshot| snapshot.transport.playing = true);
    rig.click("Loop").drag("Song position", quarter).click("Pause");
    use SongAction::*;
    assert_eq!(rig.actions(), [Play, Loop(true), Seek(150.0), Pause].map(Action::Song));

    rig.change(|snapshot| snapshot.transport.follows_host = true);
    assert_eq!(rig.click("Pause").click("Song position").actions(), []);
}

#[test]
fn lyrics_are_followed_by_syllable_and_a_marker_seeks() {
    let mut rig = loaded();
    assert!(rig.shows("Row, row") && rig.shows("Gently"));
    rig.change(|snapshot| snapshot.transport.position = 1.5);
    assert!(rig.texts().contains(&("Row, ".to_owned(), false)));
    assert_eq!(
        rig.click("Markers").click("Chorus").actions(),
        [Action::Song(SongAction::Seek(30.0))]
    );
}

#[test]
fn an_export_shows_its_progress_and_can_be_cancelled() {
    let mut rig = loaded();
    rig.click("Export WAV…").change(|snapshot| snapshot.export = Export::Running(0.37));
    assert!(rig.shows("37 %"));
    let expected = [Action::Browse(FileRole::Export), Action::Song(SongAction::CancelExport)];
    assert_eq!(rig.click("Cancel").actions(), expected);
}
