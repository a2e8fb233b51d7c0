//! GS bulk dumps, user tones and user kits, and the addresses of other ports.

use consort_dsp::bank::SoundSet;
use consort_dsp::{InlineLoader, MidiState, Synth};
use consort_tests::alloc;
use consort_tests::measure::assert_near;
use consort_tests::rig::{self, RATE, Rig};

use crate::banks::{PitchedPresets, id};
use crate::probe::*;
use crate::script::*;

/// The messages that dump an image to a block, 64 bytes in each.
fn dump(block: u8, image: &[u8]) -> Vec<Vec<u8>> {
    let packet = |(page, bytes): (usize, &[u8])| {
        let nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0x0F]);
        gs(&[block, page as u8, 0].into_iter().chain(nibbles).collect::<Vec<_>>())
    };
    image.chunks(64).enumerate().map(packet).collect()
}

/// Block 48 of a module at power-on.
fn patch_image() -> Vec<u8> {
    let mut image = hex("04 00 7F 00 00 40 40 00");
    image.extend(b"Consort         ");
    image.extend(hex("02 06 02 02 02 02 02 02 02 02 00 00 00 00 00 00 00 00"));
    image.extend(hex("04 04 00 40 40 00 00 00 02 00 40 08 50 03 13 00"));
    image.resize(72, 0);
    for channel in [9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15] {
        image.extend([0, 0, 0xFF, 0xFF, channel, if channel == 9 { 0xB1 } else { 0x81 }]);
        image.extend(hex("40 80 64 40 40 40 00 7F 00 28 40 40 40 40 40 40 40 40 00 00"));
        image.extend([0x40; 12].into_iter().chain([16, 17]));
        for (pitch, vibrato) in [(64, 10), (66, 0), (64, 0), (64, 0), (64, 0), (64, 0)] {
            image.extend([pitch, 64, 64, 0, 64, vibrato, 0, 0, 64, 0, 0, 0]);
        }
    }
    image
}

/// Where part 1 and part 16 start in [`patch_image`].
const PART_1: usize = 72 + 112;
const PART_16: usize = 72 + 15 * 112;

#[test]
fn a_patch_dump_does_what_the_single_messages_do() {
    let module = PitchedPresets::new(&["0:0:0", "8:0:4", "kit 0:0:0", "kit 0:0:8"]);
    let play = "cc 1 90, bend 3000, on 69 100, channel 16, on 50, channel 10, on 40, wait 150";
    let render = |messages: &[Vec<u8>], script: &str| {
        let mut rig = Rig::new(&module.bank);
        rig.controls(|controls| controls.effects = true);
        // Roland's default for the wheel, which is a little less than the bank's own.
        rig.run("gs 40 21 04 0A");
        alloc::assert_none(|| messages.iter().for_each(|message| _ = rig.send(message)));
        rig.run(&format!("{script}, wait 100"));
        rig.run(play)
    };
    let mut rig = Rig::sine();
    dump(0x48, &patch_image()).iter().for_each(|message| _ = rig.send(message));
    assert_eq!(rig.synth.notices().count(), 0);
    let plain = render(&[], "");
    for (at, bytes, script) in [
        (0, "04 00", ""),
        (0, "04 4F", "gs 40 00 00 00 04 04 0F"),
        (2, "40", "gs 40 00 04 40"),
        (45, "10", "gs 40 01 33 10"),
        (PART_1, "08 04", "bank 8 0 4"),
        (PART_1 + 2, "BF", "gs 40 11 03 00"),
        (PART_1 + 2, "FD", "gs 40 11 08 00"),
        (PART_1 + 3, "FD", "gs 40 11 0B 00"),
        (PART_1 + 4, "10", "gs 40 11 02 10"),
        (PART_1 + 6, "43 E4 32 20", "gs 40 11 16 43 0E 04 32, cc 10 32"),
        (PART_1 + 10, "20 50", "gs 40 11 1A 20 50"),
        (PART_1 + 14, "7F 00", "cc 93 127, cc 91 0"),
        (PART_1 + 20, "50", "cc 73 80"),
        (PART_1 + 35, "54", "gs 40 11 49 54"),
        (PART_1 + 45, "40", "gs 40 21 04 40"),
        (PART_1 + 52, "4C", "rpn 0 12"),
        (PART_16, "00 08 FF FF 0F D1", "gs 40 1F 15 02, raw CF 08"),
        (72, "08 04 FF FF 09 81", "gs 40 10 15 00, gs 40 10 00 08 04"),
    ] {
        let mut image = patch_image();
        image[at..][..hex(bytes).len()].copy_from_slice(&hex(bytes));
        let expected = render(&[], script);
        assert!(render(&dump(0x48, &image), "").difference_db(&expected) < -100.0, "`{script}`");
        assert!(script.is_empty() || expected.difference_db(&plain) > -80.0, "`{script}`");
    }
    // One part's level, in a message of its own.
    LEVEL.check(&[("gs 48 03 00 03 02", -12.04)]);
}

