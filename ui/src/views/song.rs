//! The song: its file, its parts over time, its words and its export.

use egui::{Rect, Role, Sense, Stroke, Ui, WidgetInfo, lerp, vec2};

use crate::action::{Action, FileRole, SongAction};
use crate::context::ViewContext;
use crate::layout::{Cut, band, inset};
use crate::param::PARTS;
use crate::snapshot::{Export, Line, SongInfo};
use crate::text;
use crate::theme::*;
use crate::widgets::*;

const TEXTS: [&str; 3] = ["Lyrics", "Markers", "Remarks"];

#[derive(Default)]
pub(crate) struct SongView {
    /// Which of [`TEXTS`] the user has chosen.
    chosen: Option<usize>,
    /// The line that was last scrolled to.
    followed: Option<usize>,
}

impl SongView {
    pub(crate) fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
        let snapshot = cx.snapshot;
        let Some(song) = &snapshot.song else {
            panel(ui, rect);
            let mut middle = Rect::from_center_size(rect.center(), vec2(620.0, 110.0));
            let title = if snapshot.song_loading { "Loading the song…" } else { "Play a song" };
            let advice =
                "It plays with all its channels and SysEx, and in step with a host's transport.";
            placeholder(ui, middle.cut_top(60.0), title, advice);
            return path_field(ui, cx, middle.cut_bottom(ROW), FileRole::Song);
        };
        self.texts(ui, cx, rect.cut_right((rect.width() * 0.34).round()), song);
        rect.cut_right(6.0);
        export(ui, cx, rect.cut_bottom(80.0));
        rect.cut_bottom(6.0);

        panel(ui, rect);
        let mut body = rect.shrink(PADDING);
        path_field(ui, cx, body.cut_top(ROW), FileRole::Song);
        body.cut_top(10.0);
        let mut title = body.cut_top(28.0);
        if Button::new("Close song").at_right(ui, &mut title).clicked() {
            cx.actions.push(Action::Song(SongAction::Close));
        }
        left(ui, title, &song.title, DISPLAY);
        let notes = song.activity.iter().flatten().map(|&notes| notes as usize).sum();
        let facts = [
            text::file_name(&song.path),
            song.format.clone(),
            text::clock(song.length),
            text::count(notes, "note"),
        ];
        left(ui, body.cut_top(18.0), &facts.join("  ·  "), SMALL);
        if !song.repairs.is_empty() {
            let repairs = format!("Repaired: {}", song.repairs.join("; "));
            left(ui, body.cut_top(18.0), &repairs, SMALL.colored(WARNING));
        }
        body.cut_top(10.0);
        overview(ui, cx, body, song);
    }

    fn texts(&mut self, ui: &mut Ui, cx: &mut ViewContext, rect: Rect, song: &SongInfo) {
        panel(ui, rect);
        let mut body = rect.shrink(PADDING);
        let lists = [&song.lyrics, &song.markers, &song.remarks];
        let has_lines = |index: &usize| !lists[*index].is_empty();
        let shown = self.chosen.filter(has_lines).or_else(|| (0..lists.len()).find(has_lines));
        let mut tabs = body.cut_top(ROW);
        for (index, name) in TEXTS.into_iter().enumerate() {
            let tab = Button::new(name).enabled(has_lines(&index)).lit(shown == Some(index), USER);
            if tab.at_left(ui, &mut tabs).clicked() {
                (self.chosen, self.followed) = (Some(index), None);
            }
        }
        body.cut_top(GAP);
        let Some(lines) = shown.map(|index| lists[index]) else {
            return placeholder(ui, body, "No words", "This song has no lyrics or markers.");
        };

        let transport = cx.snapshot.transport;
        let reached = lines.partition_point(|line| line.time <= transport.position);
        let current = reached.checked_sub(1).filter(|_| shown != Some(2));
        let mut area = scroll_area();
        if std::mem::replace(&mut self.followed, current) != current {
            let top = current.unwrap_or(0) as f32 * ROW;
            area = area.vertical_scroll_offset((top - 5.0 * ROW).max(0.0));
        }
        let ui = &mut within(ui, body.expand2(vec2(6.0, 0.0)), "texts");
        area.show_rows(ui, ROW, lines.len(), |ui, shown| {
            for (index, line) in shown.clone().zip(&lines[shown]) {
                let row = next_row(ui, ROW);
                if current == Some(index) {
                    ui.painter().rect_filled(row, RADIUS, tint(SONG));
                }
                if list_row(ui, row, index, line.text.trim(), false).clicked() {
                    cx.actions.push(Action::Song(SongAction::Seek(line.time)));
                }
                words(
                    ui,
                    inset(row, 6.0),
                    line,
                    (current == Some(index)).then_some(transport.position),
                );
            }
        });
    }
}

