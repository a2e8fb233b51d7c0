//! Failures that the window shows until the user dismisses them.

use parking_lot::Mutex;

/// Older errors than this many are dropped.
const MAX_ERRORS: usize = 8;

#[derive(Default)]
pub(crate) struct Errors(Mutex<Vec<String>>);

impl Errors {
    pub(crate) fn report(&self, result: Result<(), String>) {
        let Err(error) = result else { return };
        let mut errors = self.0.lock();
        errors.retain(|known| *known != error);
        if errors.len() == MAX_ERRORS {
            errors.remove(0);
        }
        errors.push(error);
    }

    pub(super) fn dismiss(&self, error: &str) {
        self.0.lock().retain(|known| known != error);
    }

    /// Oldest first.
    pub(super) fn list(&self) -> Vec<String> {
        self.0.lock().clone()
    }
}

pub(super) fn settings_failed(error: consort_library::Error) -> String {
    format!("The change holds for now, but could not be saved. {error}.")
}
