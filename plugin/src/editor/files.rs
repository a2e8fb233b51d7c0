//! Paths that the user types or picks in the system's file dialog.

use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{env, thread};

use consort_library::{BankId, FileKind, identify, printable};
use consort_ui::FileRole;
use rfd::FileDialog;

use super::actions::settings_failed;
use super::{Desk, SHELL, banks};
use crate::shared::{Command, SongCommand};

const SONG_EXTENSIONS: [&str; 7] = ["mid", "midi", "kar", "rmi", "smf", "xmf", "mxmf"];

/// A dialog that ends sooner than this was never shown. Nothing else tells that from "Cancel".
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

/// What to do about an export to a file that exists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overwrite {
    Refuse,
    /// The file dialog has asked.
    Confirmed,
}

impl Desk {
    pub(crate) fn open(
        self: &Arc<Self>,
        role: FileRole,
        path: &Path,
        overwrite: Overwrite,
    ) -> Result<(), String> {
        let (library, path) = (&self.shared.library, resolve(path));
        let name = printable(path.to_string_lossy());
        let kind = || identify(&path).map_err(|error| format!("{error}. Choose another file."));
        match role {
            // A song given as a bank, or a bank as a song, is taken for what it is.
            FileRole::Bank | FileRole::Song if kind()? == FileKind::Song => self.load_song(path),
            FileRole::Bank | FileRole::Song => self.add_bank(path),
            FileRole::MovedBank(id) if kind()? == FileKind::Bank => {
                library.relocate_bank(BankId(id), path)
            }
            FileRole::MovedBank(_) => return Err(format!("{name} is a song. Choose a bank.")),
            FileRole::BankFolder if !path.is_dir() => {
                return Err(format!("{name} is not a folder. Check the path."));
            }
            FileRole::BankFolder => library
                .change_settings(|settings| {
                    settings.bank_folders.retain(|known| *known != path);
                    settings.bank_folders.push(path);
                })
                .map_err(settings_failed)?,
            FileRole::Export if overwrite == Overwrite::Refuse && path.exists() => {
                return Err(format!(
                    "{name} exists. Type another name, or replace it through Export WAV."
                ));
            }
            FileRole::Export => self.export(path)?,
        }
        Ok(())
    }

    /// One that is in the stack already moves to its top.
    fn add_bank(&self, path: PathBuf) {
        let library = &self.shared.library;
        let stack = library.status().banks;
        match stack.iter().find(|bank| bank.path.as_ref() == Some(&path) && bank.offset == 0) {
            Some(bank) => library.move_bank(bank.id, stack.len()),
            None => _ = library.add_bank(path),
        }
    }

    fn load_song(&self, path: PathBuf) {
        *self.dismissed.lock() = None;
        self.exporter.forget();
        self.shared.library.load_song(path);
        // In a host the song waits for the transport.
        if SHELL.get().is_some() {
            self.shared.send(Command::Song(SongCommand::Play));
        }
    }

    /// Shows a file dialog from a thread of its own, unless one is open.
    pub(super) fn browse(self: &Arc<Self>, role: FileRole) -> Result<(), String> {
        if self.dialog_open.swap(true, Relaxed) {
            return Err("A file dialog is open already. Look behind this window.".to_owned());
        }
        let library = &self.shared.library;
        let near = match role {
            FileRole::Song | FileRole::Export => library.song().map(|song| song.path.clone()),
            _ => library.settings().recent_banks.into_iter().next(),
        };
        // The plugin may be gone by the time the dialog closes.
        let desk = Arc::downgrade(self);
        let spawned = thread::Builder::new().name("consort-dialog".into()).spawn(move || {
            let started = Instant::now();
            let path = ask(role, near.as_deref());
            let Some(desk) = desk.upgrade() else { return };
            desk.dialog_open.store(false, Relaxed);
            desk.report(match path {
                Some(path) => desk.open(role, &path, Overwrite::Confirmed),
                None if started.elapsed() < QUICKEST_CANCEL => Err(NO_DIALOG.to_owned()),
                None => Ok(()),
            });
        });
        spawned.map(drop).map_err(|_| {
            self.dialog_open.store(false, Relaxed);
            NO_DIALOG.to_owned()
        })
    }
}

const NO_DIALOG: &str = if cfg!(target_os = "linux") {
    "No file dialog could be opened. Type the path instead, or install xdg-desktop-portal or zenity."
} else {
    "No file dialog could be opened. Type the path instead."
};

/// Makes a typed path absolute, with `~` for the home folder.
fn resolve(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    }
}

/// Starts in the folder of the file `near`.
fn ask(role: FileRole, near: Option<&Path>) -> Option<PathBuf> {
    let mut dialog = FileDialog::new();
    if let Some(folder) = near.and_then(Path::parent) {
        dialog = dialog.set_directory(folder);
    }
    let pick = |dialog: FileDialog, title: &str, kind: &str, extensions: &[&str]| {
        // Filters tell upper from lower case on Linux, and old files are named in capitals.
        let both: Vec<_> =
            extensions.iter().flat_map(|e| [e.to_string(), e.to_uppercase()]).collect();
        dialog.set_title(title).add_filter(kind, &both).pick_file()
    };
    let bank_extensions = [&banks::EXTENSIONS[..], &["wav"]].concat();
    match role {
        FileRole::Bank => pick(dialog, "Add a bank", "Banks", &bank_extensions),
        FileRole::MovedBank(_) => pick(dialog, "Locate the bank", "Banks", &bank_extensions),
        FileRole::Song => pick(dialog, "Open a song", "Songs", &SONG_EXTENSIONS),
        FileRole::BankFolder => dialog.set_title("Add a bank folder").pick_folder(),
        FileRole::Export => {
            let stem = near.and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
            let dialog = dialog.set_title("Export the song").add_filter("WAV", &["wav"]);
            dialog.set_file_name(format!("{stem}.wav")).save_file()
        }
    }
}
