//! The commands of CA-018, and how selections stack.

use std::env;
use std::process::Command;

use consort_library::BankFile;
use consort_tests::alloc;
use consort_tests::fixtures::{Dls, ROOT_KEY, Sf2, Wav, sf2::Sample};
use consort_tests::loading::*;
use consort_tests::measure::{assert_pitch, key_hz};
use consort_tests::server::Server;

use crate::instance::*;

fn instance() -> Instance {
    let instance = Instance::offline();
    instance.machine.beside("a.sf2", sf2(400));
    instance.machine.beside("b.sf2", sf2(500));
    instance
}

#[test]
fn open_is_silent_until_select_and_close_uncovers_what_lay_below() {
    let mut instance = instance();
    instance.send(&open(5, "SF2 ", "a.sf2")).hears(FIRST, BASE);
    instance.send(&select(5, WHOLE)).hears(FIRST, 400).hears(at(0, 0, 1), BASE_1);
    instance.send(&close(5)).hears(FIRST, BASE);
}

#[test]
fn each_type_opens_in_any_letter_case() {
    let mut instance = instance();
    instance.machine.beside("a.dls", Dls::new().sine(600, 0, 0).bytes());
    instance.machine.beside("a.wav", Wav::sine(700).bytes());
    let wave: &[u8] = &[0, 0, 0, ROOT_KEY, 0, 127, 0, 64, 127];
    for (code, name, data, hz) in
        [("SF2 ", "a.sf2", WHOLE, 400), ("DLS ", "a.dls", WHOLE, 600), ("WAV ", "a.wav", wave, 700)]
    {
        for code in [code.to_owned(), code.to_lowercase(), code[..1].to_lowercase() + &code[1..]] {
            instance
                .send(&open_and_select(0, &code, name, data))
                .hears(FIRST, hz)
                .hears_no(FIRST, BASE);
            instance.send(&close(0)).hears(FIRST, BASE);
        }
    }
}

#[test]
fn the_newest_selection_wins_and_both_context_bytes_count() {
    let mut instance = instance();
    instance.send(&open_and_select(1, "SF2 ", "a.sf2", WHOLE));
    instance
        .send(&open_and_select(129, "SF2 ", "b.sf2", WHOLE))
        .hears(FIRST, 500)
        .hears_no(FIRST, 400);
    instance.send(&select(1, WHOLE)).hears(FIRST, 400);
    instance.send(&close(1)).hears(FIRST, 500);
    instance.send(&close(129)).hears(FIRST, BASE);
}

#[test]
fn a_sound_replaces_others_key_by_key() {
    let mut instance = instance();
    let high = Sf2::new().preset(0, 0, Sample::sine(600), |zone| zone.keys(ROOT_KEY, 127));
    instance.machine.beside("high.sf2", high.bytes());
    instance
        .send(&open_and_select(0, "SF2 ", "high.sf2", WHOLE))
        .hears(FIRST, 600)
        .hears_no(FIRST, BASE);
    assert_pitch(&instance.play_key(FIRST, ROOT_KEY - 1), f64::from(BASE) * key_hz(68) / 440.0);
}

#[test]
fn a_new_select_replaces_the_last_of_its_context_alone() {
    let mut instance = instance();
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    instance.send(&open_and_select(1, "SF2 ", "a.sf2", &with_offset(3, 0, 0)));
    instance.send(&select(0, &with_offset(2, 0, 0)));
    instance.hears(FIRST, BASE).hears(at(2, 0, 0), 400).hears(at(3, 0, 0), 400);
}

#[test]
fn opening_another_file_in_a_context_closes_the_first() {
    let mut instance = instance();
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    instance.send(&open(0, "SF2 ", "b.sf2")).hears(FIRST, BASE);
    instance.send(&select(0, WHOLE)).hears(FIRST, 500);
}

#[test]
fn a_part_follows_without_another_program_change() {
    let mut instance = instance();
    instance.choose(at(2, 0, 0));
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", &with_offset(2, 0, 0)));
    assert_pitch(&instance.note(0, ROOT_KEY), 400.0);
    instance.send(&close(0));
    assert_pitch(&instance.note(0, ROOT_KEY), BASE.into());
}

