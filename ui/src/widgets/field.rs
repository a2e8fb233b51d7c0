//! Fields for typed text.

use std::path::PathBuf;

use egui::{Align2, Frame, Id, Key, Margin, Rect, Response, Stroke, StrokeKind, TextEdit, Ui};

use super::{Button, Icon};
use crate::action::{Action, FileRole};
use crate::context::ViewContext;
use crate::layout::{Cut, inset};
use crate::theme::*;

pub(crate) struct Field<'a> {
    pub id: Id,
    pub name: &'a str,
    pub hint: &'a str,
    pub icon: Option<Icon>,
}

impl Field<'_> {
    pub(crate) fn show(self, ui: &mut Ui, rect: Rect, text: &mut String) -> Response {
        let edge = if ui.memory(|memory| memory.has_focus(self.id)) { USER } else { LINE };
        ui.painter().rect(rect, RADIUS, WELL, Stroke::new(1.0, edge), StrokeKind::Inside);
        let narrow = rect.width() < 100.0;
        let mut inner = inset(rect, if narrow { 3.0 } else { GAP });
        if let Some(icon) = self.icon {
            icon.paint(ui.painter(), inner.cut_left(14.0).center(), FAINT);
            inner.cut_left(6.0);
        }
        let edit = TextEdit::singleline(text)
            .id(self.id)
            .frame(Frame::NONE)
            .margin(Margin::ZERO)
            .font(if narrow { SMALL.font() } else { BODY.font() })
            .hint_text(self.hint)
            .align(Align2::LEFT_CENTER)
            .desired_width(inner.width());
        ui.place(inner, edit).accessible_name(self.name)
    }
}

/// A field for a path, a button named `verb` that uses it, and one for the file dialog.
pub(crate) fn path_field(ui: &mut Ui, cx: &mut ViewContext, mut row: Rect, role: FileRole) {
    let (name, hint, verb, browse) = match role {
        FileRole::Bank => ("Bank path", "Path of an SF2, SF3, DLS or WAV file", "Add", "Add bank…"),
        FileRole::MovedBank(_) => ("New path", "Where the bank is now", "Use", "Locate…"),
        FileRole::BankFolder => ("Folder path", "Path of a folder", "Keep", "Add folder…"),
        FileRole::Song => ("Song path", "Path of a MIDI, RMID or XMF file", "Open", "Open song…"),
        FileRole::Playlist => ("Playlist path", "Path of a song or a folder", "Add", "Add song…"),
        FileRole::Export => ("Export path", "Path of a new file", "Write", "Export…"),
    };
    let mut ui = super::within(ui, row, &format!("{role:?}"));
    let text = cx.paths.entry(role).or_default();
    let typed = !text.trim().is_empty();

    let main = !matches!(role, FileRole::BankFolder | FileRole::Playlist | FileRole::Export);
    if Button::new(browse).lit(main && !typed, USER).at_right(&ui, &mut row).clicked() {
        cx.actions.push(Action::Browse(role));
    }
    let pressed = typed && Button::new(verb).primary().at_right(&ui, &mut row).clicked();
    let field = Field { id: Id::unique(role), name, hint, icon: None }.show(&mut ui, row, text);
    let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    // Read after the field, which takes in the letters of this frame. A file manager's "copy path"
    // puts it in quotes.
    let path = PathBuf::from(text.trim().trim_matches('"'));
    if (pressed || entered) && !path.as_os_str().is_empty() {
        text.clear();
        cx.actions.push(Action::Open(role, path));
    }
}
