//! The standalone's playlist and recent songs.

use std::path::Path;

use egui::{Rect, Ui, vec2};

use crate::action::{Action, FileRole, PlaylistAction};
use crate::context::ViewContext;
use crate::layout::{Cut, inset};
use crate::snapshot::PlaylistInfo;
use crate::text;
use crate::theme::*;
use crate::widgets::*;

#[derive(Default)]
pub(super) struct PlaylistPanel {
    shows_recent: bool,
}

impl PlaylistPanel {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext,
        rect: Rect,
        info: &PlaylistInfo,
    ) {
        panel(ui, rect);
        let mut body = rect.shrink(PADDING);
        let mut tabs = body.cut_top(ROW);
        for (name, is_recent) in [("Playlist", false), ("Recent", true)] {
            let tab = Button::new(name).lit(self.shows_recent == is_recent, USER);
            if tab.at_left(ui, &mut tabs).clicked() {
                self.shows_recent = is_recent;
            }
        }
        let (songs, clear, advice) = match self.shows_recent {
            true => (
                &info.recent,
                PlaylistAction::ClearRecent,
                "The songs that you open are listed here.",
            ),
            false => {
                (&info.songs, PlaylistAction::Clear, "Drop several on the window, or add a folder.")
            }
        };
        if Button::new("Clear").enabled(!songs.is_empty()).at_right(ui, &mut tabs).clicked() {
            cx.actions.push(Action::Playlist(clear));
        }
        body.cut_top(GAP);
        if !self.shows_recent {
            path_field(ui, cx, body.cut_bottom(ROW), FileRole::Playlist);
            body.cut_bottom(GAP);
        }
        if songs.is_empty() {
            return placeholder(ui, body, "No songs", advice);
        }
        let name = if self.shows_recent { "recent" } else { "playlist" };
        let ui = &mut within(ui, body.expand2(vec2(6.0, 0.0)), name);
        scroll_area().show_rows(ui, ROW, songs.len(), |ui, shown| {
            for (place, song) in shown.clone().zip(&songs[shown]) {
                let row = next_row(ui, ROW);
                self.row(ui, cx, row, place, song, info);
            }
        });
    }

    fn row(
        &self,
        ui: &Ui,
        cx: &mut ViewContext,
        mut row: Rect,
        place: usize,
        song: &Path,
        info: &PlaylistInfo,
    ) {
        let (name, number) = (text::file_name(song), place + 1);
        let is_loaded = cx.snapshot.song.as_ref().is_some_and(|loaded| loaded.path == song);
        if list_row(ui, row, place, &name, is_loaded).clicked() {
            cx.actions.push(Action::Open(FileRole::Song, song.to_owned()));
        }
        let mut button = |icon, name: String, enabled: bool, action: Action| {
            if Button::icon(icon, &name).enabled(enabled).at_right(ui, &mut row).clicked() {
                cx.actions.push(action);
            }
        };
        if self.shows_recent {
            let is_new = !info.songs.iter().any(|known| known == song);
            let add = Action::Open(FileRole::Playlist, song.to_owned());
            button(Icon::Add, format!("Add song {number} to the playlist"), is_new, add);
        } else {
            let remove = Action::Playlist(PlaylistAction::Remove(song.to_owned()));
            let to = |place| Action::Playlist(PlaylistAction::Move(song.to_owned(), place));
            button(Icon::Close, format!("Remove song {number}"), true, remove);
            button(
                Icon::Down,
                format!("Move song {number} down"),
                number < info.songs.len(),
                to(number),
            );
            button(
                Icon::Up,
                format!("Move song {number} up"),
                place > 0,
                to(place.saturating_sub(1)),
            );
            right(ui, row.cut_left(26.0), &number.to_string(), SMALL.colored(FAINT));
        }
        left(ui, inset(row, GAP), &name, BODY.colored(if is_loaded { TEXT } else { SOFT }));
    }
}
