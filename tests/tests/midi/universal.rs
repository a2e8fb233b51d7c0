//! Universal SysEx and the MIDI Tuning Standard.

use consort_dsp::{Standard, Status};
use consort_tests::measure::assert_near;
use consort_tests::rig::Rig;

use crate::probe::*;
use crate::script::*;
use crate::wet;

#[test]
fn each_reset_ends_notes_restores_the_defaults_and_sets_the_standard() {
    let edits =
        "cc 7 30, cc 10 0, rpn 2 70, cc 74 0, gs 40 00 04 20, gs 40 11 16 45, gs 40 01 30 06";
    let fresh = Rig::sine().run("on 69, wait 100");
    for (reset, standard) in [
        (GM_ON, Standard::Gm),
        (GM2_ON, Standard::Gm2),
        (GS_RESET, Standard::Gs),
        (XG_ON, Standard::Xg),
        ("sysex 7E 7F 09 02", Standard::Gs),
        ("sysex 7E 7F 09 00", Standard::Gs),
        ("gs 40 00 7F 7F", Standard::Gs),
        ("gs 00 00 7F 00", Standard::Gs),
        ("gs 00 00 7F 01", Standard::Gs),
        ("xg 00 00 7F 00", Standard::Xg),
    ] {
        let (mut rig, mut status) = (Rig::sine(), Status::default());
        rig.run(&format!("{GM2_ON}, {edits}, cc 64 127, on 60, wait 50, {reset}, wait 50"));
        assert!(rig.run("on 69, wait 100").difference_db(&fresh) < -120.0, "{reset}");
        rig.synth.status(&mut status);
        assert_eq!(status.standard, standard, "{reset}");
    }
}

#[test]
fn device_control_sets_volume_balance_and_tuning() {
    LEVEL.check(&[
        ("sysex 7F 7F 04 01 7F 7F", 0.0),
        ("sysex 7F 7F 04 01 00 40", HALF),
        ("sysex 7F 7F 04 01 40 04", 40.0 * (4.5f64 / 127.0).log10()),
        ("sysex 7F 7F 04 01 00 00", SILENT),
    ]);
    PAN.check(&[("sysex 7F 7F 04 02 00 20", -6.02), ("sysex 7F 7F 04 02 7F 7F", 60.0)]);
    PITCH.check(&[
        ("sysex 7F 7F 04 03 00 60", 50.0),
        ("sysex 7F 7F 04 03 52 40", 1.0),
        ("sysex 7F 7F 04 04 00 3D", -300.0),
    ]);
    PITCH.on_drums().check(&[("sysex 7F 7F 04 03 00 60, sysex 7F 7F 04 04 00 3D", 0.0)]);
}

#[test]
fn gm2_reverb_types_and_times() {
    let reverb =
        |parameter, value| format!("sysex 7F 7F 04 05 01 01 01 01 01 {parameter:02X} {value:02X}");
    for (kind, seconds) in [(0, 1.1), (1, 1.3), (2, 1.5), (3, 1.8), (4, 1.8), (8, 1.3)] {
        wet::assert_reverb_time(&reverb(0u8, kind), seconds);
    }
    wet::assert_reverb_time(&reverb(1, 40u8), 1.0);
    wet::assert_reverb_time(&reverb(1, 84), 3.0);
    let plate = format!("gs 40 01 30 05, {}", reverb(1, 50));
    wet::assert_same(wet::REVERB, &reverb(0, 8), &plate);
}

#[test]
fn gm2_chorus_types_and_parameters() {
    let chorus = |pairs: &str| format!("sysex 7F 7F 04 05 01 01 01 01 02 {pairs}");
    for kind in 0..=5 {
        wet::assert_same(
            wet::CHORUS,
            &chorus(&format!("00 0{kind}")),
            &format!("gs 40 01 38 0{kind}"),
        );
    }
    let (rate, depth) = wet::sweep(&chorus("01 20 02 0F"));
    assert_near(rate, 32.0 * 0.122, 0.02);
    assert_near(depth, 16.0 / 3200.0, 1e-4);
    assert_near(wet::chorus_feedback(&chorus("03 40")), 64.0 * 0.00763, 0.01);
    wet::assert_same(wet::CHORUS, &chorus("04 7F"), "gs 40 01 3F 7F");
}

#[test]
fn controller_destinations() {
    for (source, moved) in
        [("01 00", "raw D0 7F"), ("02 00", "raw A0 45 7F"), ("03 00 14", "cc 20 127")]
    {
        // The bank's own vibrato from pressure is undone.
        let calm = if source == "01 00" { "generator 6 -25, " } else { "" };
        let row = |pair| format!("{calm}sysex 7F 7F 09 {source} {pair}, {moved}");
        PITCH.check(&[
            (&row("00 43"), 300.0),
            (&format!("{}, {}", row("00 43"), row("02 40")), 0.0),
        ]);
        CUTOFF.check(&[(&row("01 48"), 1200.0)]);
        LEVEL.check(&[(&row("02 20"), -6.02)]);
        VIBRATO.check(&[(&row("03 10"), 75.6)]);
        WAH.check(&[(&row("04 20"), 605.0)]);
        TREMOLO.check(&[(&row("05 40"), 12.1)]);
    }
}

