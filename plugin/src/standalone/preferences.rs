//! The devices that the user has chosen, and the file that keeps them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::whole_file::write_whole;

const FILE: &str = "devices.json";
const VERSION: u32 = 1;
const MAX_BYTES: u64 = 1 << 20;

pub(super) const RATES: RangeInclusive<u32> = 8_000..=384_000;
pub(super) const BUFFERS: RangeInclusive<u32> = 1..=65_536;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub output: OutputChoice,
    /// `None` for the device's own.
    pub rate: Option<u32>,
    /// Frames.
    pub buffer: Option<u32>,
    /// The inputs that the user has switched on or off, by name.
    pub midi_inputs: BTreeMap<String, bool>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum OutputChoice {
    /// JACK if it runs, else the system's default device.
    #[default]
    Automatic,
    Jack,
    SystemDefault,
    /// Found by its id, or by its name where it has come back under another id.
    Device {
        id: String,
        name: String,
    },
    Dummy,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    #[serde(flatten)]
    preferences: Preferences,
}

pub(super) struct PreferencesFile(Option<PathBuf>);

impl PreferencesFile {
    pub(super) fn new(folder: Option<&Path>) -> Self {
        Self(folder.map(|folder| folder.join(FILE)))
    }

    /// A file that is refused is set aside under another name.
    pub(super) fn read(&self) -> Result<Preferences, String> {
        let Some(path) = &self.0 else { return Ok(Preferences::default()) };
        let failed =
            |cause| format!("The choice of devices was not restored. {}: {cause}.", path.display());
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Preferences::default()),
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

    pub(super) fn write(&self, preferences: &Preferences) -> Result<(), String> {
        let Some(path) = &self.0 else { return Ok(()) };
        let stored = Stored { version: VERSION, preferences: preferences.clone() };
        let bytes = serde_json::to_vec_pretty(&stored).map_err(std::io::Error::from);
        bytes.and_then(|bytes| write_whole(path, &bytes)).map_err(|error| {
            format!("The choice of devices could not be saved. {}: {error}.", path.display())
        })
    }
}

fn parse(bytes: &[u8]) -> Result<Preferences, String> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let Stored { version, preferences } =
        serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
    if version > VERSION {
        return Err("it is from a newer Consort".to_owned());
    }
    Ok(Preferences {
        rate: preferences.rate.filter(|rate| RATES.contains(rate)),
        buffer: preferences.buffer.filter(|frames| BUFFERS.contains(frames)),
        ..preferences
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = r#"{"version": 1, "rate": 96000, "buffer": 128,
        "output": {"device": {"id": "alsa:hw:CARD=USB", "name": "USB Audio"}},
        "midi_inputs": {"Keys": false}}"#;

    #[test]
    fn version_1_opens_whole_and_is_written_back() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(FILE), VERSION_1).unwrap();
        let file = PreferencesFile::new(Some(folder.path()));
        let expected = Preferences {
            output: OutputChoice::Device {
                id: "alsa:hw:CARD=USB".into(),
                name: "USB Audio".into(),
            },
            rate: Some(96_000),
            buffer: Some(128),
            midi_inputs: [("Keys".into(), false)].into(),
        };
        assert_eq!(file.read().as_ref(), Ok(&expected));
        file.write(&expected).unwrap();
        assert_eq!(file.read(), Ok(expected));
    }

    #[test]
    fn a_damaged_or_newer_file_is_kept_aside() {
        for text in ["{ torn", r#"{"version": 2}"#] {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join(FILE), text).unwrap();
            assert!(PreferencesFile::new(Some(folder.path())).read().unwrap_err().contains(FILE));
            let kept = fs::read_to_string(folder.path().join("devices.refused.json"));
            assert_eq!(kept.unwrap(), text);
        }
    }
}
