//! Public test songs, against what their texts say must be heard.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use consort_dsp::bank::Destination::{Cutoff, Pitch, Resonance, VibLfoRate};
use consort_dsp::bank::{Bank, PresetId, Region, Route, SoundSet};
use consort_dsp::song::Song;
use consort_dsp::{InlineLoader, Standard, Status};
use consort_tests::data;
use consort_tests::measure::{Audio, assert_near, cents, key_hz};
use consort_tests::rig::{self, RATE, Rig};

use crate::banks::{PitchedPresets, id};
use crate::probe::*;
use crate::script::Script;

pub fn read_song(path: &Path) -> Song {
    consort_formats::read_song(File::open(path).unwrap()).unwrap().song
}

pub fn read_bank(path: &Path) -> Bank {
    consort_formats::read_bank(File::open(path).unwrap()).unwrap().bank
}

fn song(name: &str) -> Option<Song> {
    Some(read_song(&data::shared(format!("test-midi-files/test-{name}.mid"))?))
}

fn render(rig: &mut Rig, song: &Song) -> Audio {
    rig.song(song, song.length() + 0.1, 4096)
}

/// The audio of each note, from 100 to 400 ms.
fn notes(song: &Song, audio: &Audio) -> Vec<Audio> {
    let struck = song.events().filter(|event| matches!(event.bytes, [0x90..=0x9F, _, 1..=127]));
    struck.map(|event| audio.slice(event.time + 0.1..event.time + 0.4)).collect()
}

#[test]
fn tuning_songs_play_their_scales() {
    let major = vec![60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];
    let chromatic = |detune: f64| {
        (60..=72).map(move |key| f64::from(key) + if key % 2 == 0 { detune } else { -detune })
    };
    for (name, keys) in [
        ("rpn-00-01-fine-tuning", (128..=152).map(|half| f64::from(half) / 2.0).collect()),
        ("rpn-00-02-coarse-tuning", major.clone()),
        ("sysex-7f-04-03-master-fine-tuning", vec![59.0, 59.5, 60.0, 60.5, 61.0]),
        ("sysex-7f-04-04-master-coarse-tuning", major.clone()),
        (
            "sysex-7x-08-0x-scale-tuning",
            [0.0, 0.62, 0.62, 0.62, 0.62].into_iter().flat_map(chromatic).collect(),
        ),
        ("sysex-gs-40-1x-4x-scale-tuning", vec![60.63, 59.36, 60.63]),
        ("illegal-message-all", major),
    ] {
        let Some(song) = song(name) else { return };
        let notes = notes(&song, &render(&mut Rig::sine(), &song));
        assert_eq!(notes.len(), keys.len(), "{name}");
        for (note, key) in notes.iter().zip(keys) {
            assert!(cents(frequency(note), key_hz(key)).abs() < 0.5, "{name} at key {key}");
        }
    }
}

#[test]
fn the_bend_song_reaches_each_range() {
    let Some(song) = song("rpn-00-00-pitch-bend-range") else { return };
    let audio = render(&mut Rig::region(rig::sine(1760)), &song);
    // The song calls a low byte of 64 half a semitone, but that byte counts cents.
    for (start, range) in
        [(0.0, 200.0), (6.0, 64.0), (12.0, 1200.0), (18.0, 2400.0), (24.0, 3600.0)]
    {
        for (time, sign) in [(1.6, -1.0), (3.9, 1.0)] {
            let pitch = frequency(&audio.slice(start + time - 0.05..start + time + 0.05));
            assert_near(cents(pitch, key_hz(84)), sign * range, 1.0);
        }
    }
}

#[test]
fn the_modulation_song_reaches_each_depth() {
    let Some(song) = song("rpn-00-05-modulation-depth-range") else { return };
    let slow = [(Pitch, 900.0), (VibLfoRate, -2400.0)];
    let audio = render(&mut Rig::region(with(&rig::sine(4000), &slow)), &song);
    for (start, depth) in [(0.0, 50.0), (3.5, 25.0), (7.0, 200.0), (10.5, 1200.0), (14.0, 2400.0)] {
        let curve: Vec<_> =
            audio.slice(start + 0.1..start + 2.9).windows(0.004).map(|it| frequency(&it)).collect();
        assert_near(swing(&curve) / 2.0 / depth, 1.0, 0.05);
    }
}

