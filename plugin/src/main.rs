//! The standalone.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    consort_plugin::run_standalone()
}
