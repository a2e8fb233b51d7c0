use std::io::{Read, Write};
use std::path::Path;

use consort_dsp::bank::PresetId;
use consort_dsp::{Controls, DrumControls, PartControls};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::ranges;
use crate::error::Error;
use crate::files::{AtomicFile, open_regular};
use crate::render::RenderOptions;
use crate::state::Snapshot;

/// Raised when an older release could not make sense of a file. An added field that has a default
/// does not raise it.
const VERSION: u64 = 1;
const MAX_BYTES: u64 = 16 << 20;

/// The banks, the presets and the mix, without a song. Start from `default()` and assign.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SetUp {
    #[serde(rename = "consort_set_up")]
    version: u64,
    /// Only its banks count.
    pub library: Snapshot,
    /// As for a bounce.
    pub controls: Controls,
    pub parts: [PartControls; 16],
    /// A song keeps those of locked parts alone.
    pub presets: [PresetId; 16],
    /// Each with its part and its key.
    pub drums: Vec<(usize, u8, DrumControls)>,
    /// The same settings in the editor's terms, which is where the editor reads them.
    pub editor: Value,
}

impl Default for SetUp {
    fn default() -> Self {
        Self {
            version: VERSION,
            library: Snapshot::default(),
            controls: Controls::default(),
            parts: Default::default(),
            presets: std::array::from_fn(|part| PresetId { drum: part == 9, bank: 0, program: 0 }),
            drums: Vec::new(),
            editor: Value::Null,
        }
    }
}

impl SetUp {
    pub const EXTENSION: &str = "consort";

    /// A bank that lies beside the file, with its name and its size, is taken from there.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let mut file = open_regular(path)?.0.take(MAX_BYTES + 1);
        file.read_to_end(&mut bytes).map_err(|error| Error::io(path, error))?;
        let mut set_up = Self::parse(&bytes).map_err(|cause| Error::file(path, cause))?;
        if let Some(folder) = std::path::absolute(path).ok().as_deref().and_then(Path::parent) {
            set_up.library.prefer_banks_in(folder);
        }
        Ok(set_up)
    }

    /// The file appears whole or not at all.
    pub fn write(&self, path: &Path) -> Result<(), Error> {
        let bytes = serde_json::to_vec_pretty(self).map_err(|error| Error::file(path, error))?;
        let mut file = AtomicFile::new(path)?;
        file.file().write_all(&bytes).map_err(|error| Error::io(path, error))?;
        if file.is_seekable() {
            file.file().sync_all().map_err(|error| Error::io(path, error))?;
        }
        file.commit()
    }

    /// The options that play a song with this mix. Its banks are for the library to restore.
    pub fn render_options(&self) -> RenderOptions {
        RenderOptions {
            controls: self.controls,
            parts: self.parts,
            drums: self.drums.clone(),
            presets: std::array::from_fn(|part| {
                self.parts[part].lock.then_some(self.presets[part])
            }),
            ..RenderOptions::default()
        }
    }

    fn parse(bytes: &[u8]) -> Result<Self, String> {
        const NO_SET_UP: &str = "it is not a Consort set-up";
        if bytes.len() as u64 > MAX_BYTES {
            return Err(format!("{NO_SET_UP}: those are under {} MiB", MAX_BYTES >> 20));
        }
        let json: Value = serde_json::from_slice(bytes)
            .map_err(|error| format!("{NO_SET_UP}, or it is damaged: {error}"))?;
        if json["consort_set_up"].as_u64().ok_or(NO_SET_UP)? > VERSION {
            return Err("the set-up is from a newer version of Consort".into());
        }
        let damaged = |cause: &dyn std::fmt::Display| format!("the set-up is damaged: {cause}");
        let mut set_up = Self::deserialize(&json).map_err(|error| damaged(&error))?;
        set_up.library = Snapshot::default().with_banks_of(&set_up.library);
        set_up.library.check().map_err(|_| damaged(&"its banks are past the limits"))?;
        ranges::check(&set_up.controls, &set_up.parts, &set_up.drums)
            .map_err(|name| damaged(&format_args!("{name} is out of range")))?;
        Ok(set_up)
    }
}
