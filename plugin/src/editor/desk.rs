//! What an editor keeps while its window is closed, and shares with the threads that work for it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use parking_lot::Mutex;

use super::export::Exporter;
use crate::params::ConsortParams;
use crate::shared::Shared;

/// Older errors than this many are dropped.
const MAX_ERRORS: usize = 8;

pub(crate) struct Desk {
    pub shared: Arc<Shared>,
    pub(super) params: Arc<ConsortParams>,
    pub(super) editor: Mutex<consort_ui::Editor>,
    /// Pixels to a point.
    pub(super) scale: Mutex<f64>,
    pub(super) exporter: Exporter,
    pub(super) dialog_open: AtomicBool,
    /// The library's complaint about a song, once the user has dismissed it.
    pub(super) dismissed: Mutex<Option<String>>,
    pub(super) errors: Mutex<Vec<String>>,
    /// The standalone's devices, in words.
    pub midi_source: Mutex<String>,
    pub no_audio: Mutex<Option<String>>,
    /// Closes the window.
    pub quit: Arc<AtomicBool>,
}

impl Desk {
    pub(super) fn new(params: Arc<ConsortParams>, shared: Arc<Shared>) -> Self {
        Self {
            shared,
            params,
            editor: Mutex::default(),
            scale: Mutex::new(1.0),
            exporter: Exporter::default(),
            dialog_open: AtomicBool::new(false),
            dismissed: Mutex::default(),
            errors: Mutex::default(),
            midi_source: Mutex::default(),
            no_audio: Mutex::default(),
            quit: Arc::default(),
        }
    }

    /// Shows a failure in the window until the user dismisses it.
    pub(crate) fn report(&self, result: Result<(), String>) {
        let Err(error) = result else { return };
        let mut errors = self.errors.lock();
        errors.retain(|known| *known != error);
        if errors.len() == MAX_ERRORS {
            errors.remove(0);
        }
        errors.push(error);
    }

    pub(super) fn dismiss(&self, error: String) {
        self.errors.lock().retain(|known| *known != error);
        let was_state = self.shared.state_error.lock().take_if(|known| *known == error).is_some();
        if !was_state
            && self.shared.library.status().song_error.is_some_and(|cause| error.contains(&cause))
        {
            *self.dismissed.lock() = Some(error);
        }
    }
}
