//! The small songs of the shared data that show how GS and XG modules behave.

use consort_dsp::{InlineLoader, Synth};
use consort_tests::data;
use consort_tests::measure::{Audio, assert_near, assert_pitch, cents};
use consort_tests::rig::{RATE, Rig};

use crate::probe::{frequency, swing};
use crate::songs::{read_bank, read_song};

/// A case on its own bank or else on the sines, from the start of its last note.
fn render(name: &str, effects: bool) -> Option<Audio> {
    let folder = data::shared("cases")?;
    let own = folder.join(format!("{name}.sf2"));
    let bank = read_bank(&if own.exists() { own } else { folder.join("sines.sf2") });
    let song = read_song(&folder.join(format!("{name}.mid")));
    let mut rig = Rig::new(&bank);
    rig.synth =
        Synth::new(RATE, song.ports(), InlineLoader::new(consort_dsp::bank::SoundSet::from(&bank)));
    rig.controls(|controls| controls.effects = effects);
    let notes = song.events().filter(|event| matches!(event.bytes, [0x90..=0x9F, _, 1..=127]));
    let start = notes.last()?.time;
    Some(rig.song(&song, start + 2.5, 4096).slice(start..))
}

#[test]
fn the_right_preset_plays() {
    for (name, hz) in [
        ("xg-variation", 600.0),
        ("xg-kit", 800.0),
        ("xg-kit-on-gs-bank", 1000.0),
        ("xg-drums-without-reset", 1000.0),
        ("gs-user-kit", 800.0),
    ] {
        let Some(audio) = render(name, false) else { return };
        assert_pitch(&audio.slice(0.05..0.4), hz);
    }
    let Some(audio) = render("xg-part-17", false) else { return };
    assert!([440.0, 1000.0].iter().all(|&hz| audio.slice(0.05..0.4).tone_db(hz) > -40.0));
}

#[test]
fn slides_and_attacks_take_their_time() {
    let Some(audio) = render("portamento-0", false) else { return };
    assert_near(cents(frequency(&audio.slice(0.002..0.012)), 880.0), 0.0, 5.0);
    let Some(audio) = render("portamento-8", false) else { return };
    assert_near(cents(frequency(&audio.slice(0.0125..0.0225)), 440.0), 600.0, 50.0);
    assert_near(cents(frequency(&audio.slice(0.037..0.047)), 880.0), 0.0, 5.0);
    let Some(audio) = render("attack-96", false) else { return };
    let frames = audio.onset_above(audio.peak_db() - 0.1).unwrap();
    assert_near(frames as f64 / f64::from(RATE), 1.5, 0.5);
}

#[test]
fn there_is_no_vibrato() {
    for name in ["vibrato-on-the-first-lfo", "pressure-after-gs-reset"] {
        let Some(audio) = render(name, false) else { return };
        let curve: Vec<_> =
            audio.slice(0.05..0.45).windows(0.02).map(|it| frequency(&it)).collect();
        assert!(swing(&curve) < 1.0, "{name}");
    }
}

#[test]
fn the_cymbal_rings_and_the_kick_is_dry() {
    let Some(audio) = render("short-drum-note", false) else { return };
    assert_near(audio.slice(0.1..0.3).rms_db() - audio.slice(1.1..1.3).rms_db(), 12.0, 1.0);
    let (Some(wet), Some(dry)) = (render("kick-is-dry", true), render("kick-is-dry", false)) else {
        return;
    };
    assert!(dry.onset().is_some() && wet.difference_db(&dry) < -120.0);
}

#[test]
fn the_effects_that_songs_ask_for_play() {
    let Some(audio) = render("gs-equaliser", true) else { return };
    assert_near(audio.slice(0.7..0.9).rms_db() - audio.slice(0.2..0.4).rms_db(), 11.0, 0.3);
    let Some(audio) = render("xg-dry-level", false) else { return };
    assert_near(audio.slice(0.7..0.9).rms_db(), audio.slice(0.2..0.4).rms_db(), 0.01);
    let Some(audio) = render("xg-system-delay", true) else { return };
    assert!(audio.slice(0.5..0.55).rms_db() > audio.slice(0.0..0.05).rms_db() - 6.0);
    assert!(audio.slice(0.28..0.32).rms_db() < audio.slice(0.0..0.05).rms_db() - 40.0);
    let Some(audio) = render("gs-overdrive", true) else { return };
    let audio = audio.slice(0.1..0.5);
    assert!(audio.tone_db(1320.0) > audio.tone_db(440.0) - 20.0);
}
