use consort_tests::fixtures::{Dls, ROOT_KEY, Smf, Track, dls::DRUM, rmid};
use consort_tests::loading::{WHOLE, open, open_and_select};
use consort_tests::server::Server;
use serde_json::{Value, json};

use crate::shell::{Shell, assert_says};

fn json_of(shell: &Shell, file: &str) -> Value {
    serde_json::from_str(&shell.run(&format!("info {file} --json")).stdout).unwrap()
}

#[test]
fn a_bank_lists_its_presets_in_order() {
    let shell = Shell::new();
    shell.write("a.dls", Dls::new().sine(400, DRUM, 8).sine(400, 3 << 8 | 4, 5).bytes());
    let info = json_of(&shell, "a.dls");
    assert_eq!((&info["kind"], &info["format"]), (&json!("bank"), &json!("DLS")));
    let address = |index: usize| {
        json!(
            ["drum", "bank_msb", "bank_lsb", "program"].map(|field| &info["presets"][index][field])
        )
    };
    assert_eq!([address(0), address(1)], [json!([false, 3, 4, 5]), json!([true, 0, 0, 8])]);
    assert_says(&shell.run("info a.dls").stdout, &["DLS", "3:4            6", "kit 9"]);
}

#[test]
fn a_song_lists_its_length_standard_parts_bank_and_repairs() {
    let shell = Shell::new();
    let track = (Track::new().meta(0.0, 3, b"Tune\x1B[2J"))
        .sysex(0.0, &[0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7])
        .midi(0.0, &[0xC2, 40])
        .note(0.0, 1.0, 2, ROOT_KEY)
        .note(1.0, 61.5, 2, ROOT_KEY);
    let bytes = Smf::new([track]).bytes();
    shell.write("a.rmi", rmid(&bytes[..bytes.len() - 4], &shell.read("default.sf2"), Some(0)));
    let info = json_of(&shell, "a.rmi");
    let fields = [
        "/kind",
        "/format",
        "/seconds",
        "/standard",
        "/parts/0/part",
        "/parts/0/notes",
        "/parts/0/presets/0/program",
        "/bank/format",
    ];
    assert_eq!(
        json!(fields.map(|field| info.pointer(field))),
        json!(["song", "RMID", 62.5, "XG", 3, 2, 40, "SF2"])
    );
    let text = shell.run("info a.rmi").stdout;
    assert_says(
        &text,
        &["Tune", "1:02.5", "XG", "41  Violin", info["repairs"][0].as_str().unwrap()],
    );
    assert!(!text.contains('\x1B'));
}

#[test]
fn references_are_listed_with_whether_they_resolve_and_nothing_is_downloaded() {
    let (shell, server) = (Shell::new(), Server::of(Vec::new()));
    shell.bank("here.sf2", 400);
    let here = open_and_select(0, "SF2 ", r"Q:\HERE.SF2", WHOLE);
    let track = (Track::new().sysex(0.0, &here).sysex(0.0, &open(1, "DLS ", "gone.dls")))
        .sysex(0.0, &open(2, "SF2 ", &server.url("a.sf2")))
        .sysex(1.0, &here);
    shell.song("a.mid", track);
    let info = json_of(&shell, "a.mid");
    let resolves: Vec<_> =
        info["references"].as_array().unwrap().iter().map(|r| &r["resolves"]).collect();
    assert_eq!(json!(resolves), json!([true, false, null]));
    // Where names ignore case, the file is found as the song spells it.
    let found = if shell.path("HERE.SF2").exists() { "HERE.SF2\n" } else { "here.sf2\n" };
    let words = [found, "gone.dls  does not resolve", "--allow-host 127.0.0.1"];
    assert_says(&shell.run("info a.mid").stdout, &words);
    assert!(server.requests().is_empty());
}

#[test]
fn a_file_that_is_neither_is_refused() {
    let shell = Shell::new();
    shell.write("a.sfz", "<region> sample=a.wav");
    let ran = shell.exits(1, "info a.sfz --json");
    assert_says(&ran.stderr, &["a.sfz", "SFZ"]);
    assert_eq!(ran.stdout, "");
}
