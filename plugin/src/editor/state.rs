//! What an editor keeps while its window is closed, and shares with the threads that work for it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use consort_ui::{DeviceAction, Devices, View};
use nice_plug::prelude::Param;
use parking_lot::{Mutex, MutexGuard};

use super::change::{Change, Subject};
use super::edits::{Edit, Edits};
use super::errors::{Errors, settings_failed};
use super::export::Exporter;
use super::history::History;
use super::playlist::Playlist;
use crate::params::Assignment;
use crate::shared::{EditorLayout, Shared};

pub(crate) struct EditorState {
    pub shared: Arc<Shared>,
    /// False in the standalone.
    pub hosted: bool,
    pub edits: Edits,
    pub errors: Arc<Errors>,
    pub(super) ui: Mutex<consort_ui::Editor>,
    history: Mutex<History>,
    /// The learned controllers as they were when a control last began to wait for one.
    pub(super) before_learning: Mutex<Vec<Assignment>>,
    pub(super) exporter: Exporter,
    /// The library's complaint about a song, once the user has dismissed it.
    pub(super) dismissed: Mutex<Option<String>>,
    /// The song that the user opened last.
    pub(super) last_song: Mutex<Option<PathBuf>>,
    /// Only the standalone has one. Each change makes a new list, so a change is quick to see.
    pub playlist: Mutex<Arc<Playlist>>,
    /// The set-up that the user loaded or saved last.
    pub(super) last_set_up: Mutex<Option<PathBuf>>,
    /// The standalone's devices, and the way to the thread that owns them.
    pub devices: Mutex<Option<Devices>>,
    pub device_actions: Mutex<Option<Sender<DeviceAction>>>,
    /// The same in words.
    pub midi_source: Mutex<String>,
    pub no_audio: Mutex<Option<String>>,
}

impl EditorState {
    pub(crate) fn new(shared: Arc<Shared>, hosted: bool) -> Arc<Self> {
        if !hosted {
            shared.editor_layout.lock().view = View::Mixer;
        }
        Arc::new(Self {
            shared,
            hosted,
            edits: Edits::default(),
            errors: Arc::default(),
            ui: Mutex::default(),
            history: Mutex::default(),
            before_learning: Mutex::default(),
            exporter: Exporter::default(),
            dismissed: Mutex::default(),
            last_song: Mutex::default(),
            playlist: Mutex::default(),
            last_set_up: Mutex::default(),
            devices: Mutex::default(),
            device_actions: Mutex::default(),
            midi_source: Mutex::default(),
            no_audio: Mutex::default(),
        })
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        Subject { shared: &self.shared, edits: &self.edits, playlist: &self.playlist }
    }

    pub(super) fn history(&self) -> MutexGuard<'_, History> {
        let mut history = self.history.lock();
        history.follow_loads(&self.shared);
        history
    }

    /// Makes changes that can be undone, in their order.
    pub(super) fn change(&self, name: &str, changes: Vec<Change>) {
        let (subject, mut history) = (self.subject(), self.history());
        history.note(name, changes.iter().map(|change| change.opposite(subject)));
        for change in changes {
            if !change.is_in_force(subject) {
                change.apply(subject);
            }
        }
        self.mark_edited();
    }

    /// Makes an edit that `opposite` takes back.
    pub(super) fn edit<T>(&self, name: &str, opposite: Change, edit: impl FnOnce() -> T) -> T {
        let mut history = self.history();
        history.note(name, [opposite]);
        let result = edit();
        self.mark_edited();
        result
    }

    /// Changes the playlist in a way that can be undone.
    pub(super) fn edit_playlist<T>(&self, edit: impl FnOnce(&mut Playlist) -> T) -> T {
        // Held throughout: a step that ended in between would see no change, and be dropped.
        let mut history = self.history();
        history.note("Playlist", [Change::playlist(self.subject())]);
        self.change_playlist(edit)
    }

    /// The edits since the last call are undone together.
    pub(super) fn end_step(&self) {
        self.history().end_step(self.subject());
    }

    /// Call it after a change of the saved state that no parameter shows.
    pub(super) fn mark_edited(&self) {
        self.shared.note_edit();
        self.mark_modified();
        self.shared.wake();
    }

    pub(super) fn change_playlist<T>(&self, change: impl FnOnce(&mut Playlist) -> T) -> T {
        change(Arc::make_mut(&mut self.playlist.lock()))
    }

    /// Tells the host that the project needs saving, in both ways that hosts listen to.
    pub(crate) fn mark_modified(&self) {
        let flag = self.shared.params.entry(self.shared.params.modified.as_ptr());
        self.edits.set_in_gesture(flag, 1.0 - flag.position());
        self.edits.push(Edit::Modified);
    }

    /// The project's layout, with the user's last zoom where the project has none.
    pub(crate) fn layout(&self) -> EditorLayout {
        let layout = *self.shared.editor_layout.lock();
        let zoom = layout.zoom.or_else(|| self.shared.library.settings().editor_zoom);
        EditorLayout { zoom, ..layout }
    }

    /// Keeps a zoom for the instances that have none of their own.
    pub(crate) fn remember_zoom(&self, zoom: u16) {
        let saved = self.shared.library.change_settings(|it| it.editor_zoom = Some(zoom));
        self.errors.report(saved.map_err(settings_failed));
    }

    pub(super) fn dismiss(&self, error: String) {
        self.errors.dismiss(&error);
        let was_state = self.shared.recall.lock().error.take_if(|known| *known == error).is_some();
        if !was_state
            && self.shared.library.status().song_error.is_some_and(|cause| error.contains(&cause))
        {
            *self.dismissed.lock() = Some(error);
        }
    }
}
