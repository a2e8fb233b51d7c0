//! Saved state: total recall, moved banks, and states that must be refused.

use std::fs;
use std::time::{Duration, Instant};

use consort_tests::host::{Host, Setup, State};
use consort_tests::measure::{assert_near, assert_pitch, cents, key_hz};
use serde_json::json;

use crate::support::*;

/// Parameters, controllers, an RPN, GS set-up and a scale tuning, all of which can be heard.
fn arrange(host: &mut Host) {
    host.set("Part 1 Program", "5").set("Part 1 Level", "-6").set("Part 2 Transpose", "12");
    host.set("Reverb Type", "Plate").render(0.01);
    host.send(&[0xC0, 20]).send(&[0xB0, 7, 60]).send(&[0xB0, 10, 20]).send(&[0xB0, 93, 50]);
    rpn(host, 0, 2, 64 + 2);
    // Part 3 becomes drums, and part 2 has its A raised by 30 cents.
    host.send(&gs(0x12, [0x40, 0x13, 0x15], &[2])).send(&gs(0x12, [0x40, 0x12, 0x49], &[64 + 30]));
    host.render(0.01);
}

#[track_caller]
fn assert_arranged(host: &mut Host) {
    host.set("Effects", "Off");
    assert_pitch(&note(host, 0), program_hz(20 + 20));
    assert_pitch(&note(host, 1), key_hz(81.3));
    assert_pitch(&note(host, 2), KIT_HZ);
    assert_eq!([host.shown("Part 1 Level"), host.shown("Reverb Type")], ["-6.00 dB", "Plate"]);
}

fn arranged(open: Open) -> Host {
    let mut host = open(Setup::default());
    arrange(&mut host);
    host
}

#[test]
fn a_reopened_project_sounds_as_it_did_in_either_format() {
    for (first, second) in [(clap as Open, vst3 as Open), (vst3, clap)] {
        let mut saved = arranged(first);
        let mut reopened = second(Setup::default());
        reopened.load(&saved.save());
        for host in [&mut saved, &mut reopened] {
            host.render(0.5);
            host.plugin.reset();
        }
        let chord = |host: &mut Host| {
            host.send(&[0x90, 69, 100]).send(&[0x91, 69, 100]).send(&[0x92, 40, 100]).render(0.5)
        };
        assert!(chord(&mut reopened).difference_db(&chord(&mut saved)) < -100.0);
        reopened.plugin.reset();
        assert_arranged(&mut reopened);
    }
}

#[test]
fn a_state_loads_into_a_running_instance_without_allocation() {
    for open in FORMATS {
        let state = arranged(open).save();
        let mut host = open(Setup::default());
        host.go_live().set("Part 1 Program", "99").send(&[0xC1, 9]).render(0.1);
        host.load(&state).render(0.1);
        assert_arranged(host.load(&state));
    }
}

#[test]
fn a_state_survives_a_save_with_no_block_between() {
    for open in FORMATS {
        let state = arranged(open).save();
        let mut host = open(Setup::default());
        assert!(host.load(&state).save() == state);
        host.render(0.1);
        assert!(host.save() == state);
    }
}

#[test]
fn a_program_chosen_just_after_loading_acts() {
    let mut host = clap(Setup::default());
    host.load(&arranged(clap).save()).set("Part 1 Program", "1").set("Effects", "Off");
    assert_pitch(&note(&mut host, 0), key_hz(71));
}

#[test]
fn a_reset_or_a_new_rate_silences_notes_and_keeps_the_rest() {
    let changes: [fn(&mut Host); 2] = [
        |host| host.plugin.reset(),
        |host| host.restart(Setup { rate: 44_100, offline: false, ..Setup::default() }),
    ];
    for open in FORMATS {
        for change in changes {
            let mut host = arranged(open);
            host.go_live().send(&[0x90, 60, 100]).render(0.2);
            change(&mut host);
            assert_eq!(host.render(0.2).onset(), None);
            assert_arranged(&mut host);
        }
    }
}

#[test]
fn the_state_of_version_1_still_loads() {
    for open in FORMATS {
        let mut host = open(Setup::default());
        assert!(host.plugin.load(include_bytes!("state-1.json")));
        assert_arranged(&mut host);
    }
}

#[test]
fn parameter_ids_are_those_of_version_1() {
    let ids = |state: State| Vec::from_iter(state.params.as_object().unwrap().keys().cloned());
    let now = ids(clap(Setup::default()).save());
    assert!(ids(State::parse(include_bytes!("state-1.json"))).iter().all(|id| now.contains(id)));
}

