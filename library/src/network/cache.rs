//! Downloads on disk: for each URL a `.bank` file, and a `.json` file that describes it.
//!
//! The cache is only a help, so a failure to use it is never an error.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use url::Url;

use crate::files::Draft;
use crate::{BankFile, Environment};

/// After this long, a partial file is one that a crash left behind.
const ABANDONED: Duration = Duration::from_secs(3600);

/// What lets a server say that a copy is still current.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Validators {
    /// The URL that gave them, after redirects.
    pub url: String,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Description {
    url: String,
    validators: Validators,
}

pub(super) struct Entry {
    url: String,
    folder: PathBuf,
    bank: PathBuf,
}

impl Entry {
    pub fn new(environment: &Environment, url: &Url) -> Option<Self> {
        // FNV-1a, which unlike the standard hasher is the same in every release.
        let hash = url.as_str().bytes().fold(0xCBF2_9CE4_8422_2325, |hash: u64, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
        });
        let folder = environment.cache_dir.as_ref()?.join("downloads-1");
        Some(Self { url: url.to_string(), bank: folder.join(format!("{hash:016x}.bank")), folder })
    }

    /// The cached bank, if there is one that still reads. Marks it as used.
    pub fn copy(&self) -> Option<(Arc<BankFile>, Validators)> {
        let path = description_of(&self.bank);
        let description: Description = serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
        let bank = BankFile::open(&self.bank).ok().filter(|_| description.url == self.url)?;
        let _ = File::options().write(true).open(path).map(|f| f.set_modified(SystemTime::now()));
        Some((bank, description.validators))
    }

    pub fn draft(&self) -> Option<Draft> {
        fs::create_dir_all(&self.folder).ok()?;
        Draft::new(&self.bank).ok()
    }

    pub fn store(&self, draft: Draft, validators: Validators, limit: u64) -> Option<Arc<BankFile>> {
        // The old validators must never be found beside the new bank.
        let path = description_of(&self.bank);
        let _ = fs::remove_file(&path);
        draft.commit().ok()?;
        let description = Description { url: self.url.clone(), validators };
        let mut draft = Draft::new(&path).ok()?;
        draft.file().write_all(&serde_json::to_vec(&description).ok()?).ok()?;
        draft.commit().ok()?;
        self.trim(limit);
        BankFile::reopen(&self.bank).ok()
    }

    /// Removes the entries used longest ago, other than this one, until the rest fit.
    fn trim(&self, limit: u64) {
        let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
        let mut banks = Vec::new();
        for path in fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|e| e.path()) {
            let age = modified(&path).and_then(|time| time.elapsed().ok());
            if path.extension().is_some_and(|extension| extension == "bank") {
                banks.push((path == self.bank, modified(&description_of(&path)), path));
            } else if path.extension().is_some_and(|e| e == "part") && age > Some(ABANDONED) {
                let _ = fs::remove_file(path);
            }
        }
        banks.sort();
        let mut total = 0;
        for (_, _, bank) in banks.into_iter().rev() {
            total += fs::metadata(&bank).map_or(0, |file| file.len());
            if total > limit {
                let _ = (fs::remove_file(description_of(&bank)), fs::remove_file(&bank));
            }
        }
    }
}

fn description_of(bank: &Path) -> PathBuf {
    bank.with_extension("json")
}
