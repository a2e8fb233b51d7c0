//! Tells a file's format from its first bytes.

use std::fmt;
use std::io::{Read, Seek};

use crate::bytes::find;
use crate::extent::Extent;
use crate::{Error, limits, smf};

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    Sf2,
    Sf3,
    Dls,
    Wav,
    Smf,
    Rmid,
    Xmf,
    MobileXmf,
}

/// Tells the format of a file from its start, and rewinds it.
pub fn identify(mut reader: impl Read + Seek) -> Result<Format, Error> {
    let mut head = Vec::new();
    reader.rewind()?;
    reader.by_ref().take(limits::PREAMBLE_BYTES).read_to_end(&mut head)?;
    reader.rewind()?;
    Format::of_head(&head)
}

const RELATED: [(&[u8], &str); 15] = [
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
    (b"RIFX", "a big-endian RIFF file"),
    (b"FORM", "an AIFF or XMI file"),
    (b"OggS", "an Ogg file"),
    (b"fLaC", "a FLAC file"),
    (b"version https://git-lfs", "a Git LFS pointer (fetch the file that it stands for)"),
];

impl Format {
    /// Whether [`read_bank`](crate::read_bank) reads it, rather than
    /// [`read_song`](crate::read_song).
    pub fn is_bank(self) -> bool {
        matches!(self, Self::Sf2 | Self::Sf3 | Self::Dls | Self::Wav)
    }

    pub(crate) fn of(file: &Extent) -> Result<Self, Error> {
        Self::of_head(&file.head(limits::PREAMBLE_BYTES)?)
    }

    fn of_head(head: &[u8]) -> Result<Self, Error> {
        if head.is_empty() {
            return Err(Error::Empty);
        }
        if let Some((_, name)) = RELATED.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(Error::Unsupported(name));
        }
        if head.starts_with(b"XMF_") {
            // From version 2.00 the header names the file's type, and type 2 is Mobile XMF.
            let mobile = head.get(4..12) == Some(b"2.00\0\0\0\x02");
            return Ok(if mobile { Self::MobileXmf } else { Self::Xmf });
        }
        match head.get(8..12).filter(|_| head.starts_with(b"RIFF")) {
            Some(b"sfbk") => Self::of_sound_font(head),
            Some(b"sfpk") => Err(Error::Unsupported("an SF2Pack bank")),
            Some(b"DLS ") => Ok(Self::Dls),
            Some(b"WAVE") => Ok(Self::Wav),
            Some(b"RMID") => Ok(Self::Rmid),
            _ if head.get(26..31) == Some(b"sfArk") || head.starts_with(b"sfArk") => {
                Err(Error::Unsupported("an sfArk archive (unpack it first)"))
            }
            _ if smf::find_header(head).is_some() => Ok(Self::Smf),
            _ if [&b"<region>"[..], b"<group>", b"<control>", b"<global>"]
                .iter()
                .any(|header| find(head, header).is_some()) =>
            {
                Err(Error::Unsupported("an SFZ instrument"))
            }
            _ => Err(Error::Unknown),
        }
    }

    fn of_sound_font(head: &[u8]) -> Result<Self, Error> {
        match find(head, b"ifil\x04\0\0\0").and_then(|at| head.get(at + 8)) {
            Some(1) => Err(Error::Unsupported("a SoundFont 1 bank (SF1, SBK)")),
            Some(3) => Ok(Self::Sf3),
            _ => Ok(Self::Sf2),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sf2 => "SF2",
            Self::Sf3 => "SF3",
            Self::Dls => "DLS",
            Self::Wav => "WAV",
            Self::Smf => "SMF",
            Self::Rmid => "RMID",
            Self::Xmf => "XMF",
            Self::MobileXmf => "Mobile XMF",
        })
    }
}
