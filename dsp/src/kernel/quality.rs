use serde::{Deserialize, Serialize};

/// How samples are interpolated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quality {
    Eco,
    #[default]
    Standard,
    Best,
}
