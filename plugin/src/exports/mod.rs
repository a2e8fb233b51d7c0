//! The CLAP and VST3 entry points. Each is a layer over nice-plug's wrapper, which it leaves the
//! parameters and the processing to. It answers for the editor and the state itself.

#![allow(unsafe_code, reason = "hosts call in through C interfaces")]

mod clap;
mod module;
mod outputs;
mod stream;
mod vst3;
