//! What should be loaded, and how far that has got. One lock guards it.
//!
//! A change only edits this description. Whoever does the loading takes [`Job`]s from it, runs
//! them without the lock, and hands back their outcomes.

mod banks;
mod contexts;
mod dumps;
mod job;
mod load;
mod preferences;
mod samples;
mod snapshot;
mod song;
mod status;

use std::collections::{BTreeSet, VecDeque};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use consort_dsp::bank::{Sound, SoundSet};

pub use self::banks::BankId;
use self::banks::UserBank;
use self::contexts::Contexts;
use self::dumps::Dumps;
pub(crate) use self::job::{Failure, Job, Ticket};
use self::job::{Outcome, Source, Task, Yield};
use self::load::Load;
use self::samples::Samples;
pub use self::snapshot::Snapshot;
use self::song::SongSlot;
pub use self::status::{BankStatus, ContextStatus, DumpStatus, LibraryStatus, LoadState};
use crate::files::Stamp;
use crate::link::{LibraryEnd, Update};
use crate::reference::Message;
use crate::{Environment, Settings, SongFile, printable};

const MAX_PROBLEMS: usize = 64;

/// Counts the changes that an editor could show.
#[derive(Clone, Debug, Default)]
pub(crate) struct Revision(Arc<AtomicU64>);

impl Revision {
    pub fn advance(&self) {
        self.0.fetch_add(1, Ordering::Release);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Acquire)
    }
}

pub(crate) struct State {
    pub live: bool,
    environment: Arc<Environment>,
    pub settings: Arc<Settings>,
    /// The settings file as it was last read; `None` before that.
    settings_stamp: Option<Option<Stamp>>,
    pub refused_hosts: BTreeSet<String>,

    default_bank: Option<Load>,
    pub banks: Vec<UserBank>,
    pub song: SongSlot,
    pub contexts: Contexts,
    pub dumps: Dumps,
    /// Numbers the banks, and puts selections and dumps in the order of their arrival.
    clock: u64,
    pub problems: VecDeque<String>,

    samples: Samples,
    pub samples_in_flight: usize,

    end: LibraryEnd,
    heard: u64,
    pub sounds: Arc<SoundSet>,
    /// What `sounds` was made of, and how many sets have been made.
    layers: Vec<Layer>,
    generation: u64,
    unpublished: bool,
    pub revision: Revision,
}

type Layer = Arc<[Sound]>;

impl State {
    /// Without settings it is live, and reads the user's.
    pub fn new(environment: Environment, settings: Option<Settings>, end: LibraryEnd) -> Self {
        Self {
            live: settings.is_none(),
            environment: Arc::new(environment),
            settings: Arc::new(settings.unwrap_or_default()),
            settings_stamp: None,
            refused_hosts: BTreeSet::new(),
            default_bank: Some(Load::due()),
            banks: Vec::new(),
            song: SongSlot::default(),
            contexts: Contexts::default(),
            dumps: Dumps::default(),
            clock: 0,
            problems: VecDeque::new(),
            samples: Samples::default(),
            samples_in_flight: 0,
            end,
            heard: 0,
            sounds: Arc::default(),
            layers: Vec::new(),
            generation: 0,
            unpublished: true,
            revision: Revision::default(),
        }
    }

    /// An offline state with the same banks, for playing `song` from its start.
    pub fn fork(&self, song: Arc<SongFile>, end: LibraryEnd) -> Self {
        let environment = Environment::clone(&self.environment);
        let mut fork = Self::new(environment, Some(Settings::clone(&self.settings)), end);
        fork.default_bank = self.default_bank.as_ref().map(Load::fork);
        fork.banks = self.banks.iter().map(UserBank::fork).collect();
        // If the layers turn out the same, the sound set is shared too.
        (fork.sounds, fork.layers) = (self.sounds.clone(), self.layers.clone());
        fork.generation = self.generation;
        fork.set_song(Some(song));
        fork
    }

    /// Notes that something has changed.
    pub fn touch(&mut self) {
        self.unpublished = true;
        self.revision.advance();
    }

