//! The stack of banks, the default bank and the user's settings.

use std::fs;
use std::sync::Arc;

use consort_library::{LoadState, Settings};
use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track, rmid};
use consort_tests::loading::*;

use crate::desk::*;

#[test]
fn banks_are_added_moved_offset_and_removed() {
    let mut desk = Desk::offline();
    let a = desk.library.add_bank(desk.machine.write("a.sf2", sf2(400)));
    let b = desk.library.add_bank(desk.machine.write("b.sf2", sf2(500)));
    desk.render(0.001);
    desk.hears(FIRST, 500).hears(at(0, 0, 1), BASE_1);
    desk.library.move_bank(b, 0);
    desk.settle();
    desk.hears(FIRST, 400).library.set_bank_offset(a, 256);
    desk.settle();
    desk.hears(FIRST, 500).hears(at(2, 0, 0), 400).library.remove_bank(b);
    desk.settle();
    desk.hears(FIRST, BASE).library.use_default_bank(false);
    desk.settle();
    desk.hears_no(FIRST, BASE);
}

#[test]
fn a_songs_bank_lies_between_the_users_and_its_references_and_all_go_with_it() {
    let mut desk = Desk::live();
    let song = Smf::new([Track::new().note(0.0, 1.5, 0, ROOT_KEY)]).bytes();
    desk.library.load_song(desk.machine.beside("own.rmi", rmid(&song, &sf2(500), Some(0))));
    desk.library.add_bank(desk.machine.write("a.sf2", sf2(400)));
    desk.settle();
    let feed = desk.feed.as_mut().unwrap();
    assert!(feed.update() && !feed.update());
    assert_eq!(feed.song().unwrap().length(), 1.5);

    desk.machine.beside("b.sf2", sf2(600));
    desk.hears(FIRST, 500).send(&open_and_select(0, "SF2 ", "b.sf2", WHOLE)).settle();
    desk.library.load_song(desk.machine.path("gone.mid"));
    desk.settle();
    assert!(desk.hears(FIRST, 600).library.status().song_error.unwrap().contains("gone.mid"));

    desk.library.unload_song();
    desk.settle();
    let feed = desk.hears(FIRST, 400).feed.as_mut().unwrap();
    assert!(feed.update() && feed.song().is_none());
}

#[test]
fn the_default_bank_is_the_named_one_then_the_systems_then_the_built_in_one() {
    let machine = Machine::new();
    let mut environment = machine.environment();
    environment.named_bank = Some(machine.write("named.sf2", sf2(400)));
    let mut desk = machine.live_in(environment.clone()).with_song();
    desk.hears(FIRST, 400);

    environment.named_bank = Some(machine.path("gone.sf2"));
    let status =
        machine.live_in(environment.clone()).with_song().hears(FIRST, BASE).library.status();
    assert_eq!(status.hint, None);
    assert!(status.default_bank.unwrap().error.unwrap().contains("gone.sf2"));

    environment.system_banks.clear();
    let mut desk = machine.live_in(environment).with_song();
    assert!(desk.play(FIRST).tone_db(440.0) > -50.0);
    assert!(desk.library.status().hint.is_some());
}

#[test]
fn instances_share_one_copy_which_goes_with_the_last() {
    let machine = Machine::new();
    let desks: Vec<_> = (0..4).map(|_| machine.live()).collect();
    desks.iter().for_each(|desk| desk.library.wait());
    let sample = desks[0].sample(FIRST);
    assert!(desks.iter().all(|desk| desk.sample(FIRST).ptr_eq(&sample)));
    drop(desks);
    assert_eq!(sample.strong_count(), 0);
}

#[test]
fn offline_only_the_samples_that_notes_play_are_loaded() {
    let mut desk = Desk::offline();
    desk.hears(FIRST, BASE).choose(at(0, 0, 1));
    let is_loaded = |id| desk.sample(id).upgrade().unwrap().loaded().is_some();
    assert!(is_loaded(FIRST) && !is_loaded(at(0, 0, 1)) && !is_loaded(kit_at(0, 0)));
}

#[test]
fn a_bank_that_changes_on_disk_is_reloaded_unless_it_has_become_unreadable() {
    let mut desk = Desk::live();
    desk.library.add_bank(desk.machine.write("a.sf2", sf2(400)));
    desk.until_heard(FIRST, 400);
    desk.machine.write("a.sf2", b"half written".to_vec());
    desk.until(|desk| desk.library.status().banks[0].error.is_some());
    assert_eq!(desk.hears(FIRST, 400).library.status().banks[0].state, LoadState::Ready);
    desk.machine.write("a.sf2", Sf2::new().sine(500, 0, 0).sine(600, 0, 1).bytes());
    desk.until_heard(FIRST, 500);
}

#[test]
fn reload_reads_a_bank_that_seems_unchanged() {
    let mut desk = Desk::offline();
    let id = desk.library.add_bank(desk.machine.write("a.sf2", sf2(400)));
    desk.settle();
    let before = desk.sample(FIRST);
    desk.library.reload_bank(id);
    desk.settle();
    assert!(!desk.hears(FIRST, 400).sample(FIRST).ptr_eq(&before));
}

#[test]
fn an_idle_library_keeps_its_revision_and_its_sounds() {
    let mut desk = Desk::live();
    desk.hears(FIRST, BASE).settle();
    let (revision, sounds) = (desk.library.revision(), desk.library.sounds());
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert!(!desk.hears(FIRST, BASE).library.status().busy);
    assert!(desk.library.revision() == revision && Arc::ptr_eq(&sounds, &desk.library.sounds()));
}

#[test]
fn settings_reach_other_instances_and_recent_banks_are_kept() {
    let machine = Machine::new();
    let (mut first, mut second) = (machine.live(), machine.live());
    second.settle();
    let bank = machine.write("a.sf2", sf2(400));
    first.library.add_bank(&bank);
    first.library.add_bank(machine.path("gone.sf2"));
    first.settle();
    second.library.allow_host("banks.example").unwrap();
    first.until(|desk| desk.library.settings().allowed_hosts == ["banks.example"]);
    assert_eq!(Settings::read(&machine.environment()).unwrap().recent_banks, [bank]);
}

#[test]
fn damaged_or_newer_settings_are_reported_and_left_alone() {
    for (text, cause) in
        [("{ oops", "damaged"), (r#"{"version":2,"allowed_hosts":["a"]}"#, "newer")]
    {
        let machine = Machine::new();
        let path = machine.write("config/settings.json", text.into());
        let mut desk = machine.live().with_song();
        assert!(desk.reports(&["settings.json", cause]).library.allow_host("b").is_err());
        assert_eq!(desk.hears(FIRST, BASE).library.settings().allowed_hosts, ["b"]);
        assert_eq!(fs::read_to_string(path).unwrap(), text);
    }
}
