//! What the readers return.

use std::sync::Arc;

use consort_dsp::bank::{Bank, Sample};
use consort_dsp::song::Song;

use crate::format::Format;
use crate::repairs::{Lines, Repairs};

/// A bank whose descriptions have been read. Its audio is read by [`Sample::load`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BankFile {
    pub bank: Bank,
    pub format: Format,
    /// Each sample that some region plays, once. The reader is dropped when all of them have been
    /// loaded or dropped.
    pub samples: Vec<Arc<Sample>>,
    /// The memory that the samples take once they are all loaded.
    pub sample_bytes: u64,
    /// One line for each kind of fault that was worked around, free of control characters.
    pub repairs: Vec<String>,
    /// Those of the repairs that can change the sound.
    pub audible_repairs: Vec<String>,
}

/// A song, and the bank that came with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SongFile {
    pub song: Song,
    pub format: Format,
    /// The song's own sounds, already moved to the addresses at which it selects them.
    pub bank: Option<BankFile>,
    /// One line for each kind of fault in the song; the bank lists its own.
    pub repairs: Vec<String>,
    /// Those of the repairs that can change the sound.
    pub audible_repairs: Vec<String>,
}

impl SongFile {
    pub(crate) fn new(
        song: Song,
        format: Format,
        bank: Option<BankFile>,
        repairs: Repairs,
    ) -> Self {
        let Lines { all: repairs, audible: audible_repairs } = repairs.into_lines();
        Self { song, format, bank, repairs, audible_repairs }
    }
}
