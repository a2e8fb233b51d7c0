//! The last set-up: the state that a host would keep in its project, in a file of the user's.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;

use super::whole_file::write_whole;
use crate::shared::Shared;
use crate::state::{self, Framing, MAX_BYTES};

const FILE: &str = "standalone.json";

pub(super) struct SetUp {
    path: Option<PathBuf>,
    shared: Arc<Shared>,
    /// What the file holds. `None` while it has not been read, as saving would lose it.
    saved: Mutex<Option<Vec<u8>>>,
}

impl SetUp {
    pub(super) fn new(folder: Option<PathBuf>, shared: Arc<Shared>) -> Self {
        Self { path: folder.map(|folder| folder.join(FILE)), shared, saved: Mutex::new(None) }
    }

    /// A file that is refused is set aside under another name.
    pub(super) fn restore(&self) -> Result<(), String> {
        let Some(path) = &self.path else { return Ok(()) };
        let failed =
            |error| format!("The last set-up was not restored. {}: {error}.", path.display());
        let mut bytes = Vec::new();
        match File::open(path).and_then(|it| it.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(failed(error)),
            _ => {}
        }
        if bytes.is_empty() || state::load(&self.shared, bytes.clone(), Framing::Bare) {
            *self.saved.lock() = Some(bytes);
            return Ok(());
        }
        self.shared.note_edit();
        let aside = path.with_extension("refused.json");
        fs::rename(path, &aside).map_err(failed)?;
        *self.saved.lock() = Some(Vec::new());
        let aside = aside.display();
        Err(format!("The last set-up is damaged or from a newer Consort. It is kept as {aside}."))
    }

    pub(super) fn save(&self) -> Result<(), String> {
        let (Some(path), Some(saved)) = (&self.path, &mut *self.saved.lock()) else {
            return Ok(());
        };
        let failed = |error| format!("The set-up could not be saved. {}: {error}.", path.display());
        let bytes = state::save(&self.shared, Framing::Bare);
        let bytes = bytes.ok_or_else(|| failed(ErrorKind::InvalidData.into()))?;
        if bytes != *saved {
            write_whole(path, &bytes).map_err(failed)?;
            *saved = bytes;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use consort_library::{Environment, Library};

    use super::*;

    #[test]
    fn a_save_that_failed_is_tried_again() {
        let folder = tempfile::tempdir().unwrap();
        let (shared, _queues) = Shared::new(Library::live(Environment::default()).0);
        let (setup, path) =
            (SetUp::new(Some(folder.path().into()), shared), folder.path().join(FILE));
        setup.restore().unwrap();
        fs::create_dir(&path).unwrap();
        assert!(setup.save().unwrap_err().contains(FILE));
        fs::remove_dir(&path).unwrap();
        setup.save().unwrap();
        assert_eq!(fs::read(&path).ok(), state::save(&setup.shared, Framing::Bare));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