#[test]
fn a_patch_dump_sets_the_delay() {
    let delay = "00 00 40 01 01 7F 00 00 60 50 00";
    let render = |messages: Vec<Vec<u8>>, script: &str| {
        let mut rig = Rig::sine();
        rig.controls(|controls| controls.effects = true);
        messages.iter().for_each(|message| _ = rig.send(message));
        rig.run(&format!("{script}, wait 200"));
        rig.run("cc 94 127, on 69, wait 300")
    };
    let mut image = patch_image();
    image[59..70].copy_from_slice(&hex(delay));
    let expected = render(vec![], &format!("gs 40 01 50 {delay}"));
    assert!(render(dump(0x48, &image), "").difference_db(&expected) < -100.0);
    assert!(render(vec![], "").difference_db(&expected) > -60.0);
}

#[test]
fn a_drum_dump_sets_up_both_maps() {
    // Key 69 is byte 5 of each table's second message.
    LEVEL.on_drums().check(&[
        ("gs 49 03 0A 04 00", DRUM_HALF),
        ("gs 49 13 0A 04 00", 0.0),
        ("gs 40 10 15 02, gs 49 13 0A 04 00", DRUM_HALF),
    ]);
    LEVEL
        .on_drums()
        .new_notes_only()
        .check(&[("gs 49 0D 0A 00 01", SILENT), ("gs 49 0D 0A 01 00", 0.0)]);
    PAN.on_drums().check(&[("gs 49 07 0A 00 01", -60.0)]);
    PITCH.on_drums().check(&[("gs 49 01 0A 03 00", 0.0)]);
}

#[test]
fn a_user_kit_takes_each_key_from_any_kit() {
    let module = PitchedPresets::new(&["0:0:0", "kit 0:0:0", "kit 0:0:8", "kit 0:0:25"]);
    module.check(&[
        ("gs 21 0B 3C 08, channel 10, program 64", "kit 0:0:8"),
        ("channel 10, program 64, gs 21 0B 3C 19", "kit 0:0:25"),
        ("gs 21 0B 3C 08, gs 21 1B 3C 19, channel 10, program 65", "kit 0:0:25"),
        ("gs 21 0B 3D 08, channel 10, program 64", "kit 0:0:0"),
        ("gs 21 0B 3C 08, channel 10, program 0", "kit 0:0:0"),
        ("gs 21 0B 3C 08, gs 40 00 7F 00, channel 10, program 64", "kit 0:0:8"),
        ("gs 21 0B 3C 08, raw FF, channel 10, program 64", "kit 0:0:0"),
        ("gs 21 08 3C 00, channel 10, program 64", ""),
        ("gs 29 09 3B 08 19, channel 10, program 64", "kit 0:0:25"),
    ]);
    let kit = "channel 10, program 64";
    PITCH
        .after(kit)
        .new_notes_only()
        .check(&[("gs 21 0C 45 48", 300.0), ("gs 21 01 45 40", 200.0)]);
    LEVEL
        .after(kit)
        .check(&[("gs 21 02 45 40", DRUM_HALF), ("gs 21 02 45 40, program 64", DRUM_HALF)]);
    let mut rig = Rig::new(&module.bank);
    rig.run("gs 21 0B 3C 08, channel 10, program 64, on 60, on 61");
    assert_eq!(rig.synth.notices().count(), 0);
}

