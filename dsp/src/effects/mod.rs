//! The send effects and the output limiter.

mod block;
mod chorus;
mod delay;
mod echo;
mod limiter;
mod line;
mod morph;
mod phasor;
mod rack;
mod reverb;
mod settings;
mod unit;

pub(crate) use limiter::Limiter;
pub(crate) use rack::Effects;
pub use settings::{ChorusSettings, DelaySettings, ReverbCharacter, ReverbSettings, Settings};

#[cfg(test)]
mod tests;
