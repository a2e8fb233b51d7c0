//! The send effects and the output limiter.

mod chorus;
mod crossfade;
mod delay;
mod delay_line;
mod echo;
mod limiter;
mod phasor;
mod reverb;
mod send_effect;
mod settings;
mod sub_block;
mod system;

pub(crate) use limiter::Limiter;
pub use settings::{ChorusSettings, DelaySettings, ReverbCharacter, ReverbSettings, Settings};
pub(crate) use system::SystemEffects;

#[cfg(test)]
mod tests;