/// A line, coloured as far as it has been sung if it is the current one.
fn words(ui: &Ui, mut row: Rect, line: &Line, now: Option<f64>) {
    left(ui, row.cut_left(40.0), &text::clock(line.time), SMALL.colored(FAINT));
    let Some(now) = now else {
        left(ui, row, &line.text, BODY.colored(SOFT));
        return;
    };
    let sung = line.syllables.iter().rfind(|(start, _)| *start <= now);
    let (sung, to_come) = line.text.split_at(sung.map_or(line.text.len(), |(_, end)| *end));
    row.cut_left(left(ui, row, sung, STRONG.colored(SONG)).width());
    if row.width() > PADDING {
        left(ui, row, to_come, STRONG);
    }
}

/// A lane for each part, brighter where it has more notes. A click seeks.
fn overview(ui: &Ui, cx: &mut ViewContext, mut rect: Rect, song: &SongInfo) {
    let mut names = rect.cut_left(164.0);
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let plot = rect.shrink(4.0);
    names.cut_top(4.0);
    let mut lanes = plot;
    for (part, slices) in song.activity.iter().enumerate() {
        let mut name = names.cut_top(plot.height() / PARTS as f32);
        let lane = lanes.cut_top(plot.height() / PARTS as f32).shrink2(vec2(0.0, 2.0));
        let most = slices.iter().copied().max().unwrap_or(0);
        right(ui, name.cut_left(16.0), &(part + 1).to_string(), SMALL.colored(FAINT));
        if most > 0 {
            left(ui, inset(name, GAP), cx.snapshot.preset_name(part), SMALL);
        }
        let x = |slice: usize| lerp(lane.x_range(), slice as f32 / slices.len() as f32);
        for (slice, &notes) in slices.iter().enumerate().filter(|(_, notes)| **notes > 0) {
            let color = WELL.lerp_to_gamma(SONG, 0.25 + 0.5 * notes as f32 / most as f32);
            let piece = Rect::from_x_y_ranges(x(slice)..=x(slice + 1), lane.y_range());
            ui.painter().rect_filled(piece, 0.0, color);
        }
    }
    let place = (cx.snapshot.transport.position / song.length.max(1e-3)).clamp(0.0, 1.0);
    ui.painter().vline(lerp(plot.x_range(), place as f32), rect.y_range(), Stroke::new(1.5, TEXT));

    let response = ui.interact(plot, ui.scope_id().with("overview"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Song overview"));
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let place = egui::remap_clamp(pointer.x, plot.x_range(), 0.0..=1.0);
        cx.actions.push(Action::Song(SongAction::Seek(f64::from(place) * song.length)));
    }
}

fn export(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (heading, mut body) = card(ui, rect, "Export");
    let mut row = body.cut_top(ROW);
    match &cx.snapshot.export {
        Export::Running(done) => {
            if Button::new("Cancel").at_right(ui, &mut row).clicked() {
                cx.actions.push(Action::Song(SongAction::CancelExport));
            }
            centre(ui, row.cut_right(56.0), &format!("{:.0} %", 100.0 * done), BODY);
            return progress(ui, band(row, 6.0), *done, SIGNAL);
        }
        Export::Done(report) => right(ui, heading, report, SMALL.colored(SIGNAL)),
        Export::Idle => right(
            ui,
            heading,
            "The whole song as you have mixed it, in 24 bits",
            SMALL.colored(FAINT),
        ),
    };
    path_field(ui, cx, row, FileRole::Export);
}
