//! The receiving side of the MIDI Sample Dump Standard.

mod protocol;
mod sample;

pub(crate) use protocol::{Header, Receiver, Step};
pub(crate) use sample::{Assembly, Dump};