#[test]
fn a_damaged_or_newer_state_is_refused_changes_no_sound_and_is_saved_again_as_it_came() {
    for open in FORMATS {
        let other = open(Setup::default()).save();
        let changed = |field: &str, value| {
            let mut state = other.clone();
            state.session[field] = value;
            state.to_bytes()
        };
        let whole = other.to_bytes();
        let mut newer_library = other.session["library"].clone();
        newer_library["version"] = json!(1000);
        let bad = [
            changed("version", json!(1000)),
            changed("library", newer_library),
            changed("midi", json!("text")),
            changed("selected", json!([])),
            json!({ "version": "", "params": other.params, "fields": {} }).to_string().into_bytes(),
            whole[..whole.len() / 2].to_vec(),
            b"\x00\xFF not JSON".to_vec(),
        ];
        let mut host = arranged(open);
        let before = host.save();
        for (case, state) in bad.iter().enumerate() {
            assert!(!host.plugin.load(state), "case {case}");
            host.go_live().send(&[0x9F, 60, 1]).send(&[0xBF, 120, 0]).render(0.01);
            assert!(host.plugin.save() == *state && host.plugin.save() == *state, "case {case}");
        }
        assert_arranged(&mut host);
        assert!(host.load(&before).save() == before);
        // An empty state holds nothing to keep.
        assert!(!host.plugin.load(&[]));
        assert!(host.save() == before);
    }
}

#[test]
fn the_bank_stack_comes_back_with_its_offsets() {
    let folder = tempfile::tempdir().unwrap();
    let banks = [("low.sf2", 100.0), ("top.sf2", 200.0), ("offset.sf2", 300.0)];
    let [low, top, offset] = banks.map(|(name, cents)| write_bank(folder.path().join(name), cents));
    for open in FORMATS {
        let mut first = open(Setup::default());
        set_library(&mut first, |library| {
            library.add_bank(&low);
            library.add_bank(&top);
            library.set_bank_offset(library.add_bank(&offset), 3 * 128);
        });
        let mut host = open(Setup::default());
        host.load(&first.save()).set("Effects", "Off");
        assert_pitch(&note(&mut host, 0), hz(200.0));
        assert_pitch(&note(host.set("Part 1 Bank", "3"), 0), hz(300.0));
    }
}

#[test]
fn a_moved_bank_is_found_in_the_users_folders() {
    for (open, name) in FORMATS.into_iter().zip(["moved-clap.sf2", "moved-vst3.sf2"]) {
        let state = state_with_moved_bank(name, 500.0);
        assert_pitch(&note(open(Setup::default()).load(&state), 0), hz(500.0));
    }
}

#[test]
fn a_missing_bank_keeps_its_reference_and_every_setting_through_a_save() {
    for open in FORMATS {
        let folder = tempfile::tempdir().unwrap();
        let (bank, away) = (folder.path().join("missing.sf2"), folder.path().join("away"));
        write_bank(&bank, 500.0);
        let mut first = dry(open);
        set_library(&mut first, |library| _ = library.add_bank(&bank));
        first.send(&[0xC0, 20]).render(0.01);
        let state = first.save();
        drop(first);

        fs::rename(&bank, &away).unwrap();
        let mut without = open(Setup::default());
        assert_pitch(&note(without.load(&state), 0), program_hz(20));
        let state = without.save();

        fs::rename(&away, &bank).unwrap();
        assert_pitch(&note(open(Setup::default()).load(&state), 0), hz(700.0));
    }
}

#[test]
fn a_bank_that_changes_on_disk_is_reloaded_while_the_host_plays() {
    let folder = tempfile::tempdir().unwrap();
    let bank = write_bank(folder.path().join("edited.sf2"), 100.0);
    let mut host = dry(clap);
    set_library(&mut host, |library| _ = library.add_bank(&bank));
    assert_pitch(&note(host.go_live(), 0), hz(100.0));

    write_bank(&bank, 400.0);
    let deadline = Instant::now() + Duration::from_secs(30);
    let mut heard = 100.0;
    while heard < 250.0 && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(200));
        let audio = note(&mut host, 0);
        // The new samples may still be on their way.
        if audio.rms_db() > -60.0 {
            heard = cents(audio.pitch(), 440.0);
        }
    }
    assert_near(heard, 400.0, 1.0);
}
