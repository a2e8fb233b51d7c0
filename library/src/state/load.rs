//! One bank's way from being asked for to being played.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use consort_dsp::bank::{Sample, Sound};

use super::Layer;
use super::job::{Claim, Failure, Opened, Ticket};
use crate::BankFile;
use crate::files::Stamp;

#[derive(Default)]
pub(super) struct Load {
    /// Stays while the bank is opened again, and if that fails.
    pub file: Option<Arc<BankFile>>,
    pub failure: Option<Failure>,
    phase: Phase,
    watch: Option<Watch>,
    layer: Option<Layer>,
    /// How many of the file's samples have been handed out for loading.
    preloaded: usize,
}

#[derive(Default)]
enum Phase {
    #[default]
    Idle,
    /// `afresh` passes by the copy that the process already has.
    Due {
        afresh: bool,
    },
    Running(Claim),
}

/// The file that was last tried.
#[derive(Clone)]
pub(super) struct Watch {
    pub path: PathBuf,
    tried: Option<Stamp>,
    seen: Option<Stamp>,
}

impl Watch {
    pub fn new(path: &Path) -> Self {
        let stamp = Stamp::of(path);
        Self { path: path.to_owned(), tried: stamp, seen: stamp }
    }

    pub fn size(&self) -> Option<u64> {
        self.tried.map(|stamp| stamp.size)
    }
}

impl Load {
    pub fn due() -> Self {
        Self { phase: Phase::Due { afresh: false }, ..Self::default() }
    }

    pub fn ready(file: Option<Arc<BankFile>>) -> Self {
        Self { file, ..Self::default() }
    }

    /// The same bank for another state, which opens it itself if it is not open yet.
    pub fn fork(&self) -> Self {
        let phase = if self.is_pending() { Phase::Due { afresh: false } } else { Phase::Idle };
        let (failure, watch) = (self.failure.clone(), self.watch.clone());
        Self { phase, failure, watch, layer: self.layer.clone(), ..Self::ready(self.file.clone()) }
    }

    pub fn is_pending(&self) -> bool {
        !matches!(self.phase, Phase::Idle)
    }

    pub fn is_due(&self) -> bool {
        matches!(self.phase, Phase::Due { .. })
    }

    pub fn path(&self) -> Option<&Path> {
        self.watch.as_ref().map(|watch| watch.path.as_path())
    }

    pub fn watch(&self) -> Option<&Watch> {
        self.watch.as_ref()
    }

    /// The share of the open that is done, while one is pending.
    pub fn progress(&self) -> Option<f32> {
        match &self.phase {
            Phase::Idle => None,
            Phase::Due { .. } => Some(0.0),
            Phase::Running(claim) => Some(claim.ticket().progress()),
        }
    }

    pub fn reopen(&mut self, afresh: bool) {
        self.phase = Phase::Due { afresh };
    }

    /// If the bank is due, gives it to this ticket and says whether to open it afresh.
    pub fn start(&mut self, ticket: &Ticket) -> Option<bool> {
        let Phase::Due { afresh } = self.phase else { return None };
        self.phase = Phase::Running(ticket.claim());
        Some(afresh)
    }

    pub fn awaits(&self, ticket: &Ticket) -> bool {
        matches!(&self.phase, Phase::Running(claim) if claim.ticket() == ticket)
    }

    pub fn finish(&mut self, opened: Opened) {
        self.phase = Phase::Idle;
        self.failure = opened.failure;
        self.watch = opened.watch;
        let is_new = |file: &_| !self.file.as_ref().is_some_and(|old| Arc::ptr_eq(old, file));
        if let Some(file) = opened.file.filter(is_new) {
            (self.file, self.layer, self.preloaded) = (Some(file), None, 0);
        }
    }

    /// Says whether the bank has become due. A changed file is opened once it has looked the same
    /// twice, so that an editor has finished writing it.
    pub fn saw(&mut self, path: &Path, stamp: Option<Stamp>) -> bool {
        let pending = self.is_pending();
        let Some(watch) = self.watch.as_mut().filter(|watch| watch.path == path) else {
            return false;
        };
        let steady = std::mem::replace(&mut watch.seen, stamp) == stamp;
        let due = steady && !pending && stamp.is_some() && stamp != watch.tried;
        if due {
            self.reopen(false);
        }
        due
    }

    /// The bank's sounds, which `arrange` makes when the bank or its mapping is new.
    pub fn layer(&mut self, arrange: impl FnOnce(&BankFile) -> Vec<Sound>) -> Option<Layer> {
        let file = self.file.as_ref()?;
        Some(self.layer.get_or_insert_with(|| arrange(file).into()).clone())
    }

    pub fn remap(&mut self) {
        self.layer = None;
    }

    /// The next sample to load ahead of need.
    pub fn next_sample(&mut self) -> Option<Arc<Sample>> {
        let file = self.file.as_ref().filter(|file| !file.is_on_demand())?;
        while let Some(sample) = file.samples.get(self.preloaded) {
            self.preloaded += 1;
            if sample.loaded().is_none() {
                return Some(sample.clone());
            }
        }
        None
    }
}
