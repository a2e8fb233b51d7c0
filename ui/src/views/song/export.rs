//! The choices of an export, its path and its progress.

use egui::{Rect, Ui};

use super::parts;
use crate::action::{Action, FileRole, SongAction};
use crate::context::ViewContext;
use crate::layout::{Cut, band, columns};
use crate::snapshot::{Export, ExportChoices, ExportFormat, SongInfo};
use crate::theme::*;
use crate::widgets::*;

pub(super) const HEIGHT: f32 = 108.0;

pub(super) fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect, song: &SongInfo) {
    let (mut heading, mut body) = card(ui, rect, "Export");
    if let Some(changes) = parts::changes(cx, song) {
        heading.cut_left(left(ui, heading, &changes, SMALL.colored(USER)).width() + GAP);
    }
    choices(ui, cx, body.cut_top(ROW));
    let mut row = body.cut_bottom(ROW);
    match &cx.snapshot.export {
        Export::Running(done) => {
            if Button::new("Cancel").at_right(ui, &mut row).clicked() {
                cx.actions.push(Action::Song(SongAction::CancelExport));
            }
            centre(ui, row.cut_right(56.0), &format!("{:.0} %", 100.0 * done), BODY);
            return progress(ui, band(row, 6.0), *done, SIGNAL);
        }
        Export::Done(report) => right(ui, heading, report, SMALL.colored(SIGNAL)),
        Export::Idle => right(ui, heading, "In your tempo, key and loop", SMALL.colored(FAINT)),
    };
    path_field(ui, cx, row, FileRole::Export);
}

fn choices(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    use ExportFormat::*;
    let (mut new, usual) = (cx.snapshot.export_choices, ExportChoices::default());
    let stems = Button::new("Stems").lit(new.stems, USER).at_right(ui, &mut row);
    new.stems ^=
        stems.on_hover_text("Also a file for each part, in a folder beside the mix.").clicked();

    let [format, start, plays, fade, loudness] = columns(row, 6.0);
    let formats = [Wav16, Wav24, WavFloat, Flac16, Flac24, Ogg];
    menu(ui, format, "Export format", (&mut new.format, usual.format), &formats, |format| {
        let name = match format {
            Wav16 => "WAV 16-bit",
            Wav24 => "WAV 24-bit",
            WavFloat => "WAV float",
            Flac16 => "FLAC 16-bit",
            Flac24 => "FLAC 24-bit",
            Ogg => "Ogg Vorbis",
        };
        name.to_owned()
    });
    let value = (&mut new.from_position, usual.from_position);
    menu(ui, start, "Export start", value, &[false, true], |from_position| {
        if from_position { "From here" } else { "From the top" }.to_owned()
    });
    let value = (&mut new.plays, usual.plays);
    menu(ui, plays, "Loop plays", value, &[1, 2, 3, 4, 5, 8, 10, 20], |plays| match plays {
        1 => "No repeat".to_owned(),
        _ => format!("Loop {plays} times"),
    });
    menu(
        ui,
        fade,
        "Fade",
        (&mut new.fade, usual.fade),
        &[0, 2, 5, 8, 10, 15, 30],
        |fade| match fade {
            0 => "No fade".to_owned(),
            _ => format!("Fade {fade} s"),
        },
    );
    let targets = [None, Some(-11), Some(-14), Some(-16), Some(-18), Some(-23)];
    menu(ui, loudness, "Loudness", (&mut new.loudness, usual.loudness), &targets, |target| {
        target.map_or("Level as is".to_owned(), |lufs| format!("{lufs} LUFS"))
    });
    if new != cx.snapshot.export_choices {
        cx.actions.push(Action::Song(SongAction::ChooseExport(new)));
    }
}
