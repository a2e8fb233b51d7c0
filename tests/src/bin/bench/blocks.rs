//! The engine alone, as a host calls it: small blocks, deadlines and many voices.

use std::sync::Arc;
use std::time::Instant;

use consort_dsp::bank::{Bank, Sample, SoundSet};
use consort_dsp::{Block, Controls, InlineLoader, Loader, Synth};
use consort_tests::fixtures;

use crate::material::{DENSE_VOICES, dense_bank, dense_notes, melodic_channels};
use crate::table;

const RATE: usize = 48_000;

/// Swaps between two sound sets at every hundredth block.
struct Swapping([Arc<SoundSet>; 2], usize);

impl Loader for Swapping {
    fn poll(&mut self) -> Option<Arc<SoundSet>> {
        self.1 += 1;
        (self.1 % 100 == 1).then(|| self.0[self.1 / 100 % 2].clone())
    }

    fn need_sample(&mut self, _: &Arc<Sample>) {}
}

/// A dry synth that holds this many of the Dense notes, started on different frames.
fn holding(loader: impl Loader + 'static, voices: usize, limit: usize) -> Synth {
    let mut synth = Synth::new(RATE as u32, 1, loader);
    let mut controls = Controls::default();
    (controls.effects, controls.voices) = (false, limit);
    synth.set_controls(&controls);
    melodic_channels().for_each(|channel| synth.midi(0, &[0xC0 | channel, channel]));
    let (mut left, mut right) = (vec![0.0; 4096], vec![0.0; 4096]);
    let mut buses = [[&mut left[..], &mut right[..]]];
    let mut block = synth.block(&mut buses);
    for (index, (channel, key)) in dense_notes().cycle().take(voices).enumerate() {
        block.at(index * 2400 / voices).midi(0, &[0x90 | channel, key, 20]);
    }
    drop(block);
    synth
}

/// The seconds that each of `count` blocks takes. `events` gets the block and its number.
fn time(
    synth: &mut Synth,
    frames: usize,
    count: usize,
    mut events: impl FnMut(&mut Block, usize),
) -> Vec<f64> {
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    let one = |number| {
        let start = Instant::now();
        events(&mut synth.block(&mut [[&mut left, &mut right]]), number);
        start.elapsed().as_secs_f64()
    };
    (0..count).map(one).collect()
}

fn best_of_three(mut run: impl FnMut() -> Vec<f64>) -> f64 {
    (0..3).map(|_| run().iter().sum()).fold(f64::MAX, f64::min)
}

pub fn run(_: &crate::Bench) {
    let bank: Bank = fixtures::bank(dense_bank()).bank;
    for region in bank.presets.iter().flat_map(|preset| &preset.regions) {
        region.sample.load().expect("the sample is readable");
    }
    let held = |voices, limit| holding(InlineLoader::new(SoundSet::from(&bank)), voices, limit);
    let cost = |voices: usize, frames: usize| {
        let count = 240 * 5 * RATE / voices / frames;
        let mut synth = held(voices, 8192);
        best_of_three(|| time(&mut synth, frames, count, |_, _| ())) * 1e9
            / (voices * count * frames) as f64
    };

    table("Block size, on Dense", &["Frames", "ns per voice-frame", "Speed against 512 frames"]);
    let costs = [512, 128, 64, 32].map(|frames| (frames, cost(DENSE_VOICES, frames)));
    for (frames, cost) in costs {
        println!("| {frames} | {cost:.2} | {:.0}% |", 100.0 * costs[0].1 / cost);
    }

    table("Share of the deadline of a 64-frame block", &["Load", "Median", "99.9th percentile"]);
    let deadline = |name: &str, mut synth: Synth, events: &dyn Fn(&mut Block, usize)| {
        let mut times = time(&mut synth, 64, 20_000, events);
        times.sort_by(f64::total_cmp);
        let share = |rank: usize| 100.0 * times[rank] * RATE as f64 / 64.0;
        println!("| {name} | {:.1}% | {:.1}% |", share(10_000), share(19_980));
    };
    deadline("Dense", held(DENSE_VOICES, 512), &|_, _| ());
    deadline(
        "Dense and a 200-note chord every 100 blocks",
        held(DENSE_VOICES, 512),
        &|block, number| {
            let status = match number % 100 {
                0 => 0x90,
                50 => 0x80,
                _ => return,
            };
            dense_notes()
                .take(200)
                .for_each(|(channel, key)| block.at(13).midi(0, &[status | channel, key, 20]));
        },
    );
    deadline("Dense and a controller at every frame", held(DENSE_VOICES, 512), &|block, number| {
        for (frame, channel) in (0..64).zip(melodic_channels().cycle()) {
            block
                .at(frame)
                .midi(0, &[0xB0 | channel, [11, 74][frame % 2], ((number + frame) % 128) as u8]);
        }
    });
    let swapping = Swapping([(); 2].map(|()| Arc::new(SoundSet::from(&bank))), 0);
    deadline(
        "Dense and a bank swap every 100 blocks",
        holding(swapping, DENSE_VOICES, 512),
        &|_, _| (),
    );

    table(
        "Voices, in 512-frame blocks",
        &["Voices", "ns per voice-frame", "ns for a note that steals, and its note-off"],
    );
    for voices in [80, 800, 8000] {
        // A twentieth of the voices are replaced in each block; only the messages are timed.
        let (mut synth, mut notes, mut spent) = (held(voices, voices), dense_notes().cycle(), 0.0);
        let blocks = 400_000 / voices;
        time(&mut synth, 512, blocks, |block, _| {
            let start = Instant::now();
            for (channel, key) in notes.by_ref().take(voices / 20) {
                block.at(0).midi(0, &[0x90 | channel, key, 20]);
                block.at(0).midi(0, &[0x80 | channel, key + 20, 0]);
            }
            spent += start.elapsed().as_secs_f64();
        });
        println!(
            "| {voices} | {:.2} | {:.0} |",
            cost(voices, 512),
            spent * 1e9 / (blocks * (voices / 20)) as f64
        );
    }
}
