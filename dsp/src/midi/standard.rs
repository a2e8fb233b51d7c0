use std::fmt;

use serde::{Deserialize, Serialize};

/// The MIDI standard that decides what bank numbers mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Standard {
    Gm,
    Gm2,
    #[default]
    Gs,
    Xg,
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gm => "GM",
            Self::Gm2 => "GM2",
            Self::Gs => "GS",
            Self::Xg => "XG",
        })
    }
}
