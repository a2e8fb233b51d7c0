//! A folder to run the command in, apart from the user's settings and banks.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track};
use consort_tests::measure::Audio;
use tempfile::TempDir;

/// Starts with `song.mid`, half a second of one note, and a default bank in which that is 200 Hz.
pub struct Shell(TempDir);

pub struct Ran {
    pub stdout: String,
    pub stderr: String,
}

impl Shell {
    pub fn new() -> Self {
        let shell = Self(TempDir::new().unwrap());
        shell.write("default.sf2", Sf2::new().sine(200, 0, 0).sine(250, 0, 1).bytes());
        shell.song("song.mid", Track::new().note(0.0, 0.5, 0, ROOT_KEY));
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn song(&self, name: &str, track: Track) {
        self.write(name, Smf::new([track]).bytes());
    }

    pub fn bank(&self, name: &str, hz: u32) {
        self.write(name, Sf2::new().sine(hz, 0, 0).bytes());
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_consort"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env("CONSORT_BANK", "default.sf2");
        command.env("CONSORT_CONFIG_DIR", "config").env("CONSORT_CACHE_DIR", "cache");
        command
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        assert_eq!(output.status.code(), Some(code), "{line}: {stderr}");
        Ran { stdout, stderr }
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Ran {
        self.exits(0, line)
    }

    /// Renders to `out.wav` without effects.
    #[track_caller]
    pub fn dry(&self, arguments: &str) -> Audio {
        self.run(&format!("render -o out.wav --no-effects {arguments}"));
        self.audio("out.wav")
    }

    #[track_caller]
    pub fn audio(&self, name: &str) -> Audio {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        assert_eq!(spec.channels, 2);
        let full_scale = (1_u64 << (spec.bits_per_sample - 1)) as f32;
        let samples: Vec<f32> = match spec.sample_format {
            hound::SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            _ => reader.samples::<i32>().map(|s| s.unwrap() as f32 / full_scale).collect(),
        };
        let side = |first| samples.iter().skip(first).step_by(2).copied().collect();
        Audio { rate: spec.sample_rate, left: side(0), right: side(1) }
    }
}

#[track_caller]
pub fn assert_says(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} is not in:\n{text}");
}
