//! The commands of CA-018, and how selections stack.

use std::env;
use std::process::Command;

use consort_tests::alloc;
use consort_tests::fixtures::{Dls, ROOT_KEY, Sf2, Wav, sf2::Sample};
use consort_tests::loading::*;
use consort_tests::measure::{assert_pitch, key_hz};

use crate::desk::*;

fn desk() -> Desk {
    let desk = Desk::offline();
    desk.machine.beside("a.sf2", sf2(400));
    desk.machine.beside("b.sf2", sf2(500));
    desk
}

#[test]
fn open_is_silent_until_select_and_close_uncovers_what_lay_below() {
    let mut desk = desk();
    desk.send(&open(5, "SF2 ", "a.sf2")).hears(FIRST, BASE);
    desk.send(&select(5, WHOLE)).hears(FIRST, 400).hears(at(0, 0, 1), BASE_1);
    desk.send(&close(5)).hears(FIRST, BASE);
}

#[test]
fn each_type_opens_in_any_letter_case() {
    let mut desk = desk();
    desk.machine.beside("a.dls", Dls::new().sine(600, 0, 0).bytes());
    desk.machine.beside("a.wav", Wav::sine(700).bytes());
    let wave: &[u8] = &[0, 0, 0, ROOT_KEY, 0, 127, 0, 64, 127];
    for (code, name, data, hz) in
        [("SF2 ", "a.sf2", WHOLE, 400), ("DLS ", "a.dls", WHOLE, 600), ("WAV ", "a.wav", wave, 700)]
    {
        for code in [code.to_owned(), code.to_lowercase(), code[..1].to_lowercase() + &code[1..]] {
            desk.send(&open_and_select(0, &code, name, data))
                .hears(FIRST, hz)
                .hears_no(FIRST, BASE);
            desk.send(&close(0)).hears(FIRST, BASE);
        }
    }
}

#[test]
fn the_newest_selection_wins_and_both_context_bytes_count() {
    let mut desk = desk();
    desk.send(&open_and_select(1, "SF2 ", "a.sf2", WHOLE));
    desk.send(&open_and_select(129, "SF2 ", "b.sf2", WHOLE)).hears(FIRST, 500).hears_no(FIRST, 400);
    desk.send(&select(1, WHOLE)).hears(FIRST, 400);
    desk.send(&close(1)).hears(FIRST, 500);
    desk.send(&close(129)).hears(FIRST, BASE);
}

#[test]
fn a_sound_replaces_others_key_by_key() {
    let mut desk = desk();
    let high = Sf2::new().preset(0, 0, Sample::sine(600), |zone| zone.keys(ROOT_KEY, 127));
    desk.machine.beside("high.sf2", high.bytes());
    desk.send(&open_and_select(0, "SF2 ", "high.sf2", WHOLE))
        .hears(FIRST, 600)
        .hears_no(FIRST, BASE);
    assert_pitch(&desk.play_key(FIRST, ROOT_KEY - 1), f64::from(BASE) * key_hz(68) / 440.0);
}

#[test]
fn a_new_select_replaces_the_last_of_its_context_alone() {
    let mut desk = desk();
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    desk.send(&open_and_select(1, "SF2 ", "a.sf2", &with_offset(3, 0, 0)));
    desk.send(&select(0, &with_offset(2, 0, 0)));
    desk.hears(FIRST, BASE).hears(at(2, 0, 0), 400).hears(at(3, 0, 0), 400);
}

#[test]
fn opening_another_file_in_a_context_closes_the_first() {
    let mut desk = desk();
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    desk.send(&open(0, "SF2 ", "b.sf2")).hears(FIRST, BASE);
    desk.send(&select(0, WHOLE)).hears(FIRST, 500);
}

#[test]
fn a_part_follows_without_another_program_change() {
    let mut desk = desk();
    desk.choose(at(2, 0, 0));
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", &with_offset(2, 0, 0)));
    assert_pitch(&desk.strike(0, ROOT_KEY), 400.0);
    desk.send(&close(0));
    assert_pitch(&desk.strike(0, ROOT_KEY), BASE.into());
}

#[test]
fn resets_leave_contexts_alone() {
    let mut desk = desk();
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    desk.send(&[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]).hears(FIRST, 400);
}

#[test]
fn only_messages_for_this_device_are_heard() {
    let mut desk = desk();
    let mut message = open_and_select(0, "SF2 ", "a.sf2", WHOLE);
    message[2] = 0x11;
    desk.send(&message).hears(FIRST, BASE);
    message[2] = 0x10;
    desk.send(&message).hears(FIRST, 400);
}

#[test]
fn a_malformed_message_changes_nothing_and_is_reported() {
    let mut desk = desk();
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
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
        desk.library.clear_problems();
        desk.send(&message).hears(FIRST, 400).reports(&[cause]);
    }
    for length in 1..good.len() - 1 {
        desk.send(&[&good[..length], &[0xF7]].concat());
    }
    desk.hears(FIRST, 400);
}

