//! The parameters. Projects refer to them by id and normalised value, so no id or range changes.
//!
//! None has a smoother here: the engine smooths whatever it is given.

mod effects;
mod master;
mod part;
mod remote;
mod table;
mod units;

use consort_dsp::Controls;
use nice_plug::prelude::*;

pub use effects::{ChorusParams, ReverbParams};
pub use master::MasterParams;
pub use part::PartParams;
pub(crate) use table::{ParamEntry, ParamTable};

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
}

impl ConsortParams {
    fn new() -> Self {
        Self {
            master: MasterParams::new(),
            reverb: ReverbParams::new(),
            chorus: ChorusParams::new(),
            parts: std::array::from_fn(PartParams::new),
            modified: BoolParam::new("Modified", false).hide().non_automatable(),
        }
    }

    /// The settings of the whole synth for live playing, or for an `offline` bounce.
    pub fn controls(&self, offline: bool) -> Controls {
        let mut controls = self.master.controls(offline);
        controls.reverb = self.reverb.controls();
        controls.chorus = self.chorus.controls();
        controls
    }
}
