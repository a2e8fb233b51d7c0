//! A JACK server with no sound card, and a keyboard and a recorder on it.

use std::process::Stdio;

use consort_tests::data;
use consort_tests::measure::Audio;

use crate::desktop::{Desktop, Process, wait_for};
use crate::jack_client::{Client, Sequencer};

/// Not the rate that the engine starts with.
pub const RATE: u32 = 44_100;
/// Long, so that a busy machine does not tear a recording.
const PERIOD: usize = 4096;

pub struct Jack<'a> {
    desktop: &'a Desktop,
    _server: Process,
}

impl<'a> Jack<'a> {
    pub fn start(desktop: &'a Desktop) -> Option<Self> {
        let mut jackd = desktop.command(data::program("jackd")?);
        let line =
            format!("--no-realtime -t 5000 -n {} -d dummy -r {RATE} -p {PERIOD}", desktop.jack);
        jackd.args(line.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
        let server = Process(jackd.spawn().unwrap());
        wait_for("JACK", || desktop.run("jack_lsp"));
        Some(Self { desktop, _server: server })
    }

    /// Plays A4 over and over from the port "player:out".
    pub fn player(&self) -> Process {
        let mut player = self.desktop.command("jack_midiseq");
        player
            .args("player 22050 0 69 22000".split(' '))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        Process(player.spawn().unwrap())
    }

    /// A second of what Consort sends to the left speaker.
    pub fn record(&self) -> Audio {
        let ports = wait_for("Consort's output", || {
            let ports = self.desktop.run("jack_lsp -c system:playback_1")?;
            ports.split_whitespace().nth(1).map(str::to_owned)
        });
        self.desktop.run(&format!("jack_rec -f heard.wav -d 1 -b 16 {ports}")).unwrap();
        read_wav(self.desktop, "heard.wav")
    }

    /// Runs `test` while the server has a hardware MIDI port, "keyboard:out". No tool makes one.
    pub fn with_keyboard(&self, test: impl FnOnce()) {
        let _client = Client::keyboard(&self.desktop.jack);
        test();
    }

    /// Sends Consort each message at its frame, and gives so many frames of its left output.
    pub fn exchange(&self, messages: Vec<(usize, Vec<u8>)>, frames: usize) -> Audio {
        let sequencer = Sequencer::open(&self.desktop.jack);
        for ports in ["sequencer:out consort:midi_input", "consort:output_1 sequencer:in"] {
            wait_for("Consort's ports", || self.desktop.run(&format!("jack_connect {ports}")));
        }
        // The two make a circle, which takes a period to go round.
        sequencer.play(messages);
        let heard = wait_for("the recording", || sequencer.recording(PERIOD + frames));
        Audio::from_mono(RATE, heard[PERIOD..].to_vec())
    }
}

/// The first channel of a file of whole-numbered samples.
pub fn read_wav(desktop: &Desktop, name: &str) -> Audio {
    let mut wav = hound::WavReader::open(desktop.path(name)).unwrap();
    let spec = wav.spec();
    let scale = 0.5_f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples = wav.samples::<i32>().step_by(spec.channels.into());
    Audio::from_mono(
        spec.sample_rate,
        samples.map(|sample| sample.unwrap() as f32 * scale).collect(),
    )
}
