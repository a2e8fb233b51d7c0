//! The window: a header, a view, the keyboard and the song's transport.

use std::collections::HashMap;

use egui::{EventFilter, Id, Key, Popup, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use crate::layout::Cut;
use crate::theme::{GAP, WINDOW};
use crate::views::{self, View};
use crate::widgets::{Gestures, within};
use crate::{Action, FileRole, Param, Parameters, Snapshot};

/// In points.
pub const MIN_SIZE: [u32; 2] = [1100, 700];
pub const DEFAULT_SIZE: [u32; 2] = [1200, 780];

/// The keys that the editor uses. All others are the host's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Keys {
    /// Text is being typed.
    All,
    Only(Vec<Key>),
}

/// What the editor remembers between frames.
#[derive(Default)]
pub struct Editor {
    view: View,
    part: usize,
    gestures: Gestures,
    paths: HashMap<FileRole, String>,
    notices: views::Notices,
    keyboard: views::Keyboard,
    transport: views::TransportBar,
    browser: views::Browser,
    song: views::SongView,
    monitor: views::Monitor,
    typing: bool,
}

/// What every view draws from and writes to, for one frame.
pub(crate) struct Scene<'a> {
    pub snapshot: &'a Snapshot,
    pub params: &'a dyn Parameters,
    pub actions: Vec<Action>,
    pub view: &'a mut View,
    /// The selected part.
    pub part: &'a mut usize,
    pub gestures: &'a mut Gestures,
    /// What has been typed into the path fields.
    pub paths: &'a mut HashMap<FileRole, String>,
}

impl Scene<'_> {
    /// Sets a parameter in a gesture of its own.
    pub(crate) fn set(&mut self, param: Param, position: f32) {
        self.actions.extend(self.gestures.end_drag());
        self.actions.extend([
            Action::Begin(param),
            Action::Set(param, position),
            Action::End(param),
        ]);
    }

    pub(crate) fn is_on(&self, param: Param) -> bool {
        self.params.get(param).position() > 0.5
    }

    /// Whether a parameter has been moved from its default.
    pub(crate) fn is_set(&self, param: Param) -> bool {
        let parameter = self.params.get(param);
        (parameter.position() - parameter.default_position()).abs() > 1e-5
    }

    /// A parameter's value with its unit.
    pub(crate) fn text(&self, param: Param) -> String {
        let parameter = self.params.get(param);
        parameter.text(parameter.position())
    }
}

impl Editor {
    /// Draws a frame, and returns what the user asked for in it. It requests no repaint for the
    /// snapshot's sake: that is up to whoever changes the snapshot.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        params: &dyn Parameters,
    ) -> Vec<Action> {
        let before = (self.view, self.part);
        let mut scene = Scene {
            snapshot,
            params,
            actions: Vec::new(),
            view: &mut self.view,
            part: &mut self.part,
            gestures: &mut self.gestures,
            paths: &mut self.paths,
        };
        let window = ui.max_rect();
        ui.painter().rect_filled(window, 0.0, WINDOW);
        // A host that ignores the smallest size crops the editor rather than squeezing it.
        let smallest = Vec2::from(MIN_SIZE.map(|side| side as f32));
        let mut rest = Rect::from_min_size(window.min, window.size().max(smallest));

        let header = rest.cut_top(48.0);
        views::header(&mut within(ui, header, "header"), &mut scene, header);
        self.transport.show(ui, &mut scene, rest.cut_bottom(40.0));
        rest = rest.shrink2(vec2(GAP, 0.0));
        rest.cut_top(GAP);
        self.keyboard.show(ui, &mut scene, rest.cut_bottom(78.0), self.typing);
        rest.cut_bottom(4.0);
        self.notices.show(ui, &mut scene, &mut rest);

        let view = *scene.view;
        if view != View::Presets {
            self.browser.forget_sounds();
        }
        let page = &mut within(ui, rest, view.name());
        match view {
            View::Mixer => views::mixer(page, &mut scene, rest),
            View::Presets => self.browser.show(page, &mut scene, rest, &mut self.keyboard),
            View::Banks => views::banks(page, &mut scene, rest),
            View::Effects => views::effects(page, &mut scene, rest),
            View::Song => self.song.show(page, &mut scene, rest),
            View::Monitor => self.monitor.show(page, &mut scene, rest),
        }
        views::host_prompt(ui, &mut scene);
        views::resize_grip(ui, window);

        if !ui.input(|input| input.pointer.any_down()) {
            scene.actions.extend(scene.gestures.end_drag());
        }
        let actions = scene.actions;
        self.typing = hold_focus(ui);
        if !actions.is_empty() || before != (self.view, self.part) {
            ui.ctx().request_repaint();
        }
        actions
    }

    /// The keys to keep from the host until the next frame. The space bar is never one, unless
    /// text is being typed.
    pub fn keys(&self) -> Keys {
        if self.typing {
            return Keys::All;
        }
        let stepping = matches!(self.view, View::Mixer | View::Presets);
        let arrows = [Key::ArrowUp, Key::ArrowDown].into_iter().filter(|_| stepping);
        Keys::Only(self.keyboard.computer_keys().chain(arrows).collect())
    }

    /// Ends the gesture and the notes that are under way, as the window closes.
    pub fn close(&mut self) -> Vec<Action> {
        let mut actions = Vec::from_iter(self.gestures.end_drag());
        self.keyboard.release(&mut actions);
        self.browser.forget_sounds();
        self.monitor = views::Monitor::default();
        actions
    }
}

/// Gives the focus to the window itself unless a text field has it, and tells whether one has.
/// The window's back end passes every key to the host while nothing has the focus.
fn hold_focus(ui: &Ui) -> bool {
    let id = Id::unique("window");
    let corner = Rect::from_min_size(ui.max_rect().min, Vec2::splat(1.0));
    let window = ui.interact(corner, id, Sense::focusable_noninteractive());
    window.widget_info(|| WidgetInfo::labeled(Role::Pane, true, "Consort"));
    let menu_open = Popup::is_any_open(ui.ctx());
    let typing = ui.memory(|memory| memory.focused().is_some_and(|focused| focused != id));
    if !typing {
        let filter = EventFilter {
            tab: true,
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: !menu_open,
        };
        ui.memory_mut(|memory| {
            if !memory.has_focus(id) {
                memory.request_focus(id);
            }
            memory.set_focus_lock_filter(id, filter);
        });
    }
    typing
}
