//! The window: a header, a view, the keyboard and the song's transport.

use std::collections::HashMap;

use egui::{EventFilter, Id, Key, Modifiers, Popup, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use crate::action::{Action, FileRole, SongAction};
use crate::context::{View, ViewContext};
use crate::gestures::Gestures;
use crate::layout::{Cut, MIN_SIZE};
use crate::param::Parameters;
use crate::snapshot::Snapshot;
use crate::theme::{GAP, WINDOW};
use crate::views;
use crate::widgets::within;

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
    menu_open: bool,
    standalone: bool,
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
        let mut cx = ViewContext {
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
        // Less room than the smallest size crops the editor rather than squeezing it.
        let smallest = Vec2::from(MIN_SIZE.map(|side| side as f32));
        let mut rest = Rect::from_min_size(window.min, window.size().max(smallest));

        let header = rest.cut_top(48.0);
        views::header(&mut within(ui, header, "header"), &mut cx, header);
        let mut bar = rest.cut_bottom(40.0);
        views::devices(ui, &mut cx, &mut bar);
        self.transport.show(ui, &mut cx, bar);
        self.standalone = snapshot.devices.is_some();
        if self.standalone && !self.typing {
            play_on_space(ui, &mut cx);
        }
        rest = rest.shrink2(vec2(GAP, 0.0));
        rest.cut_top(GAP);
        self.keyboard.show(ui, &mut cx, rest.cut_bottom(78.0), self.typing);
        rest.cut_bottom(4.0);
        self.notices.show(ui, &mut cx, &mut rest);

        let view = *cx.view;
        if view != View::Presets {
            self.browser.forget_sounds();
        }
        let page = &mut within(ui, rest, view.name());
        match view {
            View::Mixer => views::mixer(page, &mut cx, rest),
            View::Presets => self.browser.show(page, &mut cx, rest, &mut self.keyboard),
            View::Banks => views::banks(page, &mut cx, rest),
            View::Effects => views::effects(page, &mut cx, rest),
            View::Song => self.song.show(page, &mut cx, rest),
            View::Monitor => self.monitor.show(page, &mut cx, rest),
        }
        views::host_prompt(ui, &mut cx);
        views::resize_grip(ui, &mut cx, window);
        views::drop_target(ui, window);

        if !ui.input(|input| input.pointer.any_down()) {
            cx.actions.extend(cx.gestures.end_drag());
        }
        let actions = cx.actions;
        self.menu_open = Popup::is_any_open(ui.ctx());
        self.typing = hold_focus(ui, self.menu_open);
        if !actions.is_empty() || before != (self.view, self.part) {
            ui.ctx().request_repaint();
        }
        actions
    }

    /// Whether the editor acts on this key. All others are the host's. A `key` of `None` is one
    /// that egui has no name for, such as a letter with an accent.
    pub fn uses_key(&self, key: Option<Key>, modifiers: Modifiers) -> bool {
        if self.typing {
            return edits_text(key, modifiers);
        }
        let stepping = matches!(self.view, View::Mixer | View::Presets);
        match key.filter(|_| modifiers.is_none()) {
            Some(Key::Escape) => self.menu_open,
            Some(Key::Space) if self.standalone => true,
            Some(Key::ArrowUp | Key::ArrowDown) => stepping,
            Some(key) => self.keyboard.computer_keys().any(|used| used == key),
            None => false,
        }
    }

    /// Shows the bank stack and the bank folders.
    pub fn show_banks(&mut self) {
        self.view = View::Banks;
    }

    /// Ends the gesture and the notes that are under way, as the window closes or is hidden.
    pub fn close(&mut self) -> Vec<Action> {
        let mut actions = Vec::from_iter(self.gestures.end_drag());
        self.keyboard.release(&mut actions);
        self.browser.forget_sounds();
        self.monitor = views::Monitor::default();
        actions
    }
}

/// In a host, Space is the host's.
fn play_on_space(ui: &Ui, cx: &mut ViewContext) {
    let is_press = |event: &egui::Event| {
        matches!(event, egui::Event::Key { key: Key::Space, pressed: true, repeat: false, .. })
    };
    let pressed = ui.input_mut(|input| {
        input.events.iter().any(is_press) & input.consume_key(Modifiers::NONE, Key::Space)
    });
    if pressed && cx.snapshot.song.is_some() {
        let playing = cx.snapshot.transport.playing;
        cx.actions.push(Action::Song(if playing { SongAction::Pause } else { SongAction::Play }));
    }
}

/// Whether a text field acts on a key.
fn edits_text(key: Option<Key>, modifiers: Modifiers) -> bool {
    use Key::*;
    // Windows reports AltGr, which types characters, as Ctrl with Alt.
    let chord = (modifiers.ctrl || modifiers.command) && !modifiers.alt;
    match key {
        Some(F1 | F2 | F3 | F4 | F5 | F6 | F7 | F8 | F9 | F10 | F11 | F12) => false,
        Some(A | C | V | X | Y | Z | ArrowLeft | ArrowRight | Home | End | Backspace | Delete) => {
            true
        }
        _ => !chord,
    }
}

/// Gives the focus to the window itself unless a text field has it, and tells whether one has.
/// This keeps egui from moving the focus with the arrow keys, which step through parts and presets.
fn hold_focus(ui: &Ui, menu_open: bool) -> bool {
    let id = Id::unique("window");
    let corner = Rect::from_min_size(ui.max_rect().min, Vec2::splat(1.0));
    let window = ui.interact(corner, id, Sense::focusable_noninteractive());
    window.widget_info(|| WidgetInfo::labeled(Role::Pane, true, "Consort"));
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
