//! Comparisons with FluidSynth's renders.

use std::path::Path;
use std::process::Command;

use crate::measure::Audio;

/// FluidSynth at its defaults, rendering a song to a 48 kHz WAV file.
pub fn fluidsynth(options: &[&str], bank: &Path, song: &Path, output: &Path) -> Command {
    let mut command = Command::new("fluidsynth");
    command.args(["-niq", "-r", "48000"]).args(options).arg("-F").args([output, bank, song]);
    command
}

/// The options that turn FluidSynth's effects off.
pub const DRY: [&str; 4] = ["-R", "0", "-C", "0"];

/// Reads a stereo WAV file of floats.
pub fn read_float_wav(path: &Path) -> Audio {
    let reader = hound::WavReader::open(path).expect("the render is a WAV file");
    let rate = reader.spec().sample_rate;
    let samples: Vec<f32> =
        reader.into_samples().map(|sample| sample.expect("the render is whole")).collect();
    let (left, right) = samples.as_chunks().0.iter().map(|&[left, right]| (left, right)).unzip();
    Audio { rate, left, right }
}

/// FluidSynth's dry render of a song.
pub fn render_with_fluidsynth(bank: &Path, song: &Path) -> Audio {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let output = folder.path().join("peer.wav");
    let ran = fluidsynth(&DRY, bank, song, &output)
        .args(["-O", "float"])
        .output()
        .expect("fluidsynth starts");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    read_float_wav(&output)
}

/// How the level of each side differs from a reference's in 250 ms windows, after matching the
/// overall gain. Only windows within 40 dB of the reference's loudest count.
#[derive(Clone, Copy, Debug)]
pub struct LevelMatch {
    /// The mean magnitude, in decibels.
    pub mean: f64,
    /// The share of the windows that are within 2 dB.
    pub within_2_db: f64,
}

pub fn match_levels(audio: &Audio, reference: &Audio) -> LevelMatch {
    let sides = audio.sides().into_iter().zip(reference.sides());
    let pairs: Vec<(f64, f64)> = sides
        .flat_map(|(ours, theirs)| ours.envelope(0.25).into_iter().zip(theirs.envelope(0.25)))
        .collect();
    let floor = pairs.iter().map(|pair| pair.1).fold(f64::MIN, f64::max) - 40.0;
    let mut differences: Vec<f64> =
        pairs.iter().filter(|pair| pair.1 > floor).map(|(ours, theirs)| ours - theirs).collect();
    differences.sort_by(f64::total_cmp);
    let gain = differences[differences.len() / 2];
    let errors = differences.iter().map(|difference| (difference - gain).abs().min(60.0));
    let count = differences.len() as f64;
    LevelMatch {
        mean: errors.clone().sum::<f64>() / count,
        within_2_db: errors.filter(|&error| error <= 2.0).count() as f64 / count,
    }
}
