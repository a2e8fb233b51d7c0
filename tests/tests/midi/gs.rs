//! Roland GS, apart from its effects.

use consort_dsp::Status;
use consort_dsp::bank::Destination::VolRelease;
use consort_tests::measure::assert_near;
use consort_tests::rig::Rig;

use crate::probe::*;
use crate::script::*;
use crate::wet;

#[test]
fn system_parameters() {
    PITCH.check(&[("gs 40 00 00 00 04 04 0F", 7.9), ("gs 40 00 00 00 00 01 08", -100.0)]);
    PITCH.on_drums().check(&[("gs 40 00 00 00 04 04 0F", 7.9), ("gs 40 00 05 43", 0.0)]);
    LEVEL.check(&[("gs 40 00 04 40", HALF)]);
    PITCH.new_notes_only().check(&[("gs 40 00 05 43", 300.0), ("gs 40 00 05 59", 0.0)]);
    PAN.check(&[("gs 40 00 06 20", -6.02)]);
}

#[test]
fn part_blocks_start_with_part_10() {
    for (block, channel) in (0..16).zip([10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 15, 16]) {
        let script = format!(
            "gs 40 1{block:X} 19 00, channel {channel}, on 60, channel {}, on 72",
            channel % 16 + 1
        );
        check_keys(&[(&script, &[72])]);
    }
}

#[test]
fn parts_hear_any_channel_or_none() {
    check_keys(&[
        ("gs 40 11 02 10, on 60", &[]),
        ("gs 40 12 02 00, gs 40 12 16 4C, on 60", &[60, 72]),
        ("gs 40 12 02 00, gs 40 12 16 4C, on 60, off 60", &[]),
        ("gs 40 12 02 00, gs 40 12 16 4C, on 60, bend 8191", &[62, 74]),
        ("gs 40 12 02 00, channel 2, on 60", &[]),
        ("cc 64 127, on 60, gs 40 11 02 05", &[]),
    ]);
}

/// For each receive switch in the order of its address, a message that it stops and the steps
/// that show the message.
const SWITCHED: [(&str, &str); 17] = [
    ("bend 4000", "on 69"),
    ("raw D0 7F", "on 69"),
    ("program 1", "on 69"),
    ("cc 74 0", "on 69"),
    ("raw A0 45 7F", "gs 40 21 30 42, on 69"),
    ("on 60", ""),
    ("rpn 2 70", "on 69"),
    ("generator 51 2", "on 69"),
    ("cc 1 127", "on 69"),
    ("cc 7 30", "on 69"),
    ("cc 10 0", "on 69"),
    ("cc 11 30", "on 69"),
    ("cc 64 127", "on 69, off 69"),
    ("cc 65 127", "cc 5 64, on 60, on 69"),
    ("on 69, cc 66 127", "off 69"),
    ("cc 67 127", "on 69"),
    ("cc 0 8", "program 0, on 69"),
];

/// Asserts that the steps which `switch` gives for a number and a value work the switches.
pub fn check_switches(switch: impl Fn(usize, u8) -> String) {
    let bank = crate::banks::PitchedPresets::new(&["0:0:0", "0:0:1", "8:0:0"]).bank;
    for (number, (message, rest)) in SWITCHED.into_iter().enumerate() {
        let render = |before: &str, message: &str| {
            Rig::new(&bank).run(&format!("{before}, {message}, {rest}, wait 100"))
        };
        let without = render("", message.strip_suffix("cc 66 127").unwrap_or(""));
        let (off, on) = (switch(number, 0), switch(number, 1));
        assert!(
            render(&off, message).difference_db(&without) < -120.0,
            "`{off}` lets `{message}` in"
        );
        assert!(render(&format!("{off}, {on}"), message).difference_db(&without) > -60.0, "`{on}`");
    }
}

#[test]
fn receive_switches() {
    check_switches(|number, value| {
        format!("gs 40 11 {:02X} 0{value}", if number == 16 { 0x23 } else { 3 + number })
    });
    let bank = crate::banks::PitchedPresets::new(&["0:0:0", "0:1:0"]);
    bank.check(&[("gs 40 11 24 00, bank 0 1 0", "0:0:0"), ("bank 0 1 0", "0:1:0")]);
    check_keys(&[("on 60, gs 40 11 08 00, off 60", &[]), ("on 60, gs 40 11 06 00, cc 123 0", &[])]);
}

/// Asserts the three assign modes at an address, by what is left of a loud note when a soft one
/// comes on its key.
pub fn check_assign_modes(address: &str) {
    for (mode, over_a_key, over_the_pedal) in [(0, false, false), (1, true, false), (2, true, true)]
    {
        for (held, stays) in [("", over_a_key), ("cc 64 127, off 69", over_the_pedal)] {
            let script = format!("{address} 0{mode}, on 69, {held}, wait 50, on 69 10, wait 150");
            assert_eq!(Rig::sine().run(&script).slice(0.15..).rms_db() > -40.0, stays, "{script}");
        }
    }
}

#[test]
fn assign_mode() {
    check_assign_modes("gs 40 11 14");
}

