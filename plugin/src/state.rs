//! The saved state, the same for every front end: nice-plug's JSON form, which holds the
//! parameters and one versioned field, "session", with all the rest.

use std::sync::atomic::Ordering::Relaxed;

use consort_library::Snapshot;
use consort_ui::View;
use nice_plug::prelude::PluginState;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::midi_state::SavedMidi;
use crate::params::Choices;
use crate::parts::PARTS;
use crate::shared::{EditorLayout, RefusedState, Shared};

/// Raised when an older release could not make sense of a state. An added field that has a
/// default does not raise it.
const VERSION: u64 = 1;
const FIELD: &str = "session";

/// A longer state is refused. Dumped samples are what makes one long.
pub(crate) const MAX_BYTES: usize = 256 << 20;

/// Positions closer than this differ only by a host's rounding.
const SAME_POSITION: f32 = 1e-5;

/// How the JSON lies in the host's stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Framing {
    Bare,
    /// After its length, in eight little-endian bytes.
    Counted,
}

#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error(
        "The saved state is from a newer Consort and was not loaded. Update Consort to open it. \
         The project keeps it until you change something here."
    )]
    Newer,
    #[error("The saved state is damaged and was not loaded: {0}.")]
    Damaged(String),
    #[error("The saved state was not loaded: {0}.")]
    Library(#[from] consort_library::Error),
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

#[derive(Serialize, Deserialize)]
struct Session {
    version: u64,
    library: Snapshot,
    #[serde(flatten)]
    midi: SavedMidi,
    #[serde(default)]
    editor_size: Option<[u32; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    editor_zoom: Option<u16>,
    /// Beats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    loop_points: Option<[f32; 2]>,
    /// By its name. A state without one opens on the Mixer.
    #[serde(default)]
    editor_view: String,
    #[serde(default)]
    editor_part: usize,
    #[serde(default)]
    choices: Choices,
}

/// The state to keep: a refused one as it came, unless the user has edited since.
pub(crate) fn save(shared: &Shared, framing: Framing) -> Option<Vec<u8>> {
    let mut recall = shared.recall.lock();
    recall.refused.take_if(|refused| was_edited_by_host(shared, refused));
    if let Some(refused) = &recall.refused {
        return Some(refused.bytes.clone());
    }
    drop(recall);

    let layout = *shared.editor_layout.lock();
    let session = Session {
        version: VERSION,
        library: shared.library.snapshot(),
        midi: shared.midi_state.lock().current(),
        editor_size: layout.size,
        editor_zoom: layout.zoom,
        loop_points: shared.song_link.loop_points(),
        editor_view: layout.view.name().to_owned(),
        editor_part: layout.part,
        choices: Choices::of(&shared.params, shared.params.drum_ids()),
    };
    let state = PluginState {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        params: shared.params.saved().map(|it| (it.key.clone(), it.saved_value())).collect(),
        fields: [(FIELD.to_owned(), serde_json::to_value(session).ok()?.to_string())].into(),
    };
    let json = serde_json::to_vec(&state).ok()?;
    Some(match framing {
        Framing::Bare => json,
        Framing::Counted => [&(json.len() as u64).to_le_bytes()[..], &json].concat(),
    })
}

/// Whether a parameter has been moved in the host's own controls since a state was refused. Once
/// the transport has moved, that cannot be told from automation, and the refused state is kept.
fn was_edited_by_host(shared: &Shared, refused: &RefusedState) -> bool {
    let moved = shared.params.saved().zip(&refused.positions).any(|(param, unedited)| {
        unedited.iter().all(|position| (param.position() - position).abs() > SAME_POSITION)
    });
    moved && !shared.transport_moved.load(Relaxed)
}

/// Loads a state whole, or changes nothing, and tells which.
pub(crate) fn load(shared: &Shared, bytes: Vec<u8>, framing: Framing) -> bool {
    let (state, result) = match parse(&bytes, framing) {
        Ok(state) => {
            let result = restore(shared, &state);
            (Some(state), result)
        }
        Err(refusal) => (None, Err(refusal)),
    };
    let recall = &mut *shared.recall.lock();
    recall.error = result.as_ref().err().map(Refusal::to_string);
    match &result {
        Ok(()) => (recall.refused, recall.has_user_data) = (None, true),
        Err(_) if bytes.is_empty() || bytes.len() > MAX_BYTES => {}
        // A damaged file must not take the place of what the user has set up.
        Err(Refusal::Damaged(_)) if recall.has_user_data => {}
        Err(_) => {
            let saved = |key| state.as_ref().and_then(|state| state.params.get(key));
            let positions =
                shared.params.saved().map(|it| [it.position(), it.position_of(saved(&it.key))]);
            recall.refused = Some(RefusedState { bytes, positions: positions.collect() });
            shared.transport_moved.store(false, Relaxed);
        }
    }
    result.is_ok()
}

fn parse(bytes: &[u8], framing: Framing) -> Result<PluginState, Refusal> {
    if bytes.len() > MAX_BYTES {
        return Err(Refusal::Damaged(format!("it is larger than {} MiB", MAX_BYTES >> 20)));
    }
    let json = match framing {
        Framing::Bare => Some(bytes),
        Framing::Counted => bytes.split_first_chunk().and_then(|(length, rest)| {
            rest.get(..usize::try_from(u64::from_le_bytes(*length)).ok()?)
        }),
    };
    Ok(serde_json::from_slice(json.ok_or_else(|| Refusal::Damaged("it is cut short".into()))?)?)
}

fn restore(shared: &Shared, state: &PluginState) -> Result<(), Refusal> {
    let session: Value = serde_json::from_str(state.fields.get(FIELD).map_or("", String::as_str))?;
    if session["version"].as_u64().is_some_and(|version| version > VERSION) {
        return Err(Refusal::Newer);
    }
    let session = Session::deserialize(&session)?;
    let library = &shared.library;
    library.restore(&session.library)?;

    shared.params.saved().for_each(|param| param.restore(state.params.get(&param.key)));
    restore_choices(shared, &session.choices);
    shared.midi_state.lock().restore(session.midi);
    shared.song_link.set_loop_points(session.loop_points);
    let view = View::ALL.into_iter().find(|view| view.name() == session.editor_view);
    *shared.editor_layout.lock() = EditorLayout {
        size: session.editor_size,
        zoom: session.editor_zoom,
        view: view.unwrap_or(View::Mixer),
        part: session.editor_part.min(PARTS - 1),
    };
    shared.loads.fetch_add(1, Relaxed);
    let has_song = library.status().song_loading.is_some() || library.song().is_some();
    shared.song_expected.store(has_song, Relaxed);
    shared.wake();
    Ok(())
}

fn restore_choices(Shared { params, .. }: &Shared, choices: &Choices) {
    for (id, value) in choices.differences(params, params.drum_ids()) {
        params.control(id).set_value(value);
    }
    (0..PARTS).for_each(|part| params.set_file(part, choices.files[part]));
    params.learn.assign(&choices.assignments(params));
}
