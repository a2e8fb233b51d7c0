//! The cost of starting and ending notes.

use consort_tests::fixtures::{Smf, Track};
use consort_tests::{data, rig};

use crate::synths::{self, Bench, Sound, Synth};
use crate::{table, usage};

const VOICES: &str = "1024";

pub fn run(bench: &Bench) {
    let Some(bank) = data::fluid_gm() else { return };
    let song = bench.file("black.mid", black_song());
    // RustySynth has at most 256 voices.
    let synths: Vec<_> =
        synths::all().into_iter().filter(|synth| !matches!(synth, Synth::Rusty)).collect();
    let command = |&synth: &Synth| {
        let mut command = bench.command(synth, Sound::Dry, &bank, &song);
        match synth {
            Synth::Fluid => command.args(["-o", &format!("synth.polyphony={VOICES}")]),
            _ => command.args(["--voices", VOICES]),
        };
        command
    };
    let runs = usage::best_of_three(&synths.iter().map(command).collect::<Vec<_>>());
    table("Black", &["Synth", "CPU seconds", "Speed against FluidSynth"]);
    for (synth, usage) in synths.iter().zip(&runs) {
        println!("| {} | {:.3} | {:.2} |", synth.name(), usage.cpu, runs[0].cpu / usage.cpu);
    }
}

/// 300,000 notes of 30 ms in ten seconds, on random keys of the first nine channels' pianos.
fn black_song() -> Vec<u8> {
    let random = rig::noise_frames(7, 600_000);
    let notes = (0..).zip(random.as_chunks().0);
    let track = notes.fold(Track::new(), |track, (index, &[channel, key])| {
        let (channel, key) = (channel.rem_euclid(9) as u8, 21 + key.rem_euclid(88) as u8);
        let start = f64::from(index) / 30_000.0;
        track.midi(start, &[0x90 | channel, key, 80]).midi(start + 0.03, &[0x80 | channel, key, 0])
    });
    Smf::new([track]).bytes()
}
