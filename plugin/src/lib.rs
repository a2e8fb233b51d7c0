//! Consort as a CLAP and VST3 plugin and a standalone. Each module imports only from those that
//! stand before it here:
//!
//! `parts`, `buses`, `sysex`, `task`, `params`, `monitor`, `midi_state`, `program_changes`,
//! `playing`, `names`, `song_link`, `shared`, `state`, `engine`, `plugin`, `editor`, `window`,
//! `exports`, `standalone`.

mod buses;
mod editor;
mod engine;
mod exports;
mod midi_state;
mod monitor;
mod names;
mod params;
mod parts;
mod playing;
mod plugin;
mod program_changes;
mod shared;
mod song_link;
mod standalone;
mod state;
mod sysex;
mod task;
#[cfg(test)]
mod test_context;
mod window;

pub use standalone::run_standalone;
