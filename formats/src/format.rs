use std::fmt;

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

impl Format {
    /// Whether [`read_bank`](crate::read_bank) reads it, rather than
    /// [`read_song`](crate::read_song).
    pub fn is_bank(self) -> bool {
        matches!(self, Self::Sf2 | Self::Sf3 | Self::Dls | Self::Wav)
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
