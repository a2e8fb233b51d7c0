//! What one instance's audio thread, editor and host calls have in common.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use consort_dsp::bank::PresetId;
use consort_library::Library;
use consort_ui::View;
use parking_lot::Mutex;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::midi_state;
use crate::monitor::{self, Monitor, MonitorFeed};
use crate::names::{NameCache, Names};
use crate::params::ParamTable;
use crate::parts::PARTS;
use crate::playing::{self, PlayedChannels, PresetFeed};
use crate::program_changes::{MenuChoice, ProgramChanges};
use crate::song_link::SongLink;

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

/// Runs the song player by hand. While an outside clock runs, the player follows that instead.
#[derive(Clone, Copy, Debug)]
pub enum SongCommand {
    /// Sent while a song is loading, this starts it when it has loaded.
    Play,
    /// Starts the next song that is loaded.
    PlayNext,
    Pause,
    /// To this many seconds.
    Seek(f64),
}

/// What the user has chosen for the editor's window, which is saved with the project.
#[derive(Clone, Copy, Default)]
pub(crate) struct EditorLayout {
    /// Width and height in points.
    pub size: Option<[u32; 2]>,
    /// Percent.
    pub zoom: Option<u16>,
    pub view: View,
    /// The selected part.
    pub part: usize,
}

/// What came of the states that the host has given.
#[derive(Default)]
pub(crate) struct Recall {
    /// Why the last one was refused, if it was.
    pub error: Option<String>,
    pub refused: Option<RefusedState>,
    /// A state has been loaded, or the user has edited.
    pub has_user_data: bool,
}

/// A state that could not be loaded, and is given back at the next save.
pub(crate) struct RefusedState {
    pub bytes: Vec<u8>,
    /// For each parameter, where it stood then and where the refused state would have put it.
    pub positions: Vec<[f32; 2]>,
}

/// The audio thread uses only the atomics here; the rest reaches it through its [`AudioQueues`].
pub(crate) struct Shared {
    pub params: ParamTable,
    pub library: Library,
    pub monitor: Mutex<Monitor>,
    pub editor_layout: Mutex<EditorLayout>,
    pub recall: Mutex<Recall>,
    pub midi_state: Mutex<midi_state::HostEnd>,
    pub program_changes: ProgramChanges,
    pub song_link: SongLink,
    pub played: PlayedChannels,
    names: Mutex<NameCache>,
    /// The names may have changed since the host was last told.
    pub names_stale: AtomicBool,
    /// A MIDI controller has moved a parameter since the host was last told.
    pub values_stale: AtomicBool,
    pub menu_choice: MenuChoice,
    /// How many states the host has loaded.
    pub loads: AtomicU32,
    /// The host's transport has run or been moved since a state was last refused.
    pub transport_moved: AtomicBool,
    commands: Mutex<Producer<Command>>,
    /// Asks a host that has stopped calling a quiet plugin to call it again.
    pub(crate) waker: Mutex<Option<Box<dyn Fn() + Send>>>,
    /// A loaded state has a song, which may not have reached the audio thread yet.
    pub(crate) song_expected: AtomicBool,
    /// The user has edited since the standalone last saved.
    pub unsaved: AtomicBool,
    open_editors: AtomicU32,
    offline: AtomicBool,
    tail: AtomicU32,
}

/// The audio thread's ends of the queues.
pub(crate) struct AudioQueues {
    pub(crate) commands: Consumer<Command>,
    pub(crate) monitor: MonitorFeed,
    pub(crate) midi_state: midi_state::AudioEnd,
    pub(crate) presets: PresetFeed,
}

impl Shared {
    pub(crate) fn new(library: Library) -> (Arc<Self>, AudioQueues) {
        let (sender, commands) = RingBuffer::new(COMMAND_CAPACITY);
        let (feed, monitor) = monitor::pair();
        let (audio_end, host_end) = midi_state::pair();
        let (presets, part_presets) = playing::pair();
        let shared = Self {
            library,
            monitor: Mutex::new(monitor),
            params: ParamTable::new(),
            editor_layout: Mutex::default(),
            recall: Mutex::default(),
            midi_state: Mutex::new(host_end),
            program_changes: ProgramChanges::default(),
            song_link: SongLink::default(),
            played: PlayedChannels::default(),
            names: Mutex::new(NameCache::new(part_presets)),
            names_stale: AtomicBool::new(false),
            values_stale: AtomicBool::new(false),
            menu_choice: MenuChoice::default(),
            loads: AtomicU32::new(0),
            transport_moved: AtomicBool::new(false),
            commands: Mutex::new(sender),
            waker: Mutex::new(None),
            song_expected: AtomicBool::new(false),
            unsaved: AtomicBool::new(false),
            open_editors: AtomicU32::new(0),
            offline: AtomicBool::new(false),
            tail: AtomicU32::new(0),
        };
        (Arc::new(shared), AudioQueues { commands, monitor: feed, midi_state: audio_end, presets })
    }

    /// Queues a command. False if the queue is full, as it gets when the host is not processing.
    pub fn send(&self, command: Command) -> bool {
        let queued = self.commands.lock().push(command).is_ok();
        self.wake();
        queued
    }

    pub(crate) fn names(&self) -> Names {
        self.names.lock().get(&self.library)
    }

    /// Whether the host should read the names again.
    pub(crate) fn take_names_changed(&self) -> bool {
        self.names_stale.swap(false, Relaxed) && self.names.lock().take_changed(&self.library)
    }

    /// The preset that each part has asked for, or will at the next block.
    pub(crate) fn presets(&self) -> [PresetId; PARTS] {
        let midi = self.midi_state.lock().current();
        std::array::from_fn(|part| midi.preset(part, self.params.parts[part].preset()))
    }

    pub(crate) fn wake(&self) {
        if let Some(wake) = &*self.waker.lock() {
            wake();
        }
    }

    /// The [`Monitor`] is fed only while an editor is open. A host may open a second before it
    /// closes the first, so they are counted.
    pub fn set_editor_open(&self, open: bool) {
        let count = |count: u32| count.checked_add_signed(if open { 1 } else { -1 });
        let _ = self.open_editors.fetch_update(Relaxed, Relaxed, count);
        self.wake();
    }

    pub(crate) fn is_editor_open(&self) -> bool {
        self.open_editors.load(Relaxed) > 0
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

    /// The user has changed what is saved, which then takes the place of a refused state.
    pub(crate) fn note_edit(&self) {
        *self.recall.lock() = Recall { error: None, refused: None, has_user_data: true };
        self.unsaved.store(true, Relaxed);
    }
}
