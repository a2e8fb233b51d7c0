//! Consort's editor. It draws a [`Snapshot`] and emits [`Action`]s, and knows nothing of a host.

mod action;
mod context;
mod editor;
mod emblem;
mod gestures;
mod layout;
mod param;
mod snapshot;
mod text;
mod theme;
mod views;
mod widgets;

pub use action::{Action, BankAction, DeviceAction, FileRole, PlaylistAction, SongAction};
pub use editor::Editor;
pub use emblem::emblem;
pub use layout::{DEFAULT_SIZE, MIN_SIZE, ZOOMS};
pub use param::{InsertionParam, Param, Parameter, Parameters, PartParam};
pub use snapshot::*;
pub use theme::install;
