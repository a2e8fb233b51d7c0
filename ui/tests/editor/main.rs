//! Drives each view as a user does, with a real synth behind it.

mod banks;
mod browser;
mod controls;
mod devices;
mod effects;
mod focus;
mod keyboard;
mod mixer;
mod monitor;
mod rig;
mod song;
mod window;
