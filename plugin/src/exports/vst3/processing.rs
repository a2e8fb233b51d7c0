//! What only the audio thread uses while the component is active.

use super::events::Inputs;
use super::replies::Replies;
use crate::exports::outputs::Outputs;

pub(super) struct Processing {
    pub inputs: Inputs,
    pub replies: Replies,
    pub outputs: Outputs,
    /// Hosts announce a bounce in the set-up, in each block, or in both.
    pub set_up_offline: bool,
}

impl Processing {
    pub(super) fn new() -> Self {
        let (inputs, replies) = (Inputs::new(), Replies::new());
        Self { inputs, replies, outputs: Outputs::default(), set_up_offline: false }
    }
}
