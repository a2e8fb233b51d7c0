//! The `consort` binary, as a user runs it.

mod info;
mod references;
mod render;
mod shell;
