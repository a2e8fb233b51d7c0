//! The editor in a real window: in the CLAP host and as the standalone, on an X server and a JACK
//! server that each test starts for itself.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod desktop;
mod hosted;
mod jack;
mod standalone;
