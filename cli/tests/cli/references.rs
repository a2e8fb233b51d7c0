//! Songs that load their own sounds, and `consort attach`.

use std::fs;

use consort_tests::fixtures::{Dls, ROOT_KEY, Track, Wav};
use consort_tests::loading::{Dump, WHOLE, open_and_select};
use consort_tests::measure::assert_pitch;
use consort_tests::server::Server;

use crate::shell::{Shell, assert_says};

#[test]
fn an_attached_bank_of_each_type_plays_and_moves_with_the_song() {
    let shell = Shell::new();
    shell.bank("set/100% flüte.sf2", 400);
    shell.write("set/sounds/a.dls", Dls::new().sine(500, 0, 0).bytes());
    shell.write("set/a.wav", Wav::sine(600).bytes());
    for (bank, song) in [("100% flüte.sf2", "a"), ("sounds/a.dls", "b"), ("a.wav", "c")] {
        let mut command = shell.command(&format!("attach song.mid -o set/{song}.mid"));
        assert!(command.arg(format!("set/{bank}")).output().unwrap().status.success());
    }
    fs::rename(shell.path("set"), shell.path("moved")).unwrap();
    for (song, hz) in [("a", 400.0), ("b", 500.0), ("c", 600.0)] {
        assert_pitch(&shell.dry(&format!("moved/{song}.mid")), hz);
    }
}

#[test]
fn attach_takes_an_offset_and_keeps_earlier_references() {
    let shell = Shell::new();
    shell.bank("a.sf2", 400);
    shell.bank("far/b.sf2", 500);
    let track =
        Track::new().note(0.0, 0.4, 0, ROOT_KEY).midi(0.5, &[0xB0, 0, 2]).midi(0.5, &[0xC0, 0]);
    shell.song("out/two.mid", track.note(0.5, 0.4, 0, ROOT_KEY));
    shell.run("attach out/two.mid a.sf2 -o out/two.mid");
    assert_says(
        &shell.run("attach out/two.mid far/b.sf2 --offset 2 -o out/two.mid").stdout,
        &["file:///"],
    );
    let audio = shell.dry("out/two.mid");
    assert_pitch(&audio.slice(0.1..0.4), 400.0);
    assert_pitch(&audio.slice(0.6..0.9), 500.0);
}

#[test]
fn attach_refuses_bad_input_and_writes_nothing() {
    let shell = Shell::new();
    assert_says(&shell.exits(1, "attach song.mid gone.sf2 -o a.mid").stderr, &["gone.sf2"]);
    assert_says(&shell.exits(1, "attach default.sf2 song.mid -o a.mid").stderr, &["not a song"]);
    assert_says(&shell.exits(1, "attach song.mid default.sf2 -o default.sf2").stderr, &["replace"]);
    assert_says(&shell.exits(1, "attach song.mid default.sf2 --url é -o a.mid").stderr, &["ASCII"]);
    shell.exits(2, "attach song.mid default.sf2 --offset 128 -o a.mid");
    assert_eq!(shell.list(""), ["default.sf2", "song.mid"]);
}

#[test]
fn a_download_needs_the_flag_whatever_the_settings_allow() {
    let shell = Shell::new();
    shell.bank("a.sf2", 400);
    let server = Server::of(shell.read("a.sf2"));
    shell.write("config/settings.json", r#"{"version":1,"allowed_hosts":["127.0.0.1"]}"#);
    shell.run(&format!("attach song.mid a.sf2 --url {} -o web.mid", server.url("a.sf2")));
    let ran = shell.run("render web.mid --no-effects");
    assert_says(&ran.stderr, &[&server.url("a.sf2"), "not allowed", "--allow-host"]);
    assert_pitch(&shell.audio("web.wav"), 200.0);
    assert!(server.requests().is_empty());
    assert_pitch(&shell.dry("web.mid --allow-host 127.0.0.1"), 400.0);
}

#[test]
fn a_missing_file_is_a_warning_and_bank_folders_supply_it() {
    let shell = Shell::new();
    let message = open_and_select(0, "SF2 ", r"Q:\A.SF2", WHOLE);
    shell.song("a.mid", Track::new().sysex(0.0, &message).note(0.0, 0.5, 0, ROOT_KEY));
    shell.bank("mine/a.sf2", 400);
    shell.bank("other/a.sf2", 500);
    assert_says(&shell.run("render a.mid").stderr, &[r"Q:\A.SF2", "not found"]);
    shell.write("config/settings.json", r#"{"version":1,"bank_folders":["mine"]}"#);
    assert_pitch(&shell.dry("a.mid"), 400.0);
    assert_pitch(&shell.dry("a.mid --bank-folder other"), 500.0);
}

#[test]
fn a_dump_in_a_song_plays_at_once() {
    let shell = Shell::new();
    let track =
        Dump::sine(1, 500).messages().iter().fold(Track::new(), |t, message| t.sysex(0.0, message));
    shell.song(
        "a.mid",
        track.midi(0.0, &[0xB0, 0, 100]).midi(0.0, &[0xC0, 1]).note(0.0, 0.5, 0, 60),
    );
    assert_pitch(&shell.dry("a.mid"), 500.0);
}
