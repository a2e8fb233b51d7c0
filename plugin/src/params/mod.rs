//! The parameters. Projects refer to them by id and normalised value, so no id or range changes.
//!
//! None has a smoother here: the engine smooths whatever it is given.

pub(crate) mod changes;
mod choices;
mod control;
mod drums;
mod effects;
mod entry;
mod learn;
mod master;
mod part;
mod playing;
mod rack;
mod remote;
mod song;
mod table;
mod units;

use consort_dsp::effects::INSERTIONS;
use consort_dsp::{Controls, PartControls};
use nice_plug::prelude::*;

pub(crate) use choices::Choices;
pub(crate) use control::{Control, ControlId};
pub use effects::{ChorusParams, DelayParams, DelaySend, ReverbParams};
pub(crate) use entry::ParamEntry;
pub(crate) use learn::Assignment;
pub use master::MasterParams;
pub use part::PartParams;
pub use playing::PlayingParams;
pub use rack::{EqualiserParams, InsertionParams};
pub use song::SongParams;
pub(crate) use song::SyncMode;
pub(crate) use table::ParamTable;
pub(crate) use units::SONG;

use crate::parts::PARTS;

#[derive(Params)]
pub struct ConsortParams {
    #[nested(group = "Master")]
    pub master: MasterParams,
    #[nested(group = "Reverb")]
    pub reverb: ReverbParams,
    #[nested(group = "Chorus")]
    pub chorus: ChorusParams,
    #[nested(array, group = "Part")]
    pub parts: [PartParams; PARTS],
    /// Has no effect. It is flipped after an edit that no parameter shows, for hosts that learn
    /// only from parameters that a project needs saving.
    #[id = "modified"]
    pub modified: BoolParam,
    // Some hosts know a parameter by its place in the list, so new ones come last.
    #[nested(group = "Delay")]
    pub delay: DelayParams,
    #[nested(array, group = "Part")]
    pub delay_sends: [DelaySend; PARTS],
    #[nested(group = "Equalisers")]
    pub equalisers: EqualiserParams,
    #[nested(array, group = "Effect")]
    pub insertions: [InsertionParams; INSERTIONS],
    #[nested(group = "Song")]
    pub song: SongParams,
    #[nested(array, group = "Part")]
    pub playing: [PlayingParams; PARTS],
}

impl ConsortParams {
    fn new() -> Self {
        Self {
            master: MasterParams::new(),
            reverb: ReverbParams::new(),
            chorus: ChorusParams::new(),
            parts: std::array::from_fn(PartParams::new),
            modified: BoolParam::new("Modified", false).hide().non_automatable(),
            delay: DelayParams::new(),
            delay_sends: std::array::from_fn(DelaySend::new),
            equalisers: EqualiserParams::new(),
            insertions: std::array::from_fn(InsertionParams::new),
            song: SongParams::new(),
            playing: std::array::from_fn(PlayingParams::new),
        }
    }

    /// The settings of the whole synth for live playing, or for an `offline` bounce.
    pub fn controls(&self, offline: bool) -> Controls {
        let mut controls = self.master.controls(offline);
        controls.reverb = self.reverb.controls();
        controls.chorus = self.chorus.controls();
        controls.delay = self.delay.controls();
        let [low, high, bands @ ..] = self.equalisers.bands.each_ref().map(|band| band.controls());
        (controls.equaliser, controls.multi_equaliser) = ([low, high], bands);
        controls.insertions = self.insertions.each_ref().map(InsertionParams::controls);
        controls
    }

    fn of_part(&self, part: usize, auto_output: usize) -> PartControls {
        let mut controls = self.parts[part].controls(auto_output);
        controls.delay = self.delay_sends[part].trim.value() / 100.0;
        controls.insertions = self.insertions.each_ref().map(|block| block.has_part(part));
        self.playing[part].apply(&mut controls);
        controls
    }
}