#[test]
fn part_pitch() {
    PITCH.new_notes_only().check(&[("gs 40 11 16 3B", -500.0)]);
    check_keys(&[("on 60, gs 40 11 16 45, off 60", &[])]);
    // Ten hertz, on any key.
    PITCH.check(&[("gs 40 11 17 0E 04", 38.91), ("gs 40 11 2A 60 00", 50.0)]);
    PITCH.playing("on 81").check(&[("gs 40 11 17 0E 04", 1219.56)]);
    PITCH.check(&[
        ("gs 40 11 49 54", 20.0),
        ("gs 40 11 48 54", 0.0),
        ("gs 40 11 40 00 01 02 03 04 05 06 07 08 09 0A 0B", -55.0),
    ]);
}

#[test]
fn part_level_velocity_pan_and_range() {
    LEVEL.check(&[("gs 40 11 19 32", -12.04)]);
    LEVEL.playing("on 69 100").new_notes_only().check(&[
        ("gs 40 11 1A 20", -12.04),
        ("gs 40 11 1B 27", -12.04),
        ("gs 40 11 19 32 20", -24.08),
    ]);
    PAN.check(&[("gs 40 11 1C 60", 7.66), ("gs 40 11 1C 00, cc 10 64", 0.0)]);
    check_keys(&[("gs 40 11 1D 3C 48, on 55, on 60, on 72, on 79", &[60, 72])]);
}

#[test]
fn a_pan_of_0_is_random() {
    for script in [
        "gs 40 11 1C 00",
        "xg 08 00 0E 00",
        "channel 10, gs 41 04 45 00",
        "channel 10, nrpn 1C 45 00",
    ] {
        let mut rig = Rig::sine();
        rig.run(script);
        let leans: Vec<_> =
            (0..20).map(|_| balance_db(&rig.run("on 69, wait 20, off 69, wait 30"))).collect();
        assert!(leans.iter().any(|&db| db < -6.0) && leans.iter().any(|&db| db > 6.0), "{script}");
    }
}

#[test]
fn part_sends() {
    wet::check_levels("cc 91 0, cc 93 64", &[("gs 40 11 21 20", -6.02)]);
    wet::check_levels("cc 91 64", &[("gs 40 11 22 20", -6.02)]);
    wet::check_levels("cc 91 0, cc 94 64", &[("gs 40 11 2C 20", -6.02)]);
}

#[test]
fn tone_modify() {
    VIBRATO_RATE.check(&[("gs 40 11 30 70", 8.0)]);
    VIBRATO.check(&[("gs 40 11 31 68", 60.0)]);
    CUTOFF.check(&[("gs 40 11 32 54", 1200.0)]);
    TONE_RESONANCE.check(&[("gs 40 11 33 60", 21.6)]);
    ATTACK.check(&[("gs 40 11 34 49", 0.5)]);
    DECAY.check(&[("gs 40 11 35 49", 4.0)]);
    RELEASE.check(&[("gs 40 11 36 49", 4.0)]);
    LFO_DELAY.check(&[("gs 40 11 37 50", 0.5)]);
}

/// Each source of the matrix at its top, with the bank's own response to it taken away.
pub const SOURCES: [&str; 6] = [
    "rpn 5 0, cc 1 127",
    "rpn 0 0, bend 8191",
    "generator 6 -25, raw D0 7F",
    "raw A0 45 7F",
    "cc 16 127",
    "cc 17 127",
];

#[test]
fn the_controller_matrix() {
    for (source, moved) in SOURCES.into_iter().enumerate() {
        let row =
            |column: u8, value: u8| format!("{moved}, gs 40 21 {source}{column:X} {value:02X}");
        PITCH.check(&[(&row(0, 0x43), 300.0)]);
        CUTOFF.check(&[(&row(1, 0x48), 1200.0)]);
        LEVEL.check(&[(&row(2, 0x20), -6.02)]);
        for (lfo, rate) in [(3, VIBRATO_RATE), (7, SECOND_LFO_RATE)] {
            // The vibrato LFO's probe needs its own depth, which the pressure row's steps undo.
            rate.check(&[(&row(lfo, 0x60).replace("generator 6 -25,", ""), 9.0)]);
            VIBRATO.check(&[(&row(lfo + 1, 0x10), 75.6)]);
            WAH.check(&[(&row(lfo + 2, 0x20), 605.0)]);
            TREMOLO.check(&[(&row(lfo + 3, 0x40), 12.1)]);
        }
    }
    PITCH.after("gs 40 21 40 41, gs 40 21 50 42").check(&[
        ("gs 40 11 1F 02, cc 2 127, cc 16 64", 100.0),
        ("gs 40 11 20 04, cc 4 127", 200.0),
    ]);
}