#[test]
fn key_based_instrument_control() {
    let row = |pair| format!("sysex 7F 7F 0A 01 09 45 {pair}");
    LEVEL.on_drums().check(&[(&row("07 20"), -12.04), ("sysex 7F 7F 0A 01 09 46 07 20", 0.0)]);
    PAN.on_drums().check(&[(&row("0A 00"), -60.0), (&row("0A 7F"), 60.0)]);
    TONE_RESONANCE.on_drums().check(&[(&row("47 60"), 21.6)]);
    RELEASE.on_drums().check(&[(&row("48 49"), 4.0)]);
    ATTACK.on_drums().check(&[(&row("49 49"), 0.5)]);
    CUTOFF.on_drums().check(&[(&row("4A 54"), 1200.0)]);
    DECAY.on_drums().check(&[(&row("4B 49"), 4.0)]);
    PITCH.on_drums().check(&[(&row("78 54 79 42"), 220.0)]);
    wet::check_levels("channel 10", &[(&row("5B 40"), -5.95)]);
    wet::check_levels("channel 10, cc 91 0, cc 93 64", &[(&row("5D 40"), -5.95)]);
}

#[test]
fn an_identity_request_is_answered_with_the_device_id() {
    let mut rig = Rig::sine();
    rig.controls(|controls| controls.device_id = 5).run("sysex 7E 7F 06 01");
    let replies = rig.replies();
    let [reply] = &replies[..] else { panic!("{replies:?}") };
    assert_eq!(reply[..10], hex("F0 7E 05 06 02 7D 43 6F 00 00"));
    let [major, minor, patch, 0, 0xF7] = reply[10..] else { panic!("{reply:?}") };
    assert_eq!(format!("{major}.{minor}.{patch}"), env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_device_id_picks_the_messages_that_are_heard() {
    for (device, script, expected) in [
        (0x10, "sysex 7F 10 04 04 00 41", 100.0),
        (0x10, "sysex 7F 11 04 04 00 41", 0.0),
        (0x11, "sysex 7F 11 04 04 00 41", 100.0),
        (0x11, "sysex 7F 7F 04 04 00 41", 100.0),
        (0x7F, "sysex 7F 03 04 04 00 41", 100.0),
        (0x11, "gs 40 11 49 54", 0.0),
        (0x11, "sysex 41 11 42 12 40 11 49 54 12", 20.0),
        (0x11, "xg 08 00 4A 54", 0.0),
        (0x11, "sysex 43 11 4C 08 00 4A 54", 20.0),
        (0x10, "raw 7F 10 04 04 00 41", 100.0),
    ] {
        let send =
            |rig: &mut Rig| _ = rig.controls(|controls| controls.device_id = device).run(script);
        PITCH.check_action(script, send, expected);
    }
}

const NAME: &str = "20 20 20 20 20 20 20 20 20 20 20 20 20 20 20 20";

/// Twelve notes of which A has `value`.
fn octave(plain: &str, value: &str) -> String {
    format!("{}{value} {plain} {plain}", format!("{plain} ").repeat(9))
}

#[test]
fn tuning_dumps_tune_new_notes() {
    let sharp: String = (0..128).map(|key| format!("{key:02X} 20 00 ")).collect();
    let unchanged = "7F 7F 7F ".repeat(128);
    PITCH.new_notes_only().check(&[
        (&format!("sysex 7E 7F 08 01 00 {NAME} {sharp} 00"), 25.0),
        (&format!("sysex 7E 7F 08 01 00 {NAME} {unchanged} 00"), 0.0),
        (&format!("sysex 7E 7F 08 04 03 07 {NAME} {sharp} 00"), 0.0),
        (&format!("sysex 7E 7F 08 04 03 07 {NAME} {sharp} 00, rpn 4 3, rpn 3 7"), 25.0),
        (&format!("sysex 7E 7F 08 05 00 00 {NAME} {} 00", octave("40", "36")), -10.0),
        (&format!("sysex 7E 7F 08 06 00 00 {NAME} {} 00", octave("40 00", "60 00")), 50.0),
    ]);
}

#[test]
fn only_real_time_tuning_reaches_sounding_notes() {
    for (body, expected) in [
        ("08 07 00 00 02 44 30 00 00 45 47 40 00".to_string(), 250.0),
        (format!("08 08 00 00 01 {}", octave("40", "54")), 20.0),
        (format!("08 09 00 00 01 {}", octave("40 00", "20 00")), -50.0),
    ] {
        PITCH.check(&[(&format!("sysex 7F 7F {body}"), expected)]);
        let later = format!("sysex 7E 7F {body}");
        PITCH.new_notes_only().check(&[(&later, expected)]);
        let audio = Rig::sine().run(&format!("on 69, wait 50, {later}, wait 100"));
        assert_near(frequency(&audio), 440.0, 0.1);
    }
    PITCH.check(&[("sysex 7F 7F 08 02 00 01 45 44 60 00", -25.0)]);
    PITCH.on_drums().check(&[("sysex 7F 7F 08 02 00 01 45 44 60 00", 0.0)]);
}

#[test]
fn octave_tuning_goes_to_the_channels_in_its_mask() {
    let row = |mask| format!("sysex 7F 7F 08 08 {mask} {}", octave("40", "54"));
    PITCH.after("channel 16").check(&[(&row("02 00 00"), 20.0), (&row("01 7F 7F"), 0.0)]);
    PITCH.after("channel 8").check(&[(&row("00 01 00"), 20.0)]);
}

#[test]
fn sixteen_tuning_programs_are_kept() {
    let write = |count| -> String {
        (0..count)
            .map(|program: u8| format!("sysex 7E 7F 08 07 00 {program:02X} 01 45 46 00 00,"))
            .collect()
    };
    PITCH.new_notes_only().check(&[(&write(16), 100.0), (&write(17), 0.0)]);
}
