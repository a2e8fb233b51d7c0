//! The send effects and the output limiter.

mod settings;

pub use settings::{ChorusSettings, DelaySettings, ReverbCharacter, ReverbSettings, Settings};
