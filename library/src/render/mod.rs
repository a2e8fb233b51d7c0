//! A song to audio files, streamed.

mod audio_file;
mod buses;
mod container;
mod flac;
mod job;
mod loudness;
mod ogg;
mod options;
mod outputs;
mod pass;
mod plan;
mod sample_format;
mod tags;
mod warnings;
mod wav;

pub use container::Container;
pub(crate) use job::RenderJob;
pub use job::Rendered;
pub use options::{Loops, RenderOptions};
pub use sample_format::SampleFormat;
