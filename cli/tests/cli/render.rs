use consort_tests::fixtures::sf2::{RELEASE, Sample};
use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track, rmid};
use consort_tests::measure::{assert_near, assert_pitch};

use crate::shell::{Shell, assert_says};

#[test]
fn a_song_renders_quietly_to_its_own_name_on_the_default_bank() {
    let shell = Shell::new();
    let ran = shell.run("render song.mid");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("", ""));
    let audio = shell.audio("song.wav");
    assert_eq!(audio.rate, 48_000);
    assert_pitch(&audio.slice(0.1..0.4), 200.0);
    let bytes = shell.read("song.wav");
    assert_eq!(bytes[4..8], (bytes.len() as u32 - 8).to_le_bytes());
}

#[test]
fn frame_zero_is_time_zero_and_max_seconds_ends_the_render() {
    let shell = Shell::new();
    shell.song("late.mid", Track::new().note(0.25, 9.0, 0, ROOT_KEY));
    let audio = shell.dry("late.mid --format f32 --rate 44100 --max-seconds 1.5");
    assert_eq!((audio.rate, audio.frames()), (44_100, 66_150));
    assert!((11_025..11_028).contains(&audio.onset().unwrap()));
}

#[test]
fn later_banks_lie_on_top_and_a_songs_own_above_them() {
    let shell = Shell::new();
    shell.bank("a.sf2", 400);
    shell.bank("b.sf2", 500);
    assert_pitch(&shell.dry("song.mid --bank a.sf2 --bank b.sf2"), 500.0);
    shell.write("own.rmi", rmid(&shell.read("song.mid"), &shell.read("a.sf2"), Some(0)));
    assert_pitch(&shell.dry("own.rmi --bank b.sf2"), 400.0);
}

#[test]
fn the_formats_hold_the_same_audio_and_gain_is_in_decibels() {
    let shell = Shell::new();
    let exact = shell.dry("song.mid --format f32");
    assert!((-100.0..-96.0).contains(&shell.dry("song.mid").difference_db(&exact)));
    assert!(shell.dry("song.mid --format i24").difference_db(&exact) < -144.0);
    assert_near(shell.dry("song.mid --gain -12").rms_db() - exact.rms_db(), -12.0, 0.02);
}

#[test]
fn the_limiter_holds_a_loud_mix_and_clipping_without_it_is_reported() {
    let shell = Shell::new();
    assert!(shell.dry("song.mid --gain 30 --format f32").peak_db() <= 0.0);
    assert!(shell.dry("song.mid --gain 30 --format f32 --no-limiter").peak_db() > 3.0);
    assert_says(&shell.run("render song.mid --gain 30 --no-limiter").stderr, &["clips by"]);
}

#[test]
fn voices_limits_how_many_notes_sound() {
    let shell = Shell::new();
    shell
        .song("two.mid", Track::new().note(0.0, 0.6, 0, ROOT_KEY).note(0.1, 0.5, 1, ROOT_KEY + 12));
    let first_note =
        |voices| shell.dry(&format!("two.mid --voices {voices}")).slice(0.3..0.5).tone_db(200.0);
    assert!(first_note(2) > -40.0 && first_note(1) < -80.0);
}

#[test]
fn the_tail_runs_to_silence_or_to_its_cap() {
    let shell = Shell::new();
    let releasing = |time_cents| {
        Sf2::new().preset(0, 0, Sample::sine(400), |zone| zone.set(RELEASE, time_cents))
    };
    shell.write("slow.sf2", releasing(1200).bytes());
    // The note is never released by the song.
    shell.song("held.mid", Track::new().midi(0.0, &[0x90, ROOT_KEY, 127]).meta(0.5, 1, b"end"));
    let audio = shell.dry("held.mid --bank slow.sf2 --format f32");
    assert!(
        (1.5..2.7).contains(&audio.seconds())
            && audio.slice(audio.seconds() - 0.01..).peak_db() < -80.0
    );

    shell.write("endless.sf2", releasing(8000).bytes());
    assert_says(
        &shell.run("render held.mid --bank endless.sf2 --rate 8000").stderr,
        &["cut off at 30.5 s"],
    );
}

