//! The slow part of opening a bank or a song, which runs without the lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use consort_dsp::bank::PresetId;
use parking_lot::Mutex;

use super::Revision;
use super::load::Watch;
use crate::files::Place;
use crate::reference::Location;
use crate::{BankFile, Environment, Error, Settings, SongFile, network};

/// A live library loads a bank up to this size whole before it plays any of it.
const SMALL_BYTES: u64 = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Missing(String),
    /// The user has not allowed this host.
    NotAllowed(String),
    Refused(String),
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Missing(cause) | Self::Refused(cause) => f.write_str(cause),
            Self::NotAllowed(host) => write!(f, "the host {host} is not allowed"),
        }
    }
}

/// Ties a job to whoever waits for it.
#[derive(Clone)]
pub(crate) struct Ticket(Arc<Mutex<Stub>>);

#[derive(Default)]
struct Stub {
    progress: f32,
    cancelled: bool,
    stop: Option<Box<dyn FnOnce() + Send>>,
    revision: Revision,
}

impl Ticket {
    pub(super) fn new(revision: &Revision) -> Self {
        Self(Arc::new(Mutex::new(Stub { revision: revision.clone(), ..Stub::default() })))
    }

    pub(super) fn claim(&self) -> Claim {
        Claim(self.clone())
    }

    pub(super) fn progress(&self) -> f32 {
        self.0.lock().progress
    }

    pub fn set_progress(&self, progress: f32) {
        let mut stub = self.0.lock();
        stub.progress = progress;
        stub.revision.advance();
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.lock().cancelled
    }

    /// Calls `stop` when nobody waits for the job any more, which may be now.
    pub fn on_cancel(&self, stop: impl FnOnce() + Send + 'static) {
        let mut stub = self.0.lock();
        if stub.cancelled { stop() } else { stub.stop = Some(Box::new(stop)) }
    }
}

impl PartialEq for Ticket {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The waiting side of a ticket. Dropping it cancels the job.
pub(super) struct Claim(Ticket);

impl Claim {
    pub fn ticket(&self) -> &Ticket {
        &self.0
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let mut stub = self.0.0.lock();
        stub.cancelled = true;
        stub.stop.take().into_iter().for_each(|stop| stop());
    }
}

pub(super) enum Task {
    Bank { source: Source, afresh: bool },
    Song { source: Source, bytes: Option<Arc<[u8]>> },
}

#[derive(Clone)]
pub(super) enum Source {
    Default,
    /// A file that the user has just named.
    Exactly(Place),
    /// A file from a saved state, which may have moved since.
    Recalled(Place),
    /// `last` is where the URL led before the state was saved.
    Reference {
        url: String,
        song_folder: Option<PathBuf>,
        last: Option<Place>,
    },
}

pub(crate) struct Job {
    pub(super) task: Task,
    pub(super) ticket: Ticket,
    pub(super) environment: Arc<Environment>,
    pub(super) settings: Arc<Settings>,
    /// The presets to load at once, so that a change of bank drops no note. `None` offline.
    pub(super) sounding: Option<Vec<PresetId>>,
}

pub(crate) struct Outcome {
    pub(super) ticket: Ticket,
    pub(super) result: Yield,
}

pub(super) enum Yield {
    Bank(Opened),
    Song(Result<SongFile, Error>),
}

/// With both a file and a failure, the file is a stand-in.
#[derive(Default)]
pub(super) struct Opened {
    pub file: Option<Arc<BankFile>>,
    pub failure: Option<Failure>,
    pub watch: Option<Watch>,
}

impl From<Failure> for Opened {
    fn from(failure: Failure) -> Self {
        Self { failure: Some(failure), ..Self::default() }
    }
}

pub(super) fn is_download(url: &str) -> bool {
    matches!(Location::parse(url), Ok(Location::Remote(_)))
}

impl Job {
    pub fn is_download(&self) -> bool {
        matches!(&self.task, Task::Bank { source: Source::Reference { url, .. }, .. } if is_download(url))
    }

    pub fn run(self) -> Outcome {
        let work = || match &self.task {
            Task::Bank { source, afresh } => {
                let opened = self.open_bank(source, *afresh);
                opened.file.iter().for_each(|file| self.warm(file, source));
                Yield::Bank(opened)
            }
            Task::Song { source, bytes } => Yield::Song(self.open_song(source, bytes)),
        };
        // Someone may be waiting, so every job must end in an outcome.
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(result) => Outcome { ticket: self.ticket.clone(), result },
            Err(_) => self.failed("a fault in Consort stopped the load"),
        }
    }

