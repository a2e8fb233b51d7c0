//! The thread that keeps an open editor's snapshot up to date, and asks for a repaint only when
//! something in it has changed.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use consort_library::SongFile;
use consort_ui::{BankFolder, Snapshot, SongInfo, Transport};
use parking_lot::Mutex;

use super::ticker::Ticker;
use super::{Desk, banks};

const PERIOD: Duration = Duration::from_millis(30);
/// How long the audio thread may stay away before the user is told.
const PATIENCE: Duration = Duration::from_secs(3);
const HOST_STOPPED: &str = "Audio is not running, so nothing sounds. Switch on the track, the \
                            plugin or the audio device.";

pub(super) struct Watcher {
    pub snapshot: Arc<Mutex<Snapshot>>,
    _thread: Ticker,
}

impl Watcher {
    pub(super) fn start(desk: Arc<Desk>, repaint: impl Fn() + Send + 'static) -> io::Result<Self> {
        let snapshot = Arc::new(Mutex::new(Snapshot { unheard: true, ..Snapshot::default() }));
        let mut watch = Watch::new(desk, snapshot.clone());
        let tick = move || {
            if watch.library() | watch.audio() | watch.desk() {
                repaint();
            }
        };
        Ok(Self { snapshot, _thread: Ticker::start("consort-editor", PERIOD, tick)? })
    }
}

/// Each method brings a piece of the snapshot up to date, and tells whether it changed.
struct Watch {
    desk: Arc<Desk>,
    snapshot: Arc<Mutex<Snapshot>>,
    ticked: Instant,
    heard_audio: Instant,
    rate: u32,
    revision: Option<u64>,
    song: Weak<SongFile>,
    song_error: Option<String>,
    folders: Vec<BankFolder>,
}

fn replace<T: PartialEq>(place: &mut T, value: T) -> bool {
    let changed = *place != value;
    *place = value;
    changed
}

impl Watch {
    fn new(desk: Arc<Desk>, snapshot: Arc<Mutex<Snapshot>>) -> Self {
        desk.shared.monitor.lock().clear();
        desk.shared.set_editor_open(true);
        let now = Instant::now();
        Self {
            desk,
            snapshot,
            ticked: now,
            heard_audio: now,
            rate: 0,
            revision: None,
            song: Weak::new(),
            song_error: None,
            folders: Vec::new(),
        }
    }

    fn audio(&mut self) -> bool {
        let now = Instant::now();
        let seconds = (now - std::mem::replace(&mut self.ticked, now)).as_secs_f32();
        let mut monitor = self.desk.shared.monitor.lock();
        let snapshot = &mut *self.snapshot.lock();
        let reading = monitor.reading().copied();
        let mut changed = snapshot.meters.advance(reading.as_ref().map(|r| &r.synth), seconds);
        if let Some(reading) = reading {
            (self.heard_audio, self.rate) = (now, reading.rate);
            // The load is never still, so it is shown along with other changes only.
            snapshot.load += (reading.load - snapshot.load) * (2.0 * seconds).min(1.0);
            // The meters have the peaks, which go on falling far below their floor.
            let mut status = reading.synth;
            status.peak = [0.0; 2];
            status.parts.iter_mut().for_each(|part| part.peak = [0.0; 2]);
            changed |= replace(&mut snapshot.status, status);
            let song = reading.song;
            let transport = Transport {
                position: song.position,
                playing: song.playing,
                looping: song.looping,
                follows_host: song.follows_host,
            };
            changed |= replace(&mut snapshot.transport, transport);
            changed |= replace(&mut snapshot.unheard, false);
        } else if snapshot.unheard {
            for (part, params) in snapshot.status.parts.iter_mut().zip(&self.desk.params.parts) {
                let asked = params.preset();
                let playing = snapshot.sounds.at(asked).next().map(|sound| sound.id);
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

    fn library(&mut self) -> bool {
        let library = &self.desk.shared.library;
        if !replace(&mut self.revision, Some(library.revision())) {
            return false;
        }
        let (status, settings) = (library.status(), library.settings());
        if !status.busy {
            self.folders = settings.bank_folders.iter().map(|path| banks::folder(path)).collect();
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

        let sounds = library.sounds();
        let snapshot = &mut *self.snapshot.lock();
        snapshot.song_loading = status.song_loading.is_some();
        snapshot.banks = banks::describe(status, settings, self.folders.clone());
        snapshot.sounds = sounds;
        if let Some(info) = info {
            snapshot.song = info;
        }
        true
    }

    fn desk(&self) -> bool {
        let desk = &self.desk;
        let dismissed = desk.dismissed.lock().clone();
        let song_error = self.song_error.clone().filter(|error| Some(error) != dismissed.as_ref());
        let mut errors = Vec::from_iter(desk.shared.state_error.lock().clone());
        errors.extend(song_error);
        errors.extend(desk.errors.lock().iter().cloned());
        let stopped = (self.heard_audio.elapsed() > PATIENCE).then(|| HOST_STOPPED.to_owned());
        let no_audio = desk.no_audio.lock().clone().or(stopped);
        let (export, midi_source) = (desk.exporter.state(), desk.midi_source.lock().clone());

        let snapshot = &mut *self.snapshot.lock();
        replace(&mut snapshot.errors, errors)
            | replace(&mut snapshot.no_audio, no_audio)
            | replace(&mut snapshot.export, export)
            | replace(&mut snapshot.midi_source, midi_source)
            | desk.quit.load(Relaxed)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.desk.shared.set_editor_open(false);
    }
}