#[test]
fn the_pedal_and_portamento_songs() {
    let Some(damper) = song("control-40-damper") else { return };
    let audio = render(&mut Rig::sine(), &damper);
    assert_eq!(keys(&audio.slice(..1.9)), [72]);
    assert_eq!(keys(&audio.slice(..7.4)), [60, 64, 67, 72]);
    assert_eq!(audio.slice(7.6..).onset(), None);

    let Some(portamento) = song("control-41-portamento") else { return };
    let audio = render(&mut Rig::sine(), &portamento);
    // With the time at 0, the first note is at its pitch at once.
    assert_near(cents(frequency(&audio.slice(0.015..0.035)), key_hz(60)), 0.0, 1.0);
    assert_near(cents(frequency(&audio.slice(4.515..4.535)), key_hz(60)), 0.0, 1.0);
    assert_eq!(keys(&audio.slice(..6.4)), [60, 64, 67, 72]);

    let Some(control) = song("control-54-portamento-control") else { return };
    let audio = render(&mut Rig::sine(), &control);
    // An octave takes 570 ms.
    for (time, key) in [(0.19, 52), (0.38, 56), (1.5, 60)] {
        assert_near(
            cents(frequency(&audio.slice(time - 0.02..time + 0.02)), key_hz(key)),
            0.0,
            15.0,
        );
    }
}

#[test]
fn the_velocity_song_follows_the_curve() {
    let Some(song) = song("note-on-velocity") else { return };
    let notes = notes(&song, &render(&mut Rig::sine(), &song));
    for (note, velocity) in notes.iter().zip([1.0f64, 16.0, 32.0, 48.0, 64.0, 80.0, 96.0, 112.0]) {
        assert_near(note.rms_db() - notes[8].rms_db(), 40.0 * (velocity / 127.0).log10(), 0.1);
    }
}

#[test]
fn songs_of_one_message_leave_their_mode() {
    for (name, standard, heard, replies) in [
        ("control-7c-omni-mode-off", Standard::Gs, &[60, 72][..], 0),
        ("control-7d-omni-mode-on", Standard::Gs, &[60, 72], 0),
        ("control-7e-mono-mode-on", Standard::Gs, &[72], 0),
        ("control-7f-poly-mode-on", Standard::Gs, &[60, 72], 0),
        ("sysex-7e-06-01-id-request", Standard::Gs, &[60, 72], 1),
        ("sysex-7e-09-01-gm1-enable", Standard::Gm, &[60, 72], 0),
        ("sysex-7e-09-02-gm-disable", Standard::Gs, &[60, 72], 0),
        ("sysex-7e-09-03-gm2-enable", Standard::Gm2, &[60, 72], 0),
    ] {
        let Some(song) = song(name) else { return };
        let (mut rig, mut status) = (Rig::sine(), Status::default());
        assert_eq!(render(&mut rig, &song).onset(), None);
        rig.synth.status(&mut status);
        assert_eq!(
            (status.standard, rig.replies().len(), rig.synth.notices().count()),
            (standard, replies, 0)
        );
        assert_eq!(keys(&rig.run("on 60, on 72, wait 250")), heard, "{name}");
    }
}

#[test]
fn two_songs_swap_drums_and_melody() {
    let module = PitchedPresets::new(&["0:0:0", "kit 0:0:0"]);
    for name in ["control-00-20-bank-select", "sysex-gs-40-1x-15-drum-part-change"] {
        let Some(song) = song(name) else { return };
        let notes = notes(&song, &render(&mut Rig::new(&module.bank), &song));
        let heard: Vec<_> = notes.iter().filter_map(|note| module.identify(note)).collect();
        assert_eq!(heard, [[id("kit 0:0:0"); 4], [id("0:0:0"); 4]].concat(), "{name}");
    }
}

/// The preset that a line of a sound walk names, as in `(7) 2/8/0: Name` or `007 Piano: Name`.
fn named(line: &str) -> Option<PresetId> {
    let address = line.split_once(':')?.0.rsplit(')').next()?;
    let numbers: Vec<u8> = address.split([' ', '/']).filter_map(|word| word.parse().ok()).collect();
    let (program, msb, lsb) = match numbers[..] {
        [program] => (program, 0, 0),
        [program, msb, lsb] => (program, msb, lsb),
        _ => return None,
    };
    Some(PresetId {
        drum: matches!(msb, 120 | 126 | 127),
        bank: u16::from(msb) * 128 + u16::from(lsb),
        program,
    })
}

/// What sounds at the first note of each of a walk's chords. The time between them is left out.
fn walk(song: &Song, module: &PitchedPresets) -> Vec<Option<PresetId>> {
    let mut rig = Rig::new(&module.bank);
    let mut heard = Vec::new();
    for event in song.events() {
        match event.bytes {
            [0x90, 60, 1..=127] => heard.push(module.playing(&mut rig)),
            [0x80 | 0x90, ..] => {}
            bytes => _ = rig.send(bytes),
        }
    }
    heard
}

