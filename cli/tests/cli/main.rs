//! The `consort` binary, as a user runs it.

mod containers;
mod info;
mod mistakes;
mod player;
mod references;
mod render;
mod shell;
mod warnings;
