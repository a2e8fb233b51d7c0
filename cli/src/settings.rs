//! The settings that a command runs with.

use std::path::PathBuf;

use consort_library::{Environment, Settings};

use crate::terminal;

/// The user's settings with more bank folders in front. The hosts allowed in the plugin do not
/// carry over: a script must name its own.
pub fn read(environment: &Environment, bank_folders: &[PathBuf]) -> Settings {
    let (mut settings, faults) = Settings::read_with_faults(environment)
        .unwrap_or_else(|error| (Settings::default(), vec![error]));
    faults.into_iter().for_each(terminal::warn);
    for folder in bank_folders.iter().filter(|folder| !folder.is_dir()) {
        terminal::warn(format_args!("{}: no such folder", folder.display()));
    }
    settings.allowed_hosts.clear();
    settings.bank_folders.splice(0..0, bank_folders.iter().cloned());
    settings
}
