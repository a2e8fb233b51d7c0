//! A song to WAV files, streamed.

mod job;
mod options;
mod outputs;
mod warnings;
mod wav;

pub(crate) use job::RenderJob;
pub use job::Rendered;
pub use options::RenderOptions;
pub use wav::SampleFormat;
