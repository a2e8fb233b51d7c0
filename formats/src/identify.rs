//! Tells a file's format from its first bytes.

use std::io::{Read, Seek};

use crate::bytes::find;
use crate::error::Error;
use crate::extent::Extent;
use crate::format::Format;
use crate::{limits, smf};

/// Tells the format of a file from its start, and rewinds it.
pub fn identify(mut reader: impl Read + Seek) -> Result<Format, Error> {
    let mut head = Vec::new();
    reader.rewind()?;
    reader.by_ref().take(limits::PREAMBLE_BYTES).read_to_end(&mut head)?;
    reader.rewind()?;
    of_head(&head)
}

const RELATED: [(&[u8], &str); 16] = [
    (b"SMF2CLIP", "a MIDI 2.0 clip"),
    (b"PK\x03\x04", "a zip archive (unpack it first)"),
    (b"PK\x05\x06", "a zip archive (unpack it first)"),
    (b"Rar!", "a RAR archive (unpack it first)"),
    (b"7z\xBC\xAF", "a 7-Zip archive (unpack it first)"),
    (b"\x1F\x8B", "a gzip file (unpack it first)"),
    (b"SFPK", "an SFPack archive (unpack it first)"),
    (b"GF1PATCH", "a Gravis UltraSound patch"),
    (b"MUS\x1A", "a MUS song"),
    (b"RF64", "a 64-bit RIFF file"),
    (b"RIFS", "a 64-bit SFe bank"),
    (b"RIFX", "a big-endian RIFF file"),
    (b"FORM", "an AIFF or XMI file"),
    (b"OggS", "an Ogg file"),
    (b"fLaC", "a FLAC file"),
    (b"version https://git-lfs", "a Git LFS pointer (fetch the file that it stands for)"),
];

pub(crate) fn format_of(file: &Extent) -> Result<Format, Error> {
    of_head(&file.head(limits::PREAMBLE_BYTES)?)
}

fn of_head(head: &[u8]) -> Result<Format, Error> {
    if head.is_empty() {
        return Err(Error::Empty);
    }
    if let Some((_, name)) = RELATED.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(Error::Unsupported(name));
    }
    if head.starts_with(b"XMF_") {
        // From version 2.00 the header names the file's type, and type 2 is Mobile XMF.
        let mobile = head.get(4..12) == Some(b"2.00\0\0\0\x02");
        return Ok(if mobile { Format::MobileXmf } else { Format::Xmf });
    }
    match head.get(8..12).filter(|_| head.starts_with(b"RIFF")) {
        Some(b"sfbk") => of_sound_font(head),
        Some(b"sfpk") => Err(Error::Unsupported("an SF2Pack bank")),
        Some(b"sfen") => Err(Error::Unsupported("an SFe bank")),
        Some(b"DLS ") => Ok(Format::Dls),
        Some(b"WAVE") => Ok(Format::Wav),
        Some(b"RMID") => Ok(Format::Rmid),
        _ if head.get(26..31) == Some(b"sfArk") || head.starts_with(b"sfArk") => {
            Err(Error::Unsupported("an sfArk archive (unpack it first)"))
        }
        _ if smf::find_header(head).is_some() => Ok(Format::Smf),
        _ if [&b"<region>"[..], b"<group>", b"<control>", b"<global>"]
            .iter()
            .any(|header| find(head, header).is_some()) =>
        {
            Err(Error::Unsupported("an SFZ instrument"))
        }
        _ => Err(Error::Unknown),
    }
}

fn of_sound_font(head: &[u8]) -> Result<Format, Error> {
    match find(head, b"ifil\x04\0\0\0").and_then(|at| head.get(at + 8)) {
        Some(1) => Err(Error::Unsupported("a SoundFont 1 bank (SF1, SBK)")),
        Some(3) => Ok(Format::Sf3),
        _ => Ok(Format::Sf2),
    }
}
