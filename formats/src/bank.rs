//! Hands a bank to the reader of its format.

use std::io::{Read, Seek};

use crate::error::Error;
use crate::extent::Extent;
use crate::file::BankFile;
use crate::format::Format;
use crate::repairs::Repairs;
use crate::{dls, identify, sf2, wav};

/// Reads a SoundFont, DLS or WAV file's presets, and keeps `reader` for their samples.
pub fn read_bank(reader: impl Read + Seek + Send + 'static) -> Result<BankFile, Error> {
    read(&Extent::new(reader)?)
}

/// Reads the bank inside a song file. The song still plays, on other sounds, when its bank cannot.
pub(crate) fn read_embedded(file: &Extent, repairs: &mut Repairs) -> Option<BankFile> {
    read(file)
        .inspect_err(|error| repairs.note(format!("the song's bank was left out: {error}")))
        .ok()
}

fn read(file: &Extent) -> Result<BankFile, Error> {
    match identify::format_of(file)? {
        format @ (Format::Sf2 | Format::Sf3) => sf2::read(file, format),
        Format::Dls => dls::read(file),
        Format::Wav => wav::read(file),
        format => Err(Error::NotABank(format)),
    }
}
