//! Snapshots, through JSON as a project keeps them.

use std::fs;

use consort_library::{LoadState, Snapshot};
use consort_tests::loading::*;
use consort_tests::measure::assert_pitch;
use consort_tests::server::{Server, stall};
use serde_json::{Value, json};

use crate::instance::*;

/// Saved without waiting for anything.
fn project(machine: &Machine) -> Value {
    let mut instance = machine.live().with_song();
    let id = instance.library.add_bank(machine.write("home/banks/a.sf2", sf2(400)));
    instance.library.set_bank_offset(id, 128);
    machine.beside("b.sf2", sf2(500));
    machine.beside("c.sf2", sf2(600));
    instance.send(&open(0, "SF2 ", "b.sf2")).send(&open_and_select(1, "SF2 ", "c.sf2", WHOLE));
    instance.send(&select(0, WHOLE));
    for message in Dump::sine(7, 700).messages() {
        instance.send(&message);
    }
    instance.save()
}

#[test]
fn everything_comes_back_in_order_and_the_song_needs_no_file() {
    let machine = Machine::new();
    let saved = project(&machine);
    fs::remove_file(machine.path("songs/song.mid")).unwrap();
    let mut instance = machine.reopen(&saved);
    assert_eq!(instance.library.song().unwrap().song.events().len(), 2);
    assert_pitch(&instance.play_key(at(100, 0, 7), 60), 700.0);
    instance.hears(at(1, 0, 0), 400).hears(FIRST, 500).send(&close(0)).wait();
    instance.hears(FIRST, 600).library.restore(&Snapshot::default()).unwrap();
    instance.wait();
    assert_eq!(instance.hears(FIRST, BASE).library.snapshot(), Snapshot::default());
}

#[test]
fn restoring_the_present_state_reloads_nothing() {
    let machine = Machine::new();
    let mut instance = machine.reopen(&project(&machine));
    let (before, song) = (instance.library.snapshot(), instance.library.song().unwrap());
    instance.library.restore(&before).unwrap();
    assert!(!instance.hears(FIRST, 500).library.status().busy);
    assert!(std::sync::Arc::ptr_eq(&song, &instance.library.song().unwrap()));
    assert_eq!(instance.library.snapshot(), before);
}

#[test]
fn a_moved_bank_is_found_from_home_or_by_name_and_size() {
    let old = Machine::new();
    let saved = old.reopen(&project(&old)).save();
    drop(old);

    let machine = Machine::new();
    machine.write("home/banks/a.sf2", sf2(400));
    machine.reopen(&saved).hears(at(1, 0, 0), 400);

    let machine = Machine::new();
    machine.write("banks/a.sf2", sf2(450));
    let moved = machine.write("banks/deeper/A.SF2", sf2(400));
    machine.write("banks/b.sf2", sf2(500));
    let mut instance = machine.reopen(&saved);
    instance.change(|settings| settings.bank_folders.push(machine.path("banks"))).wait();
    assert_eq!(
        instance.hears(at(1, 0, 0), 400).hears(FIRST, 500).library.status().banks[0].path,
        Some(moved)
    );
}

#[test]
fn a_missing_bank_is_kept_through_a_save_and_can_be_located() {
    let old = Machine::new();
    let saved = old.reopen(&project(&old)).save();
    drop(old);
    let mut instance = Machine::new().reopen(&saved);
    let bank = instance.hears(at(1, 0, 0), BASE).library.status().banks.remove(0);
    assert!(bank.state == LoadState::Missing && bank.error.unwrap().contains("a.sf2"));
    let again = instance.save();
    assert!(again["banks"] == saved["banks"] && again["received"] == saved["received"]);

    instance.library.relocate_bank(bank.id, instance.machine.write("renamed.sf2", sf2(800)));
    instance.wait();
    instance.hears(at(1, 0, 0), 800);
}

#[test]
fn a_snapshot_keeps_a_stalled_download_but_cannot_allow_its_host() {
    let server = Server::new(|_, stream| stall(stream));
    let mut instance = Instance::live();
    instance.library.allow_host(&server.host()).unwrap();
    instance.send(&open_and_select(0, "SF2 ", &server.url("a.sf2"), WHOLE));
    instance.until(|_| server.requests().len() == 1);
    let mut saved = instance.save();
    saved["allowed_hosts"] = json!(["127.0.0.1"]);

    let status = Machine::new().reopen(&saved).library.status();
    assert!(status.contexts[0].selected && status.waiting_hosts == ["127.0.0.1"]);
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn a_damaged_or_newer_snapshot_changes_nothing() {
    let machine = Machine::new();
    let saved = project(&machine);
    let mut instance = machine.reopen(&saved);
    let faults = [
        ("/version", json!(2)),
        ("/banks/0/offset", json!(20_000)),
        ("/received/0/context/number", json!(0)),
        ("/received/0/context/select", json!("Ag==")),
        ("/received/2/dump/header/bits", json!(0)),
        ("/received/2/dump/header/frames", json!(50_001)),
    ];
    for (pointer, value) in faults {
        let mut damaged = saved.clone();
        *damaged.pointer_mut(pointer).unwrap() = value;
        assert!(
            instance.library.restore(&serde_json::from_value(damaged).unwrap()).is_err(),
            "{pointer}"
        );
    }
    instance.wait();
    instance.hears(FIRST, 500).hears(at(1, 0, 0), 400);
}
