//! Consort's engine: MIDI in, audio out.

pub mod bank;
pub mod effects;
pub mod names;
pub mod song;
pub mod units;

mod builtin;
mod controls;
mod kernel;
mod loader;
mod midi;
mod part;
mod random;
mod setup;
mod state;
mod synth;
mod voice;

pub use builtin::builtin_bank;
pub use controls::{ChorusControls, Controls, PartControls, Quality, ReverbControls, Standard};
pub use loader::{InlineLoader, Loader, Retired};
pub use midi::Notice;
pub use state::{DisplayText, MidiState};
pub use synth::{
    Block, Expression, Heard, Note, NoteFilter, PartStatus, Reply, Report, Status, Synth,
};
