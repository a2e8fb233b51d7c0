//! The saved state beside the parameters: one versioned JSON field, "session".

mod recall;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use consort_library::Snapshot;
use nice_plug::params::persist::PersistentField;
use nice_plug::prelude::PluginState;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use recall::Recall;
pub(crate) use recall::{Keeper, Recorder, pair};

use crate::shared::Shared;

/// Raised when an older release could not make sense of a state. An added field that has a
/// default does not raise it.
const VERSION: u64 = 1;
const FIELD: &str = "session";

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error(
        "The saved state is from a newer Consort and was not loaded. Update Consort to open it."
    )]
    Newer,
    #[error("The saved state is damaged and was not loaded: {0}.")]
    Damaged(String),
    #[error("The saved state was not loaded: {0}.")]
    Library(#[from] consort_library::Error),
}

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u64,
    library: Snapshot,
    #[serde(flatten)]
    recall: Recall,
    #[serde(default)]
    editor_size: Option<[u32; 2]>,
}

impl Saved {
    fn read(session: &Value) -> Result<Self, Refusal> {
        if session["version"].as_u64().is_some_and(|version| version > VERSION) {
            return Err(Refusal::Newer);
        }
        let saved =
            Self::deserialize(session).map_err(|error| Refusal::Damaged(error.to_string()))?;
        saved.library.check()?;
        Ok(saved)
    }
}

/// The wrapper sets the parameters before it hands over the session, and cannot be stopped. So a
/// state that will be refused loses its parameters first.
pub(crate) fn empty_if_refused(state: &mut PluginState) {
    let text = state.fields.entry(FIELD.to_owned()).or_default();
    let session = serde_json::from_str(text).unwrap_or(Value::Null);
    if Saved::read(&session).is_err() {
        state.params.clear();
        // Text that is not JSON would never reach `set`, which reports the refusal.
        *text = session.to_string();
    }
}

/// The field that the wrapper saves and loads.
pub(crate) struct Session(pub(crate) Arc<Shared>);

impl Session {
    fn restore(&self, session: &Value) -> Result<(), Refusal> {
        let saved = Saved::read(session)?;
        self.0.library.restore(&saved.library)?;
        self.0.keeper.lock().restore(saved.recall);
        *self.0.editor_size.lock() = saved.editor_size;
        let library = &self.0.library;
        let has_song = library.status().song_loading.is_some() || library.song().is_some();
        self.0.song_expected.store(has_song, Relaxed);
        self.0.wake();
        Ok(())
    }
}

impl PersistentField<'_, Value> for Session {
    fn set(&self, session: Value) {
        *self.0.state_error.lock() = self.restore(&session).err().map(|error| error.to_string());
    }

    fn map<F: Fn(&Value) -> R, R>(&self, write: F) -> R {
        let saved = Saved {
            version: VERSION,
            library: self.0.library.snapshot(),
            recall: self.0.keeper.lock().current(),
            editor_size: *self.0.editor_size.lock(),
        };
        write(&serde_json::to_value(saved).unwrap_or_default())
    }
}
