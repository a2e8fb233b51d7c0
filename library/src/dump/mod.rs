//! The receiving side of the MIDI Sample Dump Standard.

mod protocol;
mod sample;

pub(crate) use protocol::{DumpAction, Header, Receiver};
pub(crate) use sample::{Dump, PartialDump};
