//! Start-up, and memory on large jobs.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use consort_tests::data;
use consort_tests::fixtures::sf2::Sample;
use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track};

use crate::material::{dense_bank, dense_notes};
use crate::synths::{Bench, STANDARD, Sound, Synth};
use crate::{table, usage};

pub fn start_up(bench: &Bench) {
    let keys = (0..).zip([60, 62, 64, 65, 67, 69, 71, 72]);
    let scale = keys
        .fold(Track::new(), |track, (step, key)| track.note(f64::from(step) / 2.0, 0.5, 0, key));
    let song = bench.file("scale.mid", Smf::new([scale]).bytes());
    table(
        "A piano scale",
        &[
            "Bank",
            "FluidSynth, MiB",
            "Consort, MiB",
            "FluidSynth, seconds",
            "Consort, seconds",
            "Times sooner",
        ],
    );
    for bank in [data::fluid_gm(), data::fluid_mono_sf3()].into_iter().flatten() {
        let runs = usage::best_of_three(
            &[Synth::Fluid, STANDARD].map(|synth| bench.command(synth, Sound::Wet, &bank, &song)),
        );
        let (name, theirs, ours) =
            (bank.file_name().unwrap_or_default().display(), runs[0], runs[1]);
        println!(
            "| {name} | {:.0} | {:.0} | {:.3} | {:.3} | {:.1} |",
            theirs.peak_mib,
            ours.peak_mib,
            theirs.wall,
            ours.wall,
            theirs.wall / ours.wall
        );
    }
}

pub fn scale(bench: &Bench) {
    table(
        "Large jobs",
        &["Job", "A tenth: MiB", "Whole: MiB", "A tenth: CPU seconds", "Whole: CPU seconds"],
    );
    let dense = bench.file("dense.sf2", dense_bank());
    let row = |name: &str, job: &dyn Fn(u32) -> (PathBuf, Vec<u8>)| {
        let [tenth, whole] = [1, 10].map(|tenths| {
            let (bank, song) = job(tenths);
            usage::of(&bench.command(STANDARD, Sound::Wet, &bank, &bench.file("large.mid", song)))
        });
        println!(
            "| {name} | {:.0} | {:.0} | {:.2} | {:.2} |",
            tenth.peak_mib, whole.peak_mib, tenth.cpu, whole.cpu
        );
    };
    row("A 3 GiB bank, a tenth of it played", &|tenths| {
        let bank = bench.path("large.sf2");
        write_large_bank(&bank, 10 * tenths).expect("the disk has room");
        let note = |track: Track, program: u32| {
            track.midi(program.into(), &[0xC0, program as u8]).note(
                program.into(),
                0.5,
                0,
                ROOT_KEY,
            )
        };
        (bank, Smf::new([(0..tenths).fold(Track::new(), note)]).bytes())
    });
    row("10 million notes in 5 minutes", &|tenths| (dense.clone(), many_notes(tenths * 1_000_000)));
    row("3 hours", &|tenths| {
        let notes = (0..tenths * 1080).zip(dense_notes().cycle());
        let track = notes.fold(Track::new(), |track, (second, (channel, key))| {
            track.note(second.into(), 2.0, channel, key)
        });
        (dense.clone(), Smf::new([track]).bytes())
    });
}

/// Presets of a hundredth of 3 GiB each, whose silent samples are a hole in the file.
fn write_large_bank(path: &Path, presets: u32) -> std::io::Result<()> {
    const FRAMES: u32 = (3 << 29) / 100 + 1;
    let preset = |bank: Sf2, index: u32| {
        let sample = Sample {
            claimed: Some(index * FRAMES..(index + 1) * FRAMES),
            loop_frames: None,
            ..Sample::new("Large", Vec::new())
        };
        bank.preset(0, index as u16, sample, |zone| {
            zone.set(consort_tests::fixtures::sf2::SAMPLE_MODES, 0)
        })
    };
    let mut bytes = (0..presets).fold(Sf2::new(), preset).bytes();
    let hole = 2 * presets * FRAMES;
    let samples =
        bytes.windows(4).position(|id| id == b"smpl").expect("the bank has a sample chunk");
    // The sizes of the file, of the list round the samples, and of the samples.
    for at in [4, samples - 8, samples + 4] {
        let field = bytes[at..].first_chunk_mut().expect("a size has four bytes");
        *field = (u32::from_le_bytes(*field) + hole).to_le_bytes();
    }
    let (head, tail) = bytes.split_at(samples + 8);
    let mut file = File::create(path)?;
    file.write_all(head)?;
    file.seek(SeekFrom::Current(hole.into()))?;
    file.write_all(tail)
}

/// Seven notes on every tick, each ended 50 ticks later.
fn many_notes(count: u32) -> Vec<u8> {
    let (mut starting, mut ending) = (dense_notes().cycle(), dense_notes().cycle());
    let mut events = Vec::new();
    for note in 0..count + 350 {
        let on = starting
            .next()
            .filter(|_| note < count)
            .map(|(channel, key)| [0x90 | channel, key, 30]);
        let off = (note >= 350)
            .then(|| ending.next())
            .flatten()
            .map(|(channel, key)| [0x80 | channel, key, 0]);
        for (index, event) in on.into_iter().chain(off).enumerate() {
            events.push(u8::from(index == 0 && note % 7 == 0));
            events.extend(event);
        }
    }
    // A track takes bytes as they are, so all the events can be one entry after its first delta.
    Smf::new([Track::new().midi(0.0, &events[1..])]).bytes()
}
