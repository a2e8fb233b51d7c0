//! The parts of the window.

mod banks;
mod browser;
mod catalogue;
mod effects;
mod header;
mod keyboard;
mod keys;
mod mixer;
mod monitor;
mod notices;
mod output;
mod shelf;
mod song;
mod tone;
mod transport;

pub(crate) use banks::banks;
pub(crate) use browser::Browser;
pub(crate) use effects::effects;
pub(crate) use header::header;
pub(crate) use keyboard::Keyboard;
pub(crate) use mixer::mixer;
pub(crate) use monitor::Monitor;
pub(crate) use notices::{Notices, host_prompt};
pub(crate) use song::SongView;
pub(crate) use transport::{TransportBar, resize_grip};

/// What fills the middle of the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Mixer,
    Presets,
    Banks,
    Effects,
    Song,
    Monitor,
}

impl View {
    const ALL: [Self; 6] =
        [Self::Mixer, Self::Presets, Self::Banks, Self::Effects, Self::Song, Self::Monitor];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mixer => "Mixer",
            Self::Presets => "Presets",
            Self::Banks => "Banks",
            Self::Effects => "Effects",
            Self::Song => "Song",
            Self::Monitor => "Monitor",
        }
    }
}

/// -1 for the up arrow and 1 for the down arrow, for each press in this frame.
fn arrow_steps(ui: &egui::Ui) -> isize {
    let presses = |key| ui.input(|input| input.num_presses(key)) as isize;
    presses(egui::Key::ArrowDown) - presses(egui::Key::ArrowUp)
}