#[test]
fn a_user_tone_is_another_tone_with_offsets() {
    let module = PitchedPresets::new(&["0:0:0", "0:0:4", "8:0:4", "0:0:9"]);
    module.check(&[
        ("bank 64 0 9", "0:0:9"),
        ("gs 20 01 09 08, gs 20 02 09 04, bank 64 0 9", "8:0:4"),
        ("bank 65 0 9, gs 20 12 09 04", "0:0:4"),
        ("gs 20 12 09 04, bank 64 0 9", "0:0:9"),
        ("gs 28 02 08 00 04, bank 64 0 9", "0:0:4"),
    ]);
    let tone = "bank 64 0 0";
    CUTOFF.after(tone).check(&[("gs 20 05 00 54", 1200.0), ("gs 20 05 00 54, cc 74 44", 0.0)]);
    ATTACK.after(tone).check(&[("gs 20 07 00 49", 0.5)]);

    let mut rig = Rig::new(&module.bank);
    rig.run("gs 20 01 09 08, gs 20 02 09 04, bank 64 0 9");
    let stored = serde_json::to_string(rig.synth.state()).unwrap();
    let mut rig = Rig::new(&module.bank);
    rig.synth.restore(&serde_json::from_str::<MidiState>(&stored).unwrap());
    assert_eq!(module.playing(&mut rig), Some(id("8:0:4")));
}

/// The level of a note on channel 1 of each of four ports, after a script on one of them.
fn port_levels(port: u8, messages: &[Vec<u8>]) -> [f64; 4] {
    let bank = rig::bank(["0:0:0", "kit 0:0:0"].map(|name| (id(name), vec![A440.clone()])));
    let level = |messages: &[Vec<u8>], heard| {
        let mut rig = Rig::sine();
        rig.synth = Synth::new(RATE, 4, InlineLoader::new(SoundSet::from(&bank)));
        rig.controls(|_| ());
        messages.iter().for_each(|message| rig.synth.midi(port, message));
        rig.synth.midi(heard, &[0x90, 69, 127]);
        rig.render(0.1).rms_db()
    };
    [0, 1, 2, 3].map(|heard| (level(messages, heard) - level(&[], heard)).max(SILENT))
}

#[test]
fn gs_reaches_the_other_port_and_xg_every_port() {
    let [gs, xg] = [gs, xg].map(|frame| move |text: &str| frame(&hex(text)));
    for (port, messages, changed, db) in [
        (0, vec![gs("50 11 19 32")], 1, -12.04),
        (1, vec![gs("50 11 19 32")], 0, -12.04),
        (0, vec![gs("50 11 15 02"), gs("51 12 45 3C")], 1, -12.04),
        (0, vec![gs("58 03 00 03 02")], 1, -12.04),
        (0, vec![xg("08 10 0B 32")], 1, -12.04),
        (1, vec![xg("08 30 0B 32")], 3, -12.04),
        (0, vec![xg("08 20 04 20"), xg("08 20 0B 32")], 2, -12.04),
        (0, vec![xg("08 20 04 21")], 2, SILENT),
        (0, vec![xg("08 10 07 04"), xg("32 45 02 3C")], 1, -12.04),
    ] {
        for (heard, level) in port_levels(port, &messages).into_iter().enumerate() {
            assert_near(level, if heard == changed { db } else { 0.0 }, 0.1);
        }
    }
    // With one port they do not fall on its own parts.
    LEVEL.check(&[("gs 50 11 19 00", 0.0), ("xg 08 10 0B 00", 0.0)]);
}