#[test]
fn stems_hold_a_part_each_and_sum_to_the_mix() {
    let shell = Shell::new();
    shell
        .song("two.mid", Track::new().note(0.0, 0.5, 0, ROOT_KEY).note(0.0, 0.5, 2, ROOT_KEY + 12));
    // The higher gain works the limiter.
    for gain in [0, 30] {
        shell.run(&format!("render two.mid --format f32 --gain {gain} -o plain.wav"));
        shell.run(&format!("render two.mid --format f32 --gain {gain} -o mix.wav --stems stems"));
        let (mix, names) = (shell.audio("mix.wav"), shell.list("stems"));
        assert_eq!(names.len(), 17);
        let rest = names
            .iter()
            .fold(mix.clone(), |rest, name| rest.minus(&shell.audio(&format!("stems/{name}"))));
        assert!(rest.peak_db() < -110.0);
        assert!(
            mix.slice(..1.0).difference_db(&shell.audio("plain.wav").slice(..1.0)) < -100.0,
            "gain {gain}"
        );
    }
    assert_pitch(&shell.audio("stems/part-01.wav").slice(0.1..0.4), 200.0);
    assert_pitch(&shell.audio("stems/part-03.wav").slice(0.1..0.4), 400.0);
    assert!(shell.audio("stems/part-02.wav").onset().is_none());
    assert!(shell.audio("stems/effects.wav").slice(0.6..).onset().is_some());
}

#[test]
fn each_port_has_sixteen_parts() {
    let shell = Shell::new();
    let second =
        Track::new().meta(0.0, 0x21, &[1]).midi(0.0, &[0xC0, 1]).note(0.1, 0.4, 0, ROOT_KEY);
    shell.write("ports.mid", Smf::new([Track::new().note(0.1, 0.4, 0, ROOT_KEY), second]).bytes());
    shell.run("render ports.mid --stems stems");
    assert_pitch(&shell.audio("stems/part-01.wav"), 200.0);
    assert_pitch(&shell.audio("stems/part-17.wav"), 250.0);
}

#[test]
fn many_songs_go_to_a_folder_and_a_bad_one_stops_no_other() {
    let shell = Shell::new();
    shell.song("high.v2.mid", Track::new().note(0.0, 0.5, 0, ROOT_KEY + 12));
    let ran = shell.exits(1, "render song.mid gone.mid high.v2.mid -o out --threads 2");
    assert_says(&ran.stderr, &["gone.mid", "no such file"]);
    assert_eq!(shell.list("out"), ["high.v2.wav", "song.wav"]);
    shell.run("render high.v2.mid -o alone.wav");
    assert_eq!(shell.read("out/high.v2.wav"), shell.read("alone.wav"));

    shell.run("render high.v2.mid -o threads.wav --threads 2");
    assert!(shell.audio("threads.wav").difference_db(&shell.audio("alone.wav")) < -90.0);
    shell.write("other/song.mid", shell.read("song.mid"));
    assert_says(
        &shell.exits(1, "render song.mid other/song.mid").stderr,
        &["other/song.mid", "name"],
    );
}

