//! The voice, its timing and its limits, measured on rendered audio.

mod fidelity;
mod timing;
