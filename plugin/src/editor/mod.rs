//! Between `consort_ui` and the plugin: fills the snapshot that the editor draws, and carries out
//! its actions. It knows nothing of windows or hosts.

mod actions;
mod banks;
mod change;
mod edits;
mod errors;
mod export;
mod files;
mod history;
mod open;
mod params;
mod playlist;
mod set_up;
mod snapshot;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use edits::Edit;
pub(crate) use files::{DialogKind, FileRequest, Overwrite, open_file, open_listed};
pub(crate) use open::{OpenEditor, WindowRequest};
pub(crate) use playlist::Playlist;
pub(crate) use state::EditorState;
