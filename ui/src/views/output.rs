//! The output's spectrum and level.

use egui::{Mesh, Pos2, Rect, Stroke, Ui, lerp, pos2, remap_clamp, vec2};

use crate::context::ViewContext;
use crate::layout::Cut;
use crate::snapshot::{Level, Spectrum};
use crate::theme::*;
use crate::widgets::*;

const SCALE: Type = SMALL.colored(FAINT);

pub(super) fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (heading, mut body) = card(ui, rect, "Output");
    let levels = &cx.snapshot.meters.output;
    let peak = levels[0].held.max(levels[1].held);
    let peak = if peak > Level::FLOOR { format!("Peak {peak:.1} dB") } else { "Silent".to_owned() };
    right(ui, heading, &peak, SMALL);

    let frequencies = body.cut_bottom(16.0);
    let mut bars = body.cut_right(21.0);
    clip_light(ui, cx, bars.cut_top(8.0));
    bars.cut_top(3.0);
    meter(ui, bars, levels);
    let marks = body.cut_right(40.0);
    for decibels in [0.0, -12.0, -24.0, -36.0, -48.0] {
        let y = lerp(bars.bottom()..=bars.top(), meter_place(decibels));
        let label = Rect::from_center_size(pos2(marks.center().x, y), vec2(30.0, 14.0));
        right(ui, label, &decibels.to_string(), SCALE);
    }
    spectrum(ui, &cx.snapshot.spectrum, body, frequencies);
}

fn spectrum(ui: &Ui, spectrum: &Spectrum, plot: Rect, axis: Rect) {
    let painter = ui.painter().with_clip_rect(plot);
    painter.rect_filled(plot, RADIUS, WELL);
    let y =
        |decibels| remap_clamp(decibels, Spectrum::FLOOR..=0.0, plot.bottom() + 1.0..=plot.top());
    let grid = Stroke::new(1.0, PANEL);
    for hertz in [50, 100, 200, 500, 1000, 2000, 5000, 10_000] {
        let x = lerp(plot.x_range(), Spectrum::place(hertz as f32));
        painter.vline(x, plot.y_range(), grid);
        let name =
            if hertz < 1000 { format!("{hertz} Hz") } else { format!("{} kHz", hertz / 1000) };
        centre(
            ui,
            Rect::from_center_size(pos2(x, axis.center().y + 3.0), vec2(60.0, 14.0)),
            &name,
            SCALE,
        );
    }
    for decibels in [-24.0, -48.0, -72.0] {
        painter.hline(plot.x_range(), y(decibels), grid);
        let label =
            Rect::from_min_size(pos2(plot.left() + 6.0, y(decibels) - 16.0), vec2(50.0, 14.0));
        left(ui, label, &format!("{decibels} dB"), SCALE);
    }

    let last = (spectrum.bands.len() - 1) as f32;
    let point = |(band, &level)| pos2(lerp(plot.x_range(), band as f32 / last), y(level));
    let curve: Vec<Pos2> = spectrum.bands.iter().enumerate().map(point).collect();
    let mut fill = Mesh::default();
    for (index, &top) in (0..).zip(&curve) {
        let height = (plot.bottom() - top.y) / plot.height();
        fill.colored_vertex(top, SIGNAL.gamma_multiply((0.04 + 0.5 * height).max(0.0)));
        fill.colored_vertex(pos2(top.x, plot.bottom()), SIGNAL.gamma_multiply(0.04));
        if index > 0 {
            fill.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            fill.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(fill);
    painter.line(curve, Stroke::new(1.3, SIGNAL));
}