#[test]
fn refused_input_names_the_file_and_the_cause_and_leaves_the_output() {
    let shell = Shell::new();
    shell.write("out.wav", "precious");
    shell.write("text.txt", "hello, world");
    shell.write("pack.zip", b"PK\x03\x04 and so on");
    shell.song("long.mid", Track::new().note(0.0, 20_000.0, 0, ROOT_KEY));
    let before = shell.list("");
    let cases = [
        ("gone.mid", "gone.mid", "no such file"),
        ("text.txt", "text.txt", "not a bank"),
        ("default.sf2", "default.sf2", "not a song"),
        ("song.mid --bank gone.sf2", "gone.sf2", "no such file"),
        ("song.mid --bank pack.zip", "pack.zip", "zip"),
        ("song.mid --bank song.mid", "song.mid", "not a bank"),
        ("long.mid --format f32 --stems stems", "long.mid", "4 GiB"),
    ];
    for (arguments, file, cause) in cases {
        assert_says(
            &shell.exits(1, &format!("render {arguments} -o out.wav")).stderr,
            &[file, cause],
        );
    }
    assert_says(&shell.exits(1, "render song.mid -o song.mid").stderr, &["would replace"]);
    assert_says(&shell.exits(1, "render song.mid -o default.sf2").stderr, &["would replace"]);
    assert_says(&shell.exits(1, "render song.mid -o no/out.wav --stems s").stderr, &["out.wav"]);
    assert_eq!((shell.list(""), shell.read("out.wav")), (before, b"precious".to_vec()));

    shell.write("default.sf2", "damaged");
    assert_says(&shell.exits(1, "render song.mid").stderr, &["default.sf2", "CONSORT_BANK"]);
}

#[test]
fn bad_usage_exits_with_2() {
    let shell = Shell::new();
    for flag in [
        "--rate 7999",
        "--voices 0",
        "--threads 0",
        "--gain nan",
        "--max-seconds 0",
        "--format mp3",
        "--allow-host *",
    ] {
        shell.exits(2, &format!("render song.mid {flag}"));
    }
    shell.exits(2, "render");
    shell.exits(2, "");
}

#[test]
fn repairs_and_substitutions_are_summed_up() {
    let shell = Shell::new();
    let track =
        Track::new().midi(0.0, &[0xB0, 0, 8]).midi(0.0, &[0xC0, 1]).note(0.0, 0.5, 0, ROOT_KEY);
    let bytes = Smf::new([track]).bytes();
    shell.write("cut.mid", &bytes[..bytes.len() - 4]);
    let stderr = shell.run("render cut.mid").stderr;
    assert_says(&stderr, &["warning: cut.mid: ", "track", "bank 8:0 program 2"]);
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_where_the_shell_does_not() {
    let shell = Shell::new();
    for name in ["-Loud [1].MID", "album/1.mid", "album/22.mid"] {
        shell.write(name, shell.read("song.mid"));
    }
    shell.run(r"render *.mid album\?.mid -o out");
    assert_eq!(shell.list("out"), ["-Loud [1].wav", "1.wav", "song.wav"]);
    assert_says(&shell.exits(1, "render *.rmi").stderr, &["no file matches *.rmi"]);
    assert_says(&shell.exits(1, "info album/*").stderr, &["album/*: 2 files match"]);
    let url = "https://banks.example/get?name=*.sf2";
    let ran = shell.run(&format!("attach s*.mid *.sf2 -o linked.mid --url {url}"));
    assert_eq!(ran.stderr, "");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_through_and_a_link_stays_a_link() {
    let shell = Shell::new();
    shell.run("render song.mid");
    let piped = shell.command("render song.mid -o /dev/stdout").output().unwrap().stdout;
    assert_eq!(piped[44..], shell.read("song.wav")[44..]);

    std::os::unix::fs::symlink("song.wav", shell.path("link.wav")).unwrap();
    shell.run("render song.mid -o link.wav --rate 8000");
    assert!(shell.path("link.wav").is_symlink() && shell.audio("song.wav").rate == 8000);
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_partial_file() {
    let shell = Shell::new();
    shell.song("long.mid", Track::new().note(0.0, 20_000.0, 0, ROOT_KEY));
    shell.write("out/long.wav", "precious");
    let mut child = shell.command("render long.mid -o out").spawn().unwrap();
    while shell.list("out").len() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((shell.list("out").len(), shell.read("out/long.wav")), (1, b"precious".to_vec()));
}

#[test]
fn completions_know_the_flags() {
    for name in ["bash", "zsh", "fish", "powershell"] {
        assert_says(
            &Shell::new().run(&format!("completions {name}")).stdout,
            &["consort", "allow-host"],
        );
    }
}
