//! How clean and how exact each synth is.

use std::f64::consts::TAU;

use consort_tests::fidelity::{SEMITONES, TONES, spurious_db, transposed};
use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track};
use consort_tests::measure::Audio;
use consort_tests::{data, peer, rig};

use crate::material::{bytes, guarded};
use crate::synths::{self, Bench, STANDARD, Synth};
use crate::table;

/// The sine of each program.
const SINES: [u32; 5] = [TONES[0], TONES[1], TONES[2], 15_000, 18_000];

pub fn run(bench: &Bench) {
    let preset = |bank: Sf2, (program, hz): (u16, u32)| {
        let frame = |i: u32| {
            (32_000.0 * (TAU * f64::from(hz) * f64::from(i) / 44_100.0).sin()).round() as i16
        };
        bank.preset(0, program, guarded(&(0..44_100).map(frame).collect::<Vec<_>>()), |zone| zone)
    };
    let sines = (0..).zip(SINES).fold(Sf2::new(), preset);
    let bank = bench.file(
        "sines.sf2",
        bytes(sines.preset(0, 5, guarded(&rig::noise_frames(1, 4410)), |zone| zone)),
    );

    // A second for each program and transposition.
    let mut notes: Vec<(u8, i32)> =
        (0..3).flat_map(|program| SEMITONES.map(move |semitones| (program, semitones))).collect();
    notes.extend([(3, 0), (4, 0), (3, 12)]);
    let mut track = Track::new();
    for (second, &(program, semitones)) in (0..).zip(&notes) {
        let key = (i32::from(ROOT_KEY) + semitones) as u8;
        track =
            track.midi(f64::from(second), &[0xC0, program]).note(f64::from(second), 0.9, 0, key);
    }
    let tones = bench.file("tones.mid", Smf::new([track]).bytes());

    let starts: Vec<f64> = (1..=64).map(|note| f64::from(note * 1201) / 4800.0).collect();
    let clicks = starts.iter().fold(Track::new().midi(0.0, &[0xC0, 5]), |track, &start| {
        track.note(start, 0.05, 0, ROOT_KEY)
    });
    let clicks = bench.file("clicks.mid", Smf::new([clicks]).bytes());

    table(
        "Fidelity",
        &[
            "Synth",
            "Spurious at 1 / 5 / 10 kHz, dB",
            "15 kHz, dB",
            "18 kHz, dB",
            "15 kHz up an octave, dB",
            "Onset jitter, frames",
        ],
    );
    for synth in synths::all() {
        let audio = bench.audio(synth, &bank, &tones);
        let note = |note: (u8, i32)| -> Audio {
            let second =
                notes.iter().position(|&other| other == note).expect("the note is in the song")
                    as f64;
            audio.slice(second + 0.2..second + 0.8)
        };
        let worst = |program: u8| {
            let of = |semitones| {
                spurious_db(
                    &note((program, semitones)),
                    transposed(SINES[usize::from(program)], semitones),
                )
            };
            SEMITONES.map(of).fold(f64::MIN, f64::max)
        };
        let [flat, top, folded] =
            [(3, 0), (4, 0), (3, 12)].map(|at| note(at).rms_db() - note((0, 0)).rms_db());
        let audio = bench.audio(synth, &bank, &clicks);
        let onsets = starts
            .iter()
            .flat_map(|start| audio.slice(start - 0.02..start + 0.02).onset_above(-100.0));
        let jitter = onsets.clone().max().zip(onsets.min()).map_or(0, |(late, early)| late - early);
        println!(
            "| {} | {:.0} / {:.0} / {:.0} | {flat:.2} | {top:.2} | {folded:.0} | {jitter} |",
            synth.name(),
            worst(0),
            worst(1),
            worst(2)
        );
    }
}

/// Every Debian song on both of its banks, against FluidSynth.
pub fn levels(bench: &Bench) {
    let Some(songs) = data::songs() else { return };
    table(
        "Level against FluidSynth, dry",
        &[
            "Bank",
            "Songs",
            "Mean, dB",
            "Worst song, dB",
            "Songs over 0.5 dB",
            "Peak, median and highest, dBFS",
        ],
    );
    for bank in [data::timgm6mb(), data::fluid_gm()].into_iter().flatten() {
        let name =
            |path: &std::path::Path| path.file_stem().unwrap_or_default().display().to_string();
        let (mut means, mut peaks, mut over) = (Vec::new(), Vec::new(), Vec::new());
        for song in &songs {
            let ours = bench.audio(STANDARD, &bank, song);
            let mean = peer::match_levels(&ours, &bench.audio(Synth::Fluid, &bank, song)).mean;
            if mean > 0.5 {
                over.push(format!("{} ({mean:.2})", name(song)));
            }
            means.push(mean);
            peaks.push(ours.peak_db());
        }
        peaks.sort_by(f64::total_cmp);
        let (mean, worst) = (
            means.iter().sum::<f64>() / means.len() as f64,
            means.iter().copied().fold(0.0, f64::max),
        );
        let over = if over.is_empty() { "none".into() } else { over.join(", ") };
        println!(
            "| {} | {} | {mean:.2} | {worst:.2} | {over} | {:.1}, {:.1} |",
            name(&bank),
            songs.len(),
            peaks[peaks.len() / 2],
            peaks[peaks.len() - 1]
        );
    }
}
