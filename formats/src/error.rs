use crate::format::Format;

/// Why a file was refused. The text gives the cause and is written to follow the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("not a bank (SF2, SF3, DLS, WAV) or a song (MIDI, RMID, XMF)")]
    Unknown,
    /// A related format, or a variant of one of ours.
    #[error("{0} is not supported")]
    Unsupported(&'static str),
    #[error("this is a song ({0}), not a bank")]
    NotABank(Format),
    #[error("this is a bank ({0}), not a song")]
    NotASong(Format),
    #[error("the file is damaged: {0}")]
    Damaged(String),
    /// The file passes one of the [`limits`](crate::limits).
    #[error("over the limit: {0}")]
    Limit(String),
}

impl Error {
    pub(crate) fn damaged(cause: impl Into<String>) -> Self {
        Self::Damaged(cause.into())
    }

    pub(crate) fn too_large(what: &str, limit: u64) -> Self {
        Self::Limit(format!("{what} would take more than {} MiB", limit >> 20))
    }

    pub(crate) fn too_many(what: &str, limit: usize) -> Self {
        Self::Limit(format!("more than {limit} {what}"))
    }
}
