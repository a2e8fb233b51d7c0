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

mod bank;
mod builder;
mod bytes;
mod dls;
mod error;
mod extent;
mod file;
mod format;
mod identify;
mod repairs;
mod riff;
mod rmid;
mod sf2;
mod smf;
mod song;
mod text;
mod wav;
mod wave;
mod xmf;

pub use bank::read_bank;
pub use error::Error;
pub use file::{BankFile, SongFile};
pub use format::Format;
pub use identify::identify;
pub use song::{insert_sysex, read_song};
pub use wav::remap_wav;
