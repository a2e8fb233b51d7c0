//! Hands a song to the reader of its format.

use std::io::{Cursor, Read, Seek};

use crate::error::Error;
use crate::extent::Extent;
use crate::file::SongFile;
use crate::format::Format;
use crate::identify::{format_of, identify};
use crate::repairs::Repairs;
use crate::{rmid, smf, xmf};

/// Reads a Standard MIDI, RMID or XMF file. `reader` is kept only for the samples of its bank.
pub fn read_song(reader: impl Read + Seek + Send + 'static) -> Result<SongFile, Error> {
    let file = Extent::new(reader)?;
    match format_of(&file)? {
        Format::Smf => {
            let mut repairs = Repairs::default();
            let song = smf::read(&file, &mut repairs)?;
            Ok(SongFile::new(song, Format::Smf, None, repairs))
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