#[test]
fn resets_leave_contexts_alone() {
    let mut instance = instance();
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    instance.send(&[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]).hears(FIRST, 400);
}

#[test]
fn only_messages_for_this_device_are_heard() {
    let mut instance = instance();
    let mut message = open_and_select(0, "SF2 ", "a.sf2", WHOLE);
    message[2] = 0x11;
    instance.send(&message).hears(FIRST, BASE);
    message[2] = 0x10;
    instance.send(&message).hears(FIRST, 400);
}

#[test]
fn a_malformed_message_changes_nothing_and_is_reported() {
    let mut instance = instance();
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    let good = open_and_select(0, "SF2 ", "b.sf2", WHOLE);
    let long_url = format!("{}b.sf2", "/".repeat(256));
    let faults = [
        (file_reference(0, 0, &[]), "reserved"),
        (file_reference(5, 0, &[]), "reserved"),
        (open_and_select(0, "MP3 ", "b.sf2", WHOLE), "file type"),
        (file_reference(1, 0, b"SF2 b.sf2"), "terminator"),
        (open_and_select(0, "SF2 ", &long_url, WHOLE), "260"),
        (open_and_select(0, "SF2 ", "b.sf2", &[]), "cut short"),
        (open_and_select(0, "WAV ", "b.wav", &[1, 0, 0, 60]), "cut short"),
        (select(0, &[2, 0, 0, 0, 0, 0, 0, 0, 127]), "cut short"),
        (select(9, WHOLE), "no file is open"),
        ([&good[..good.len() - 1], &[0, 0xF7]].concat(), "length"),
    ];
    for (message, cause) in faults {
        instance.library.clear_problems();
        instance.send(&message).hears(FIRST, 400).reports(&[cause]);
    }
    for length in 1..good.len() - 1 {
        instance.send(&[&good[..length], &[0xF7]].concat());
    }
    instance.hears(FIRST, 400);
}

#[test]
fn a_failed_load_names_its_url_and_leaves_other_sounds() {
    let mut instance = instance();
    instance.machine.beside("text.sf2", b"not a bank at all".to_vec());
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    instance
        .send(&open_and_select(1, "SF2 ", "gone.sf2", WHOLE))
        .reports(&["gone.sf2", "not found"]);
    instance
        .send(&open_and_select(2, "SF2 ", "text.sf2", WHOLE))
        .reports(&["text.sf2", "not a bank"]);
    instance.send(&open_and_select(3, "WAV ", "b.sf2", WHOLE)).reports(&["b.sf2", "not WAV"]);
    instance.hears(FIRST, 400).hears(at(0, 0, 1), BASE_1);

    instance.machine.beside("gone.sf2", sf2(600));
    instance.send(&open_and_select(1, "SF2 ", "gone.sf2", WHOLE)).hears(FIRST, 600);
}

#[test]
fn close_frees_the_memory_once_its_notes_have_ended() {
    for mut instance in [Instance::offline(), Instance::live()] {
        instance.machine.beside("a.sf2", sf2(400));
        instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE)).wait();
        let sample = instance.sample(FIRST);
        instance.send(&[0x90, ROOT_KEY, 127]).send(&close(0));
        instance.until(|_| sample.strong_count() == 1);
        assert_pitch(&instance.render(0.2), 400.0);
        instance.send(&[0x80, ROOT_KEY, 0]).render(0.5);
        instance.until(|_| sample.strong_count() == 0);
    }
}

#[test]
fn ten_thousand_cycles_of_a_looping_song_leave_memory_where_it_began() {
    let mut instance = instance();
    let (mut left, mut right) = ([0.0; 64], [0.0; 64]);
    let opens = ["a.sf2", "b.sf2"].map(|name| open_and_select(7, "SF2 ", name, WHOLE));
    let mut cycles = |instance: &mut Instance, count: usize| {
        for cycle in 0..count {
            instance.send(&opens[cycle % 2]).send(&[0x90, ROOT_KEY, 127]).send(&close(7));
            instance.synth.render(&mut left, &mut right);
            assert!(left.iter().any(|&sample| sample != 0.0));
            instance.synth.silence();
        }
    };
    cycles(&mut instance, 10);
    let counts = alloc::count(|| cycles(&mut instance, 10_000));
    assert_eq!(counts.bytes, counts.freed_bytes);
    instance.send(&opens[1]).hears(FIRST, 500);
}

