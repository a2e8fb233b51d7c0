//! The preset browser.

use consort_dsp::bank::{PresetId, Sound};
use egui::{Id, Key, Rect, Ui};

use super::keyboard::Keyboard;
use super::preset_index::{FAMILIES, Filter, PresetIndex, family_name, family_of};
use crate::action::Action;
use crate::context::ViewContext;
use crate::gestures::arrow_steps;
use crate::layout::{Cut, columns, inset};
use crate::param::PARTS;
use crate::text;
use crate::theme::*;
use crate::widgets::*;

const LINE_HEIGHT: f32 = 24.0;

#[derive(Default)]
pub(crate) struct Browser {
    index: PresetIndex,
    filter: Filter,
    /// Choosing a preset plays no note.
    silent: bool,
    /// The part and its preset when last drawn.
    seen: Option<(usize, Option<PresetId>)>,
    /// The marked row. It runs ahead of the synth, so that quick steps are not lost.
    cursor: Option<PresetId>,
    scrolled: f32,
}

impl Browser {
    pub(crate) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext,
        mut rect: Rect,
        keyboard: &mut Keyboard,
    ) {
        parts(ui, cx, rect.cut_top(38.0));
        rect.cut_top(6.0);
        let families = rect.cut_left(206.0);
        rect.cut_left(6.0);
        let banks = rect.cut_left(140.0);
        rect.cut_left(6.0);
        let details = rect.cut_right(240.0);
        rect.cut_right(6.0);

        panel(ui, rect);
        let mut list = rect.shrink(GAP);
        let entered = self.search_row(ui, list.cut_top(ROW));
        let mut reveal = self.index.update(&cx.snapshot.sounds, &self.filter);
        let playing = cx.snapshot.status.parts[*cx.part].playing;
        if self.seen.replace((*cx.part, playing)) != Some((*cx.part, playing)) {
            (self.cursor, reveal) = (playing, true);
        }
        self.families(ui, families);
        self.banks(ui, banks);

        let place = self.cursor.and_then(|id| self.index.place(id));
        let stepped = match (place, arrow_steps(ui)) {
            (_, 0) if !entered => None,
            (None, _) => Some(0),
            (Some(place), steps) => {
                Some(place.saturating_add_signed(steps).min(self.index.len() - 1))
            }
        };
        let reveal = stepped.or(reveal.then(|| place.unwrap_or(0)));
        let clicked = self.results(ui, list, reveal);
        if let Some(sound) = clicked.or(stepped).and_then(|place| self.index.get(place)) {
            self.cursor = Some(sound.id);
            cx.actions.push(Action::Select { part: *cx.part, preset: sound.id });
            if let Some(key) = audition_key(sound).filter(|_| !self.silent) {
                keyboard.audition(ui, cx, key);
            }
        }
        about(ui, cx, details, keyboard);
    }

    /// Lets go of the sounds, so that a bank that is removed meanwhile is freed.
    pub(crate) fn forget_sounds(&mut self) {
        (self.index, self.seen) = (PresetIndex::default(), None);
    }

    /// Tells whether Enter ended the search.
    fn search_row(&mut self, ui: &mut Ui, mut row: Rect) -> bool {
        let title = if self.silent { "Audition: off" } else { "Audition: on" };
        let audition = Button::new(title).named("Audition").show(ui, row.cut_right(100.0));
        self.silent ^= audition.on_hover_text("Plays a note when a preset is chosen.").clicked();
        row.cut_right(6.0);
        let filtered = self.filter != Filter::default();
        if filtered && Button::new("Show all").at_right(ui, &mut row).clicked() {
            self.filter = Filter::default();
        }
        let (id, icon) = (Id::unique("search"), Some(Icon::Search));
        let field = Field { id, name: "Search", hint: "Search by name or number", icon };
        field.show(ui, row, &mut self.filter.search).lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
    }

    fn families(&mut self, ui: &mut Ui, rect: Rect) {
        let list = card(ui, rect, "Family").1.expand2(egui::vec2(6.0, 0.0));
        let height = (list.height() / (FAMILIES + 1) as f32).floor().clamp(20.0, ROW);
        let counts = self.index.families;
        scroll(ui, list, "families", |ui| {
            let all = ("All families", counts.iter().sum());
            facet(ui, height, all, &mut self.filter.family, None);
            for (family, count) in counts.into_iter().enumerate() {
                facet(
                    ui,
                    height,
                    (family_name(family), count),
                    &mut self.filter.family,
                    Some(family),
                );
            }
        });
    }

    fn banks(&mut self, ui: &mut Ui, rect: Rect) {
        let list = card(ui, rect, "Bank").1.expand2(egui::vec2(6.0, 0.0));
        let height = (list.height() / (FAMILIES + 1) as f32).floor().clamp(20.0, ROW);
        let (banks, chosen) = (&self.index.banks, &mut self.filter.bank);
        scroll_area().show_rows(
            &mut within(ui, list, "banks"),
            height,
            banks.len() + 1,
            |ui, rows| {
                for row in rows {
                    let Some(&(bank, count)) = row.checked_sub(1).map(|index| &banks[index]) else {
                        let all = banks.iter().map(|(_, count)| count).sum();
                        facet(ui, height, ("All banks", all), chosen, None);
                        continue;
                    };
                    let name =
                        format!("Bank {}", text::bank(PresetId { bank, ..PresetId::default() }));
                    facet(ui, height, (&name, count), chosen, Some(bank));
                }
            },
        );
    }

    /// Scrolls the row to `reveal` into view, and returns the row that was clicked.
    fn results(&mut self, ui: &mut Ui, mut rect: Rect, reveal: Option<usize>) -> Option<usize> {
        // Fixed from the left, so that a scroll bar does not move the columns.
        let name_width = rect.width() - 300.0;
        let cells = |row: Rect| {
            let mut row = inset(row, GAP);
            let program = row.cut_left(26.0);
            row.cut_left(PADDING);
            [program, row.cut_left(name_width), row.cut_left(150.0), row.cut_left(60.0)]
        };
        rect.cut_top(4.0);
        let [program, name, family, bank] = cells(rect.cut_top(LINE_HEIGHT));
        right(ui, program, "NO.", CAPTION);
        left(ui, name, &text::count(self.index.len(), "preset").to_uppercase(), CAPTION);
        left(ui, family, "FAMILY", CAPTION);
        left(ui, bank, "BANK", CAPTION);
        if self.index.len() == 0 {
            placeholder(ui, rect, "No preset matches", "Try fewer words, or add a bank in Banks.");
            return None;
        }

        let mut area = scroll_area();
        if let Some(place) = reveal {
            let top = place as f32 * LINE_HEIGHT;
            let lowest = top + (3.0 - (rect.height() / LINE_HEIGHT).floor()) * LINE_HEIGHT;
            let offset = self.scrolled.max(lowest);
            area = area.vertical_scroll_offset(offset.min(top - 2.0 * LINE_HEIGHT).max(0.0));
        }
        let mut clicked = None;
        let ui = &mut within(ui, rect, "presets");
        let shown = area.show_rows(ui, LINE_HEIGHT, self.index.len(), |ui, places| {
            for (place, sound) in places.filter_map(|at| Some((at, self.index.get(at)?))) {
                let (row, chosen) = (next_row(ui, LINE_HEIGHT), self.cursor == Some(sound.id));
                if list_row(ui, row, place, &sound.preset.name, chosen).clicked() {
                    clicked = Some(place);
                }
                let [program, name, family, bank] = cells(row);
                right(ui, program, &text::program(sound.id), SMALL.colored(FAINT));
                left(
                    ui,
                    name,
                    &sound.preset.name,
                    if chosen { STRONG.colored(USER) } else { BODY },
                );
                left(ui, family, family_name(family_of(sound.id)), SMALL);
                left(ui, bank, &text::bank(sound.id), SMALL);
            }
        });
        self.scrolled = shown.state.clamped_offset().y;
        clicked
    }
}

