//! The audio thread's side: nothing there allocates or waits.

use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};

use consort_library::LoadState;
use consort_tests::alloc;
use consort_tests::fixtures::{ROOT_KEY, Sf2, sf2::Sample, sine};
use consort_tests::loading::*;
use consort_tests::measure::{Audio, assert_pitch};
use consort_tests::server::{Server, respond, stall};

use crate::desk::*;

/// Plays one block with each message at its frame, and asserts that the heap is left alone.
#[track_caller]
fn block(desk: &mut Desk, events: &[(usize, &[u8])]) -> Audio {
    let mut audio = Audio::from_mono(48_000, vec![0.0; 4800]);
    alloc::assert_none(|| {
        desk.feed.as_mut().unwrap().update();
        let mut buses = [[&mut audio.left[..], &mut audio.right[..]]];
        let mut block = desk.synth.block(&mut buses);
        for &(frame, bytes) in events {
            block.at(frame).midi(0, bytes);
        }
    });
    audio
}

#[test]
fn with_a_stalled_server_other_parts_play_on_and_the_sound_arrives_later() {
    let (release, released) = channel::<()>();
    let released = Mutex::new(released);
    let server = Server::new(move |_, stream| {
        let _ = released.lock().unwrap().recv();
        respond(stream, "200 OK", "", &sf2(400))
    });
    let (mut desk, mut undisturbed) = (Desk::live(), Desk::live());
    desk.library.allow_host(&server.host()).unwrap();
    let (open, select) = (open(0, "SF2 ", &server.url("a.sf2")), select(0, &with_offset(2, 0, 0)));

    let other: (usize, &[u8]) = (1234, &[0x91, ROOT_KEY, 127]);
    let waiting: [(usize, &[u8]); 5] =
        [(0, &open), (1, &select), (2, &[0xB0, 0, 2]), (2, &[0xC0, 0]), (3, &[0x90, 81, 127])];
    let first = block(&mut desk, &[&waiting[..], &[other]].concat());
    assert_eq!(first.left, block(&mut undisturbed, &[other]).left);
    assert!(first.onset().is_some_and(|frame| (1234..1240).contains(&frame)));

    desk.until(|_| server.requests().len() == 1);
    for desk in [&mut desk, &mut undisturbed] {
        desk.synth.silence();
    }
    let later = block(&mut desk, &[waiting[4], other]);
    assert!(later.difference_db(&block(&mut undisturbed, &[other])) < -120.0);
    assert!(matches!(desk.library.status().contexts[0].bank.state, LoadState::Loading(_)));

    // Nor does it hold up another load.
    desk.synth.silence();
    desk.machine.beside("b.sf2", sf2(500));
    desk.send(&open_and_select(1, "SF2 ", "b.sf2", &with_offset(3, 0, 0)))
        .until_heard(at(3, 0, 0), 500);

    drop(release);
    desk.until_heard(at(2, 0, 0), 400);
}

#[test]
fn closing_a_context_or_the_library_hangs_up_on_a_stalled_server() {
    let hang_ups = Arc::new(Mutex::new(0));
    let count = hang_ups.clone();
    let server = Server::new(move |_, stream| {
        let _ = stall(stream);
        *count.lock().unwrap() += 1;
        Ok(())
    });
    let mut desk = Desk::live();
    desk.change(|settings| settings.timeout_seconds = 3600)
        .library
        .allow_host(&server.host())
        .unwrap();
    desk.send(&open(0, "SF2 ", &server.url("a"))).send(&open(1, "SF2 ", &server.url("b")));
    desk.until(|_| server.requests().len() == 2);
    desk.send(&close(0)).until(|_| *hang_ups.lock().unwrap() == 1);
    drop(desk);
    Desk::offline().until(|_| *hang_ups.lock().unwrap() == 2);
}

