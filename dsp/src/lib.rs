//! Consort's engine: MIDI in, audio out.

pub mod bank;
pub mod effects;
pub mod names;
pub mod song;
pub mod units;

mod builtin;
mod controls;
mod loader;

pub use builtin::builtin_bank;
pub use controls::{ChorusControls, Controls, PartControls, Quality, ReverbControls, Standard};
pub use loader::{InlineLoader, Loader, Retired};
