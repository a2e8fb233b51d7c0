//! The audio thread's side: nothing there allocates or waits.

use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};

use consort_library::LoadState;
use consort_tests::alloc;
use consort_tests::fixtures::{ROOT_KEY, Sf2, sf2::Sample, sine};
use consort_tests::loading::*;
use consort_tests::measure::{Audio, assert_pitch};
use consort_tests::server::{Server, respond, stall};

use crate::instance::*;

/// Plays one block with each message at its frame, and asserts that the heap is left alone.
#[track_caller]
fn block(instance: &mut Instance, events: &[(usize, &[u8])]) -> Audio {
    let mut audio = Audio::from_mono(48_000, vec![0.0; 4800]);
    alloc::assert_none(|| {
        instance.feed.as_mut().unwrap().update();
        let mut buses = [[&mut audio.left[..], &mut audio.right[..]]];
        let mut block = instance.synth.block(&mut buses);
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
    let (mut instance, mut undisturbed) = (Instance::live(), Instance::live());
    instance.library.allow_host(&server.host()).unwrap();
    let (open, select) = (open(0, "SF2 ", &server.url("a.sf2")), select(0, &with_offset(2, 0, 0)));

    let other: (usize, &[u8]) = (1234, &[0x91, ROOT_KEY, 127]);
    let waiting: [(usize, &[u8]); 5] =
        [(0, &open), (1, &select), (2, &[0xB0, 0, 2]), (2, &[0xC0, 0]), (3, &[0x90, 81, 127])];
    let first = block(&mut instance, &[&waiting[..], &[other]].concat());
    assert_eq!(first.left, block(&mut undisturbed, &[other]).left);
    assert!(first.onset().is_some_and(|frame| (1234..1240).contains(&frame)));

    instance.until(|_| server.requests().len() == 1);
    for instance in [&mut instance, &mut undisturbed] {
        instance.synth.silence();
    }
    let later = block(&mut instance, &[waiting[4], other]);
    assert!(later.difference_db(&block(&mut undisturbed, &[other])) < -120.0);
    assert!(matches!(instance.library.status().contexts[0].bank.state, LoadState::Loading(_)));

    // Nor does it hold up another load.
    instance.synth.silence();
    instance.machine.beside("b.sf2", sf2(500));
    instance
        .send(&open_and_select(1, "SF2 ", "b.sf2", &with_offset(3, 0, 0)))
        .until_heard(at(3, 0, 0), 500);

    drop(release);
    instance.until_heard(at(2, 0, 0), 400);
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
    let mut instance = Instance::live();
    instance
        .change(|settings| settings.timeout_seconds = 3600)
        .library
        .allow_host(&server.host())
        .unwrap();
    instance.send(&open(0, "SF2 ", &server.url("a"))).send(&open(1, "SF2 ", &server.url("b")));
    instance.until(|_| server.requests().len() == 2);
    instance.send(&close(0)).until(|_| *hang_ups.lock().unwrap() == 1);
    drop(instance);
    Instance::offline().until(|_| *hang_ups.lock().unwrap() == 2);
}

#[test]
fn a_waiting_library_has_the_sound_at_the_frame_that_asks() {
    let server = Server::new(|_, stream| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        respond(stream, "200 OK", "", &sf2(400))
    });
    let mut instance = Machine::new().live();
    instance.library.set_waiting(true);
    instance.library.allow_host(&server.host()).unwrap();
    instance.send(&open_and_select(0, "SF2 ", &server.url("a.sf2"), WHOLE));
    assert_pitch(&instance.note(0, ROOT_KEY), 400.0);
    instance.hears(at(0, 0, 1), BASE_1);
}

#[test]
fn resending_the_same_messages_causes_no_reload_and_no_gap() {
    let server = Server::of(sf2(400));
    let mut instance = Instance::live();
    instance.library.allow_host(&server.host()).unwrap();
    let url = server.url("a.sf2");
    let (both, open, select) =
        (open_and_select(0, "SF2 ", &url, WHOLE), open(0, "SF2 ", &url), select(0, WHOLE));
    instance.send(&both).wait();
    let sample = instance.sample(FIRST);

    let close = close(0);
    for message in [&both, &open, &select, &both] {
        instance.synth.silence();
        assert_pitch(&block(&mut instance, &[(0, message), (0, &[0x90, ROOT_KEY, 127])]), 400.0);
        instance.wait();
        instance.synth.silence();
        instance.hears(FIRST, 400);
    }
    block(&mut instance, &[(0, &close), (1, &both)]);
    instance.wait();
    assert!(instance.hears(FIRST, 400).sample(FIRST).ptr_eq(&sample));
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn swapping_banks_and_songs_under_sounding_notes_frees_nothing_on_the_audio_thread() {
    let mut instance = Instance::live();
    let bank = instance.machine.beside("a.sf2", sf2(400));
    let long = [WHOLE, &[9, 9, 0, 120], &[0; 15_360]].concat();
    let (open, close) = (open_and_select(0, "SF2 ", "a.sf2", &long), close(0));
    for _ in 0..20 {
        let id = instance.library.add_bank(&bank);
        block(&mut instance, &[(0, &open)]);
        instance.library.wait();
        let audio = block(&mut instance, &[(0, &[0x90, ROOT_KEY, 127]), (9, &close)]);
        assert_pitch(&audio, 400.0);
        instance.library.remove_bank(id);
        instance.library.load_song(instance.machine.path("songs/song.mid"));
        instance.library.wait();
        block(&mut instance, &[(0, &[0x80, ROOT_KEY, 0])]);
    }
}

#[test]
fn the_longest_dump_passes_in_one_block() {
    let mut dump = Dump::sine(0, 500);
    dump.words = dump.words.into_iter().cycle().take((1 << 21) - 1).collect();
    dump.bits = 28;
    let messages = dump.messages();
    let mut instance = Instance::live();
    block(&mut instance, &messages.iter().map(|message| (0, &message[..])).collect::<Vec<_>>());
    instance.wait();
    assert_pitch(&instance.play_key(at(100, 0, 0), 60), 500.0);
}

/// Sixteen presets of 2 MiB. Samples may overlap, so the file is no larger than one.
fn with_large_bank() -> Instance {
    let frames = 1 << 20;
    let mut bank =
        Sf2::new().preset(0, 0, Sample::new("long", sine(400).repeat(frames / 240)), |z| z);
    for program in 1..16 {
        let mut sample = Sample::sine(400);
        sample.claimed = Some(240 * u32::from(program)..frames as u32 - 240);
        sample.loop_frames = None;
        bank = bank.preset(0, program, sample, |zone| zone);
    }
    let mut instance = Instance::live();
    instance.library.add_bank(instance.machine.write("huge.sf2", bank.bytes()));
    instance.wait();
    instance
}

#[test]
fn of_a_large_bank_only_the_chosen_presets_are_kept_whole() {
    let mut instance = with_large_bank();
    let before = instance.library.status().banks.remove(0);
    assert!(before.on_demand && before.memory < 5 << 19, "{before:?}");

    instance.choose(at(0, 0, 9));
    instance.wait();
    assert_pitch(&instance.note(0, ROOT_KEY), 400.0);
    assert!((4 << 20..9 << 19).contains(&instance.library.status().banks[0].memory));
}

#[test]
fn a_large_bank_that_is_overwritten_never_plays_the_new_bytes_at_the_old_places() {
    let mut instance = with_large_bank();
    let path = instance.machine.path("huge.sf2");
    let noise: Vec<u8> =
        (0..3u32 << 20).map(|i| (i.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    std::fs::write(path, noise).unwrap();
    instance.choose(at(0, 0, 9));
    instance.wait();
    assert_eq!(instance.note(0, ROOT_KEY).onset(), None);
    let repairs = instance.library.status().banks.remove(0).audible_repairs;
    assert!(repairs.concat().contains("changed since it was opened"), "{repairs:?}");
}

#[test]
fn a_note_at_the_frame_of_its_program_change_sounds_as_if_the_preset_had_been_loaded() {
    let play = |instance: &mut Instance| {
        let start = block(instance, &[(100, &[0xC0, 9]), (100, &[0x90, ROOT_KEY, 127])]);
        instance.library.wait();
        let later = (0..3).flat_map(|_| block(instance, &[]).left);
        start.left.into_iter().chain(later).collect::<Vec<_>>()
    };
    let mut loaded = with_large_bank();
    loaded.choose(at(0, 0, 9));
    loaded.wait();
    let expected = play(&mut loaded);
    assert!(expected.len() > 8000 && expected[110] != 0.0);
    assert_eq!(play(&mut with_large_bank()), expected);
}