#[test]
fn a_waiting_library_has_the_sound_at_the_frame_that_asks() {
    let server = Server::new(|_, stream| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        respond(stream, "200 OK", "", &sf2(400))
    });
    let mut desk = Machine::new().live();
    desk.library.set_waiting(true);
    desk.library.allow_host(&server.host()).unwrap();
    desk.send(&open_and_select(0, "SF2 ", &server.url("a.sf2"), WHOLE));
    assert_pitch(&desk.strike(0, ROOT_KEY), 400.0);
    desk.hears(at(0, 0, 1), BASE_1);
}

#[test]
fn resending_the_same_messages_causes_no_reload_and_no_gap() {
    let server = Server::of(sf2(400));
    let mut desk = Desk::live();
    desk.library.allow_host(&server.host()).unwrap();
    let url = server.url("a.sf2");
    let (both, open, select) =
        (open_and_select(0, "SF2 ", &url, WHOLE), open(0, "SF2 ", &url), select(0, WHOLE));
    desk.send(&both).settle();
    let sample = desk.sample(FIRST);

    let close = close(0);
    for message in [&both, &open, &select, &both] {
        desk.synth.silence();
        assert_pitch(&block(&mut desk, &[(0, message), (0, &[0x90, ROOT_KEY, 127])]), 400.0);
        desk.settle();
        desk.synth.silence();
        desk.hears(FIRST, 400);
    }
    block(&mut desk, &[(0, &close), (1, &both)]);
    desk.settle();
    assert!(desk.hears(FIRST, 400).sample(FIRST).ptr_eq(&sample));
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn swapping_banks_and_songs_under_sounding_notes_frees_nothing_on_the_audio_thread() {
    let mut desk = Desk::live();
    let bank = desk.machine.beside("a.sf2", sf2(400));
    let long = [WHOLE, &[9, 9, 0, 120], &[0; 15_360]].concat();
    let (open, close) = (open_and_select(0, "SF2 ", "a.sf2", &long), close(0));
    for _ in 0..20 {
        let id = desk.library.add_bank(&bank);
        block(&mut desk, &[(0, &open)]);
        desk.library.wait();
        let audio = block(&mut desk, &[(0, &[0x90, ROOT_KEY, 127]), (9, &close)]);
        assert_pitch(&audio, 400.0);
        desk.library.remove_bank(id);
        desk.library.load_song(desk.machine.path("songs/song.mid"));
        desk.library.wait();
        block(&mut desk, &[(0, &[0x80, ROOT_KEY, 0])]);
    }
}

#[test]
fn the_longest_dump_passes_in_one_block() {
    let mut dump = Dump::sine(0, 500);
    dump.words = dump.words.into_iter().cycle().take((1 << 21) - 1).collect();
    dump.bits = 28;
    let messages = dump.messages();
    let mut desk = Desk::live();
    block(&mut desk, &messages.iter().map(|message| (0, &message[..])).collect::<Vec<_>>());
    desk.settle();
    assert_pitch(&desk.play_key(at(100, 0, 0), 60), 500.0);
}

#[test]
fn a_bank_past_the_limit_loads_preset_by_preset() {
    // Samples may overlap, so a small file can stand for more audio than is loaded whole.
    let frames = 17 << 20;
    let mut bank =
        Sf2::new().preset(0, 0, Sample::new("long", sine(400).repeat(frames / 240)), |z| z);
    for program in 1..16 {
        let mut sample = Sample::sine(400);
        sample.claimed = Some(240 * u32::from(program)..frames as u32 - 240);
        sample.loop_frames = None;
        bank = bank.preset(0, program, sample, |zone| zone);
    }
    let mut desk = Desk::live();
    desk.library.add_bank(desk.machine.write("huge.sf2", bank.bytes()));
    desk.settle();
    let before = desk.library.status().banks.remove(0);
    assert!(before.on_demand && before.memory < 40 << 20, "{before:?}");

    desk.choose(at(0, 0, 9));
    desk.settle();
    assert_pitch(&desk.strike(0, ROOT_KEY), 400.0);
    assert!((60 << 20..80 << 20).contains(&desk.library.status().banks[0].memory));
}