    pub fn failed(&self, cause: &str) -> Outcome {
        let result = match &self.task {
            Task::Bank { .. } => Yield::Bank(Failure::Refused(cause.to_owned()).into()),
            Task::Song { source, .. } => Yield::Song(Err(Error::file(source.path(), cause))),
        };
        Outcome { ticket: self.ticket.clone(), result }
    }

    fn open_song(&self, source: &Source, bytes: &Option<Arc<[u8]>>) -> Result<SongFile, Error> {
        let path = self.locate(source);
        let song = match bytes {
            Some(bytes) => SongFile::from_bytes(&path, bytes.clone())?,
            None => SongFile::open(&path)?,
        };
        song.bank.iter().for_each(|file| self.warm(file, source));
        Ok(song)
    }

    fn locate(&self, source: &Source) -> PathBuf {
        let found = match source {
            Source::Recalled(place) => place.find(&self.environment, &self.settings),
            _ => None,
        };
        found.unwrap_or_else(|| source.path().to_owned())
    }

    fn open_bank(&self, source: &Source, afresh: bool) -> Opened {
        match source {
            Source::Default => self.open_default(afresh),
            Source::Exactly(_) | Source::Recalled(_) => open_file(&self.locate(source), afresh),
            Source::Reference { url, song_folder, last } => self
                .open_reference(url, song_folder.as_deref(), last.as_ref())
                .unwrap_or_else(Opened::from),
        }
    }

    /// Something always plays: a named bank that fails gives way to the system's, and that to the
    /// built-in one.
    fn open_default(&self, afresh: bool) -> Opened {
        let named = self.environment.named_bank.as_ref().map(|path| open_file(path, afresh));
        let stand_in = || {
            let mut system =
                self.environment.system_banks.iter().map(|path| open_file(path, afresh));
            let built_in = || Opened { file: Some(BankFile::built_in()), ..Opened::default() };
            system.find(|opened| opened.file.is_some()).unwrap_or_else(built_in)
        };
        match named {
            Some(named) if named.file.is_some() => named,
            Some(named) => Opened { file: stand_in().file, ..named },
            None => stand_in(),
        }
    }

    fn open_reference(
        &self,
        url: &str,
        song_folder: Option<&Path>,
        last: Option<&Place>,
    ) -> Result<Opened, Failure> {
        match Location::parse(url).map_err(Failure::Refused)? {
            Location::Local(url) => {
                let path = url.find(song_folder, &self.settings.bank_folders).or_else(|cause| {
                    let moved = last.and_then(|last| last.find(&self.environment, &self.settings));
                    moved.ok_or(Failure::Missing(cause))
                })?;
                Ok(open_file(&path, false))
            }
            Location::Remote(url) => {
                let (file, warning) =
                    network::fetch(&url, &self.environment, &self.settings, &self.ticket)?;
                Ok(Opened { file: Some(file), failure: warning.map(Failure::Refused), watch: None })
            }
        }
    }

    fn warm(&self, file: &BankFile, source: &Source) {
        let Some(sounding) = &self.sounding else { return };
        let small = file.sample_bytes <= SMALL_BYTES;
        // A song's file has yet to be checked against the memory limit.
        let trusted = !matches!(source, Source::Reference { .. });
        let presets =
            file.bank.presets.iter().filter(|p| small || trusted && sounding.contains(&p.id));
        for region in presets.flat_map(|preset| &preset.regions) {
            if self.ticket.is_cancelled() {
                return;
            }
            let _ = region.sample.load();
        }
    }
}

impl Source {
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::Exactly(place) | Self::Recalled(place) => Some(place),
            Self::Default | Self::Reference { .. } => None,
        }
    }

    fn path(&self) -> &Path {
        self.place().map_or(Path::new(""), |place| &place.path)
    }
}

fn open_file(path: &Path, afresh: bool) -> Opened {
    let watch = Some(Watch::new(path));
    match if afresh { BankFile::reopen(path) } else { BankFile::open(path) } {
        Ok(file) => Opened { file: Some(file), failure: None, watch },
        Err(error) if path.exists() => Opened { watch, ..Failure::Refused(error.cause()).into() },
        Err(error) => Opened { watch, ..Failure::Missing(error.cause()).into() },
    }
}
