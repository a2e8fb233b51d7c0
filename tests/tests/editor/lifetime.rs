//! Opening and closing the editor, and removing the plugin: nothing breaks and nothing is left.

use std::collections::BTreeMap;
use std::net::{TcpListener, TcpStream};
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};
use std::{fs, process};

use consort_tests::host::Event;
use consort_tests::loading::{WHOLE, open_and_select};
use serde_json::json;

use crate::child::in_each_format;
use crate::daw::{BLOCK, Daw};
use crate::desktop::{threads, wait_until};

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

/// The names of this process's threads by their ids, but for Mesa's and those that are exiting.
fn running_threads() -> BTreeMap<u32, String> {
    // The kernel lists a thread for a moment after it has been joined, with this flag.
    const EXITING: u32 = 4;
    let thread = |task: fs::DirEntry| {
        let stat = fs::read_to_string(task.path().join("stat")).ok()?;
        let (id, rest) = stat.split_once(" (")?;
        let (name, fields) = rest.rsplit_once(") ")?;
        let flags: u32 = fields.split(' ').nth(6)?.parse().ok()?;
        let is_mesas = name.starts_with("llvmpipe") || name.contains("disk$");
        (flags & EXITING == 0 && !is_mesas).then_some((id.parse().ok()?, name.to_owned()))
    };
    fs::read_dir("/proc/self/task").unwrap().flatten().filter_map(thread).collect()
}

#[test]
fn openings_leave_nothing_of_ours_behind_and_do_not_change_the_audio() {
    in_each_format(|| {
        let (mut daw, mut twin) = (Daw::new(), Daw::new().host);
        let mut closed = Vec::new();
        let heard = daw.play_during(Duration::from_millis(10), notes, |daw| {
            for _ in 0..9 {
                daw.open_editor(None);
                daw.host.plugin.close_editor();
                closed.push(usage());
            }
        });
        for block in 0..heard.frames() / BLOCK {
            notes(block)
                .into_iter()
                .for_each(|(frame, note)| _ = twin.at(block * BLOCK + frame, note));
        }
        let unwatched = twin.render_frames(heard.frames()).remove(0);
        assert!(heard.rms_db() > -50.0);
        // Metered parts are summed in another order, which rounds differently.
        assert!(heard.difference_db(&unwatched) < -120.0);

        // The least of three, since a thread that has finished may be listed for a moment longer.
        let [early, late] = [&closed[..3], &closed[6..]].map(|three| {
            let least = |count: fn(&Usage) -> usize| three.iter().map(count).min().unwrap();
            Usage {
                threads: least(|u| u.threads),
                files: least(|u| u.files),
                kilobytes: least(|u| u.kilobytes),
            }
        });
        println!("{early:?}, and six openings later {late:?}");
        assert!(late.threads <= early.threads && late.files <= early.files);
        // baseview 0.4 never frees its X11 key map, which is about 80 KB for each window.
        assert!(late.kilobytes < early.kilobytes + 6 * 128);
    });
}

#[test]
fn the_editor_opens_while_automation_plays_and_the_plugin_can_be_removed() {
    in_each_format(|| {
        let mut daw = Daw::new();
        let id = daw.host.id("Part 1 Level");
        let automation = |block| vec![(0, Event::Param(id, (block % 100) as f64 / 100.0))];
        daw.play_during(Duration::from_millis(2), automation, |daw| daw.open_editor(None));
        assert_eq!(daw.edits(), [], "automation is not sent back as an edit");
    });
}

#[test]
fn no_thread_outlives_the_plugin() {
    in_each_format(|| {
        let before = running_threads();
        let mut daw = Daw::with_editor();
        daw.open_dialog();
        assert!(running_threads().len() > before.len());
        drop(daw);
        assert_eq!(running_threads(), before);
    });
}

/// A local port at which a connection neither succeeds nor fails, because its queue is full.
#[allow(unsafe_code)]
fn full_listener() -> (TcpListener, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    // SAFETY: the call takes no pointer. A backlog of 0 leaves room for one connection.
    assert_eq!(unsafe { libc::listen(listener.as_raw_fd(), 0) }, 0);
    let queued = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    (listener, queued)
}

#[test]
fn removal_does_not_wait_for_a_stalled_connection() {
    const TIMEOUT_SECONDS: u64 = 20;
    in_each_format(|| {
        let (listener, _queued) = full_listener();
        let address = listener.local_addr().unwrap();
        let settings = json!({ "allowed_hosts": [address], "timeout_seconds": TIMEOUT_SECONDS });
        fs::write("config/settings.json", settings.to_string()).unwrap();
        let (before, mut daw) = (running_threads(), Daw::new());
        daw.host.send(&open_and_select(1, "SF2 ", &format!("http://{address}/bank.sf2"), WHOLE));
        // The kernel's table has the remote port and then the state, in which 2 is "connecting".
        let connecting = format!(":{:04X} 02 ", address.port());
        let sockets = || fs::read_to_string("/proc/self/net/tcp").unwrap();
        daw.run_until("the connection", |_| sockets().contains(&connecting));

        let start = Instant::now();
        drop(daw);
        assert!(start.elapsed().as_secs() < TIMEOUT_SECONDS / 4, "{:?}", start.elapsed());
        // A thread that is still connecting must find its code loaded when the attempt ends.
        drop(listener);
        wait_until("the plugin's threads to end", || running_threads() == before);
    });
}
