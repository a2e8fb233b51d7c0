//! The `consort` binary, as a user runs it.

mod containers;
mod info;
mod mistakes;
mod player;
mod references;
mod render;
mod set_up;
mod shell;
mod warnings;
