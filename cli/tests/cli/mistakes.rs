//! Slips in a command, which must lose nothing and be pointed out.

use consort_tests::fixtures::Wav;

use crate::shell::{Shell, assert_says};

#[test]
fn a_render_does_not_replace_a_file_that_the_song_opens() {
    let shell = Shell::new();
    let sample = Wav::sine(600).bytes();
    shell.write("flute.wav", &sample);
    shell.run("attach song.mid flute.wav -o flute.mid");
    assert_says(&shell.exits(1, "render flute.mid").stderr, &["flute.wav", "would replace"]);
    assert_eq!(shell.read("flute.wav"), sample);
}

#[test]
fn a_render_replaces_an_earlier_one_but_no_other_song_or_bank() {
    let shell = Shell::new();
    shell.write("other.mid", shell.read("song.mid"));
    shell.bank("other.sf2", 400);
    for name in ["other.mid", "other.sf2"] {
        let before = shell.read(name);
        let ran = shell.exits(1, &format!("render -o {name} song.mid"));
        assert_says(&ran.stderr, &[name, "would replace"]);
        assert_eq!(shell.read(name), before);
    }
    shell.write("out.wav", Wav::sine(600).bytes());
    assert_eq!(shell.dry("song.mid --rate 8000").rate, 8000);
}

#[test]
fn the_mix_does_not_take_the_place_of_a_stem() {
    let shell = Shell::new();
    let before = shell.list("");
    for line in ["--stems s -o s/part-02.wav", "--stems . -o effects.wav"] {
        assert_says(&shell.exits(1, &format!("render song.mid {line}")).stderr, &["and a stem"]);
    }
    assert_eq!(shell.list(""), before);
}

#[test]
fn a_file_is_not_taken_for_a_folder() {
    let shell = Shell::new();
    shell.write("other.mid", shell.read("song.mid"));
    shell.write("notes", "text");
    for line in ["render song.mid other.mid -o notes", "render song.mid --stems notes"] {
        assert_says(&shell.exits(1, line).stderr, &["notes: it is a file, not a folder"]);
    }
}

#[test]
fn a_missing_bank_folder_and_a_misleading_extension_get_warnings() {
    let ran = Shell::new().run("render song.mid --bank-folder bnaks -o out.MP3");
    assert_says(&ran.stderr, &["bnaks: no such folder", "out.MP3: it will hold WAV"]);
}

#[test]
fn attach_refuses_a_url_that_could_never_be_opened() {
    let shell = Shell::new();
    for url in ["", "ftp://banks.example/a.sf2", "https://"] {
        let ran = shell.exits(1, &format!("attach song.mid default.sf2 -o out.mid --url={url}"));
        assert_says(&ran.stderr, &["URL"]);
    }
    assert!(!shell.path("out.mid").exists());
}

#[test]
fn json_escapes_what_could_steer_a_terminal() {
    let shell = Shell::new();
    shell.write("é\u{9B}\u{202E}.mid", shell.read("song.mid"));
    let ran = shell.run("info --json é\u{9B}\u{202E}.mid");
    assert_says(&ran.stdout, &[r#""é\u009b\u202e.mid""#]);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_not_there_yet_stays_a_link() {
    let shell = Shell::new();
    std::os::unix::fs::symlink("real.wav", shell.path("out.wav")).unwrap();
    shell.dry("song.mid");
    assert!(shell.path("out.wav").is_symlink() && shell.path("real.wav").is_file());
}
