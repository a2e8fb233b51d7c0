//! The state as plain data, for an editor or a terminal.

use std::path::{Path, PathBuf};

use consort_dsp::bank::PresetId;

use super::job::Failure;
use super::load::Load;
use super::{BankId, State};
use crate::{Error, printable};

const HINT: &str = "No General MIDI bank was found, so the small built-in one plays. For a better \
    sound, load a SoundFont such as GeneralUser GS or FluidR3_GM, or name one in CONSORT_BANK.";

/// What a library holds. All of its text is safe to show.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LibraryStatus {
    /// `None` when it is switched off.
    pub default_bank: Option<BankStatus>,
    /// How to get a better bank, when the built-in one is all there is.
    pub hint: Option<&'static str>,
    /// The user's banks, the lowest first.
    pub banks: Vec<BankStatus>,
    pub song_bank: Option<BankStatus>,
    pub song_loading: Option<PathBuf>,
    pub song_error: Option<String>,
    pub contexts: Vec<ContextStatus>,
    pub dumps: Vec<DumpStatus>,
    /// The hosts that the user has yet to allow or refuse.
    pub waiting_hosts: Vec<String>,
    /// The latest failed references, bad messages and dumps, the oldest first.
    pub problems: Vec<String>,
    /// Whether anything is loading.
    pub busy: bool,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BankStatus {
    /// Tells the user's banks apart; 0 for any other.
    pub id: BankId,
    /// `None` for the built-in bank, a download and a reference that was not found.
    pub path: Option<PathBuf>,
    pub name: String,
    pub format: String,
    pub offset: u16,
    pub state: LoadState,
    pub presets: usize,
    /// Bytes of samples that are loaded.
    pub memory: u64,
    /// The bank is too large to load whole, so each preset loads when it is selected.
    pub on_demand: bool,
    pub repairs: Vec<String>,
    /// The file and the cause. If the bank is ready all the same, earlier or other sounds play.
    pub error: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum LoadState {
    /// With the share that is done.
    Loading(f32),
    #[default]
    Ready,
    Missing,
    NeedsPermission,
    Failed,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ContextStatus {
    pub context: u16,
    pub url: String,
    pub selected: bool,
    pub bank: BankStatus,
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DumpStatus {
    pub number: u16,
    pub id: PresetId,
    pub frames: usize,
    pub rate: u32,
}

impl State {
    pub fn status(&self) -> LibraryStatus {
        let default_bank = self.default_bank.as_ref().map(|load| {
            let mut status = self.bank_status(load, load.path().unwrap_or(Path::new("")));
            if load.failure.is_some() {
                let origin = load.file.as_ref().and_then(|file| file.origin.as_ref());
                status.path = origin.map(|(path, _)| path.clone());
            }
            status
        });
        let banks = self.banks.iter().map(|bank| BankStatus {
            id: bank.id,
            path: Some(bank.place.path.clone()),
            offset: bank.offset,
            ..self.bank_status(&bank.load, &bank.place.path)
        });
        let song_bank =
            self.song.file().filter(|song| song.bank.is_some()).map(|song| BankStatus {
                path: Some(song.path.clone()),
                ..self.bank_status(&self.song.bank, &song.path)
            });
        let contexts = self.contexts.open.iter().map(|context| ContextStatus {
            context: context.number,
            url: printable(&context.url),
            selected: context.selection.is_some(),
            bank: self.bank_status(&context.load, Path::new(&context.url)),
        });
        let dumps = self.dumps.held.iter().map(|(_, dump)| DumpStatus {
            number: dump.header.number,
            id: dump.id(),
            frames: dump.header.frames as usize,
            rate: dump.rate(),
        });
        let mut waiting_hosts: Vec<_> = self.loads().filter_map(|l| self.waiting_host(l)).collect();
        waiting_hosts.sort();
        waiting_hosts.dedup();

        let request = self.song.request.as_ref();
        let default_file = self.default_bank.as_ref().and_then(|load| load.file.as_ref());
        let only_built_in =
            default_file.is_some_and(|file| file.format.is_none()) && self.banks.is_empty();
        let mut status = LibraryStatus {
            default_bank,
            hint: only_built_in.then_some(HINT),
            banks: banks.collect(),
            song_bank,
            song_loading: request.filter(|r| r.error.is_none()).map(|r| r.place.path.clone()),
            song_error: request.and_then(|request| request.error.as_ref()).map(Error::to_string),
            contexts: contexts.collect(),
            dumps: dumps.collect(),
            waiting_hosts,
            problems: self.problems.iter().cloned().collect(),
            busy: false,
        };
        let mut all = (status.default_bank.iter().chain(&status.banks).chain(&status.song_bank))
            .chain(status.contexts.iter().map(|context| &context.bank));
        let busy = self.is_opening() || all.any(|bank| matches!(bank.state, LoadState::Loading(_)));
        drop(all);
        status.busy = busy;
        status
    }

    fn waiting_host(&self, load: &Load) -> Option<String> {
        match &load.failure {
            Some(Failure::NotAllowed(host)) if !load.is_pending() => {
                Some(host.clone()).filter(|host| !self.refused_hosts.contains(host))
            }
            _ => None,
        }
    }

    /// `known_as` is the path or URL by which the user knows the bank.
    fn bank_status(&self, load: &Load, known_as: &Path) -> BankStatus {
        let mut status = BankStatus {
            path: load.path().map(Path::to_owned),
            name: printable(known_as.file_name().unwrap_or_default().display()),
            state: match load.failure {
                Some(Failure::Missing(_)) => LoadState::Missing,
                _ if self.waiting_host(load).is_some() => LoadState::NeedsPermission,
                _ => LoadState::Failed,
            },
            error: load.failure.as_ref().map(|cause| Error::file(known_as, cause).to_string()),
            ..BankStatus::default()
        };
        if let Some(file) = &load.file {
            let loaded = || file.samples.iter().filter_map(|sample| sample.loaded());
            let share = loaded().count() as f32 / file.samples.len() as f32;
            status.on_demand = file.is_on_demand();
            let preloading = self.live && !status.on_demand && share < 1.0;
            status.state = if preloading { LoadState::Loading(share) } else { LoadState::Ready };
            if !file.bank.name.is_empty() && file.format != Some(consort_formats::Format::Wav) {
                status.name = printable(&file.bank.name);
            }
            status.format = file.format();
            status.presets = file.bank.presets.len();
            status.memory = loaded().flatten().map(|pcm| pcm.bytes() as u64).sum();
            status.repairs = file.repairs.iter().cloned().chain(file.sample_faults()).collect();
        }
        if let Some(share) = load.progress() {
            (status.state, status.error) = (LoadState::Loading(share), None);
        }
        status
    }

    /// What went wrong while a song played.
    pub fn warnings(&self) -> Vec<String> {
        let banks = self.banks.iter().filter(|bank| bank.load.file.is_none()).filter_map(|bank| {
            Some(Error::file(&bank.place.path, bank.load.failure.as_ref()?).to_string())
        });
        let samples = self.loads().filter_map(|load| {
            let file = load.file.as_ref()?;
            let name = load.path().unwrap_or(Path::new(&file.bank.name));
            Some(Error::file(name, file.sample_faults()?).to_string())
        });
        banks
            .chain(self.problems.iter().cloned())
            .chain(self.dumps.unfinished())
            .chain(samples)
            .collect()
    }
}
