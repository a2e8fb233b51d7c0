//! The song player and the survey.

use consort_dsp::bank::SoundSet;
use consort_dsp::song::{Player, Song, survey};
use consort_dsp::{InlineLoader, Standard, Synth};
use consort_tests::alloc;
use consort_tests::measure::Audio;
use consort_tests::rig::{RATE, Rig};

use crate::banks::{PitchedPresets, id};
use crate::probe::keys;
use crate::script::*;

pub fn song(events: &[(f64, Vec<u8>)]) -> Song {
    let mut song = Song::default();
    events.iter().for_each(|(time, bytes)| song.push(*time, 0, bytes));
    song
}

pub fn play(player: &mut Player, song: &Song, synth: &mut Synth, seconds: f64) -> Audio {
    let mut audio = Audio::from_mono(RATE, vec![0.0; (seconds * f64::from(RATE)) as usize]);
    player.play(song, &mut synth.block(&mut [[&mut audio.left, &mut audio.right]]));
    audio
}

#[test]
fn a_seek_gives_the_sound_that_playing_through_does() {
    let song = song(&[
        (0.0, gs(&hex("40 00 7F 00"))),
        (0.0, hex("B0 00 08")),
        (0.0, hex("C0 04")),
        (0.1, hex("B0 54 30")),
        (0.1, hex("99 3C 7F")),
        (0.1, hex("B9 78 00")),
        (0.1, hex("90 3C 7F")),
        (0.2, hex("80 3C 00")),
        (0.2, hex("B0 0A 20")),
        (0.2, hex("E0 00 50")),
        (0.3, gs(&hex("40 11 49 54"))),
        (0.3, gs(&hex("40 00 04 50"))),
        (0.3, hex("F0 7E 7F 06 01 F7")),
        (0.3, hex("F0 42 00 00 F7")),
        (0.5, hex("90 45 7F")),
        (0.7, hex("B0 07 20")),
        (0.7, hex("C0 00")),
    ]);
    let bank = PitchedPresets::new(&["0:0:0", "8:0:4"]).bank;
    let expected = Rig::new(&bank).song(&song, 0.75, 512).slice(0.5..);
    for played in [0.0, 0.15, 0.8] {
        let (mut rig, mut player) = (Rig::new(&bank), Player::new(RATE));
        play(&mut player, &song, &mut rig.synth, played);
        rig.replies();
        let notices = rig.synth.notices().count();
        alloc::assert_none(|| player.seek(&song, &mut rig.synth, 0.5));
        assert!(rig.replies().is_empty() && rig.synth.notices().count() == notices);
        assert_eq!(player.position(), 0.5);
        // The notes from before the seek fade out.
        assert_eq!(rig.render(0.1).slice(0.04..).onset(), None);
        assert!(play(&mut player, &song, &mut rig.synth, 0.25).difference_db(&expected) < -120.0);
        assert!(player.is_finished(&song));
    }
}

#[test]
fn a_seek_to_any_number_is_safe() {
    let song = song(&[(0.0, hex("90 45 7F")), (1.0, hex("80 45 00"))]);
    for (seconds, sounds) in [(-1.0, true), (f64::NAN, true), (0.5, false), (f64::INFINITY, false)]
    {
        let (mut rig, mut player) = (Rig::sine(), Player::new(RATE));
        player.seek(&song, &mut rig.synth, seconds);
        assert_eq!(play(&mut player, &song, &mut rig.synth, 0.1).onset().is_some(), sounds);
    }
}

#[test]
fn active_sensing_in_a_song_cuts_no_note() {
    let song = song(&[(0.0, hex("FE")), (0.0, hex("90 45 7F"))]);
    assert_eq!(keys(&Rig::sine().song(&song, 0.7, 512)), [69]);
}

#[test]
fn each_port_has_its_own_parts_and_resets() {
    let bank = consort_tests::rig::bank([(id("0:0:0"), vec![crate::probe::A440.clone()])]);
    let mut song = song(&[(0.0, hex("F0 7F 7F 04 04 00 42 F7")), (0.0, hex("90 3C 7F"))]);
    for bytes in [
        gs(&hex("40 00 7F 00")),
        gs(&hex("40 11 16 4C")),
        hex("90 3C 7F"),
        hex("90 43 7F"),
        hex("80 3C 00"),
    ] {
        song.push(0.0, 1, &bytes);
    }
    let mut synth = Synth::new(RATE, song.ports(), InlineLoader::new(SoundSet::from(&bank)));
    let mut controls = consort_dsp::Controls::default();
    controls.effects = false;
    synth.set_controls(&controls);
    assert_eq!(keys(&play(&mut Player::new(RATE), &song, &mut synth, 0.25)), [62, 81]);
}

#[test]
fn a_survey_lists_the_presets_that_play_notes() {
    let messages = [
        xg(&hex("00 00 7E 00")),
        hex("C0 05"),
        hex("C0 06"),
        hex("90 3C 7F"),
        hex("90 3C 00"),
        hex("B0 00 7F"),
        hex("C0 08"),
        xg(&hex("08 02 04 00")),
        hex("90 3C 7F"),
        hex("C5 01"),
    ];
    let mut song = song(&messages.map(|bytes| (0.0, bytes)));
    song.push(1.0, 1, &hex("99 3C 7F"));
    let found = survey(&song);
    let parts: Vec<_> = found.parts.into_iter().map(|it| (it.part, it.notes, it.presets)).collect();
    let expected = [
        (0, 2, vec![id("0:0:6"), id("kit 127:0:8")]),
        (2, 1, vec![id("0:0:0")]),
        (25, 1, vec![id("kit 0:0:0")]),
    ];
    assert_eq!((found.standard, &parts[..]), (Standard::Xg, &expected[..]));
    assert_eq!(survey(&Song::default()).standard, Standard::Gm);
}
