//! Hosts that load the built bundles, as a DAW does.
//!
//! The bundles are those in `CONSORT_BUNDLES`, or else in `target/bundled`: build them first with
//! `cargo xtask bundle --debug`. A dev build aborts if it allocates or frees in a live block.
//!
//! The thread that opens a plugin is its main thread, and blocks are processed on another. A plugin
//! that breaks a rule of its format, such as calling the host on the wrong thread, fails the test
//! when it is removed.

#![allow(unsafe_code, reason = "plugins are called through C interfaces")]

pub mod audio_thread;
mod calls;
pub mod clap;
mod plugin;
mod state;
mod timeline;
mod timers;
pub mod vst3;
#[cfg(target_os = "linux")]
pub mod x11;

use std::env;
use std::path::{Path, PathBuf};

pub use calls::{Calls, Edit};
pub use plugin::{
    ALL_BUSES, Block, Editor, Event, Expression, Notes, Output, Param, Parent, Plugin, Processor,
    Setup, Size,
};
pub use state::State;
pub use timeline::Host;

use crate::data;

/// `Consort.clap`, `Consort.vst3` or the standalone `Consort`.
pub fn bundle(name: &str) -> PathBuf {
    let folder = env::var_os("CONSORT_BUNDLES").map(PathBuf::from);
    let path = folder.unwrap_or_else(|| data::root().join("target/bundled")).join(name);
    assert!(path.exists(), "{} is absent: run `cargo xtask bundle --debug`", path.display());
    path
}

/// Opens a bundle in the format that its extension names.
pub fn open(bundle: &Path) -> Option<Box<dyn Plugin>> {
    match bundle.extension()?.to_str()? {
        "clap" => Some(Box::new(clap::Clap::open(bundle))),
        "vst3" => Some(Box::new(vst3::Vst3::open(bundle))),
        _ => None,
    }
}

/// Keeps the plugins of this process away from the user's settings, cache and default bank.
///
/// # Safety
/// No plugin has been loaded, and no other thread is reading the environment outside `std::env`.
pub unsafe fn isolate(folder: &Path, default_bank: &Path) {
    // SAFETY: as the caller promises.
    unsafe {
        env::set_var("CONSORT_CONFIG_DIR", folder.join("config"));
        env::set_var("CONSORT_CACHE_DIR", folder.join("cache"));
        env::set_var("CONSORT_BANK", default_bank);
    }
}
