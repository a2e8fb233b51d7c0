//! The effects, and the settings of the whole synth.

use egui::{Align, Rect, Stroke, Ui, lerp, pos2};

use super::output;
use crate::action::Action;
use crate::context::ViewContext;
use crate::layout::{Cut, band, columns, inset};
use crate::param::Param;
use crate::theme::*;
use crate::widgets::*;

pub(crate) fn effects(ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
    engine(ui, cx, rect.cut_bottom(72.0));
    rect.cut_bottom(6.0);
    let mut row = rect.cut_bottom(150.0);
    rect.cut_bottom(6.0);
    let side = (row.width() * 0.29).round();
    delay(ui, cx, row.cut_right(side));
    row.cut_right(6.0);
    reverb(ui, cx, row.cut_left((row.width() * 0.45).round()));
    row.cut_left(6.0);
    chorus(ui, cx, row);
    master(ui, cx, rect.cut_right(side));
    rect.cut_right(6.0);
    output::show(ui, cx, rect);
}

fn percent(fraction: f32) -> String {
    (100.0 * fraction).to_string()
}

fn milliseconds(seconds: f32) -> String {
    (1000.0 * seconds).to_string()
}

/// A card with a menu of types, of which the song has chosen `kind`, and a row of knobs.
fn effect<const N: usize>(
    ui: &mut Ui,
    cx: &mut ViewContext,
    rect: Rect,
    (title, menu, kind): (&str, Param, u8),
    knobs: [(&str, Param, String); N],
) {
    let (mut heading, body) = card(ui, rect, title);
    // The menu's first entry is "Song".
    let types = cx.params.get(menu);
    let chosen = types.text(f32::from(kind + 1) / types.steps().unwrap_or(1) as f32);
    choice(ui, cx, heading.cut_right(190.0), menu, Some(&chosen));
    for (cell, (title, param, song)) in columns::<N>(body, 0.0).into_iter().zip(knobs) {
        knob(ui, cx, cell, title, param, Some(song));
    }
}

fn reverb(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let song = cx.snapshot.status.effects.reverb;
    let knobs = [
        ("Level", Param::ReverbLevel, percent(song.level)),
        ("Time", Param::ReverbTime, song.time.to_string()),
        ("Pre-delay", Param::ReverbPreDelay, milliseconds(song.pre_delay)),
    ];
    effect(ui, cx, rect, ("Reverb", Param::ReverbType, song.character as u8), knobs);
}

fn chorus(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let status = &cx.snapshot.status;
    let song = status.effects.chorus;
    let knobs = [
        ("Level", Param::ChorusLevel, percent(song.level)),
        ("Rate", Param::ChorusRate, song.rate.to_string()),
        ("Depth", Param::ChorusDepth, milliseconds(song.depth)),
        ("Feedback", Param::ChorusFeedback, percent(song.feedback)),
    ];
    effect(ui, cx, rect, ("Chorus", Param::ChorusType, status.chorus_kind), knobs);
}

/// The delay has no parameters, so this shows the echoes that the song has set.
fn delay(ui: &Ui, cx: &ViewContext, rect: Rect) {
    const SECONDS: f32 = 2.0;
    let song = cx.snapshot.status.effects.delay;
    let (heading, mut body) = card(ui, rect, "Delay");
    right(ui, heading, "Set by the song", SMALL.colored(FAINT));
    let figures = [
        ("Level", format!("{:.0} %", 100.0 * song.level)),
        ("Time", format!("{:.0} ms", 1000.0 * song.times[0])),
        ("Feedback", format!("{:.0} %", 100.0 * song.feedback)),
    ];
    for (mut cell, (title, text)) in
        columns::<3>(body.cut_bottom(34.0), 0.0).into_iter().zip(figures)
    {
        centre(ui, cell.cut_top(17.0), title, SMALL);
        centre(ui, cell, &text, SMALL.colored(SONG));
    }
    body.cut_bottom(6.0);
    ui.painter().rect_filled(body, RADIUS, WELL);
    tip(ui, body, "The echoes of two seconds: left above the line and right below it.");
    let plot = body.shrink(GAP);
    ui.painter().hline(plot.x_range(), plot.center().y, Stroke::new(1.0, LINE));
    let echo = |time: f32, [up, down]: [f32; 2], color| {
        let (x, y) = (lerp(plot.x_range(), time / SECONDS), plot.center().y);
        let ends = [-up, down].map(|level| pos2(x, y + level * plot.height() / 2.0));
        if time <= SECONDS && up + down > 0.01 {
            ui.painter().line_segment(ends, Stroke::new(2.0, color));
        }
    };
    echo(0.0, [1.0; 2], FAINT);
    for round in 0..32 {
        let (start, gain) = (round as f32 * song.times[0], song.feedback.abs().powi(round));
        for (tap, sides) in [[1.0, 1.0], [1.0, 0.0], [0.0, 1.0]].into_iter().enumerate() {
            echo(start + song.times[tap], sides.map(|side| side * gain * song.levels[tap]), SONG);
        }
    }
}

fn master(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (mut heading, mut body) = card(ui, rect, "Master");
    let reset = Button::new("Reset").at_right(ui, &mut heading);
    let help =
        "Returns programs, controllers and effects to their power-on MIDI state. Your trims stay.";
    if reset.on_hover_text(help).clicked() {
        cx.actions.push(Action::Reset);
    }

    let display = body.cut_bottom(34.0);
    ui.painter().rect_filled(display, RADIUS, WELL);
    tip(ui, display, "Text that a GS or XG song shows on its synth's display.");
    match cx.snapshot.status.display.as_str().trim() {
        "" => centre(ui, display, "No display text", SMALL.colored(FAINT)),
        text => centre(ui, inset(display, GAP), text, STRONG.colored(SONG)),
    };
    let [level, tuning, switches] = columns(body, 0.0);
    knob(ui, cx, level, "Level", Param::MasterLevel, None);
    knob(ui, cx, tuning, "Tuning", Param::MasterTuning, None);
    let mut switches = band(switches.with_min_x(switches.left() + GAP), 60.0);
    switch(ui, cx, switches.cut_top(30.0), "Limiter", Param::Limiter);
    switch(ui, cx, switches, "Effects", Param::Effects);
}

fn engine(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    panel(ui, rect);
    let standard = cx.snapshot.status.standard.to_string();
    let settings = [
        ("MIDI STANDARD", Param::Standard),
        ("QUALITY", Param::Quality),
        ("BOUNCE QUALITY", Param::BounceQuality),
        ("ROUTING", Param::Routing),
        ("VOICE LIMIT", Param::VoiceLimit),
        ("DEVICE ID", Param::DeviceId),
        ("NRPN", Param::ReceiveNrpn),
    ];
    let cells = columns::<7>(band(inset(rect, PADDING), 46.0), 18.0);
    for (mut cell, (title, param)) in cells.into_iter().zip(settings) {
        left(ui, cell.cut_top(14.0), title, CAPTION.colored(SOFT));
        let mut cell = cell.cut_bottom(ROW);
        match param {
            Param::ReceiveNrpn => switch(ui, cx, cell, "Receive", param),
            Param::VoiceLimit | Param::DeviceId => {
                dial(ui, cx, cell.cut_left(ROW), param, None);
                cell.cut_left(4.0);
                let style = BODY.colored(if cx.is_set(param) { USER } else { SOFT });
                let text = cx.text(param);
                value(ui, cx, cell.cut_left(56.0), param, (&text, style), Align::Min);
            }
            _ => choice(ui, cx, cell, param, (param == Param::Standard).then_some(&standard)),
        }
    }
}
