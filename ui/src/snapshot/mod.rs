//! Everything that the editor shows, apart from the parameters.

mod devices;
mod export;
mod library;
mod log;
mod meters;
mod song;
mod spectrum;

use std::sync::Arc;

use consort_dsp::Status;
use consort_dsp::bank::{Preset, SoundSet};

pub use devices::Devices;
pub use export::{Export, ExportChoices, ExportFormat};
pub use library::{BankFolder, BankInfo, BankState, Banks, ContextInfo, DumpInfo};
pub(crate) use log::Kind;
pub use log::Log;
pub(crate) use meters::Level;
pub use meters::Meters;
pub(crate) use song::Line;
pub use song::{PlaylistInfo, SongInfo, Transport};
pub use spectrum::Spectrum;

#[derive(Default)]
pub struct Snapshot {
    pub status: Status,
    /// No block has been processed yet, so `status` holds only the presets of the parameters.
    pub no_block_yet: bool,
    /// Time spent rendering over time rendered.
    pub load: f32,
    pub meters: Meters,
    pub spectrum: Spectrum,
    pub log: Log,
    pub sounds: Arc<SoundSet>,
    pub banks: Banks,
    pub song: Option<SongInfo>,
    pub song_loading: bool,
    /// How much of what the song needs to start has been loaded, 0 to 1, while it cannot start.
    pub song_progress: Option<f32>,
    /// The host seems to keep Program Changes from the plugin.
    pub programs_dropped: bool,
    /// Percent.
    pub zoom: u16,
    pub transport: Transport,
    /// The beats between which the user wants the song to loop.
    pub loop_points: Option<[f32; 2]>,
    /// Only the standalone has one.
    pub playlist: Option<PlaylistInfo>,
    pub export: Export,
    pub export_choices: ExportChoices,
    /// Only the standalone has them.
    pub devices: Option<Devices>,
    /// Where MIDI comes from, in words.
    pub midi_source: String,
    /// Why nothing can be heard, and what to do.
    pub no_audio: Option<String>,
    /// What went wrong and what to do, oldest first.
    pub errors: Vec<String>,
}

impl Snapshot {
    /// The preset that a part plays.
    pub(crate) fn preset(&self, part: usize) -> Option<&Preset> {
        let id = self.status.parts[part].playing?;
        self.sounds.at(id).next().map(|sound| &*sound.preset)
    }

    pub(crate) fn preset_name(&self, part: usize) -> &str {
        let absent = if self.is_loading() { "Loading…" } else { "No preset" };
        self.preset(part).map_or(absent, |preset| &preset.name)
    }

    /// Whether a preset that is absent may yet arrive.
    pub(crate) fn is_loading(&self) -> bool {
        let mut banks = self.banks.user.iter().chain(&self.banks.default);
        banks.any(|bank| matches!(bank.state, BankState::Loading(_)))
    }

    /// The layers of a part's preset, newest first: a layer may cover only some of the keys.
    pub(crate) fn layers(&self, part: usize) -> impl Iterator<Item = &Preset> {
        let id = self.status.parts[part].playing;
        id.into_iter().flat_map(|id| self.sounds.at(id)).map(|sound| &*sound.preset)
    }
}
