//! Real clicks and keys. Places are those of the window at its first size, 1200 by 780.

use std::fs;

use consort_tests::fixtures::Sf2;
use consort_tests::host;
use consort_tests::measure::assert_near;

use crate::app::{App, Place, hear, write_song};
use crate::desktop::{Desktop, is_at, rests, threads, wait_for, wait_until};
use crate::jack::{self, Jack, read_wav};

const BANKS_TAB: Place = [312, 24];
const SONG_TAB: Place = [442, 24];
const BANK_PATH: Place = [300, 107];
const EXPORT_PATH: Place = [300, 633];
const MUTE_1: Place = [1070, 94];
const MIXER_TAB: Place = [248, 24];
const LOCK_1: Place = [82, 94];
const NEXT_PRESET: Place = [512, 608];
const KEY_A4: Place = [670, 732];

#[test]
fn clicks_change_what_midi_plays_through_jack_and_the_set_up_comes_back() {
    let Some(desktop) = Desktop::start() else { return };
    let Some(jack) = Jack::start(&desktop) else { return };
    desktop.write("first.sf2", Sf2::new().sine(500, 0, 0).sine(700, 0, 1).bytes());
    desktop.write("second.sf2", Sf2::new().sine(800, 0, 1).bytes());
    let _player = jack.player();
    let connect =
        || wait_for("the MIDI port", || desktop.run("jack_connect player:out consort:midi_input"));

    let app = App::start(&desktop, &["--bank", "first.sf2"]);
    connect();
    hear(&jack, 500.0);
    app.click(NEXT_PRESET);
    hear(&jack, 700.0);
    app.click(MUTE_1);
    wait_until("silence", || jack.record().rms_db() < -80.0);
    app.click(MUTE_1).click(BANKS_TAB).enter(BANK_PATH, "second.sf2");
    hear(&jack, 700.0);
    app.click(MIXER_TAB).click(LOCK_1);
    hear(&jack, 800.0);
    app.end();

    let app = App::start(&desktop, &[]);
    connect();
    hear(&jack, 800.0);
    app.end();
}

#[test]
fn with_no_flags_it_connects_a_keyboard_and_plays_from_the_mouse_and_the_keys() {
    let Some(desktop) = Desktop::start() else { return };
    let Some(jack) = Jack::start(&desktop) else { return };
    let app = App::start(&desktop, &[]);
    wait_until("the editor to rest", rests(app.process.0.id(), 1.0));
    jack.with_keyboard(|| {
        let connections = || desktop.run("jack_lsp -c consort:midi_input").unwrap_or_default();
        wait_until("the keyboard", || connections().contains("keyboard:out"));
    });
    app.point(KEY_A4).input("mousedown 1");
    hear(&jack, 440.0);
    app.input("mouseup 1").input("key x").input("keydown h");
    hear(&jack, 880.0);
    app.input("keyup h");
    wait_until("silence", || jack.record().rms_db() < -80.0);
    app.end();
}

#[test]
fn a_song_on_the_command_line_plays_and_is_exported() {
    let Some(desktop) = Desktop::start() else { return };
    let Some(jack) = Jack::start(&desktop) else { return };
    write_song(&desktop, 40.0);
    let app = App::start(&desktop, &["song.mid"]);
    hear(&jack, 440.0);
    app.click(SONG_TAB).enter(EXPORT_PATH, "out.wav");
    wait_until("the export", || desktop.path("out.wav").exists());
    let audio = read_wav(&desktop, "out.wav");
    assert!(audio.rate == jack::RATE && is_at(&audio, 440.0));
    assert_near(audio.slice(39.0..39.9).rms_db(), audio.slice(1.0..1.9).rms_db(), 1.0);

    let default_bank = fs::read(desktop.path("default.sf2")).unwrap();
    app.enter(EXPORT_PATH, "default.sf2");
    wait_until("nothing to be running", || {
        threads(app.process.0.id()).iter().all(|(name, _)| name != "consort-export")
    });
    app.end();
    assert!(
        fs::read(desktop.path("default.sf2")).unwrap() == default_bank,
        "a typed path replaces no file"
    );
}

#[test]
fn it_opens_and_says_so_with_no_audio_device_a_missing_song_and_a_damaged_set_up() {
    let Some(desktop) = Desktop::start() else { return };
    fs::create_dir(desktop.path("config")).unwrap();
    desktop.write("config/standalone.json", b"{ torn".to_vec());
    let app = App::start(&desktop, &["absent.mid"]);
    let said = || fs::read_to_string(desktop.path("stderr")).unwrap();
    wait_until("the warning", || said().contains("absent.mid"));
    assert!(app.end().contains("No audio device was found"));
    assert_eq!(fs::read(desktop.path("config/standalone.refused.json")).unwrap(), b"{ torn");
}

#[test]
fn bad_usage_and_a_missing_display_end_it_with_a_reason() {
    let Some(desktop) = Desktop::start() else { return };
    let run = |arguments: &[&str]| {
        let mut command = desktop.command(host::bundle("Consort"));
        let output = command.args(arguments).env_remove("DISPLAY").output().unwrap();
        let text = [output.stdout, output.stderr].concat();
        (output.status.code(), String::from_utf8_lossy(&text).into_owned())
    };
    for (arguments, code, words) in [
        (&["--help"][..], 0, "--midi-input"),
        (&["--loud", "yes"], 2, "--loud"),
        (&["--backend", "jack"], 1, "JACK"),
        (&["--backend", "dummy"], 1, "could not open its window"),
    ] {
        let (status, text) = run(arguments);
        assert!(status == Some(code) && text.contains(words), "{arguments:?}: {status:?} {text}");
    }
}
