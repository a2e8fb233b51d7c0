use std::time::Duration;
use std::{env, fs, process};

use consort_tests::host::x11::HostWindow;
use consort_tests::host::{self, Block, Event, Host, Plugin, Setup, audio_thread};
use consort_tests::measure::Audio;

use crate::desktop::{Desktop, painting, threads, wait_for_rest, wait_until};

const BLOCK: usize = 512;

/// A plugin whose windows open on this desktop.
#[allow(unsafe_code)]
fn plugin(desktop: &Desktop) -> Host {
    // SAFETY: a desktop's test runs alone, and has loaded no plugin yet.
    unsafe {
        host::isolate(&desktop.path(""), &desktop.path("default.sf2"));
        env::set_var("DISPLAY", &desktop.display);
        env::set_var("LP_NUM_THREADS", "1");
    }
    let plugin = host::open(&host::bundle("Consort.clap")).unwrap();
    let mut host = Host::new(plugin, Setup { block: BLOCK, ..Setup::default() });
    host.go_live();
    host
}

/// Runs `main` while the audio thread plays. `events` gives those of each block by its number.
fn play_while(
    plugin: &mut dyn Plugin,
    events: fn(usize) -> Vec<(usize, Event)>,
    main: impl FnOnce(&mut dyn Plugin),
) -> Audio {
    // Room for ten minutes, so that a test of memory does not see it grow.
    let side = || Vec::with_capacity(600 * 48_000);
    let mut audio = Audio { rate: 48_000, left: side(), right: side() };
    let processor = plugin.processor();
    let play = || {
        let mut buses = [[vec![0.0; BLOCK], vec![0.0; BLOCK]]];
        let events = &events(audio.frames() / BLOCK);
        let block = Block { buses: &mut buses, frames: BLOCK, events, position: None };
        processor.lock().unwrap().process(block);
        audio.left.extend(&buses[0][0]);
        audio.right.extend(&buses[0][1]);
    };
    audio_thread::repeat_during(Duration::from_millis(10), play, || main(plugin));
    audio
}

/// An arpeggio across the parts.
fn notes(block: usize) -> Vec<(usize, Event)> {
    let note = |status: u8, step: usize| {
        (block % 100, Event::Midi(vec![status | (step % 8) as u8, 48 + (step * 7 % 36) as u8, 100]))
    };
    if block.is_multiple_of(8) {
        vec![note(0x80, block / 8), note(0x90, block / 8 + 2)]
    } else {
        Vec::new()
    }
}

#[derive(Clone, Copy, Debug)]
struct Usage {
    threads: usize,
    files: usize,
    kilobytes: usize,
}

/// What malloc has handed out. The resident size would count what its arenas merely keep.
#[allow(unsafe_code)]
fn allocated() -> usize {
    #[repr(C)]
    struct MallocInfo([usize; 10]);
    const MAPPED: usize = 4;
    const IN_USE: usize = 7;
    // SAFETY: this is glibc's signature, and it has no preconditions.
    unsafe extern "C" {
        safe fn mallinfo2() -> MallocInfo;
    }
    let MallocInfo(info) = mallinfo2();
    info[MAPPED] + info[IN_USE]
}

fn usage() -> Usage {
    Usage {
        threads: threads(process::id()).len(),
        files: fs::read_dir("/proc/self/fd").unwrap().count(),
        kilobytes: allocated() / 1024,
    }
}

fn open_and_paint(editor: &mut dyn Plugin) {
    editor.open_editor(HostWindow::open(), None);
    let before = painting(process::id());
    wait_until("a frame", || {
        editor.idle();
        painting(process::id()) > before + 1_000_000
    });
}

#[test]
fn fifty_openings_leave_nothing_of_ours_behind_and_do_not_change_the_audio() {
    let Some(desktop) = Desktop::start() else { return };
    let (mut host, mut twin) = (plugin(&desktop), plugin(&desktop));
    let mut closed = Vec::new();
    let heard = play_while(&mut *host.plugin, notes, |editor| {
        for _ in 0..50 {
            open_and_paint(editor);
            editor.close_editor();
            assert!(threads(process::id()).iter().all(|(name, _)| name != "consort-editor"));
            closed.push(usage());
        }
    });
    for block in 0..heard.frames() / BLOCK {
        notes(block).into_iter().for_each(|(frame, note)| _ = twin.at(block * BLOCK + frame, note));
    }
    let unwatched = twin.render_frames(heard.frames()).remove(0);
    assert!(heard.rms_db() > -50.0);
    // Metered parts are summed in another order, which rounds differently.
    assert!(heard.difference_db(&unwatched) < -120.0);

    // The least of ten, since a thread that has finished may be listed for a moment longer.
    let [early, late] = [&closed[..10], &closed[40..]].map(|ten| {
        let least = |count: fn(&Usage) -> usize| ten.iter().map(count).min().unwrap();
        Usage {
            threads: least(|u| u.threads),
            files: least(|u| u.files),
            kilobytes: least(|u| u.kilobytes),
        }
    });
    println!("{early:?}, and forty openings later {late:?}");
    assert!(late.threads <= early.threads && late.files <= early.files);
    // baseview 0.4 never frees its X11 key map, which is about 80 KB for each window.
    assert!(late.kilobytes < early.kilobytes + 40 * 128);
}

#[test]
fn an_idle_editor_does_not_repaint_until_a_note_plays() {
    let Some(desktop) = Desktop::start() else { return };
    let mut host = plugin(&desktop);
    let silence = |_| Vec::new();
    play_while(&mut *host.plugin, silence, |editor| {
        open_and_paint(editor);
        wait_for_rest(process::id(), 2.0);
    });
    let at_rest = painting(process::id());
    play_while(&mut *host.plugin, notes, |editor| {
        wait_until("a repaint", || {
            editor.idle();
            painting(process::id()) > at_rest
        });
        editor.close_editor();
    });
}
