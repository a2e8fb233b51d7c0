//! The stack of banks, the default bank and the user's settings.

use std::fs;
use std::sync::Arc;

use consort_library::{LoadState, Settings};
use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track, rmid};
use consort_tests::loading::*;

use crate::instance::*;

#[test]
fn banks_are_added_moved_offset_and_removed() {
    let mut instance = Instance::offline();
    let a = instance.library.add_bank(instance.machine.write("a.sf2", sf2(400)));
    let b = instance.library.add_bank(instance.machine.write("b.sf2", sf2(500)));
    instance.render(0.001);
    instance.hears(FIRST, 500).hears(at(0, 0, 1), BASE_1);
    instance.library.move_bank(b, 0);
    instance.wait();
    instance.hears(FIRST, 400).library.set_bank_offset(a, 256);
    instance.wait();
    instance.hears(FIRST, 500).hears(at(2, 0, 0), 400).library.remove_bank(b);
    instance.wait();
    instance.hears(FIRST, BASE).library.use_default_bank(false);
    instance.wait();
    instance.hears_no(FIRST, BASE);
}

#[test]
fn a_songs_bank_lies_between_the_users_and_its_references_and_all_go_with_it() {
    let mut instance = Instance::live();
    let song = Smf::new([Track::new().note(0.0, 1.5, 0, ROOT_KEY)]).bytes();
    instance.library.load_song(instance.machine.beside("own.rmi", rmid(&song, &sf2(500), Some(0))));
    instance.library.add_bank(instance.machine.write("a.sf2", sf2(400)));
    instance.wait();
    let feed = instance.feed.as_mut().unwrap();
    assert!(feed.update() && !feed.update());
    assert_eq!(feed.song().unwrap().length(), 1.5);

    instance.machine.beside("b.sf2", sf2(600));
    instance.hears(FIRST, 500).send(&open_and_select(0, "SF2 ", "b.sf2", WHOLE)).wait();
    instance.library.load_song(instance.machine.path("gone.mid"));
    instance.wait();
    assert!(instance.hears(FIRST, 600).library.status().song_error.unwrap().contains("gone.mid"));

    instance.library.unload_song();
    instance.wait();
    let feed = instance.hears(FIRST, 400).feed.as_mut().unwrap();
    assert!(feed.update() && feed.song().is_none());
}

#[test]
fn the_default_bank_is_the_named_one_then_the_systems_then_the_built_in_one() {
    let machine = Machine::new();
    let mut environment = machine.environment();
    environment.named_bank = Some(machine.write("named.sf2", sf2(400)));
    let mut instance = machine.live_in(environment.clone()).with_song();
    instance.hears(FIRST, 400);

    environment.named_bank = Some(machine.path("gone.sf2"));
    let status =
        machine.live_in(environment.clone()).with_song().hears(FIRST, BASE).library.status();
    assert_eq!(status.hint, None);
    assert!(status.default_bank.unwrap().error.unwrap().contains("gone.sf2"));

    environment.system_banks.clear();
    let mut instance = machine.live_in(environment).with_song();
    assert!(instance.play(FIRST).tone_db(440.0) > -50.0);
    assert!(instance.library.status().hint.is_some());
}

#[test]
fn instances_share_one_copy_which_goes_with_the_last() {
    let machine = Machine::new();
    let instances: Vec<_> = (0..4).map(|_| machine.live()).collect();
    instances.iter().for_each(|instance| instance.library.wait());
    let sample = instances[0].sample(FIRST);
    assert!(instances.iter().all(|instance| instance.sample(FIRST).ptr_eq(&sample)));
    drop(instances);
    Instance::offline().until(|_| sample.strong_count() == 0);
}

#[test]
fn offline_only_the_samples_that_notes_play_are_loaded() {
    let mut instance = Instance::offline();
    instance.hears(FIRST, BASE).choose(at(0, 0, 1));
    let is_loaded = |id| instance.sample(id).upgrade().unwrap().loaded().is_some();
    assert!(is_loaded(FIRST) && !is_loaded(at(0, 0, 1)) && !is_loaded(kit_at(0, 0)));
}

#[test]
fn a_bank_that_changes_on_disk_is_reloaded_unless_it_has_become_unreadable() {
    let mut instance = Instance::live();
    instance.library.add_bank(instance.machine.write("a.sf2", sf2(400)));
    instance.until_heard(FIRST, 400);
    instance.machine.write("a.sf2", b"half written".to_vec());
    instance.until(|instance| instance.library.status().banks[0].error.is_some());
    assert_eq!(instance.hears(FIRST, 400).library.status().banks[0].state, LoadState::Ready);
    instance.machine.write("a.sf2", Sf2::new().sine(500, 0, 0).sine(600, 0, 1).bytes());
    instance.until_heard(FIRST, 500);
}

#[test]
fn reload_reads_a_bank_that_seems_unchanged() {
    let mut instance = Instance::offline();
    let id = instance.library.add_bank(instance.machine.write("a.sf2", sf2(400)));
    instance.wait();
    let before = instance.sample(FIRST);
    instance.library.reload_bank(id);
    instance.wait();
    assert!(!instance.hears(FIRST, 400).sample(FIRST).ptr_eq(&before));
}

#[test]
fn an_idle_library_keeps_its_revision_and_its_sounds() {
    let mut instance = Instance::live();
    instance.hears(FIRST, BASE).wait();
    let (revision, sounds) = (instance.library.revision(), instance.library.sounds());
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert!(!instance.hears(FIRST, BASE).library.status().busy);
    assert!(
        instance.library.revision() == revision && Arc::ptr_eq(&sounds, &instance.library.sounds())
    );
}

#[test]
fn settings_reach_other_instances_and_recent_banks_are_kept() {
    let machine = Machine::new();
    let (mut first, mut second) = (machine.live(), machine.live());
    second.wait();
    let bank = machine.write("a.sf2", sf2(400));
    first.library.add_bank(&bank);
    first.library.add_bank(machine.path("gone.sf2"));
    first.wait();
    second.library.allow_host("banks.example").unwrap();
    first.until(|instance| instance.library.settings().allowed_hosts == ["banks.example"]);
    assert_eq!(Settings::read(&machine.environment()).unwrap().recent_banks, [bank]);
}

#[test]
fn damaged_or_newer_settings_are_reported_and_left_alone() {
    for (text, cause) in
        [("{ oops", "damaged"), (r#"{"version":2,"allowed_hosts":["a"]}"#, "newer")]
    {
        let machine = Machine::new();
        let path = machine.write("config/settings.json", text.into());
        let mut instance = machine.live().with_song();
        assert!(instance.reports(&["settings.json", cause]).library.allow_host("b").is_err());
        assert_eq!(instance.hears(FIRST, BASE).library.settings().allowed_hosts, ["b"]);
        assert_eq!(fs::read_to_string(path).unwrap(), text);
    }
}