#[test]
fn ten_thousand_loads_leave_memory_where_it_began() {
    // Threads share the process's list of open banks and free each other's entries, which would
    // upset this thread's count.
    if env::var_os("CONSORT_TEST_ALONE").is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", "contexts::ten_thousand_loads_leave_memory_where_it_began"]);
        let report = alone.env("CONSORT_TEST_ALONE", "1").output().unwrap().stdout;
        let report = String::from_utf8_lossy(&report);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }
    // More files than are kept after closing, so that every open reads one and every close frees one.
    const FILES: usize = 20;
    let machine = Machine::new();
    let open_of = |file| {
        machine.beside(&format!("{file:02}.sf2"), sf2(400));
        open_and_select(7, "SF2 ", &format!("{file:02}.sf2"), WHOLE)
    };
    let opens: Vec<_> = (0..FILES).map(open_of).collect();
    let cycles = |instance: &mut Instance, rounds: usize| {
        for _ in 0..rounds {
            let mut first = None;
            for open in &opens {
                instance.send(open).send(&[0x90, ROOT_KEY, 127]).render(0.001);
                let sample = instance.sample(FIRST);
                assert!(sample.upgrade().unwrap().loaded().is_some());
                first.get_or_insert(sample);
                instance.send(&close(7)).synth.silence();
            }
            assert_eq!(first.unwrap().strong_count(), 0);
        }
        // Another song ends the contexts, and the closed files go at once with them.
        instance.library.load_song(machine.path("songs/song.mid"));
        instance.wait();
        // The list of open banks drops its dead entries at the next open. How many there are depends
        // on the machine's speed, because a closed file is kept for a time.
        BankFile::open(&machine.path("songs/00.sf2")).unwrap();
    };
    // Each library stays within its burst of opens.
    for _ in 0..20 {
        let mut instance = machine.offline();
        cycles(&mut instance, 2);
        let counts = alloc::count(|| cycles(&mut instance, 500 / FILES));
        assert_eq!(counts.bytes, counts.freed_bytes);
    }
}

#[test]
fn contexts_are_limited() {
    let mut instance = instance();
    for context in 0..256 {
        instance.send(&open(context, "SF2 ", "a.sf2"));
    }
    let one_more = open_and_select(256, "SF2 ", "b.sf2", WHOLE);
    instance.send(&one_more).hears(FIRST, BASE).reports(&["b.sf2", "256 contexts"]);
    instance.send(&close(0)).send(&one_more).hears(FIRST, 500);
}

#[test]
fn memory_is_limited_and_a_file_counts_once() {
    let mut instance = instance();
    for (name, hz) in [("c.wav", 600), ("d.wav", 800)] {
        let frames: Vec<_> =
            consort_tests::fixtures::sine(hz).into_iter().cycle().take(300_000).collect();
        instance.machine.beside(name, Wav::new(&frames).smpl(ROOT_KEY, 0, None).bytes());
    }
    instance.change(|settings| settings.reference_mib = 1);
    instance.send(&open(0, "WAV ", "c.wav")).send(&open_and_select(1, "WAV ", "c.wav", WHOLE));
    instance
        .send(&open_and_select(2, "WAV ", "d.wav", WHOLE))
        .hears(FIRST, 600)
        .reports(&["d.wav", "1 MiB"]);
    instance.send(&close(0)).send(&close(1));
    instance.send(&open_and_select(2, "WAV ", "d.wav", WHOLE)).hears(FIRST, 800);
}

#[test]
fn the_rate_of_opens_is_limited() {
    let mut instance = instance();
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    // Wine may search for a missing file more slowly than the limit allows. A download from a host
    // that is not allowed counts too, and fails at once.
    let server = Server::of(Vec::new());
    let folder = if cfg!(windows) { server.url("") } else { String::new() };
    for attempt in 0..2000 {
        instance.send(&open(1, "SF2 ", &format!("{folder}{attempt}.sf2")));
    }
    instance.hears(FIRST, 400).reports(&["too fast"]);
}
