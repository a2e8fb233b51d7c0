//! The time of whole renders.

use consort_tests::data;

use crate::material::{DENSE_SECONDS, DENSE_VOICES, dense_bank, dense_song, with_insertion};
use crate::synths::{self, Bench, Sound, Synth};
use crate::{table, usage};

pub fn against_peers(bench: &Bench) {
    let (bank, song) =
        (bench.file("dense.sf2", dense_bank()), bench.file("dense.mid", dense_song()));
    let synths = synths::all();
    let commands = synths.iter().map(|&synth| bench.command(synth, Sound::Dry, &bank, &song));
    let dense = usage::best_of_three(&Vec::from_iter(commands));
    table("Dense", &["Synth", "CPU seconds", "ns per voice-frame", "Speed against FluidSynth"]);
    for (synth, usage) in synths.iter().zip(&dense) {
        let each = usage.cpu * 1e9 / (DENSE_VOICES as f64 * DENSE_SECONDS * 48_000.0);
        println!(
            "| {} | {:.3} | {each:.2} | {:.2} |",
            synth.name(),
            usage.cpu,
            dense[0].cpu / usage.cpu
        );
    }

    let Some((bank, song)) = data::fluid_gm().zip(data::song("tttheme2.mid")) else { return };
    let inserted = with_insertion(std::fs::read(&song).expect("the song is readable"));
    let inserted = bench.file("inserted.mid", inserted);
    let mut rows = Vec::from_iter(synths.iter().map(|&synth| (synth.name(), synth, &song)));
    rows.push((
        "Consort standard, costliest insertion".into(),
        Synth::Consort("standard"),
        &inserted,
    ));
    let commands =
        rows.iter().map(|&(_, synth, song)| bench.command(synth, Sound::Wet, &bank, song));
    let real = usage::best_of_three(&Vec::from_iter(commands));
    table("Song", &["Synth", "CPU seconds", "Speed against FluidSynth"]);
    for ((name, ..), usage) in rows.iter().zip(&real) {
        println!("| {name} | {:.3} | {:.2} |", usage.cpu, real[0].cpu / usage.cpu);
    }
}

pub fn threads(bench: &Bench) {
    table("Threads", &["Job", "One thread, seconds", "Two threads, seconds", "Speed-up"]);
    let row = |name: &str, command: &dyn Fn() -> std::process::Command| {
        let with = |threads| {
            let mut command = command();
            command.args(["--format", "i16", "--threads", threads]);
            command
        };
        let runs = usage::best_of_three(&["1", "2"].map(with));
        println!(
            "| {name} | {:.3} | {:.3} | {:.2} |",
            runs[0].wall,
            runs[1].wall,
            runs[0].wall / runs[1].wall
        );
    };
    let (bank, song) =
        (bench.file("dense.sf2", dense_bank()), [bench.file("dense.mid", dense_song())]);
    row("Dense", &|| {
        let mut command = bench.consort(&bank, &song, &bench.path("out.wav"));
        command.arg("--no-effects");
        command
    });
    if let Some((bank, songs)) = data::fluid_gm().zip(data::songs()) {
        std::fs::create_dir_all(bench.path("many")).expect("the folder is writable");
        row("Ten songs in one command", &|| {
            bench.consort(&bank, &songs[..10], &bench.path("many"))
        });
    }
}