#[test]
fn sound_walks_play_each_named_sound_or_its_capital_tone() {
    let general = PitchedPresets::of(
        (0..128).map(|program| PresetId::melodic(0, program)).chain([PresetId::kit(0)]),
    );
    for (name, count) in [
        ("gm", 128),
        ("gm2", 265),
        ("microsoft-gs-wavetable-synth", 226),
        ("gs", 1261),
        ("xg", 1140),
    ] {
        let Some(song) = song(&format!("all-{name}-sounds")) else { return };
        let ids: Vec<_> = song.texts.iter().filter_map(|text| named(&text.text)).collect();
        assert_eq!(ids.len(), count, "{name}");
        assert!(
            walk(&song, &PitchedPresets::of(ids.clone()))
                .into_iter()
                .eq(ids.iter().copied().map(Some)),
            "{name}"
        );
        for (id, heard) in ids.into_iter().zip(walk(&song, &general)) {
            match (id.drum, id.msb()) {
                (true, _) => assert_eq!(heard, Some(PresetId::kit(0))),
                (_, 64) => assert!(heard.is_none_or(|heard| heard.program >= 120), "{id}"),
                _ => assert_eq!(heard, Some(PresetId::melodic(0, id.program))),
            }
        }
    }
}

#[test]
fn the_percussion_walk_plays_each_key_of_the_kit() {
    let Some(song) = song("all-gm-percussion") else { return };
    let mut rig = Rig::at_rate(&rig::bank([(PresetId::kit(0), vec![A440.clone()])]), 8000);
    let notes = notes(&song, &render(&mut rig, &song));
    assert_eq!(notes.len(), 3 * 61);
    for (note, key) in notes.iter().zip((27..=87).flat_map(|key| [key; 3])) {
        assert_near(cents(frequency(note), key_hz(key)), 0.0, 1.0);
    }
}

#[test]
fn every_standard_finds_the_dog() {
    let (Some(gm), Some(gs)) = (data::fluid_gm(), data::fluid_gs()) else { return };
    let (gm, gs) = (read_bank(&gm), read_bank(&gs));
    let sounds = Arc::new(SoundSet::new([gm.sounds(0), gs.sounds(0)]));
    let rig = || Rig::with_loader(InlineLoader::new(sounds.clone()), RATE);
    for (name, dog, key) in [
        ("gs-doggy-01-00-7b", "1:0:123", 60),
        ("gm2-doggy-79-01-7b", "1:0:123", 60),
        ("xg-doggy-40-00-30", "1:0:123", 60),
        ("gm2-doggy-78-00-38-4c", "kit 0:0:56", 76),
        ("xg-doggy-7e-00-00-54", "kit 0:0:56", 76),
    ] {
        let Some(song) = song(name) else { return };
        let regions = &sounds.for_key(id(dog), key).unwrap().preset.regions;
        let mut played = regions.iter().filter(|region| region.keys.contains(key));
        assert!(played.all(|region| region.sample.name().to_lowercase().contains("dog")));
        let mut chosen = rig();
        chosen.synth.select(0, id(dog));
        let bark = chosen.note_on(key, 127).render(0.4);
        assert!(
            bark.peak_db() > -40.0 && rig().song(&song, 0.4, 512).difference_db(&bark) < -120.0,
            "{name}"
        );
    }
}

#[test]
fn the_awe32_filter_test_gives_100_910_and_8000_hz() {
    let Some(folder) = data::shared("soundfont-spec-test") else { return };
    let (song, bank) = (
        read_song(&folder.join("filter_NRPN_test.mid")),
        read_bank(&folder.join("filter_NRPN_test.sf2")),
    );
    let filtered = Rig::new(&bank).song(&song, 46.0, 4096);
    let open = with(&bank.presets[0].regions[0], &[(Cutoff, 13_500.0), (Resonance, 0.0)]);
    let mut open = Rig::region(Region { routes: Route::standard(), ..open });
    let open = open.controls(|controls| controls.receive_nrpn = false).song(&song, 46.0, 4096);
    // The NRPN steps through its range, and after Reset All Controllers a route of the bank does.
    for start in [12.25, 29.25] {
        for (step, hz) in [(0.0, 100.0), (5.0, 910.0), (10.0, 8000.0)] {
            let time = start + 1.5 * step + 0.1..start + 1.5 * step + 1.4;
            let [filtered, open] =
                [&filtered, &open].map(|audio| audio.slice(time.clone()).spectrum());
            // The bank's filter has 24 dB of resonance, so the cutoff is where it gains most.
            let gain = |hz: f64| {
                filtered.band_db(hz * 0.98..hz * 1.02) - open.band_db(hz * 0.98..hz * 1.02)
            };
            let steps = (0..2600).map(|step| 70.0 * 1.002f64.powi(step));
            let top = steps.clone().map(gain).fold(f64::MIN, f64::max);
            let peak: Vec<_> = steps.filter(|&hz| gain(hz) > top - 6.0).collect();
            let cutoff = (peak[0] * peak[peak.len() - 1]).sqrt();
            println!("from {start} s: {cutoff:.0} Hz for {hz}");
            assert_near(cents(cutoff, hz), 0.0, 30.0);
        }
    }
}
