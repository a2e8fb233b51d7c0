use serde::{Deserialize, Serialize};

/// How samples are interpolated, and how often a voice follows its envelopes and LFOs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quality {
    Eco,
    #[default]
    Standard,
    Best,
}
