//! Tells the audio thread whether any parameter has changed, so that it need not read all of them
//! for every block.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use nice_plug::prelude::*;

/// One count serves the process: a change in another instance only costs a needless reading.
static CHANGES: AtomicU64 = AtomicU64::new(0);

/// Parameters that are read after this are at least as new as the count.
pub(crate) fn count() -> u64 {
    CHANGES.load(Ordering::Acquire)
}

pub(super) fn note() {
    CHANGES.fetch_add(1, Ordering::Release);
}

pub(super) fn float(name: impl Into<String>, default: f32, range: FloatRange) -> FloatParam {
    FloatParam::new(name, default, range).with_callback(Arc::new(|_| note()))
}

pub(super) fn int(name: impl Into<String>, default: i32, range: IntRange) -> IntParam {
    IntParam::new(name, default, range).with_callback(Arc::new(|_| note()))
}

pub(super) fn switch(name: impl Into<String>, default: bool) -> BoolParam {
    BoolParam::new(name, default).with_callback(Arc::new(|_| note()))
}
