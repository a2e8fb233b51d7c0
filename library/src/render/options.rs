use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use consort_dsp::bank::PresetId;
use consort_dsp::{Controls, PartControls};

use super::wav::SampleFormat;

/// What to render, and where. Start from `default()` and assign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The file for the mix.
    pub output: Option<PathBuf>,
    /// A folder for `part-01.wav` onwards and `effects.wav`, which sum to the mix.
    pub stems: Option<PathBuf>,
    pub rate: u32,
    pub format: SampleFormat,
    pub threads: usize,
    /// Ends the render there, if it has not ended by itself.
    pub max_seconds: Option<f64>,
    /// Its output bus is ignored, as are those of the parts.
    pub controls: Controls,
    pub parts: [PartControls; 16],
    /// Selected before the song starts.
    pub presets: [Option<PresetId>; 16],
    /// Setting this from another thread cancels the render, even while it waits for a download.
    pub cancel: Arc<AtomicBool>,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            output: None,
            stems: None,
            rate: 48_000,
            format: SampleFormat::default(),
            threads: 1,
            max_seconds: None,
            controls: Controls::default(),
            parts: Default::default(),
            presets: Default::default(),
            cancel: Arc::default(),
        }
    }
}
