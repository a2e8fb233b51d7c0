//! How every continuous control behaves: drag, fine drag, wheel, double-click and typing.

use egui::text::{CCursor, CCursorRange};
use egui::{Align, CursorIcon, Key, Rect, Response, Sense, TextEdit, Ui, WidgetInfo};

use super::{Field, centre, left, paragraph, right};
use crate::action::Action;
use crate::context::ViewContext;
use crate::layout::band;
use crate::param::Param;
use crate::theme::*;

/// The points of a drag across a knob's whole range.
pub(super) const KNOB_TRAVEL: f32 = 220.0;
const FINE: f32 = 0.1;
/// Lets `rect` adjust a parameter. A change starts `from` a position, and a drag of `travel`
/// points covers the range.
pub(crate) fn adjust(
    ui: &Ui,
    cx: &mut ViewContext,
    rect: Rect,
    param: Param,
    from: f32,
    travel: f32,
) -> Response {
    let parameter = cx.params.get(param);
    let response = ui.interact(rect, ui.scope_id().with(param), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(true, from.into(), parameter.label()));
    let fine = ui.input(|input| input.modifiers.shift || input.modifiers.command);
    let scale = if fine { FINE } else { 1.0 };

    if response.drag_started() {
        cx.actions.extend(cx.gestures.end_drag());
        cx.actions.push(Action::Begin(param));
        cx.gestures.drag = Some((param, from));
    }
    if let Some((_, position)) = cx.gestures.drag.as_mut().filter(|_| response.dragged()) {
        let moved = response.drag_delta().x - response.drag_delta().y;
        if moved != 0.0 {
            *position = (*position + moved * scale / travel).clamp(0.0, 1.0);
            cx.actions.push(Action::Set(param, *position));
        }
    } else if response.double_clicked() {
        cx.set(param, parameter.default_position());
    } else if response.hovered() {
        let notch = match parameter.steps() {
            Some(steps) if steps > 128 && !fine => 16.0 / steps as f32,
            Some(steps) => 1.0 / steps as f32,
            None => param.notch() * scale,
        };
        let notches = cx.gestures.notches(ui);
        if notches != 0.0 {
            cx.set(param, (from + notches * notch).clamp(0.0, 1.0));
        }
    }
    explain(response, cx, param, "Drag or scroll. Shift is finer. Double-click resets.")
}

/// Gives a control its tooltip.
pub(super) fn explain(response: Response, cx: &ViewContext, param: Param, usage: &str) -> Response {
    response.on_hover_ui(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        paragraph(ui, cx.params.get(param).label(), STRONG);
        paragraph(ui, param.help(), BODY);
        if !usage.is_empty() {
            paragraph(ui, usage, SMALL);
        }
    })
}

/// A parameter's value as text, which a click lets the user type over.
pub(crate) fn value(
    ui: &mut Ui,
    cx: &mut ViewContext,
    rect: Rect,
    param: Param,
    (text, style): (&str, Type),
    align: Align,
) {
    let parameter = cx.params.get(param);
    let id = ui.scope_id().with((param, "typed"));
    let name = format!("{} value", parameter.label());
    let rect = band(rect, 20.0);

    if let Some((_, typed)) = cx.gestures.typing.as_mut().filter(|(at, _)| *at == id) {
        let field = Field { id, name: &name, hint: "", icon: None }.show(ui, rect, typed);
        if !field.has_focus() {
            let cancelled = ui.input(|input| input.key_pressed(Key::Escape));
            let changed = field.lost_focus() && !cancelled && typed != text;
            let position = parameter.parse(typed.trim()).filter(|_| changed);
            cx.gestures.typing = None;
            if let Some(position) = position {
                cx.set(param, position);
            }
        }
        return;
    }

    let response = ui.interact(rect, id.with("shown"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &name));
    if response.hovered() {
        ui.painter().rect_filled(rect, RADIUS, RAISED);
    }
    match align {
        Align::Min => left(ui, rect.with_min_x(rect.left() + 3.0), text, style),
        Align::Center => centre(ui, rect, text, style),
        Align::Max => right(ui, rect.with_max_x(rect.right() - 3.0), text, style),
    };
    if response.on_hover_cursor(CursorIcon::Text).on_hover_text("Click to type a value").clicked() {
        cx.gestures.typing = Some((id, text.to_owned()));
        let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
        state.cursor.set_char_range(Some(all));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
}
