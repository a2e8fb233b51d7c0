//! Undo, and set-up files.

use std::{fs, thread};

use consort_tests::fixtures::{Smf, Track};
use consort_tests::measure::assert_pitch;
use consort_ui::FileRole;
use nice_plug::prelude::PluginApi;

use super::instance::{Home, Instance};
use super::user::User;
use crate::editor::actions;
use crate::editor::files::{Overwrite, open_file};

#[test]
fn a_removed_bank_a_reset_and_a_choice_are_undone_and_redone() {
    let mut user = User::new();
    user.instance.send([0xC0, 1, 0]);
    assert_eq!(user.drop_file("strings.sf2").pitch(0), 750.0);
    assert_eq!(user.click("Banks").click("Remove Test bank").pitch(0), 660.0);
    assert_eq!(user.click("Effects").click("Reset").pitch(0), 440.0);
    assert_eq!(user.click("Instrument").click("Next preset").pitch(0), 660.0);
    for (button, hz) in [
        ("Undo", 440.0),
        ("Undo", 660.0),
        ("Undo", 750.0),
        ("Undo", 660.0),
        ("Redo", 750.0),
        ("Redo", 660.0),
        ("Redo", 440.0),
    ] {
        assert_eq!(user.click(button).pitch(0), hz);
    }
}

#[test]
fn a_set_up_is_saved_cleared_and_dropped_back_with_the_bank_that_lies_beside_it() {
    let mut user = User::new();
    let home = user.instance.home.clone();
    user.drop_file("winds.sf2").click("Oboe").set("Part 1 Transpose", "-12");
    user.click("Set-up menu").click("New set-up path").enter(home.path("mine").to_str().unwrap());
    user.until("the file", |_| home.path("mine.consort").exists());
    assert_eq!(user.click("Set-up menu").click("Init").pitch(0), 440.0);

    fs::create_dir(home.path("sent")).unwrap();
    for name in ["mine.consort", "winds.sf2"] {
        fs::rename(home.path(name), home.path("sent").join(name)).unwrap();
    }
    assert_eq!(user.drop_file("sent/mine.consort").pitch(0), 600.0);
    assert_eq!(user.click("Undo").pitch(0), 440.0);
}

#[test]
fn a_set_up_that_cannot_be_used_says_why_and_changes_nothing() {
    let instance = Instance::new(&Home::new(), PluginApi::Clap);
    instance.open(FileRole::NewSetUp, "good.consort").unwrap();
    let good = fs::read_to_string(instance.home.path("good.consort")).unwrap();
    instance.open(FileRole::Bank, "winds.sf2").unwrap();
    instance.editor.shared.library.wait();
    let state = instance.state();
    for (text, cause) in [
        (good[..good.len() / 2].to_owned(), "damaged"),
        ("[]".to_owned(), "not a Consort set-up"),
        (good.replace("\"consort_set_up\": 1", "\"consort_set_up\": 2"), "newer"),
        (good.replace("\"gain\": 0.0", "\"gain\": 1e60"), "the gain is out of range"),
        (good.replace("\"kind\": null", "\"kind\": 250"), "an unknown effect type"),
        (good.replace("\"values\": {}", "\"values\": 7"), "damaged"),
    ] {
        instance.home.write("bad.consort", text);
        let error = instance.open(FileRole::SetUp, "bad.consort").unwrap_err();
        assert!(error.contains("bad.consort") && error.contains(cause), "{error}");
        assert!(instance.state() == state);
    }
}

/// The file has part 1 on all channels, an octave down, holding program 2 of `winds.sf2`.
#[test]
fn a_set_up_of_version_1_opens() {
    let mut instance = Instance::new(&Home::new(), PluginApi::Standalone);
    instance
        .home
        .write("old.consort", include_bytes!("../../../../tests/tests/plugin/set-up-1.consort"));
    instance.open(FileRole::SetUp, "old.consort").unwrap();
    instance.settle();
    assert_pitch(&instance.note(5, 69), 600.0);
}

#[test]
fn a_path_that_fails_stays_in_its_field_and_its_error_goes_with_the_next_success() {
    let mut user = User::new();
    let path = user.instance.home.path("winds.sf").to_str().unwrap().to_owned();
    user.click("Banks").click("Bank path").enter(&path).sees("no such file");
    assert!(user.texts().contains(&path));
    user.click("Bank path").enter("2").until("the error to go", |user| {
        user.texts().iter().all(|text| !text.contains("no such file"))
    });
    assert_eq!(user.sees("or type its path").sees("2 presets").pitch(0), 800.0);
}

#[test]
fn an_export_gets_its_extension_and_never_replaces_a_file_for_it() {
    let mut user = User::new();
    let home = user.instance.home.clone();
    home.write("song.mid", Smf::new([Track::new().note(0.0, 0.2, 0, 69)]).bytes());
    user.drop_file("song.mid").instance.open(FileRole::Export, "take 1.5").unwrap();
    user.until("the export", |_| home.path("take 1.5.wav").exists());
    assert!(user.instance.open(FileRole::Export, "take 1.5").unwrap_err().contains("exists"));
}

#[test]
fn songs_that_are_listed_while_the_window_draws_can_be_undone() {
    let instance = Instance::new(&Home::new(), PluginApi::Standalone);
    let (editor, folder) = (&*instance.editor, instance.home.path(""));
    (0..300).for_each(|number| instance.home.write(&format!("{number}.mid"), ""));
    thread::scope(|scope| {
        let list = || open_file(editor, FileRole::Playlist, &folder, Overwrite::Refuse).unwrap();
        let listing = scope.spawn(list);
        while !listing.is_finished() {
            editor.end_step();
        }
    });
    assert_eq!(editor.playlist.lock().songs.len(), 300);
    actions::undo(editor);
    assert_eq!(editor.playlist.lock().songs.len(), 0);
}

#[test]
fn an_mpe_keyboard_keeps_its_zone_when_a_set_up_is_loaded() {
    let mut instance = Instance::new(&Home::new(), PluginApi::Standalone);
    instance.send([0xC0, 1, 0]).settle();
    instance.open(FileRole::NewSetUp, "organ.consort").unwrap();
    instance.send([0xB0, 101, 0]).send([0xB0, 100, 6]).send([0xB0, 6, 15]);
    instance.send([0xC0, 0, 0]).send([0xE3, 0, 0]).settle();
    instance.open(FileRole::SetUp, "organ.consort").unwrap();
    instance.settle();
    assert_pitch(&instance.note(3, 69), 660.0);
    assert_pitch(&instance.send([0xE3, 0, 80]).note(3, 69), 1320.0);
}

#[test]
fn a_set_up_with_every_control_at_either_end_opens_again() {
    let instance = Instance::new(&Home::new(), PluginApi::Clap);
    let params = &instance.editor.shared.params;
    let set_all = |to| params.set_up_ids().for_each(|id| params.control(id).set_position(to));
    // The lowest position of many controls is "Song", and their least value lies just above it.
    for position in [0.0, 0.011, 1.0] {
        set_all(position);
        instance.open(FileRole::NewSetUp, "ends.consort").unwrap();
        let saved = params.controls(true);
        set_all(0.5);
        instance.open(FileRole::SetUp, "ends.consort").unwrap();
        assert_eq!(params.controls(true).gain, saved.gain);
    }
}
