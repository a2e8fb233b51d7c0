//! The `.consort` file.

mod file;
mod ranges;

pub use file::SetUp;
