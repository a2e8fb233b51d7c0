//! Readers that turn bank and song files into Consort's sound model.
//!
//! The format is told from the bytes. A fault costs only the part that has it and is listed among
//! the file's repairs; a file is refused when nothing in it can play or it passes one of the
//! [`limits`].
//!
//! ```no_run
//! let file = consort_formats::read_bank(std::fs::File::open("piano.sf2")?)?;
//! for preset in &file.bank.presets {
//!     println!("{}: {}", preset.id, preset.name);
//! }
//! # Ok::<(), consort_formats::Error>(())
//! ```

pub mod limits;

mod builder;
mod bytes;
mod dls;
mod error;
mod extent;
mod format;
mod repairs;
mod riff;
mod rmid;
mod sf2;
mod smf;
mod text;
mod wav;
mod wave;
mod xmf;

use std::io::{Cursor, Read, Seek};
use std::sync::Arc;

use consort_dsp::bank::{Bank, Sample};
use consort_dsp::song::Song;

pub use error::Error;
pub use format::{Format, identify};
pub use wav::remap_wav;

use extent::Extent;
use repairs::Repairs;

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
}

/// Reads a SoundFont, DLS or WAV file's presets, and keeps `reader` for their samples.
pub fn read_bank(reader: impl Read + Seek + Send + 'static) -> Result<BankFile, Error> {
    bank_in(&Extent::new(reader)?)
}

/// Reads a Standard MIDI, RMID or XMF file. `reader` is kept only for the samples of its bank.
pub fn read_song(reader: impl Read + Seek + Send + 'static) -> Result<SongFile, Error> {
    let file = Extent::new(reader)?;
    match Format::of(&file)? {
        Format::Smf => {
            let mut repairs = Repairs::default();
            let song = smf::read(&file, &mut repairs)?;
            let repairs = repairs.into_lines();
            Ok(SongFile { song, format: Format::Smf, bank: None, repairs })
        }
        Format::Rmid => rmid::read(&file),
        format @ (Format::Xmf | Format::MobileXmf) => xmf::read(&file, format),
        format => Err(Error::NotASong(format)),
    }
}

/// Copies a Standard MIDI or RMID file with `message`, a SysEx with or without its F0 and F7, as
/// its first event. Apart from the sizes that enclose the message, every other byte is kept.
pub fn insert_sysex(song: &[u8], message: &[u8]) -> Result<Vec<u8>, Error> {
    match identify(Cursor::new(song))? {
        Format::Smf => smf::insert_sysex(song, message),
        Format::Rmid => rmid::insert_sysex(song, message),
        Format::Xmf | Format::MobileXmf => Err(Error::Unsupported("changing an XMF file")),
        format => Err(Error::NotASong(format)),
    }
}

fn bank_in(file: &Extent) -> Result<BankFile, Error> {
    match Format::of(file)? {
        format @ (Format::Sf2 | Format::Sf3) => sf2::read(file, format),
        Format::Dls => dls::read(file),
        Format::Wav => wav::read(file),
        format => Err(Error::NotABank(format)),
    }
}
