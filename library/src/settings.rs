use std::fs;
use std::io::{ErrorKind, Read, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::environment::Environment;
use crate::error::Error;
use crate::files::{AtomicFile, open_regular};

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
const MAX_RECENT: usize = 12;

/// What belongs to the user and not to a project. No song or saved state changes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Searched for banks that have moved and for the files that songs name.
    pub bank_folders: Vec<PathBuf>,
    /// The newest first.
    pub recent_banks: Vec<PathBuf>,
    /// The hosts that songs may download from, as `name` or `name:port`, and the file servers
    /// that songs and saved states may lead to, as `\\name` or `/net/name`.
    pub allowed_hosts: Vec<String>,
    /// The size of the largest download.
    pub download_mib: u64,
    /// The size of the download cache.
    pub cache_mib: u64,
    /// The sample memory of all the files that songs have open.
    pub reference_mib: u64,
    /// How long a server may stay silent.
    pub timeout_seconds: u32,
    /// The zoom in percent that was last chosen in the editor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub editor_zoom: Option<u16>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            bank_folders: Vec::new(),
            recent_banks: Vec::new(),
            allowed_hosts: Vec::new(),
            download_mib: 256,
            cache_mib: 1024,
            reference_mib: 2048,
            timeout_seconds: 15,
            editor_zoom: None,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(default)]
    version: u32,
    #[serde(flatten)]
    settings: Settings,
}

impl Settings {
    /// The user's settings, or the defaults where none have been saved.
    pub fn read(environment: &Environment) -> Result<Self, Error> {
        let Some(path) = Self::path(environment) else { return Ok(Self::default()) };
        if fs::metadata(&path).is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return Ok(Self::default());
        }
        let mut text = String::new();
        let mut file = open_regular(&path)?.0.take(MAX_FILE_BYTES);
        file.read_to_string(&mut text).map_err(|error| Error::io(&path, error))?;
        match serde_json::from_str::<Stored>(&text) {
            Ok(stored) if stored.version <= VERSION => Ok(stored.settings),
            Ok(_) => Err(Error::file(&path, "these settings are from a newer Consort")),
            Err(error) => Err(Error::file(&path, format!("the settings are damaged: {error}"))),
        }
    }

    pub(crate) fn write(&self, environment: &Environment) -> Result<(), Error> {
        let Some(path) = Self::path(environment) else { return Ok(()) };
        let stored = Stored { version: VERSION, settings: self.clone() };
        let text = serde_json::to_vec_pretty(&stored).map_err(|error| Error::file(&path, error))?;
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
        }
        let mut atomic = AtomicFile::new(&path)?;
        atomic.file().write_all(&text).map_err(|error| Error::io(&path, error))?;
        atomic.commit()
    }

    pub(crate) fn path(environment: &Environment) -> Option<PathBuf> {
        Some(environment.config_dir.as_ref()?.join("settings.json"))
    }

    pub(crate) fn allow_host(&mut self, host: &str) {
        self.allowed_hosts.retain(|allowed| allowed != host);
        self.allowed_hosts.push(host.to_owned());
    }

    pub(crate) fn add_recent(&mut self, bank: PathBuf) {
        // JSON cannot hold a path that is not Unicode.
        if bank.to_str().is_some() {
            self.recent_banks.retain(|recent| *recent != bank);
            self.recent_banks.insert(0, bank);
            self.recent_banks.truncate(MAX_RECENT);
        }
    }
}

pub(crate) fn mib(count: u64) -> u64 {
    count.saturating_mul(1 << 20)
}
