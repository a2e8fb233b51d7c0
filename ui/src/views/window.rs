//! What concerns the window as a whole: its size, its zoom, and files that are dragged over it.

use egui::{
    Color32, CursorIcon, Popup, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
};

use crate::action::Action;
use crate::context::ViewContext;
use crate::layout::{MIN_SIZE, ZOOMS};
use crate::theme::*;
use crate::widgets::*;

/// The corner that resizes the window, for hosts whose frames do not.
pub(crate) fn resize_grip(ui: &Ui, cx: &mut ViewContext, window: Rect) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(16.0), window.max);
    let response = ui.interact(rect, ui.scope_id().with("grip"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Resize"));
    Icon::Grip.paint(ui.painter(), rect.center(), if response.hovered() { SOFT } else { TRACK });
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)
    {
        let smallest = Vec2::from(MIN_SIZE.map(|side| side as f32));
        let size = (pointer - window.min + rect.size() / 2.0).max(smallest).round();
        cx.actions.push(Action::Resize([size.x as u32, size.y as u32]));
    }
    response.on_hover_cursor(CursorIcon::ResizeNwSe);
}

pub(super) fn zoom_menu(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let current = cx.snapshot.zoom;
    let response = Button::new(&format!("{current} %")).named("Zoom").show(ui, rect);
    show_menu(Popup::menu(&response).accessible_name("Zoom menu"), &response, |ui| {
        ui.set_width(64.0);
        for zoom in ZOOMS {
            if menu_item(ui, &format!("{zoom} %"), zoom == current) {
                cx.actions.push(Action::Zoom(zoom));
            }
        }
    });
    response.on_hover_text("The editor's zoom.");
}

pub(crate) fn drop_target(ui: &Ui, window: Rect) {
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let (fill, edge) = (Color32::from_black_alpha(215), Stroke::new(2.0, USER));
        ui.painter().rect(window, 0.0, fill, edge, StrokeKind::Inside);
        placeholder(ui, window, "Drop to open", "A bank, a song, a set-up or a folder of banks");
    }
}
