//! A menu for a value that is no parameter.

use egui::{Popup, Rect, Role, Sense, Ui, WidgetInfo};

use super::{Icon, left, list_row, next_row};
use crate::layout::{Cut, inset};
use crate::theme::*;

/// Shows `value`, in the user's colour unless it is `usual`, and lets the user set it to an entry.
pub(crate) fn menu<T: Copy + PartialEq>(
    ui: &Ui,
    rect: Rect,
    name: &str,
    (value, usual): (&mut T, T),
    entries: &[T],
    text: impl Fn(T) -> String,
) {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, name));
    ui.painter().rect_filled(rect, RADIUS, if response.hovered() { HOVER } else { RAISED });
    let mut inner = rect.with_min_x(rect.left() + GAP);
    Icon::Down.paint(ui.painter(), inner.cut_right(20.0).center(), FAINT);
    left(ui, inner, &text(*value), BODY.colored(if *value == usual { SOFT } else { USER }));

    Popup::menu(&response).accessible_name(format!("{name} menu")).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.set_width((rect.width() - 14.0).max(120.0));
        for (place, &entry) in entries.iter().enumerate() {
            let (row, text) = (next_row(ui, 23.0), text(entry));
            if list_row(ui, row, place, &text, entry == *value).clicked() {
                *value = entry;
            }
            left(ui, inset(row, GAP), &text, BODY);
        }
    });
}
