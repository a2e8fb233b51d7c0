//! The song: its file, its parts over time, how it plays, its words and its export.

mod export;
mod karaoke;
mod overview;
mod parts;
mod playback;
mod playlist;
mod texts;

use egui::{Rect, Ui, vec2};

use crate::action::{Action, FileRole, SongAction};
use crate::context::ViewContext;
use crate::layout::Cut;
use crate::snapshot::SongInfo;
use crate::text;
use crate::theme::*;
use crate::widgets::*;

#[derive(Default)]
pub(crate) struct SongView {
    overview: overview::Overview,
    texts: texts::Texts,
    playlist: playlist::PlaylistPanel,
    /// The lyrics fill the view, in every song that has any.
    karaoke: bool,
}

impl SongView {
    pub(crate) fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
        let snapshot = cx.snapshot;
        let song = snapshot.song.as_ref();
        if let Some(song) = song.filter(|song| self.karaoke && !song.lyrics.is_empty()) {
            self.karaoke = karaoke::show(ui, cx, rect, song);
            return;
        }
        if song.is_some() || snapshot.playlist.is_some() {
            let mut side = rect.cut_right((rect.width() * 0.34).round());
            rect.cut_right(6.0);
            if let Some(playlist) = &snapshot.playlist {
                let share = if song.is_some() { 0.5 } else { 1.0 };
                self.playlist.show(
                    ui,
                    cx,
                    side.cut_bottom((side.height() * share).round()),
                    playlist,
                );
                side.cut_bottom(6.0);
            }
            if let Some(song) = song {
                self.texts.show(ui, cx, side, song);
            }
        }
        match song {
            Some(song) => {
                export::show(ui, cx, rect.cut_bottom(export::HEIGHT), song);
                rect.cut_bottom(6.0);
                self.song(ui, cx, rect, song);
            }
            None => no_song(ui, cx, rect),
        }
    }

    fn song(&mut self, ui: &mut Ui, cx: &mut ViewContext, rect: Rect, song: &SongInfo) {
        panel(ui, rect);
        let mut body = rect.shrink(PADDING);
        path_field(ui, cx, body.cut_top(ROW), FileRole::Song);
        body.cut_top(6.0);
        let mut title = body.cut_top(28.0);
        if Button::new("Close song").at_right(ui, &mut title).clicked() {
            cx.actions.push(Action::Song(SongAction::Close));
        }
        if !song.lyrics.is_empty() && Button::new("Karaoke").at_right(ui, &mut title).clicked() {
            self.karaoke = true;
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
        body.cut_top(6.0);
        playback::show(ui, cx, body.cut_bottom(ROW), song);
        body.cut_bottom(GAP);
        self.overview.show(ui, cx, body, song);
    }
}

fn no_song(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    panel(ui, rect);
    let mut middle = Rect::from_center_size(rect.center(), vec2(620.0, 110.0));
    let title = if cx.snapshot.song_loading { "Loading the song…" } else { "Play a song" };
    let advice = match cx.snapshot.devices {
        Some(_) => "It plays with all its channels and SysEx, by itself or in step with a clock.",
        None => "It plays with all its channels and SysEx, in step with the host or a clock.",
    };
    placeholder(ui, middle.cut_top(60.0), title, advice);
    path_field(ui, cx, middle.cut_bottom(ROW), FileRole::Song);
}
