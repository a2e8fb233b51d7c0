//! Finding a file whose name is known, in any letter case.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

/// How far below a bank folder a search goes.
const MAX_DEPTH: usize = 4;
/// How many entries a search reads in one bank folder and below it.
const MAX_ENTRIES: usize = 50_000;

/// The regular file at `relative` below `folder`, each name in whatever case it has on disk.
pub(crate) fn find_in_any_case(folder: &Path, relative: &Path) -> Option<PathBuf> {
    let mut found = folder.to_owned();
    for name in relative {
        let exact = found.join(name);
        found = if exact.exists() {
            exact
        } else {
            let name = name.to_string_lossy().to_lowercase();
            entries(&found).into_iter().find(|entry| is_named(entry, &name))?
        };
    }
    found.is_file().then_some(found)
}

/// The first regular file called `name` that `fits`, in the folders or below them. The folders
/// are searched in order, and each from its top down.
pub(crate) fn find_below(
    folders: &[PathBuf],
    name: &str,
    fits: impl Fn(&Path) -> bool,
) -> Option<PathBuf> {
    let name = name.to_lowercase();
    folders.iter().find_map(|top| {
        let mut waiting = VecDeque::from([(top.clone(), 0)]);
        let mut seen = 0;
        while let Some((folder, depth)) = waiting.pop_front().filter(|_| seen < MAX_ENTRIES) {
            for entry in entries(&folder) {
                seen += 1;
                if is_named(&entry, &name) && entry.is_file() && fits(&entry) {
                    return Some(entry);
                }
                if depth < MAX_DEPTH && entry.is_dir() {
                    waiting.push_back((entry, depth + 1));
                }
            }
        }
        None
    })
}

/// Sorted, so that a search gives the same file on every run.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(MAX_ENTRIES);
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_named(path: &Path, lower_case: &str) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().to_lowercase() == lower_case)
}