/// The buttons that select the part.
fn parts(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    panel(ui, rect);
    let mut row = rect.shrink2(egui::vec2(PADDING, 6.0));
    left(ui, row.cut_left(44.0), "PART", CAPTION.colored(SOFT));
    for (part, mut cell) in columns::<PARTS>(row, 4.0).into_iter().enumerate() {
        let (number, name) = ((part + 1).to_string(), format!("Part {}", part + 1));
        let button = Button::new(&number).named(&name).lit(*cx.part == part, USER);
        if button.show(ui, cell).on_hover_text(cx.snapshot.preset_name(part)).clicked() {
            *cx.part = part;
        }
        if cx.snapshot.status.parts[part].keys != 0 {
            let color = if *cx.part == part { WELL } else { SONG };
            ui.painter().circle_filled(cell.cut_right(18.0).center(), 2.5, color);
        }
    }
}

/// One way to narrow the list, with the number of presets that it leaves.
fn facet<T: PartialEq>(
    ui: &mut Ui,
    height: f32,
    (name, count): (&str, usize),
    chosen: &mut T,
    this: T,
) {
    let (row, selected) = (next_row(ui, height), *chosen == this);
    if list_row(ui, row, 0, name, selected).clicked() {
        *chosen = this;
        ui.ctx().request_repaint();
    }
    let mut row = inset(row, 6.0);
    row.cut_right(right(ui, row, &count.to_string(), SMALL.colored(FAINT)).width() + 4.0);
    let color = match count {
        _ if selected => USER,
        0 => FAINT,
        _ => TEXT,
    };
    left(ui, row, name, BODY.colored(color));
}

