//! Consort's editor. It draws a [`Snapshot`] and emits [`Action`]s, and knows nothing of a host.

mod action;
mod editor;
mod layout;
mod param;
mod snapshot;
mod text;
mod theme;
mod views;
mod widgets;

pub use action::{Action, BankAction, FileRole, SongAction};
pub use editor::{DEFAULT_SIZE, Editor, Keys, MIN_SIZE};
pub use param::{Param, Parameter, Parameters, PartParam};
pub use snapshot::*;
pub use theme::install;

/// The parts that the editor shows, one for each MIDI channel.
const PARTS: usize = 16;
