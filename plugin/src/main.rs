//! The standalone.

fn main() -> std::process::ExitCode {
    consort_plugin::run_standalone()
}
