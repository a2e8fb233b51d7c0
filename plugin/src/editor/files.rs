//! Paths that the user types, drops on the window or picks in the system's file dialog.

use std::env;
use std::path::{self, Path, PathBuf};

use consort_library::{BankId, FileKind, identify, printable};
use consort_ui::FileRole;

use super::banks;
use super::errors::settings_failed;
use super::state::EditorState;
use crate::shared::{Command, SongCommand};

const SONG_EXTENSIONS: [&str; 7] = ["mid", "midi", "kar", "rmi", "smf", "xmf", "mxmf"];

/// The most files in one drop.
const MAX_DROPPED: usize = 64;

/// What to do about an export to a file that exists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overwrite {
    Refuse,
    /// The file dialog has asked.
    Confirmed,
}

pub(crate) fn open_file(
    editor: &EditorState,
    role: FileRole,
    path: &Path,
    overwrite: Overwrite,
) -> Result<(), String> {
    let (library, path) = (&editor.shared.library, resolve(path));
    let name = printable(path.to_string_lossy());
    let kind = || identify(&path).map_err(|error| format!("{error}. Choose another file."));
    match role {
        // A song given as a bank, or a bank as a song, is taken for what it is.
        FileRole::Bank | FileRole::Song if kind()? == FileKind::Song => load_song(editor, path),
        FileRole::Bank | FileRole::Song => add_bank(editor, path),
        FileRole::MovedBank(id) if kind()? == FileKind::Bank => {
            library.relocate_bank(BankId(id), path);
            editor.mark_edited();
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
        FileRole::Export => editor.exporter.start(&editor.shared, path, editor.errors.clone())?,
    }
    Ok(())
}

pub(super) fn open_dropped(editor: &EditorState, paths: Vec<PathBuf>) {
    if paths.len() > MAX_DROPPED {
        let advice = format!("Drop at most {MAX_DROPPED} files at once, or their folder.");
        return editor.errors.report(Err(advice));
    }
    for path in paths {
        let role = if path.is_dir() { FileRole::BankFolder } else { FileRole::Bank };
        if role == FileRole::BankFolder {
            editor.ui.lock().show_banks();
        }
        editor.errors.report(open_file(editor, role, &path, Overwrite::Refuse));
    }
}

/// One that is in the stack already moves to its top.
fn add_bank(editor: &EditorState, path: PathBuf) {
    let library = &editor.shared.library;
    let stack = library.status().banks;
    match stack.iter().find(|bank| bank.path.as_ref() == Some(&path) && bank.offset == 0) {
        Some(bank) => library.move_bank(bank.id, stack.len()),
        None => _ = library.add_bank(path),
    }
    editor.mark_edited();
}

fn load_song(editor: &EditorState, path: PathBuf) {
    *editor.dismissed.lock() = None;
    editor.exporter.forget();
    *editor.last_song.lock() = Some(path.clone());
    editor.shared.library.load_song(path);
    editor.mark_edited();
    // In a host the song waits for the transport.
    if !editor.hosted {
        editor.shared.send(Command::Song(SongCommand::Play));
    }
}

/// Makes a typed path absolute, with `~` for the home folder.
fn resolve(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    }
}

/// What to ask in a file dialog.
pub(crate) struct FileRequest {
    pub role: FileRole,
    pub title: &'static str,
    pub kind: DialogKind,
    /// The name of the files to list, and their extensions in lower case.
    pub filter: Option<(&'static str, Vec<&'static str>)>,
    /// Where to start.
    pub folder: Option<PathBuf>,
}

pub(crate) enum DialogKind {
    Open,
    Folder,
    /// With the file name to suggest.
    Save(String),
}

impl FileRequest {
    pub(super) fn new(editor: &EditorState, role: FileRole) -> Self {
        let library = &editor.shared.library;
        // Never a path from a project, which may name a file server that the user does not trust.
        let near = match role {
            FileRole::Song | FileRole::Export => editor.last_song.lock().clone(),
            _ => library.settings().recent_banks.into_iter().next(),
        };
        let banks = Some(("Banks", [&banks::EXTENSIONS[..], &["wav"]].concat()));
        let (title, kind, filter) = match role {
            FileRole::Bank => ("Add a bank", DialogKind::Open, banks),
            FileRole::MovedBank(_) => ("Locate the bank", DialogKind::Open, banks),
            FileRole::Song => {
                ("Open a song", DialogKind::Open, Some(("Songs", SONG_EXTENSIONS.to_vec())))
            }
            FileRole::BankFolder => ("Add a bank folder", DialogKind::Folder, None),
            FileRole::Export => {
                let song = library.song();
                let stem = song.as_ref().and_then(|song| song.path.file_stem()).unwrap_or_default();
                let name = format!("{}.wav", stem.to_string_lossy());
                ("Export the song", DialogKind::Save(name), Some(("WAV", vec!["wav"])))
            }
        };
        let folder = near.as_deref().and_then(Path::parent).map(Path::to_owned);
        Self { role, title, kind, filter, folder }
    }
}
