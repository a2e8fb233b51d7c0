//! Paths to other machines, which a song or a saved state must not lead the system to.
//!
//! Unix reads two leading slashes as one, so there a local folder can stand for a Windows share
//! on a server that is named like the top folder.
#![cfg(unix)]

use std::path::{Path, PathBuf};

use consort_library::{LoadState, Settings};
use consort_tests::loading::*;
use serde_json::{Value, json};

use crate::instance::*;

fn as_share(path: &Path) -> PathBuf {
    format!("/{}", path.display()).into()
}

fn server_of(machine: &Machine) -> String {
    format!(r"\\{}", machine.path("").iter().nth(1).unwrap().display())
}

/// A project from a user whose song, with a bank that it opens, and own bank lie on a share.
fn project(machine: &Machine) -> Value {
    let mut instance = machine.live();
    let id = instance.library.add_bank(as_share(&machine.write("a.sf2", sf2(400))));
    instance.library.set_bank_offset(id, 128);
    instance.library.load_song(as_share(&machine.path("songs/song.mid")));
    instance.wait();
    machine.beside("b.sf2", sf2(500));
    instance.send(&open_and_select(0, "SF2 ", "b.sf2", WHOLE)).wait();
    instance.hears(at(1, 0, 0), 400).hears(FIRST, 500).save()
}

#[test]
fn a_project_on_a_share_that_the_user_picked_opens_without_a_question() {
    let machine = Machine::new();
    let saved = project(&machine);
    let settings = Settings::read(&machine.environment()).unwrap();
    assert_eq!(settings.allowed_hosts, [server_of(&machine)]);
    machine.reopen(&saved).hears(at(1, 0, 0), 400).hears(FIRST, 500);

    // A server among the recent banks is in use, though it is not listed.
    machine.live().change(|settings| settings.allowed_hosts.clear());
    machine.reopen(&saved).hears(at(1, 0, 0), 400).hears(FIRST, 500);
}

#[test]
fn another_users_share_stays_listed_and_opens_once_it_is_allowed() {
    let theirs = Machine::new();
    let saved = project(&theirs);
    let mut instance = Machine::new().reopen(&saved);
    let status = instance.hears(at(1, 0, 0), BASE).hears(FIRST, BASE).library.status();
    assert_eq!(status.waiting_hosts, [server_of(&theirs)]);
    assert_eq!(
        [status.banks[0].state, status.contexts[0].bank.state],
        [LoadState::NeedsPermission; 2]
    );
    assert_eq!(instance.save(), saved);

    instance.library.allow_host(&status.waiting_hosts[0]).unwrap();
    instance.wait();
    instance.hears(at(1, 0, 0), 400).hears(FIRST, 500);
}

#[test]
fn a_saved_song_on_a_share_is_not_read_and_its_folder_is_not_searched() {
    let theirs = Machine::new();
    let mut saved = project(&theirs);
    (saved["banks"], saved["received"]) = (json!([]), json!([]));
    let mut instance = Machine::new().reopen(&saved);
    instance.send(&open_and_select(0, "SF2 ", "b.sf2", WHOLE)).wait();
    assert!(instance.hears(FIRST, BASE).library.song().is_some());

    // A song that is too large to keep is saved by its path alone.
    saved["song"]["bytes"] = Value::Null;
    let mut instance = Machine::new().reopen(&saved);
    assert!(instance.library.song().is_none() && instance.save() == saved);
    assert_eq!(instance.library.status().waiting_hosts, [server_of(&theirs)]);
    instance.library.allow_host(&server_of(&theirs)).unwrap();
    instance.wait();
    assert!(instance.library.song().is_some());
}

#[test]
fn a_song_reaches_no_automounted_host_through_parents_or_links() {
    let mut instance = Instance::offline();
    std::os::unix::fs::symlink("/", instance.machine.path("songs/root")).unwrap();
    let up = "../".repeat(20);
    let ways = ["/".to_owned(), format!("/usr/{up}"), up, "root/".to_owned()];
    for url in ways.map(|way| way + "net/localhost/a.sf2") {
        instance.send(&open(0, "SF2 ", &url)).reports(&[&url, "network shares"]);
    }
    assert!(instance.library.status().waiting_hosts.is_empty());
}
