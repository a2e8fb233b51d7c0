//! The banks that are loaded, and those that could be.

use std::path::{Path, PathBuf};

use consort_dsp::bank::{FileId, PresetId};

use crate::text;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Banks {
    /// `None` while it is switched off.
    pub default: Option<BankInfo>,
    /// How to get a better bank, when only the built-in one plays.
    pub hint: Option<String>,
    /// The user's, lowest first.
    pub user: Vec<BankInfo>,
    /// The bank inside the song.
    pub song: Option<BankInfo>,
    pub contexts: Vec<ContextInfo>,
    pub dumps: Vec<DumpInfo>,
    /// File references and dumps that failed.
    pub problems: Vec<String>,
    /// Hosts that a song wants to download from.
    pub waiting_hosts: Vec<String>,
    pub allowed_hosts: Vec<String>,
    /// Newest first.
    pub recent: Vec<PathBuf>,
    pub folders: Vec<BankFolder>,
    /// Those on the system, apart from the default bank.
    pub installed: Vec<PathBuf>,
    /// Each preset with the name of its file.
    pub favourites: Vec<(String, PresetId)>,
}

impl Banks {
    /// Those that a part can hold a preset from, the highest first.
    pub(crate) fn files(&self) -> impl Iterator<Item = &BankInfo> {
        self.song.iter().chain(self.user.iter().rev()).chain(&self.default)
    }

    pub(crate) fn is_in_stack(&self, path: &Path) -> bool {
        self.user.iter().any(|bank| bank.path.as_deref() == Some(path))
    }
}

impl BankInfo {
    pub(crate) fn file_name(&self) -> String {
        self.path.as_deref().map_or("Built in".to_owned(), text::file_name)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BankInfo {
    pub id: u64,
    pub file: Option<FileId>,
    /// `None` for the built-in bank.
    pub path: Option<PathBuf>,
    pub name: String,
    pub format: String,
    /// 14 bits: 128 is one step of CC0.
    pub offset: u16,
    pub state: BankState,
    pub presets: usize,
    /// Bytes of samples.
    pub memory: u64,
    /// Samples are loaded preset by preset.
    pub on_demand: bool,
    pub repairs: Vec<String>,
    pub error: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum BankState {
    /// 0 to 1.
    Loading(f32),
    #[default]
    Ready,
    Missing,
    NeedsPermission,
    Failed,
}

/// A File Reference context.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ContextInfo {
    pub context: u16,
    pub url: String,
    pub selected: bool,
    pub bank: BankInfo,
}

/// A sample that came by Sample Dump.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DumpInfo {
    pub number: u16,
    pub id: PresetId,
    pub seconds: f32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BankFolder {
    pub path: PathBuf,
    pub banks: Vec<PathBuf>,
}
