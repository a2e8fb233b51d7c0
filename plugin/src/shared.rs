//! What one instance's audio thread, editor and host calls have in common.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use consort_dsp::bank::PresetId;
use consort_library::Library;
use parking_lot::Mutex;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::monitor::{self, Monitor, Probe};
use crate::state::{self, Keeper, Recorder};

const COMMAND_CAPACITY: usize = 1024;

/// Something for the audio thread to do at the start of its next block.
#[derive(Clone, Copy, Debug)]
pub enum Command {
    /// A channel message, padded to three bytes.
    Midi([u8; 3]),
    /// Plays this preset, even where the part's parameters name it already.
    Select {
        part: usize,
        preset: PresetId,
    },
    /// Fades all sound quickly.
    Panic,
    /// Returns to the power-on MIDI state.
    Reset,
    Song(SongCommand),
}

/// Runs the song player by hand. While a host's transport runs, the player follows that instead.
#[derive(Clone, Copy, Debug)]
pub enum SongCommand {
    /// Sent while a song is loading, this starts it when it has loaded.
    Play,
    Pause,
    /// To this many seconds.
    Seek(f64),
    Loop(bool),
}

/// The audio thread uses only the atomics here; the rest reaches it through its [`Link`].
pub struct Shared {
    pub library: Library,
    pub monitor: Mutex<Monitor>,
    /// Width and height in points, saved with the project.
    pub editor_size: Mutex<Option<[u32; 2]>>,
    /// Why the last state that the host gave was refused, if it was.
    pub state_error: Mutex<Option<String>>,
    pub(crate) keeper: Mutex<Keeper>,
    commands: Mutex<Producer<Command>>,
    /// Asks a host that has stopped calling a quiet plugin to call it again.
    pub(crate) waker: Mutex<Option<Box<dyn Fn() + Send>>>,
    /// A loaded state has a song, which may not have reached the audio thread yet.
    pub(crate) song_expected: AtomicBool,
    editor_open: AtomicBool,
    offline: AtomicBool,
    tail: AtomicU32,
}

/// The audio thread's ends of the queues.
pub(crate) struct Link {
    pub(crate) commands: Consumer<Command>,
    pub(crate) probe: Probe,
    pub(crate) recorder: Recorder,
}

impl Shared {
    pub(crate) fn new(library: Library) -> (Arc<Self>, Link) {
        let (sender, commands) = RingBuffer::new(COMMAND_CAPACITY);
        let (probe, monitor) = monitor::pair();
        let (recorder, keeper) = state::pair();
        let shared = Self {
            library,
            monitor: Mutex::new(monitor),
            editor_size: Mutex::new(None),
            state_error: Mutex::new(None),
            keeper: Mutex::new(keeper),
            commands: Mutex::new(sender),
            waker: Mutex::new(None),
            song_expected: AtomicBool::new(false),
            editor_open: AtomicBool::new(false),
            offline: AtomicBool::new(false),
            tail: AtomicU32::new(0),
        };
        (Arc::new(shared), Link { commands, probe, recorder })
    }

    /// Queues a command. False if the queue is full, as it gets when the host is not processing.
    pub fn send(&self, command: Command) -> bool {
        let queued = self.commands.lock().push(command).is_ok();
        self.wake();
        queued
    }

    pub(crate) fn wake(&self) {
        if let Some(wake) = &*self.waker.lock() {
            wake();
        }
    }

    /// The [`Monitor`] is fed only while this is set.
    pub fn set_editor_open(&self, open: bool) {
        self.editor_open.store(open, Relaxed);
        self.wake();
    }

    pub(crate) fn is_editor_open(&self) -> bool {
        self.editor_open.load(Relaxed)
    }

    /// Whether the host is bouncing, and so waits for each block however long it takes.
    pub(crate) fn is_offline(&self) -> bool {
        self.offline.load(Relaxed)
    }

    pub(crate) fn set_offline(&self, offline: bool) {
        self.offline.store(offline, Relaxed);
    }

    /// The frames for which sound may go on after the last note-off.
    pub(crate) fn tail(&self) -> u32 {
        self.tail.load(Relaxed)
    }

    pub(crate) fn set_tail(&self, frames: u32) {
        self.tail.store(frames, Relaxed);
    }

    /// The verdict on a state that the wrapper has just `read`, or failed to.
    pub(crate) fn accepted_state(&self, read: bool) -> bool {
        let mut error = self.state_error.lock();
        if !read {
            *error = Some(state::Refusal::Damaged("it cannot be read".to_owned()).to_string());
        }
        error.is_none()
    }
}
