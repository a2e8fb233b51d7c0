//! The editor on the plugin's own parameters, library and engine, with the sound measured.

mod instance;
mod one_sound;
mod properties;
mod set_ups;
mod user;