#[test]
fn drum_set_up() {
    PITCH.on_drums().check(&[("gs 41 01 45 3F", 150.0), ("gs 41 01 44 30 3F", 150.0)]);
    LEVEL.on_drums().check(&[("gs 41 02 45 40", DRUM_HALF)]);
    PAN.on_drums().check(&[("gs 41 04 45 01", -60.0)]);
    for (send, parameter) in [(wet::REVERB, 5), (wet::CHORUS, 6), (wet::DELAY, 9)] {
        let script = format!("gs 41 0{parameter} 45 40");
        wet::check_levels(&format!("channel 10, {send}"), &[(&script, -5.95)]);
    }
    check_keys(&[
        ("channel 10, gs 41 03 3C 05, gs 41 03 48 05, on 60, on 67, on 72", &[67, 72]),
        ("channel 10, gs 41 08 3C 00, on 60, on 72", &[72]),
    ]);
}

#[test]
fn the_two_drum_maps_are_apart_and_a_program_change_clears_its_own() {
    LEVEL.after("gs 40 11 15 02").check(&[("gs 41 12 45 40", DRUM_HALF), ("gs 41 02 45 40", 0.0)]);
    LEVEL.after("gs 40 11 15 01").check(&[("gs 41 02 45 40", DRUM_HALF), ("gs 41 12 45 40", 0.0)]);
    LEVEL
        .after("gs 40 11 15 02")
        .check(&[("gs 41 12 45 40, program 0", 0.0), ("gs 41 12 45 40, raw C9 00", DRUM_HALF)]);
}

#[test]
fn a_reset_fades_even_long_releases() {
    let mut rig = Rig::region(with(&A440, &[(VolRelease, 4800.0)]));
    let audio = rig.run(&format!("cc 7 20, on 69, wait 100, {GS_RESET}, wait 100"));
    assert_near(audio.peak_db(), audio.slice(..0.1).peak_db(), 0.01);
    assert_eq!(audio.slice(0.14..).onset(), None);
}

#[test]
fn a_wrong_checksum_is_forgiven() {
    PITCH.check(&[("sysex 41 10 42 12 40 11 49 54 00", 20.0)]);
}

#[test]
fn display_text() {
    for (script, text) in [
        ("sysex 41 10 45 12 10 00 00 48 69 21 1E", "Hi!"),
        ("xg 06 00 00 58 1B 47", "X G"),
        ("xg 06 00 00 58, gs 40 00 7F 00", ""),
    ] {
        let (mut rig, mut status) = (Rig::sine(), Status::default());
        rig.run(script);
        rig.synth.status(&mut status);
        assert_eq!(status.display.as_str(), text);
    }
}

fn request(rig: &mut Rig, address: &str, size: usize) -> Vec<Vec<u8>> {
    let asked = [hex(address), vec![0, (size >> 7) as u8, size as u8 & 0x7F]].concat();
    rig.send(&sysex(&[&[0x41, 0x10, 0x42, 0x11], &asked[..], &[checksum(&asked)]].concat()))
        .replies()
}

#[test]
fn requests_give_rolands_defaults() {
    for (address, data) in [
        ("40 00 00", "00 04 00 00 7F 40 40"),
        ("40 01 10", "02 06 02 02 02 02 02 02 02 02 00 00 00 00 00 00"),
        ("40 01 30", "04 04 00 40 40 00"),
        ("40 01 37", "00 02 00 40 08 50 03 13 00 00"),
        ("40 01 50", "00 00 61 01 01 7F 00 00 40 50 00"),
        ("40 10 00", "00 00 09 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01"),
        ("40 11 13", "01 01 00 40 08 00 64 40 40 40 00 7F 10 11 00 28 01"),
        ("40 11 2A", "40 00 00"),
        ("40 11 30", "40 40 40 40 40 40 40 40"),
        ("40 21 00", "40 40 40 40 0A 00 00 40 00 00 00"),
        ("40 21 10", "42 40 40 40 00 00 00 40 00 00 00"),
    ] {
        let expected = gs(&hex(&format!("{address} {data}")));
        assert_eq!(request(&mut Rig::sine(), address, hex(data).len()), [expected], "{address}");
    }
}

#[test]
fn requests_give_the_kits_own_sends() {
    let mut rig = Rig::sine();
    rig.run(GS_RESET);
    // A kick has no reverb, and a side stick all of it.
    assert_eq!(request(&mut rig, "41 05 24", 2), [gs(&hex("41 05 24 00 7F"))]);
}

#[test]
fn requests_give_what_was_set_in_packets_of_128() {
    let mut rig = Rig::sine();
    rig.run("cc 7 99, bank 8 0 5, gs 40 01 00 4F 4B, gs 40 01 11 09, gs 41 12 7F 33");
    for (address, data) in [
        ("40 11 19", "63"),
        ("40 11 00", "08 05"),
        ("40 01 00", "4F 4B"),
        ("40 01 11", "09"),
        ("41 12 7F", "33"),
    ] {
        let expected = gs(&hex(&format!("{address} {data}")));
        assert_eq!(request(&mut rig, address, hex(data).len()), [expected]);
    }
    let packets = request(&mut rig, "41 01 00", 130);
    assert_eq!(
        packets,
        [gs(&[&[0x41, 1, 0][..], &[60; 128]].concat()), gs(&hex("41 02 00 78 78"))]
    );
    assert!(request(&mut rig, "30 00 00", 1).is_empty());
}
