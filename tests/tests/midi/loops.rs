//! The player's loop, tempo and key.

use consort_dsp::bank::Destination::VolRelease;
use consort_dsp::song::{Checkpoints, Loop, Player, Song};
use consort_tests::alloc;
use consort_tests::measure::{Audio, assert_pitch, key_hz};
use consort_tests::rig::{RATE, Rig};

use crate::banks::{PitchedPresets, id};
use crate::player::{play, song};
use crate::probe::{A440, keys, with};
use crate::script::*;

fn looping(start: f64, end: f64, plays: Option<u32>) -> Player {
    let mut player = Player::new(RATE);
    player.set_loop(Some(Loop { start, end, plays }));
    player
}

/// In blocks that the seam does not fall between, and without touching the heap.
fn in_blocks(mut player: Player, song: &Song, rig: &mut Rig, seconds: f64) -> Audio {
    let checkpoints = Checkpoints::new(song, rig.synth.receive_settings(), || false);
    let mut audio = Audio::from_mono(RATE, vec![0.0; (seconds * f64::from(RATE)).round() as usize]);
    alloc::assert_none(|| {
        for (left, right) in audio.left.chunks_mut(509).zip(audio.right.chunks_mut(509)) {
            let frames = 0..left.len();
            let mut buses = [[left, right]];
            player.play_with(song, checkpoints.as_ref(), &mut rig.synth.block(&mut buses), frames);
        }
    });
    audio
}

#[test]
fn a_loop_sounds_as_the_song_written_out_does_with_its_tails_and_effects() {
    let pass = |at: f64| {
        let events = [(0.0, "90 45 7F"), (0.1, "80 45 00"), (0.2, "90 4C 7F"), (0.3, "80 4C 00")];
        events.map(|(time, bytes)| (at + time, hex(bytes)))
    };
    // The reverb, the delay, and a delay as the part's insertion effect.
    let sysex = ["40 00 7F 00", "40 03 00 01 50", "40 41 22 01"].map(|it| (0.0, gs(&hex(it))));
    let mut intro = sysex.to_vec();
    intro.extend(["B0 5B 7F", "B1 5E 7F"].map(|bytes| (0.0, hex(bytes))));
    // So many that the loop's start is restored from a checkpoint.
    intro.extend((0..5000).map(|_| (0.0, hex("B2 0B 7F"))));
    intro.push((0.1, hex("91 30 7F")));
    let written = |passes: u8| {
        let mut events = [&intro[..], &[(0.15, hex("81 30 00"))]].concat();
        events.extend((0..passes).flat_map(|n| pass(0.2 + 0.3 * f64::from(n))));
        events.push((0.3 + 0.3 * f64::from(passes), hex("90 51 7F")));
        song(&events)
    };
    let rig = || {
        let mut rig = Rig::region(with(&A440, &[(VolRelease, 0.0)]));
        rig.controls(|controls| controls.effects = true);
        rig
    };
    let expected = rig().song(&written(3), 1.5, 509);
    let looped = in_blocks(looping(0.2, 0.5, Some(3)), &written(1), &mut rig(), 1.5);
    assert!(expected.slice(0.51..0.55).tone_db(key_hz(76)) > -40.0, "a tail crosses the seam");
    assert!(looped.difference_db(&expected) < -100.0, "{}", looped.difference_db(&expected));
}

#[test]
fn the_reset_at_the_start_of_a_song_that_loops_whole_cuts_no_tail() {
    let mut song = song(&[(0.0, gs(&hex("40 00 7F 00"))), (0.2, hex("90 45 7F"))]);
    song.extend_to(0.3);
    let rig = || Rig::region(with(&A440, &[(VolRelease, 0.0)]));
    let looped = in_blocks(looping(0.0, 0.3, None), &song, &mut rig(), 0.5);
    song.push(0.3, 0, &hex("80 45 00"));
    assert!(looped.difference_db(&rig().song(&song, 0.5, 509)) < -100.0);
}

#[test]
fn programs_and_controllers_return_to_what_they_were_at_the_start_of_the_loop() {
    let mut events = vec![(0.0, hex("C0 01")), (0.05, hex("B0 07 50")), (0.1, hex("90 3C 7F"))];
    events.push((0.2, hex("80 3C 00")));
    let changes = ["C0 02", "B0 07 20", "B0 0A 00", "E0 00 60", "B0 40 7F"].map(hex);
    events.extend(changes.into_iter().chain([gs(&hex("40 00 04 30"))]).map(|it| (0.3, it)));
    let presets = PitchedPresets::new(&["0:0:0", "0:0:1", "0:0:2"]);
    let mut rig = Rig::new(&presets.bank);
    let audio = in_blocks(looping(0.05, 0.45, None), &song(&events), &mut rig, 1.2);
    assert_eq!(presets.identify(&audio.slice(0.9..1.0)), Some(id("0:0:1")));
    assert!(audio.slice(0.9..1.2).difference_db(&audio.slice(0.1..0.4)) < -80.0);
}

#[test]
fn a_thousand_passes_do_not_drift_by_a_frame() {
    let song = song(&[(0.2, hex("90 45 7F")), (0.21, hex("B0 78 00"))]);
    let (mut rig, mut player) = (Rig::sine(), looping(0.15, 0.25, None));
    let first = play(&mut player, &song, &mut rig.synth, 0.25).slice(0.15..).onset();
    play(&mut player, &song, &mut rig.synth, 100.0);
    assert!(first.is_some());
    assert_eq!(play(&mut player, &song, &mut rig.synth, 0.1).onset(), first);
}

#[test]
fn the_tempo_moves_notes_in_time_and_not_in_pitch() {
    let song = song(&[(0.3, hex("90 45 7F"))]);
    let plain = Rig::sine().song(&song, 0.4, 512).onset().unwrap();
    for (speed, frames_later) in [(0.5, 14_400), (1.5, -4800)] {
        let mut player = Player::new(RATE);
        player.set_speed(speed);
        let audio = play(&mut player, &song, &mut Rig::sine().synth, 0.8);
        assert_eq!(audio.onset(), plain.checked_add_signed(frames_later));
        assert_pitch(&audio.slice(0.65..), 440.0);
    }
}

#[test]
fn a_change_of_tempo_at_the_seam_keeps_the_loop() {
    let song = song(&[(0.0, hex("90 45 7F")), (0.05, hex("B0 78 00"))]);
    // The end is rounded up to a whole frame.
    let (mut rig, mut player) = (Rig::sine(), looping(0.0, 0.2 - 0.4 / f64::from(RATE), None));
    play(&mut player, &song, &mut rig.synth, 0.2);
    player.set_speed(0.5);
    assert_pitch(&play(&mut player, &song, &mut rig.synth, 0.09), 440.0);
}

#[test]
fn the_key_shifts_all_but_drums_and_leaves_no_note_hanging() {
    let events = ["90 3C 7F", "99 30 7F"].map(|bytes| (0.0, hex(bytes)));
    let song = song(&[&events[..], &[(0.3, hex("80 3C 00"))]].concat());
    let (mut rig, mut player) = (Rig::sine(), Player::new(RATE));
    player.set_transposition(5);
    assert_eq!(keys(&play(&mut player, &song, &mut rig.synth, 0.25)), [48, 65]);
    player.set_transposition(-3);
    assert_eq!(keys(&play(&mut player, &song, &mut rig.synth, 0.5).slice(0.2..)), [48]);
}