#[test]
fn a_failed_load_names_its_url_and_leaves_other_sounds() {
    let mut desk = desk();
    desk.machine.beside("text.sf2", b"not a bank at all".to_vec());
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    desk.send(&open_and_select(1, "SF2 ", "gone.sf2", WHOLE)).reports(&["gone.sf2", "not found"]);
    desk.send(&open_and_select(2, "SF2 ", "text.sf2", WHOLE)).reports(&["text.sf2", "not a bank"]);
    desk.send(&open_and_select(3, "WAV ", "b.sf2", WHOLE)).reports(&["b.sf2", "not WAV"]);
    desk.hears(FIRST, 400).hears(at(0, 0, 1), BASE_1);

    desk.machine.beside("gone.sf2", sf2(600));
    desk.send(&open_and_select(1, "SF2 ", "gone.sf2", WHOLE)).hears(FIRST, 600);
}

#[test]
fn close_frees_the_memory_once_its_notes_have_ended() {
    for mut desk in [Desk::offline(), Desk::live()] {
        desk.machine.beside("a.sf2", sf2(400));
        desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE)).settle();
        let sample = desk.sample(FIRST);
        desk.send(&[0x90, ROOT_KEY, 127]).send(&close(0));
        desk.until(|_| sample.strong_count() == 1);
        assert_pitch(&desk.render(0.2), 400.0);
        desk.send(&[0x80, ROOT_KEY, 0]).render(0.5);
        desk.until(|_| sample.strong_count() == 0);
    }
}

#[test]
fn ten_thousand_cycles_of_a_looping_song_leave_memory_where_it_began() {
    let mut desk = desk();
    let (mut left, mut right) = ([0.0; 64], [0.0; 64]);
    let opens = ["a.sf2", "b.sf2"].map(|name| open_and_select(7, "SF2 ", name, WHOLE));
    let mut cycles = |desk: &mut Desk, count: usize| {
        for cycle in 0..count {
            desk.send(&opens[cycle % 2]).send(&[0x90, ROOT_KEY, 127]).send(&close(7));
            desk.synth.render(&mut left, &mut right);
            assert!(left.iter().any(|&sample| sample != 0.0));
            desk.synth.silence();
        }
    };
    cycles(&mut desk, 10);
    let counts = alloc::count(|| cycles(&mut desk, 10_000));
    assert_eq!(counts.bytes, counts.freed_bytes);
    desk.send(&opens[1]).hears(FIRST, 500);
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
    let cycles = |desk: &mut Desk, rounds: usize| {
        for _ in 0..rounds {
            let mut first = None;
            for open in &opens {
                desk.send(open).send(&[0x90, ROOT_KEY, 127]).render(0.001);
                let sample = desk.sample(FIRST);
                assert!(sample.upgrade().unwrap().loaded().is_some());
                first.get_or_insert(sample);
                desk.send(&close(7)).synth.silence();
            }
            assert_eq!(first.unwrap().strong_count(), 0);
        }
        // Another song ends the contexts, and the closed files go at once with them.
        desk.library.load_song(machine.path("songs/song.mid"));
        desk.settle();
    };
    // Each library stays within its burst of opens.
    for _ in 0..20 {
        let mut desk = machine.offline();
        cycles(&mut desk, 2);
        let counts = alloc::count(|| cycles(&mut desk, 500 / FILES));
        assert_eq!(counts.bytes, counts.freed_bytes);
    }
}

#[test]
fn contexts_are_limited() {
    let mut desk = desk();
    for context in 0..256 {
        desk.send(&open(context, "SF2 ", "a.sf2"));
    }
    let one_more = open_and_select(256, "SF2 ", "b.sf2", WHOLE);
    desk.send(&one_more).hears(FIRST, BASE).reports(&["b.sf2", "256 contexts"]);
    desk.send(&close(0)).send(&one_more).hears(FIRST, 500);
}

#[test]
fn memory_is_limited_and_a_file_counts_once() {
    let mut desk = desk();
    for (name, hz) in [("c.wav", 600), ("d.wav", 800)] {
        let frames: Vec<_> =
            consort_tests::fixtures::sine(hz).into_iter().cycle().take(300_000).collect();
        desk.machine.beside(name, Wav::new(&frames).smpl(ROOT_KEY, 0, None).bytes());
    }
    desk.change(|settings| settings.reference_mib = 1);
    desk.send(&open(0, "WAV ", "c.wav")).send(&open_and_select(1, "WAV ", "c.wav", WHOLE));
    desk.send(&open_and_select(2, "WAV ", "d.wav", WHOLE))
        .hears(FIRST, 600)
        .reports(&["d.wav", "1 MiB"]);
    desk.send(&close(0)).send(&close(1));
    desk.send(&open_and_select(2, "WAV ", "d.wav", WHOLE)).hears(FIRST, 800);
}

#[test]
fn the_rate_of_opens_is_limited() {
    let mut desk = desk();
    desk.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE));
    for attempt in 0..2000 {
        desk.send(&open(1, "SF2 ", &format!("{attempt}.sf2")));
    }
    desk.hears(FIRST, 400).reports(&["too fast"]);
}
