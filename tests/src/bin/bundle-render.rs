//! Plays a song through a CLAP or VST3 bundle, as a DAW's bounce would, into a float WAV file.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use consort_library::SongFile;
use consort_tests::host::{self, Host, Setup};

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [bundle, song, output] = &arguments[..] else {
        eprintln!("Usage: bundle-render BUNDLE SONG OUT.wav");
        return ExitCode::from(2);
    };
    match render(bundle, song, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn render(bundle: &Path, song: &Path, output: &Path) -> Result<(), Box<dyn Error>> {
    let song = SongFile::open(song)?.song;
    bundle.metadata().map_err(|error| format!("{}: {error}", bundle.display()))?;
    let setup = Setup::default();
    let unknown = || format!("{}: the name must end in .clap or .vst3", bundle.display());
    let mut host = Host::new(host::open(bundle).ok_or_else(unknown)?, setup);
    let mut audio = host.queue_song(&song).render(song.length());
    let tail = host.plugin.tail() as usize;
    audio.append(&host.render_frames(tail)[0]);

    let write = || {
        let spec = hound::WavSpec {
            channels: 2,
            sample_rate: setup.rate,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut writer = hound::WavWriter::create(output, spec)?;
        for (&left, &right) in audio.left.iter().zip(&audio.right) {
            writer.write_sample(left)?;
            writer.write_sample(right)?;
        }
        writer.finalize()
    };
    Ok(write().map_err(|error| format!("{}: {error}", output.display()))?)
}
