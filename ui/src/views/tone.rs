//! The selected part's preset and tone controls, under the mixer.

use egui::{Rect, Stroke, Ui, vec2};

use crate::action::Action;
use crate::context::{View, ViewContext};
use crate::layout::{Cut, band, columns};
use crate::param::{Param, PartParam};
use crate::text;
use crate::theme::*;
use crate::widgets::*;

const KNOBS: [(&str, PartParam); 6] = [
    ("Transpose", PartParam::Transpose),
    ("Fine tune", PartParam::FineTune),
    ("Cutoff", PartParam::Cutoff),
    ("Resonance", PartParam::Resonance),
    ("Attack", PartParam::Attack),
    ("Release", PartParam::Release),
];

pub(super) fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    panel(ui, rect);
    let part = *cx.part;
    let mut row = rect.shrink2(vec2(PADDING, 5.0));
    let cells = columns::<6>(row.cut_right((row.width() * 0.54).min(720.0)), 0.0);
    for (cell, (title, param)) in cells.into_iter().zip(KNOBS) {
        knob(ui, cx, cell, title, Param::Part(part, param), None);
    }
    let rule = row.cut_right(2.0 * PADDING);
    ui.painter().vline(rule.right() - GAP, band(rule, 52.0).y_range(), Stroke::new(1.0, LINE));

    step_button(ui, cx, &mut row, Icon::Right, "Next preset");
    if Button::new("Browse").at_right(ui, &mut row).clicked() {
        *cx.view = View::Presets;
    }
    row.cut_right(-4.0);
    step_button(ui, cx, &mut row, Icon::Left, "Previous preset");

    let snapshot = cx.snapshot;
    let status = &snapshot.status.parts[part];
    let mut lines = band(row, 58.0);
    left(ui, lines.cut_top(14.0), &format!("PART {}", part + 1), CAPTION.colored(USER));
    left(ui, lines.cut_top(27.0), snapshot.preset_name(part), DISPLAY);
    let (about, color) = match status.playing {
        None if snapshot.is_loading() => (String::new(), SOFT),
        None => (format!("No bank has {}", status.asked), DANGER),
        Some(_) if status.substituted => (format!("Stands in for {}", status.asked), WARNING),
        Some(id) => {
            let (bank, program) = (text::bank(id), text::program(id));
            let voices = text::count(status.voices, "voice");
            (format!("Bank {bank}  ·  Program {program}  ·  {voices}"), SOFT)
        }
    };
    left(ui, lines, &about, SMALL.colored(color));
}

/// Moves to the neighbouring preset of the same kind: an instrument or a kit.
fn step_button(ui: &Ui, cx: &mut ViewContext, row: &mut Rect, icon: Icon, name: &str) {
    if Button::icon(icon, name).at_right(ui, row).clicked() {
        let (snapshot, part) = (cx.snapshot, *cx.part);
        let status = &snapshot.status.parts[part];
        let now = status.playing.unwrap_or(status.asked);
        let mut ids = snapshot.sounds.iter().map(|sound| sound.id).filter(|id| id.drum == now.drum);
        let next = match icon {
            Icon::Right => ids.find(|&id| id > now),
            _ => ids.take_while(|&id| id < now).last(),
        };
        cx.actions.extend(next.map(|preset| Action::Select { part, preset }));
    }
}
