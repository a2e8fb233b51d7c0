//! Level meters and progress bars.

use egui::{Color32, Rect, Role, Sense, Ui, WidgetInfo, lerp};

use super::reachable;
use crate::action::Action;
use crate::context::ViewContext;
use crate::layout::Cut;
use crate::snapshot::Level;
use crate::theme::*;

/// The decibels up to which each colour reaches.
const ZONES: [(f32, Color32); 3] = [(-9.0, SIGNAL), (0.0, HOT), (3.0, DANGER)];

/// Where a level lies along a meter, 0 to 1.
pub(crate) fn meter_place(decibels: f32) -> f32 {
    egui::remap_clamp(decibels, Level::FLOOR..=ZONES[2].0, 0.0..=1.0)
}

/// A stereo meter that runs along the longer side of `rect`.
pub(crate) fn meter(ui: &Ui, mut rect: Rect, levels: &[Level; 2]) {
    let upright = rect.height() > rect.width();
    let thickness = ((rect.size().min_elem() - 1.0) / 2.0).floor();
    let bars = if upright {
        [rect.cut_left(thickness), rect.cut_right(thickness)]
    } else {
        [rect.cut_top(thickness), rect.cut_bottom(thickness)]
    };
    for (bar, level) in bars.into_iter().zip(levels) {
        let paint = |from: f32, to: f32, color| {
            let piece = if upright {
                let y = |place| lerp(bar.bottom()..=bar.top(), place);
                Rect::from_x_y_ranges(bar.x_range(), y(to)..=y(from))
            } else {
                let x = |place| lerp(bar.x_range(), place);
                Rect::from_x_y_ranges(x(from)..=x(to), bar.y_range())
            };
            ui.painter().rect_filled(piece, 0.0, color);
        };
        paint(0.0, 1.0, WELL);
        let (now, held) = (meter_place(level.now), meter_place(level.held));
        let mut from = 0.0;
        for (top, color) in ZONES {
            let top = meter_place(top);
            if now > from {
                paint(from, now.min(top), color);
            }
            if from < held && held <= top {
                paint((held - 2.0 / bar.size().max_elem()).max(0.0), held, color);
            }
            from = top;
        }
    }
}

/// Stays lit from an overload until it is clicked.
pub(crate) fn clip_light(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let clipped = cx.snapshot.meters.clipped;
    let response = reachable(ui, rect.expand(3.0), ui.scope_id().with("clip"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, clipped, "Clip light"));
    ui.painter().rect_filled(rect, 2.0, if clipped { DANGER } else { tint(DANGER) });
    let help = "Lights when the mix passes full scale before the limiter. Click to clear it.";
    if response.on_hover_text(help).clicked() {
        cx.actions.push(Action::ClearClip);
    }
}

pub(crate) fn progress(ui: &Ui, mut rect: Rect, fraction: f32, color: Color32) {
    let radius = rect.height() / 2.0;
    ui.painter().rect_filled(rect, radius, TRACK);
    ui.painter().rect_filled(rect.cut_left(rect.width() * fraction.clamp(0.0, 1.0)), radius, color);
}
