//! Plays through the playlist, obeys Song Select, and keeps the list in a file.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::stored_file::{Stored, StoredFile};
use crate::editor::{EditorState, Playlist, open_listed};
use crate::task::Task;

/// Song Select comes shortly before a Start.
const ROUND: Duration = Duration::from_millis(20);

impl Stored for Playlist {
    const FILE: &str = "playlist.json";
    const VERSION: u32 = 1;
    const NAME: &str = "The playlist";
}

pub(super) struct PlaylistRunner {
    editor: Arc<EditorState>,
    file: StoredFile<Playlist>,
    /// The list as it was last read or written.
    saved: Arc<Playlist>,
    /// The song whose turn has come, until it has been read.
    awaited: Option<PathBuf>,
}

impl PlaylistRunner {
    /// Gives the editor the stored list.
    pub(super) fn new(editor: Arc<EditorState>, folder: Option<&Path>) -> Self {
        let file = StoredFile::<Playlist>::new(folder);
        let read = file.read().inspect_err(|error| editor.errors.report(Err(error.clone())));
        let saved = Arc::new(read.unwrap_or_default());
        *editor.playlist.lock() = saved.clone();
        Self { editor, file, saved, awaited: None }
    }

    pub(super) fn start(mut self) -> io::Result<Task> {
        Task::spawn("consort-playlist", move |stop| {
            while !stop.wait(ROUND) {
                self.follow_player();
                self.save();
            }
            self.save();
        })
    }

    fn follow_player(&mut self) {
        let unreadable = self.take_unreadable();
        let (editor, link) = (&*self.editor, &self.editor.shared.song_link);
        let list = editor.playlist.lock().clone();
        let open = |song: &Path| {
            let opened = open_listed(editor, song);
            let is_open = opened.is_ok();
            editor.errors.report(opened);
            is_open
        };
        if let Some(number) = link.take_selected() {
            // Some masters repeat it before each Start.
            let library = &editor.shared.library;
            let current =
                library.status().song_loading.or(library.song().map(|it| it.path.clone()));
            match list.songs.get(usize::from(number)) {
                Some(song) if Some(song) != current.as_ref() => _ = open(song),
                _ => {}
            }
        }
        let ended = link.take_end().then(|| editor.shared.library.song()).flatten();
        if let Some(last) = ended.map(|song| song.path.clone()).or(unreadable) {
            // A song that has gone is passed over.
            self.awaited = list.after(&last).into_iter().find(|song| open(song));
        }
    }

    /// The awaited song, if it has turned out not to open. The user is told why.
    fn take_unreadable(&mut self) -> Option<PathBuf> {
        let song = self.awaited.take()?;
        let status = self.editor.shared.library.status();
        if status.song_loading.as_ref() == Some(&song) {
            self.awaited = Some(song);
            return None;
        }
        let cause = status.song_error?;
        self.editor.errors.report(Err(format!("A song of the playlist was passed over. {cause}.")));
        Some(song)
    }

    fn save(&mut self) {
        let list = self.editor.playlist.lock().clone();
        if !Arc::ptr_eq(&list, &std::mem::replace(&mut self.saved, list.clone())) {
            // JSON holds only text.
            let mut list = Playlist::clone(&list);
            list.songs.retain(|song| song.to_str().is_some());
            list.recent.retain(|song| song.to_str().is_some());
            self.editor.errors.report(self.file.write(&list));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use consort_library::{Environment, Library};
    use tempfile::TempDir;

    use consort_ui::FileRole;

    use super::*;
    use crate::editor::{Overwrite, open_file};
    use crate::shared::Shared;

    const SONG: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x30MTrk\0\0\0\x04\0\xFF\x2F\0";

    fn runner(folder: &TempDir) -> PlaylistRunner {
        let (shared, _queues) = Shared::new(Library::live(Environment::default()).0);
        PlaylistRunner::new(EditorState::new(shared, false), Some(folder.path()))
    }

    fn loaded(runner: &mut PlaylistRunner) -> String {
        runner.follow_player();
        let library = &runner.editor.shared.library;
        library.wait();
        library.song().unwrap().path.file_stem().unwrap().to_string_lossy().into_owned()
    }

    #[test]
    fn song_select_picks_a_song_and_its_end_starts_the_next_that_is_there() {
        let folder = TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name).with_extension("mid");
        ["a", "b", "c", "d"].into_iter().for_each(|name| fs::write(path(name), SONG).unwrap());
        let mut first = runner(&folder);
        open_file(&first.editor, FileRole::Playlist, folder.path(), Overwrite::Refuse).unwrap();
        first.save();
        fs::remove_file(path("c")).unwrap();

        let mut runner = runner(&folder);
        let link = &runner.editor.shared.clone().song_link;
        link.select(1);
        assert_eq!(loaded(&mut runner), "b");
        link.select(100);
        assert_eq!(loaded(&mut runner), "b");
        for _ in 0..2 {
            link.note_end();
            assert_eq!(loaded(&mut runner), "d");
        }
        assert_eq!(runner.editor.playlist.lock().recent, ["d", "b"].map(path));
    }

    #[test]
    fn a_song_that_cannot_be_read_does_not_stop_the_list() {
        let folder = TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name).with_extension("mid");
        // It has no tracks.
        for (name, bytes) in [("a", SONG), ("b", &SONG[..14]), ("c", SONG)] {
            fs::write(path(name), bytes).unwrap();
        }
        let mut runner = runner(&folder);
        open_file(&runner.editor, FileRole::Playlist, folder.path(), Overwrite::Refuse).unwrap();
        runner.editor.shared.song_link.select(0);
        assert_eq!(loaded(&mut runner), "a");
        runner.editor.shared.song_link.note_end();
        assert_eq!([(); 3].map(|()| loaded(&mut runner)), ["a", "c", "c"]);
    }

    #[test]
    fn version_1_opens_whole() {
        let folder = TempDir::new().unwrap();
        let text = r#"{"version": 1, "songs": ["/a.mid", "/b.mid"], "recent": ["/c.kar"]}"#;
        fs::write(folder.path().join(Playlist::FILE), text).unwrap();
        let songs = vec!["/a.mid".into(), "/b.mid".into()];
        assert_eq!(*runner(&folder).saved, Playlist { songs, recent: vec!["/c.kar".into()] });
    }
}
