//! One opening of the editor: draws it, and passes its actions on.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use consort_ui::{Action, FileRole, Log};
use egui::epaint::text::{FallbackRequest, FontProvider};
use egui::{Key, Modifiers};
use egui_system_font_provider::SystemFontProvider;

use super::actions;
use super::files::{self, FileRequest, Overwrite};
use super::set_up;
use super::snapshot::LiveSnapshot;
use super::state::EditorState;
use crate::shared::Command;
use crate::task::Task;

/// What only the window can do.
pub(crate) enum WindowRequest {
    FileDialog(FileRequest),
    /// To this many percent.
    Zoom(u16),
    /// To this width and height in points.
    Resize([u32; 2]),
}

pub(crate) struct OpenEditor {
    state: Arc<EditorState>,
    pub(super) snapshot: LiveSnapshot,
    /// The threads that look at the files which the user has named.
    opening: RefCell<Vec<Task>>,
}

impl OpenEditor {
    pub(crate) fn new(state: Arc<EditorState>, ctx: &egui::Context) -> io::Result<Self> {
        consort_ui::install(ctx);
        // Listing the system's fonts is slow, so it waits for a name or a lyric that needs one.
        let system = LazyLock::new(SystemFontProvider::new);
        ctx.add_font_provider(Arc::new(move |wanted: &FallbackRequest| system.font_for(wanted)));
        Ok(Self {
            snapshot: LiveSnapshot::start(state.clone())?,
            state,
            opening: RefCell::default(),
        })
    }

    /// Whether there is something new to draw since the last call.
    pub(crate) fn has_changed(&self) -> bool {
        self.snapshot.take_changed()
    }

    pub(crate) fn show(&self, ui: &mut egui::Ui, zoom: u16) -> Vec<WindowRequest> {
        let shared = &self.state.shared;
        let actions = {
            let (snapshot, mut editor) = (&mut *self.snapshot.lock(), self.state.ui.lock());
            snapshot.zoom = zoom;
            (snapshot.undo, snapshot.redo) = self.state.history().names();
            // The project keeps the view and the part, and the host may have loaded another.
            let layout = *shared.editor_layout.lock();
            (editor.view, editor.part) = (layout.view, layout.part);
            let actions = editor.show(ui, snapshot, &shared.params);
            if (editor.view, editor.part) != (layout.view, layout.part) {
                let layout = &mut *shared.editor_layout.lock();
                (layout.view, layout.part) = (editor.view, editor.part);
            }
            actions
        };
        self.carry_out_all(actions)
    }

    /// The edits among them are undone together.
    pub(super) fn carry_out_all(&self, actions: Vec<Action>) -> Vec<WindowRequest> {
        let requests = actions.into_iter().filter_map(|action| self.carry_out(action)).collect();
        self.state.end_step();
        requests
    }

    pub(crate) fn uses_key(&self, key: Option<Key>, modifiers: Modifiers) -> bool {
        self.state.ui.lock().uses_key(key, modifiers)
    }

    pub(crate) fn open_dropped(&self, paths: Vec<PathBuf>) {
        self.in_background(move |editor| files::open_dropped(editor, paths));
    }

    pub(crate) fn open(&self, role: FileRole, path: PathBuf, overwrite: Overwrite) {
        self.in_background(move |editor| {
            editor.errors.report_paths(vec![files::open_file(editor, role, &path, overwrite)]);
        });
    }

    /// A file on a server that has gone would hold up the window, and the host with it.
    fn in_background(&self, work: impl FnOnce(&EditorState) + Send + 'static) {
        let (editor, mut opening) = (self.state.clone(), self.opening.borrow_mut());
        opening.retain(|task| !task.is_finished());
        let task = Task::spawn("consort-open", move |_| work(&editor));
        let failed = |error| format!("The file could not be opened: {error}.");
        self.state.errors.report(task.map(|task| opening.push(task)).map_err(failed));
    }

    /// Ends the gesture and the notes that are under way.
    pub(crate) fn release(&self) {
        let actions = self.state.ui.lock().close();
        self.carry_out_all(actions);
        actions::learn(&self.state, None);
    }

    fn carry_out(&self, action: Action) -> Option<WindowRequest> {
        let editor = &*self.state;
        // The queue fills only while no audio runs, and the window says so then.
        let send = |command| _ = editor.shared.send(command);
        match action {
            Action::Begin(param) => actions::begin_gesture(editor, param),
            Action::Set(param, position) => actions::set(editor, param, position),
            Action::End(param) => actions::end_gesture(editor, param),
            Action::Select { part, preset, file } => actions::select(editor, part, preset, file),
            Action::Learn(param) => actions::learn(editor, param),
            Action::ForgetController(param) => actions::forget_controller(editor, param),
            Action::Undo => actions::undo(editor),
            Action::Redo => actions::redo(editor),
            Action::ClearMix => actions::clear_mix(editor),
            Action::Init => set_up::init(editor),
            Action::Midi(bytes) => send(Command::Midi(bytes)),
            Action::Panic => send(Command::Panic),
            Action::Reset => actions::reset(editor),
            Action::ClearClip => self.snapshot.lock().meters.clipped = false,
            Action::ClearLog => self.snapshot.lock().log = Log::default(),
            Action::Open(role, path) => self.open(role, path, Overwrite::Refuse),
            Action::Bank(action) => actions::bank(editor, action),
            Action::Song(action) => actions::song(editor, action),
            Action::Playlist(action) => actions::playlist(editor, action),
            Action::Device(action) => {
                _ = editor.device_actions.lock().as_ref().map(|thread| thread.send(action));
            }
            Action::Dismiss(error) => editor.dismiss(error),
            Action::Browse(role) => {
                return Some(WindowRequest::FileDialog(FileRequest::new(editor, role)));
            }
            Action::Zoom(percent) => return Some(WindowRequest::Zoom(percent)),
            Action::Resize(points) => return Some(WindowRequest::Resize(points)),
        }
        None
    }
}

impl Drop for OpenEditor {
    fn drop(&mut self) {
        self.release();
    }
}
