//! The `consort` binary, as a user runs it.

mod info;
mod mistakes;
mod references;
mod render;
mod shell;
mod warnings;