/// The key nearest to middle C, or to a kit's snare, that the preset plays.
fn audition_key(sound: &Sound) -> Option<u8> {
    let wanted = if sound.id.drum { 38 } else { 60 };
    text::keys(sound.preset.keys()).min_by_key(|key| key.abs_diff(wanted))
}

/// What the part's preset plays where: a kit's drums, or an instrument's samples.
fn about(ui: &mut Ui, cx: &mut ViewContext, rect: Rect, keyboard: &mut Keyboard) {
    let (snapshot, part) = (cx.snapshot, *cx.part);
    let (_, mut body) = card(ui, rect, &format!("Part {} plays", part + 1));
    left(ui, body.cut_top(22.0), snapshot.preset_name(part), TITLE);
    let Some(preset) = snapshot.preset(part) else { return };
    let mut keys = text::keys(preset.keys()).map(text::key);
    let range =
        [keys.next(), keys.next_back()].into_iter().flatten().collect::<Vec<_>>().join(" to ");
    let summary = format!("{range}  ·  {}", text::count(preset.regions.len(), "region"));
    left(ui, body.cut_top(20.0), &summary, SMALL);
    body.cut_top(6.0);

    let status = &snapshot.status.parts[part];
    let mut rows: Vec<(u8, u8, &str)> = if status.playing.is_some_and(|id| id.drum) {
        (0..128).filter_map(|key| Some((key, key, text::drum(preset, key)?))).collect()
    } else {
        let regions = preset.regions.iter();
        regions
            .map(|region| (region.keys.low, region.keys.high.min(127), region.sample.name()))
            .collect()
    };
    rows.sort_by_key(|&(low, high, _)| (low, high));
    rows.dedup_by_key(|&mut (low, high, _)| (low, high));
    let ui = &mut within(ui, body.expand2(egui::vec2(6.0, 0.0)), "key ranges");
    scroll_area().show_rows(ui, 20.0, rows.len(), |ui, shown| {
        for (index, &(low, high, name)) in shown.clone().zip(&rows[shown]) {
            let row = next_row(ui, 20.0);
            let keys = if low == high {
                text::key(low)
            } else {
                format!("{} – {}", text::key(low), text::key(high))
            };
            if list_row(ui, row, index, &format!("Play {keys}"), false).clicked() {
                keyboard.audition(ui, cx, 60.min(high).max(low.min(127)));
            }
            let sounding = (low..=high).any(|key| status.keys >> key & 1 == 1);
            let mut row = inset(row, 6.0);
            left(
                ui,
                row.cut_left(if preset.id.drum { 40.0 } else { 76.0 }),
                &keys,
                SMALL.colored(FAINT),
            );
            left(ui, row, name, SMALL.colored(if sounding { SONG } else { SOFT }));
        }
    });
}
