//! Banks and songs on disk: opening them, keeping one copy of each, and writing files whole.

mod bank_file;
mod draft;
mod open;
mod song_file;

pub use bank_file::BankFile;
pub(crate) use draft::Draft;
pub use open::{FileKind, identify};
pub(crate) use open::{Stamp, is_same_file, open_regular};
pub use song_file::SongFile;
