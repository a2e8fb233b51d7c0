//! The thread that keeps an open editor's snapshot up to date, and tells when it has changed.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use consort_library::{Environment, SongFile};
use consort_ui::{BankFolder, PlaylistInfo, Snapshot, SongInfo, Transport};
use parking_lot::{Mutex, MutexGuard};

use super::actions;
use super::banks;
use super::playlist::Playlist;
use super::state::EditorState;
use crate::monitor::SongStatus;
use crate::task::Task;

const PERIOD: Duration = Duration::from_millis(30);
/// How long the audio thread may stay away before the user is told.
const AUDIO_TIMEOUT: Duration = Duration::from_secs(3);
const HOST_STOPPED: &str = "Audio is not running, so nothing sounds. Switch on the track, the \
                            plugin or the audio device.";

pub(super) struct LiveSnapshot {
    snapshot: Arc<Mutex<Snapshot>>,
    changed: Arc<AtomicBool>,
    _task: Task,
}

impl LiveSnapshot {
    pub(super) fn start(editor: Arc<EditorState>) -> io::Result<Self> {
        let snapshot = Arc::new(Mutex::new(Snapshot { no_block_yet: true, ..Snapshot::default() }));
        let changed = Arc::new(AtomicBool::new(true));
        let (mut updater, flag) = (Updater::new(editor, snapshot.clone()), changed.clone());
        let task = Task::spawn("consort-editor", move |stop| {
            loop {
                let has_changed = updater.library() | updater.audio() | updater.params();
                if has_changed | updater.song_choices() | updater.notices() {
                    flag.store(true, Relaxed);
                }
                if stop.wait(PERIOD) {
                    break;
                }
            }
        })?;
        Ok(Self { snapshot, changed, _task: task })
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Snapshot> {
        self.snapshot.lock()
    }

    pub(super) fn take_changed(&self) -> bool {
        self.changed.swap(false, Relaxed)
    }
}

/// Each method brings a piece of the snapshot up to date, and tells whether it changed.
struct Updater {
    editor: Arc<EditorState>,
    snapshot: Arc<Mutex<Snapshot>>,
    last_update: Instant,
    last_reading: Instant,
    rate: u32,
    revision: Option<u64>,
    song: Weak<SongFile>,
    song_error: Option<String>,
    folders: Vec<BankFolder>,
    installed: Option<Vec<PathBuf>>,
    positions: Vec<f32>,
    playlist: Option<Arc<Playlist>>,
    drums_revision: Option<u32>,
}

fn replace<T: PartialEq>(place: &mut T, value: T) -> bool {
    let changed = *place != value;
    *place = value;
    changed
}

impl Updater {
    fn new(editor: Arc<EditorState>, snapshot: Arc<Mutex<Snapshot>>) -> Self {
        editor.shared.monitor.lock().clear();
        editor.shared.set_editor_open(true);
        let now = Instant::now();
        Self {
            editor,
            snapshot,
            last_update: now,
            last_reading: now,
            rate: 0,
            revision: None,
            song: Weak::new(),
            song_error: None,
            folders: Vec::new(),
            installed: None,
            positions: Vec::new(),
            playlist: None,
            drums_revision: None,
        }
    }

    fn audio(&mut self) -> bool {
        let now = Instant::now();
        let seconds = (now - std::mem::replace(&mut self.last_update, now)).as_secs_f32();
        let mut monitor = self.editor.shared.monitor.lock();
        let snapshot = &mut *self.snapshot.lock();
        let reading = monitor.reading().copied();
        let mut changed = snapshot.meters.advance(reading.as_ref().map(|r| &r.synth), seconds);
        if let Some(reading) = reading {
            (self.last_reading, self.rate) = (now, reading.rate);
            // The load is never still, so it is shown along with other changes only.
            snapshot.load += (reading.load - snapshot.load) * (2.0 * seconds).min(1.0);
            // The meters have the peaks, which go on falling far below their floor.
            let mut status = reading.synth;
            status.peak = [0.0; 2];
            status.parts.iter_mut().for_each(|part| part.peak = [0.0; 2]);
            changed |= replace(&mut snapshot.status, status);
            let SongStatus { position, tempo, playing, follows } = reading.song;
            let sync = self.editor.shared.params.song.sync_mode();
            let clock = if sync.is_midi() { sync.name() } else { "the host" };
            let transport = Transport {
                position,
                tempo: tempo.round() as u32,
                playing,
                follows: follows.then_some(clock),
                awaits: (sync.is_midi() && !playing).then_some(clock),
            };
            changed |= replace(&mut snapshot.transport, transport);
            changed |= replace(&mut snapshot.no_block_yet, false);
        } else if snapshot.no_block_yet {
            for (index, part) in snapshot.status.parts.iter_mut().enumerate() {
                let asked = self.editor.shared.params.parts[index].preset();
                let file = self.editor.shared.params.part_controls(index, 0).file;
                let file = file.filter(|&file| snapshot.sounds.in_file(file, asked).is_some());
                let playing = snapshot.sounds.layers(file, asked).next().map(|_| asked);
                changed |= replace(&mut part.file, file);
                changed |= replace(&mut part.asked, asked) | replace(&mut part.playing, playing);
            }
        }
        changed |= snapshot.spectrum.advance(monitor.samples(), self.rate, seconds);
        for heard in monitor.heard() {
            snapshot.log.push(heard);
            changed = true;
        }
        changed
    }