    pub fn report(&mut self, problem: impl Display) {
        let problem = printable(problem);
        if !self.problems.contains(&problem) {
            self.problems.push_back(problem);
            if self.problems.len() > MAX_PROBLEMS {
                self.problems.pop_front();
            }
            self.revision.advance();
        }
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    /// Takes in what the synth has sent, and frees what is no longer needed.
    pub fn catch_up(&mut self) {
        if self.live && self.settings_stamp.is_none() {
            self.read_settings();
        }
        while let Some(body) = self.end.next_sysex() {
            self.heard += 1;
            match Message::parse(&body) {
                Some(Ok(message)) => self.apply_reference(message),
                Some(Err(cause)) => self.report(format!("a File Reference is ignored: {cause}")),
                None => self.apply_dump(&body),
            }
            self.touch();
        }
        while let Ok(wanted) = self.end.wanted.pop() {
            self.samples.want(wanted);
        }
        while self.end.retired.pop().is_ok() {}
        self.contexts.forget_closed();
    }

    /// The loads of the stack and then those of the contexts, the lowest first.
    fn loads(&self) -> impl Iterator<Item = &Load> {
        let banks = self.banks.iter().map(|bank| &bank.load);
        let contexts = self.contexts.open.iter().map(|context| &context.load);
        self.default_bank.iter().chain(banks).chain([&self.song.bank]).chain(contexts)
    }

    fn loads_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Load> {
        let banks = self.banks.iter_mut().map(|bank| &mut bank.load);
        let contexts = self.contexts.open.iter_mut().map(|context| &mut context.load);
        self.default_bank.iter_mut().chain(banks).chain([&mut self.song.bank]).chain(contexts)
    }

    pub fn is_opening(&self) -> bool {
        self.song.is_pending() || self.loads().any(Load::is_pending)
    }

    /// Starts the next thing that is due.
    pub fn next_job(&mut self, may_download: bool) -> Option<Job> {
        if !self.is_opening() {
            return None;
        }
        let ticket = Ticket::new(&self.revision);
        let task = (self.start_bank(&ticket))
            .or_else(|| self.song.start(&ticket))
            .or_else(|| self.start_reference(&ticket, may_download))?;
        Some(Job {
            task,
            ticket,
            environment: self.environment.clone(),
            settings: self.settings.clone(),
            sounding: self.live.then(|| self.samples.sounding()),
        })
    }

    pub fn finish(&mut self, outcome: Outcome) {
        match outcome.result {
            Yield::Song(song) => self.finish_song(&outcome.ticket, song),
            Yield::Bank(opened) => {
                if self.contexts.open.iter().any(|context| context.load.awaits(&outcome.ticket)) {
                    self.finish_reference(&outcome.ticket, opened);
                } else {
                    self.finish_bank(&outcome.ticket, opened);
                }
            }
        }
        self.touch();
    }

    pub fn cancel_jobs(&mut self) {
        self.loads_mut().for_each(|load| *load = Load::default());
    }

    /// Sends the synth what has changed.
    pub fn publish(&mut self) {
        // While banks are being opened the sounds stay as they were, so that the default bank
        // is not heard for a moment in their place.
        let banks = self.banks.iter().map(|bank| &bank.load);
        if !self.unpublished || self.default_bank.iter().chain(banks).any(Load::is_pending) {
            return;
        }
        self.unpublished = false;
        let layers = self.current_layers();
        let same = layers.len() == self.layers.len()
            && layers.iter().zip(&self.layers).all(|(new, old)| Arc::ptr_eq(new, old));
        if !same {
            self.sounds = Arc::new(SoundSet::new(layers.iter().map(|layer| layer.iter().cloned())));
            self.layers = layers;
            self.generation += 1;
            self.revision.advance();
        }
        self.end.send_update(Update {
            sounds: Some(self.sounds.clone()),
            generation: self.generation,
            expected: self.contexts.expected(),
            dumps: self.dumps.held.iter().map(|(_, dump)| dump.header.number).collect(),
            heard: self.heard,
        });
    }

    fn current_layers(&mut self) -> Vec<Layer> {
        let mut sent = self.reference_layers();
        sent.extend(self.dumps.layers());
        sent.sort_by_key(|&(arrival, _)| arrival);

        let default = self.default_bank.iter_mut().map(|load| (load, 0));
        let banks = self.banks.iter_mut().map(|bank| (&mut bank.load, bank.offset));
        let stack = default.chain(banks).chain([(&mut self.song.bank, 0)]);
        stack
            .filter_map(|(load, offset)| load.layer(|file| file.bank.sounds(offset).collect()))
            .chain(sent.into_iter().map(|(_, layer)| layer))
            .collect()
    }

    pub fn watched_paths(&self) -> Vec<PathBuf> {
        let banks = self.loads().filter_map(Load::path).map(Path::to_owned);
        let mut paths: Vec<_> = banks.chain(Settings::path(&self.environment)).collect();
        paths.sort();
        paths.dedup();
        paths
    }

    /// Takes note of how a watched file looks now.
    pub fn saw(&mut self, path: &Path, stamp: Option<Stamp>) {
        if Settings::path(&self.environment).is_some_and(|settings| settings == path) {
            if self.settings_stamp != Some(stamp) {
                self.read_settings();
            }
        } else if self.loads_mut().map(|load| load.saw(path, stamp)).filter(|&due| due).count() > 0
        {
            self.touch();
        }
    }

    /// The files of the stack, which an output must not replace.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        let banks = self.loads().filter_map(Load::path).map(Path::to_owned);
        banks.chain(self.song.file().map(|song| song.path.clone())).collect()
    }
}

/// A task for a bank that is due.
fn start(load: &mut Load, ticket: &Ticket, source: impl FnOnce() -> Source) -> Option<Task> {
    load.start(ticket).map(|afresh| Task::Bank { source: source(), afresh })
}
