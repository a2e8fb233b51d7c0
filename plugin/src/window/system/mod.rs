//! What baseview does not offer, in a file for each system.

#[cfg(target_os = "macos")]
mod macos;
mod types;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

#[cfg(target_os = "macos")]
pub(super) use macos::{SystemWindow, screen};
pub(crate) use types::{Parent, Screen, is_supported};
#[cfg(windows)]
pub(super) use windows::{SystemWindow, screen};
#[cfg(target_os = "linux")]
pub(super) use x11::{SystemWindow, adopt_windows, screen};
