//! The File Reference message of CA-018, with the extension of CA-028.

mod attach;
mod listing;
mod location;
mod message;
mod select_reader;
mod selection;

pub use attach::attach;
pub use listing::SongReference;
pub(crate) use location::Location;
pub(crate) use message::{Command, FileType, Message, Open};
pub(crate) use select_reader::{SelectReader, selected_addresses};
pub(crate) use selection::{Addresses, Selection};
