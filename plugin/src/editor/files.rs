//! Paths that the user types, drops on the window or picks in the system's file dialog.

use std::path::{self, Path, PathBuf};
use std::{env, fs};

use consort_library::{BankId, FileKind, identify, printable};
use consort_ui::FileRole;

use super::banks;
use super::errors::settings_failed;
use super::playlist::MAX_SONGS;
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
        FileRole::Playlist if path.is_dir() => {
            let songs = songs_in(&path).map_err(|cause| format!("{name}: {cause}."))?;
            editor.change_playlist(|list| songs.into_iter().try_for_each(|song| list.add(song)))?;
        }
        FileRole::Playlist if kind()? == FileKind::Song => {
            editor.change_playlist(|list| list.add(path))?;
        }
        FileRole::Playlist => return Err(format!("{name} is a bank. Choose a song.")),
        FileRole::Export => {
            let may_replace = overwrite == Overwrite::Confirmed;
            editor.exporter.start(&editor.shared, path, may_replace, editor.errors.clone())?;
        }
    }
    Ok(())
}

pub(super) fn open_dropped(editor: &EditorState, paths: Vec<PathBuf>) {
    if paths.len() > MAX_DROPPED {
        let advice = format!("Drop at most {MAX_DROPPED} files at once, or their folder.");
        return editor.errors.report(Err(advice));
    }
    let is_song = |path: &&PathBuf| identify(path).is_ok_and(|kind| kind == FileKind::Song);
    let songs: Vec<_> = paths.iter().filter(is_song).cloned().collect();
    // The standalone lists several songs, and plays the first.
    let listed = if editor.hosted || songs.len() < 2 { &[] } else { &songs[..] };
    for song in listed {
        editor.errors.report(open_file(editor, FileRole::Playlist, song, Overwrite::Refuse));
    }
    for path in paths.into_iter().filter(|path| !listed.iter().skip(1).any(|song| song == path)) {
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
    if !editor.hosted {
        editor.change_playlist(|list| list.note_opened(path.clone()));
    }
    // Otherwise the song waits for the host or the clock.
    if !editor.hosted && !editor.shared.params.song.sync_mode().is_midi() {
        editor.shared.send(Command::Song(SongCommand::PlayNext));
    }
    editor.shared.song_link.set_loop_points(None);
    editor.shared.library.load_song(path);
    editor.mark_edited();
}

/// By their extensions, in order of name.
fn songs_in(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let is_song = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        SONG_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    let entries = fs::read_dir(folder).map_err(|error| error.to_string())?;
    let paths = entries.flatten().map(|entry| entry.path()).filter(is_song);
    let mut songs: Vec<_> = paths.take(MAX_SONGS + 1).collect();
    songs.sort();
    match songs.len() {
        0 => Err("the folder has no songs".to_owned()),
        1..=MAX_SONGS => Ok(songs),
        _ => Err(format!("the folder has more songs than the {MAX_SONGS} that a playlist holds")),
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
            FileRole::Song | FileRole::Playlist | FileRole::Export => {
                let recent = editor.playlist.lock().recent.first().cloned();
                editor.last_song.lock().clone().or(recent)
            }
            _ => library.settings().recent_banks.into_iter().next(),
        };
        let banks = Some(("Banks", [&banks::EXTENSIONS[..], &["wav"]].concat()));
        let songs = Some(("Songs", SONG_EXTENSIONS.to_vec()));
        let (title, kind, filter) = match role {
            FileRole::Bank => ("Add a bank", DialogKind::Open, banks),
            FileRole::MovedBank(_) => ("Locate the bank", DialogKind::Open, banks),
            FileRole::Song => ("Open a song", DialogKind::Open, songs),
            FileRole::Playlist => ("Add a song to the playlist", DialogKind::Open, songs),
            FileRole::BankFolder => ("Add a bank folder", DialogKind::Folder, None),
            FileRole::Export => {
                let song = library.song();
                let stem = song.as_ref().and_then(|song| song.path.file_stem()).unwrap_or_default();
                let extension = editor.exporter.extension();
                let name = format!("{}.{extension}", stem.to_string_lossy());
                ("Export the song", DialogKind::Save(name), Some(("Audio", vec![extension])))
            }
        };
        let folder = near.as_deref().and_then(Path::parent).map(Path::to_owned);
        Self { role, title, kind, filter, folder }
    }
}
