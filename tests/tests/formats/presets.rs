//! Every preset of Debian's SoundFonts beside FluidSynth, while the key is held.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use consort_dsp::bank::{Bank, Destination, PresetId};
use consort_tests::fixtures::{self, Smf, Track};
use consort_tests::measure::Audio;
use consort_tests::{data, peer};

use crate::play::*;

const KEYS: [u8; 3] = [38, 60, 81];
const VELOCITIES: [u8; 2] = [50, 120];
/// A whole number of FluidSynth's blocks of 64 frames. Each note is cut off before the next.
const NOTE_SECONDS: f64 = 0.4;
const HELD_SECONDS: f64 = 0.36;
const TOLERANCE_DB: f64 = 1.5;
/// Notes this far below the bank's loudest are too faint to count.
const FLOOR_DB: f64 = -70.0;

/// The presets whose differences docs/formats.md traces.
const TRACED: [&str; 5] =
    ["Poly Synth", "Chiffer Lead", "Synth Strings 2", "Polysynth", "Wind Chimes"];

type Note = (PresetId, u8, u8);

fn song(notes: &[Note]) -> Vec<u8> {
    let add = |track: Track, (index, &(id, key, velocity)): (usize, &Note)| {
        let (time, channel) = (index as f64 * NOTE_SECONDS, if id.drum { 9 } else { 0 });
        track
            .midi(time, &[0xB0 | channel, 0, id.msb()])
            .midi(time, &[0xC0 | channel, id.program])
            .midi(time, &[0x90 | channel, key, velocity])
            .midi(time + HELD_SECONDS, &[0xB0 | channel, 120, 0])
    };
    Smf::new([notes.iter().enumerate().fold(Track::new(), add)]).bytes()
}

fn levels(audio: &Audio, notes: usize) -> Vec<f64> {
    let starts = (0..notes).map(|index| index as f64 * NOTE_SECONDS);
    starts.map(|start| audio.slice(start..start + HELD_SECONDS - 0.01).rms_db()).collect()
}

fn our_levels(bank: &Bank, notes: &[Note]) -> Vec<f64> {
    let song = fixtures::song(song(notes)).song;
    levels(&perform(bank.into(), &song, notes.len() as f64 * NOTE_SECONDS, false), notes.len())
}

/// The bank as FluidSynth 2.3 plays it, which adds envelopes and LFOs to a cutoff that is out of
/// range. Later versions hold the cutoff first, as Consort does.
fn unbounded(bank: &Bank) -> Bank {
    let mut bank = bank.clone();
    for region in bank.presets.iter_mut().flat_map(|preset| &mut Arc::make_mut(preset).regions) {
        Arc::make_mut(region).values[Destination::Bounded] = 0.0;
    }
    bank
}

/// Prints each note that differs, and returns how many of them are not explained.
fn compare(path: &Path) -> usize {
    let bank = open_bank(path).bank;
    let strokes = KEYS.into_iter().flat_map(|key| VELOCITIES.map(|velocity| (key, velocity)));
    let notes: Vec<Note> = (bank.presets.iter())
        .flat_map(|preset| strokes.clone().map(|(key, velocity)| (preset.id, key, velocity)))
        .collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, song(&notes)).unwrap();
    let theirs = levels(&peer::render_with_fluidsynth(path, file.path()), notes.len());
    let ours = our_levels(&bank, &notes);

    let mut differences: Vec<_> = ours.iter().zip(&theirs).map(|(a, b)| a - b).collect();
    let floor = extremes(theirs.iter().copied())[1] + FLOOR_DB;
    let mut sounding: Vec<_> = (0..notes.len()).filter(|&at| theirs[at] > floor).collect();
    sounding.sort_by(|&a, &b| differences[a].total_cmp(&differences[b]));
    let gain = differences[sounding[sounding.len() / 2]];
    differences.iter_mut().for_each(|difference| *difference -= gain);

    let counts = |&at: &usize| theirs[at].max(ours[at] - gain) > floor;
    let counted: Vec<_> = (0..notes.len()).filter(counts).collect();
    let off: Vec<_> = counted.iter().filter(|&&at| differences[at].abs() > TOLERANCE_DB).collect();
    let again: Vec<_> = off.iter().map(|&&at| notes[at]).collect();
    let mut unexplained = 0;
    for (&&at, level) in off.iter().zip(our_levels(&unbounded(&bank), &again)) {
        let ((id, key, velocity), left) = (notes[at], level - gain - theirs[at]);
        let name = &bank.presets[at / (KEYS.len() * VELOCITIES.len())].name;
        let difference = differences[at];
        println!(
            "  {id} {name:?}, key {key}, velocity {velocity}: {difference:+.1} dB from {:.1}, \
             {left:+.1} dB without ranges",
            theirs[at]
        );
        unexplained += usize::from(left.abs() > TOLERANCE_DB && !TRACED.contains(&name.as_str()));
    }
    let mean = counted.iter().map(|&at| differences[at].abs()).sum::<f64>() / counted.len() as f64;
    println!(
        "{}: {} presets, {} notes, mean {mean:.2} dB, {} differ, {unexplained} unexplained",
        path.display(),
        bank.presets.len(),
        counted.len(),
        off.len()
    );
    unexplained
}

#[test]
#[ignore = "renders 35 minutes of notes with each player"]
fn every_preset_is_as_loud_as_in_fluidsynth() {
    let Some(_) = data::program("fluidsynth") else { return };
    let banks = [data::timgm6mb(), data::fluid_gm(), data::fluid_gs(), data::fluid_mono_sf3()];
    let banks = banks.into_iter().chain([data::musescore_sf3()]).flatten();
    assert_eq!(banks.map(|bank| compare(&bank)).sum::<usize>(), 0);
}
