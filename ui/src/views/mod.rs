//! The parts of the window.

mod bank_sources;
mod banks;
mod browser;
mod devices;
mod effects;
mod header;
mod keyboard;
mod mixer;
mod monitor;
mod notices;
mod output;
mod piano;
mod preset_index;
mod song;
mod tone;
mod transport;
mod window;

pub(crate) use banks::banks;
pub(crate) use browser::Browser;
pub(crate) use devices::devices;
pub(crate) use effects::effects;
pub(crate) use header::header;
pub(crate) use keyboard::Keyboard;
pub(crate) use mixer::mixer;
pub(crate) use monitor::Monitor;
pub(crate) use notices::{Notices, host_prompt};
pub(crate) use song::SongView;
pub(crate) use transport::TransportBar;
pub(crate) use window::{drop_target, resize_grip};
