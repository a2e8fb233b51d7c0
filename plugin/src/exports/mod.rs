//! The CLAP and VST3 entry points. Each is a layer over nice-plug's wrapper that passes on what
//! the wrapper does well and makes up for the rest.

#![allow(unsafe_code, reason = "hosts call in through C interfaces")]

mod clap;
mod outputs;
mod vst3;

use std::cell::Cell;
use std::sync::{Arc, Weak};

use crate::shared::Shared;

thread_local! {
    static NEWEST: Cell<Weak<Shared>> = const { Cell::new(Weak::new()) };
}

/// Called by each new plugin, because a wrapper builds its plugin itself and never shows it.
pub(crate) fn announce(shared: &Arc<Shared>) {
    NEWEST.set(Arc::downgrade(shared));
}

/// What the plugin that a wrapper has just built on this thread shares.
fn take_newest() -> Option<Arc<Shared>> {
    NEWEST.take().upgrade()
}
