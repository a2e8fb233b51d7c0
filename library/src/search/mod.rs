//! Finding the files that a song or a saved state names, neither of which is trusted.

mod finder;
mod place;
mod shares;

pub(crate) use finder::Finder;
pub(crate) use place::Place;
pub(crate) use shares::file_server;
