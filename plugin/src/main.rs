//! The standalone.

use std::process::ExitCode;

fn main() -> ExitCode {
    let ran = nice_plug::nice_export_standalone::<consort_plugin::Consort>();
    if ran { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