    /// The editor reads the parameters itself, but must know when the host moves one.
    fn params(&mut self) -> bool {
        let shared = &self.editor.shared;
        let params = &shared.params;
        actions::note_learned(&self.editor);
        let drums_moved = replace(&mut self.drums_revision, Some(params.drums.revision()));
        let learning = params.learn.waiting().map(|id| params.control(id).name());
        let snapshot = &mut *self.snapshot.lock();
        if drums_moved {
            snapshot.trimmed_kits = params.drums.trimmed().fold(0, |parts, it| parts | 1 << it.0);
        }
        replace(&mut self.positions, params.saved().map(|param| param.position()).collect())
            | replace(&mut snapshot.learning, learning)
            | replace(&mut snapshot.played, shared.played.get())
            | drums_moved
    }

    fn song_choices(&mut self) -> bool {
        let editor = &self.editor;
        let list = editor.playlist.lock().clone();
        let is_new = self.playlist.replace(list.clone()).is_none_or(|it| !Arc::ptr_eq(&it, &list));
        let snapshot = &mut *self.snapshot.lock();
        if is_new && !editor.hosted {
            let Playlist { songs, recent } = Playlist::clone(&list);
            snapshot.playlist = Some(PlaylistInfo { songs, recent });
        }
        is_new
            | replace(&mut snapshot.loop_points, editor.shared.song_link.loop_points())
            | replace(&mut snapshot.export_choices, editor.exporter.choices())
    }

    fn library(&mut self) -> bool {
        let library = &self.editor.shared.library;
        if !replace(&mut self.revision, Some(library.revision())) {
            return false;
        }
        let (status, settings) = (library.status(), library.settings());
        if !status.busy {
            self.folders = settings.bank_folders.iter().map(|path| banks::folder(path)).collect();
            let default = status.default_bank.as_ref().and_then(|bank| bank.path.as_deref());
            self.installed
                .get_or_insert_with(|| banks::installed(&Environment::of_user(), default));
        }
        let song = library.song();
        let latest = song.as_ref().map_or_else(Weak::new, Arc::downgrade);
        let is_new = !std::mem::replace(&mut self.song, latest).ptr_eq(&self.song);
        let describe = |file: Arc<SongFile>| {
            SongInfo::new(&file.song, file.path.clone(), file.format.clone(), file.repairs.clone())
        };
        let info = is_new.then(|| song.map(describe));
        self.song_error = status.song_error.as_ref().map(|cause| {
            format!("The song could not be opened. {cause}. Choose it again in Song.")
        });

        let (sounds, installed) = (library.sounds(), self.installed.clone().unwrap_or_default());
        let snapshot = &mut *self.snapshot.lock();
        snapshot.song_progress = status.song_progress;
        snapshot.song_loading = status.song_loading.is_some();
        snapshot.banks = banks::describe(status, settings, self.folders.clone(), installed);
        snapshot.sounds = sounds;
        if let Some(info) = info {
            snapshot.song = info;
        }
        true
    }

    fn notices(&self) -> bool {
        let editor = &self.editor;
        let dismissed = editor.dismissed.lock().clone();
        let song_error = self.song_error.clone().filter(|error| Some(error) != dismissed.as_ref());
        let mut errors = Vec::from_iter(editor.shared.recall.lock().error.clone());
        errors.extend(song_error);
        errors.extend(editor.errors.list());
        let stopped = editor.hosted && self.last_reading.elapsed() > AUDIO_TIMEOUT;
        let stopped = stopped.then(|| HOST_STOPPED.to_owned());
        let devices = editor.devices.lock().clone();
        let no_audio = editor.no_audio.lock().clone().or(stopped);
        let (export, midi_source) = (editor.exporter.state(), editor.midi_source.lock().clone());

        let snapshot = &mut *self.snapshot.lock();
        let programs_dropped = editor.shared.program_changes.seem_dropped(&snapshot.status);
        replace(&mut snapshot.errors, errors)
            | replace(&mut snapshot.no_audio, no_audio)
            | replace(&mut snapshot.export, export)
            | replace(&mut snapshot.devices, devices)
            | replace(&mut snapshot.midi_source, midi_source)
            | replace(&mut snapshot.programs_dropped, programs_dropped)
    }
}

impl Drop for Updater {
    fn drop(&mut self) {
        self.editor.shared.set_editor_open(false);
    }
}
