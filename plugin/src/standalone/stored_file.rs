//! A small JSON file of the user's, with a version.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::whole_file::write_whole;

const MAX_BYTES: u64 = 8 << 20;

pub(super) trait Stored: Default + Serialize + DeserializeOwned {
    const FILE: &str;
    const VERSION: u32;
    /// What messages call it, such as "The playlist".
    const NAME: &str;

    /// Drops the values that cannot be used.
    fn checked(self) -> Self {
        self
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    value: T,
}

pub(super) struct StoredFile<T>(Option<PathBuf>, PhantomData<T>);

impl<T: Stored> StoredFile<T> {
    pub(super) fn new(folder: Option<&Path>) -> Self {
        Self(folder.map(|folder| folder.join(T::FILE)), PhantomData)
    }

    /// A file that is refused is set aside under another name.
    pub(super) fn read(&self) -> Result<T, String> {
        let Some(path) = &self.0 else { return Ok(T::default()) };
        let failed = |cause| format!("{} was not restored. {}: {cause}.", T::NAME, path.display());
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(T::default()),
            Err(error) => return Err(failed(error.to_string())),
            Ok(_) => {}
        }
        parse(&bytes).map_err(|cause| {
            let aside = path.with_extension("refused.json");
            match fs::rename(path, &aside) {
                Ok(()) => format!("{} It is kept as {}.", failed(cause), aside.display()),
                Err(_) => failed(cause),
            }
        })
    }

    pub(super) fn write(&self, value: &T) -> Result<(), String> {
        let Some(path) = &self.0 else { return Ok(()) };
        let stored = Versioned { version: T::VERSION, value };
        let bytes = serde_json::to_vec_pretty(&stored).map_err(std::io::Error::from);
        bytes.and_then(|bytes| write_whole(path, &bytes)).map_err(|error| {
            format!("{} could not be saved. {}: {error}.", T::NAME, path.display())
        })
    }
}

fn parse<T: Stored>(bytes: &[u8]) -> Result<T, String> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let Versioned::<T> { version, value } =
        serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
    if version > T::VERSION {
        return Err("it is from a newer Consort".to_owned());
    }
    Ok(value.checked())
}
