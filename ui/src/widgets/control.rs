//! How every continuous control behaves: drag, fine drag, wheel, double-click and typing.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, CursorIcon, Event, Id, Key, MouseWheelUnit, Rect, Response, Sense, TextEdit, Ui,
    WidgetInfo,
};

use super::{Field, centre, left, paragraph, right};
use crate::editor::Scene;
use crate::layout::band;
use crate::theme::*;
use crate::{Action, Param};

/// The points of a drag across a knob's whole range.
pub(super) const KNOB_TRAVEL: f32 = 220.0;
const FINE: f32 = 0.1;
/// The points of a touchpad's scroll that count as one notch.
const NOTCH: f32 = 24.0;

/// What is being done to a control, from frame to frame.
#[derive(Default)]
pub(crate) struct Gestures {
    /// The position is kept here because the parameter rounds it, and follows a block late.
    drag: Option<(Param, f32)>,
    /// The value that is being typed over.
    typing: Option<(Id, String)>,
    /// Scrolling that has not yet made a whole notch.
    scrolled: f32,
}

impl Gestures {
    pub(crate) fn end_drag(&mut self) -> Option<Action> {
        self.drag.take().map(|(param, _)| Action::End(param))
    }

    fn notches(&mut self, ui: &Ui) -> f32 {
        let turn = |event: &Event| match event {
            // Some systems turn the wheel sideways while Shift is down.
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.y + delta.x) / NOTCH
            }
            Event::MouseWheel { delta, .. } => delta.y + delta.x,
            _ => 0.0,
        };
        self.scrolled += ui.input(|input| input.events.iter().map(turn).sum::<f32>());
        let whole = self.scrolled.trunc();
        self.scrolled -= whole;
        whole
    }
}

/// Lets `rect` adjust a parameter. A change starts `from` a position, and a drag of `travel`
/// points covers the range.
pub(crate) fn adjust(
    ui: &Ui,
    scene: &mut Scene,
    rect: Rect,
    param: Param,
    from: f32,
    travel: f32,
) -> Response {
    let parameter = scene.params.get(param);
    let response = ui.interact(rect, ui.scope_id().with(param), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(true, from.into(), parameter.label()));
    let fine = ui.input(|input| input.modifiers.shift || input.modifiers.command);
    let scale = if fine { FINE } else { 1.0 };

    if response.drag_started() {
        scene.actions.extend(scene.gestures.end_drag());
        scene.actions.push(Action::Begin(param));
        scene.gestures.drag = Some((param, from));
    }
    if let Some((_, position)) = scene.gestures.drag.as_mut().filter(|_| response.dragged()) {
        let moved = response.drag_delta().x - response.drag_delta().y;
        if moved != 0.0 {
            *position = (*position + moved * scale / travel).clamp(0.0, 1.0);
            scene.actions.push(Action::Set(param, *position));
        }
    } else if response.double_clicked() {
        scene.set(param, parameter.default_position());
    } else if response.hovered() {
        let notch = match parameter.steps() {
            Some(steps) if steps > 128 && !fine => 16.0 / steps as f32,
            Some(steps) => 1.0 / steps as f32,
            None => param.notch() * scale,
        };
        let notches = scene.gestures.notches(ui);
        if notches != 0.0 {
            scene.set(param, (from + notches * notch).clamp(0.0, 1.0));
        }
    }
    explain(response, scene, param, "Drag or scroll. Shift is finer. Double-click resets.")
}

/// Gives a control its tooltip.
pub(super) fn explain(response: Response, scene: &Scene, param: Param, how: &str) -> Response {
    response.on_hover_ui(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        paragraph(ui, scene.params.get(param).label(), STRONG);
        paragraph(ui, param.help(), BODY);
        if !how.is_empty() {
            paragraph(ui, how, SMALL);
        }
    })
}

/// A parameter's value as text, which a click lets the user type over.
pub(crate) fn value(
    ui: &mut Ui,
    scene: &mut Scene,
    rect: Rect,
    param: Param,
    (text, style): (&str, Type),
    align: Align,
) {
    let parameter = scene.params.get(param);
    let id = ui.scope_id().with((param, "typed"));
    let name = format!("{} value", parameter.label());
    let rect = band(rect, 20.0);

    if let Some((_, typed)) = scene.gestures.typing.as_mut().filter(|(at, _)| *at == id) {
        let field = Field { id, name: &name, hint: "", icon: None }.show(ui, rect, typed);
        if !field.has_focus() {
            let cancelled = ui.input(|input| input.key_pressed(Key::Escape));
            let changed = field.lost_focus() && !cancelled && typed != text;
            let position = parameter.parse(typed.trim()).filter(|_| changed);
            scene.gestures.typing = None;
            if let Some(position) = position {
                scene.set(param, position);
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
        scene.gestures.typing = Some((id, text.to_owned()));
        let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
        state.cursor.set_char_range(Some(all));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
}
