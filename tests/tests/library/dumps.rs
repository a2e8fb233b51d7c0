//! The Sample Dump Standard.

use consort_dsp::bank::PresetId;
use consort_tests::loading::*;
use consort_tests::measure::{Audio, assert_pitch};

use crate::instance::*;

const DUMPED: PresetId = at(100, 0, 0);
const ACK: u8 = 0x7F;
const NAK: u8 = 0x7E;
const CANCEL: u8 = 0x7D;

fn handshake(kind: u8, packet: u8) -> Option<Vec<u8>> {
    Some(vec![0xF0, 0x7E, 0x7F, kind, packet, 0xF7])
}

fn send_all(instance: &mut Instance, messages: &[Vec<u8>]) {
    for message in messages {
        instance.send(message);
    }
}

fn sound_of(dump: &Dump, seconds: f64) -> Audio {
    let mut instance = Instance::offline();
    send_all(&mut instance, &dump.messages());
    instance.choose(DUMPED);
    instance.send(&[0x90, 60, 127]).render(seconds)
}

#[test]
fn a_dump_plays_at_its_number_with_its_root_on_middle_c() {
    let mut instance = Instance::offline();
    send_all(&mut instance, &Dump::sine(3 * 128 + 5, 500).messages());
    send_all(&mut instance, &Dump { period: 40_000, ..Dump::sine(0, 700) }.messages());
    assert_pitch(&instance.play_key(at(100, 3, 5), 60), 500.0);
    assert_pitch(&instance.play_key(at(100, 3, 5), 72), 1000.0);
    assert_pitch(&instance.play_key(DUMPED, 60), 350.0);
    instance.hears(FIRST, BASE);

    send_all(&mut instance, &Dump::sine(0, 900).messages());
    assert_pitch(&instance.play_key(DUMPED, 60), 900.0);
}

#[test]
fn every_width_of_word_gives_the_same_level() {
    let level = |bits| sound_of(&Dump { bits, ..Dump::sine(0, 500) }, 0.2).slice(0.05..);
    let reference = level(16);
    assert!(reference.tone_db(1500.0) < reference.tone_db(500.0) - 70.0);
    for bits in [8, 12, 14, 15, 21, 22, 24, 28] {
        let error = level(bits).difference_db(&reference) - reference.peak_db();
        assert!(error < -6.0 * f64::from(bits.min(16)) + 16.0, "{bits} bits: {error} dB");
    }
}

#[test]
fn loops_run_forward_or_alternate_or_not_at_all() {
    // A ramp, of which words 100 to 199 loop.
    let ramp = Dump::new(0, (-150..150).map(|step| step << 23).collect());
    let looped = |sustain| sound_of(&Dump { sustain, ..ramp.clone() }, 0.4).slice(0.1..);
    assert_pitch(&looped((0, 100, 199)), 50_000.0 / 100.0);
    assert_pitch(&looped((1, 100, 199)), 50_000.0 / 198.0);
    assert_pitch(&looped((0, 200, 300)), 50_000.0 / 100.0);
    for sustain in [(0x7F, 100, 199), (0, 300, 300)] {
        assert_eq!(looped(sustain).onset(), None);
    }
}

#[test]
fn the_header_and_each_packet_are_acknowledged() {
    for mut instance in [Instance::offline(), Instance::live()] {
        let dump = Dump::sine(0, 500);
        assert_eq!(instance.ask(&dump.header()), handshake(ACK, 0));
        for (index, packet) in dump.packets().iter().enumerate() {
            assert_eq!(instance.ask(packet), handshake(ACK, (index % 128) as u8));
        }
        instance.wait();
        assert_pitch(&instance.play_key(DUMPED, 60), 500.0);
    }
}

#[test]
fn a_bad_packet_is_asked_for_again_and_may_come_late() {
    let dump = Dump::sine(0, 500);
    let packets = dump.packets();
    let mut damaged = packets[130].clone();
    damaged[20] ^= 0x40;
    for late in [0, 3] {
        let mut instance = Instance::offline();
        send_all(instance.send(&dump.header()), &packets[..130]);
        assert_eq!(instance.ask(&damaged), handshake(NAK, 2));
        send_all(&mut instance, &packets[131..131 + late]);
        assert_eq!(instance.ask(&packets[130]), handshake(ACK, 2));
        send_all(&mut instance, &packets[131 + late..]);
        instance.choose(DUMPED);
        let audio = instance.send(&[0x90, 60, 127]).render(0.3);
        assert!(audio.difference_db(&sound_of(&dump, 0.3)) < -120.0);
    }
}

#[test]
fn a_dump_with_a_hole_or_a_cancel_leaves_the_earlier_sample() {
    let mut instance = Instance::offline();
    send_all(&mut instance, &Dump::sine(0, 500).messages());
    let mut messages = Dump::sine(0, 700).messages();
    let whole = messages.clone();
    messages[9][125] ^= 1;
    send_all(&mut instance, &messages);
    assert_pitch(&instance.play_key(DUMPED, 60), 500.0);

    send_all(&mut instance, &whole[..50]);
    instance.reports(&["sample dump 0", "1 of its packets"]).send(&handshake(CANCEL, 0).unwrap());
    send_all(&mut instance, &whole[50..]);
    assert_pitch(&instance.play_key(DUMPED, 60), 500.0);
}

#[test]
fn what_cannot_be_done_is_cancelled() {
    let mut instance = Instance::offline();
    let dump = Dump::sine(0, 500);
    let bad = [
        Dump { bits: 7, ..dump.clone() },
        Dump { bits: 29, ..dump.clone() },
        Dump { period: 0, ..dump.clone() },
        Dump { words: Vec::new(), ..dump.clone() },
    ];
    for dump in bad {
        assert_eq!(instance.ask(&dump.header()), handshake(CANCEL, 0));
    }
    assert_eq!(instance.ask(&dump.packets()[0]), None);
    assert_eq!(instance.ask(&[0xF0, 0x7E, 0x7F, 3, 0, 0, 0xF7]), handshake(CANCEL, 0));
    assert!(instance.library.status().dumps.is_empty());
}

#[test]
fn loop_points_can_be_sent_afterwards() {
    let mut instance = Instance::offline();
    let points = |number: u8, which: u8| {
        let ends = [low_first::<3>(100), low_first::<3>(149)].concat();
        [&[0xF0, 0x7E, 0x7F, 5, 1, number, 0, which, which, 0][..], &ends, &[0xF7]].concat()
    };
    send_all(&mut instance, &Dump::new(0, (-150..150).map(|step| step << 23).collect()).messages());
    assert_eq!(instance.ask(&points(1, 0)), handshake(NAK, 0));
    assert_eq!(instance.ask(&points(0, 0)), handshake(ACK, 0));
    assert_pitch(&instance.play_key(DUMPED, 60), 1000.0);
    assert_eq!(instance.ask(&points(0, 0x7F)), handshake(ACK, 0));
    assert_eq!(instance.play_key(DUMPED, 60).onset(), None);
}

#[test]
fn random_messages_do_no_harm() {
    let mut instance = Instance::offline();
    instance.machine.beside("a.sf2", sf2(400));
    let dump = Dump::new(0, (0..100).map(|step| step << 23).collect());
    let mut seeds = dump.messages();
    seeds.push(open_and_select(0, "SF2 ", "a.sf2", &with_offset(1, 0, 0)));
    seeds.push(select(0, &[1, 0, 0, 0, 0, 0, 0, 0, 127]));
    let mut state = 1_u32;
    let mut random = |below: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as usize % below
    };
    for round in 0..6000 {
        let mut message = seeds[round % seeds.len()].clone();
        // The URL is left alone, so that no other file is looked at.
        let free = if message[3..5] == [0x0B, 3] { 19 } else { 3 };
        if random(2) == 0 {
            let at = free + random(message.len() - 1 - free);
            message[at] = random(128) as u8;
        }
        instance.send(&message).choose(DUMPED);
        assert!(instance.send(&[0x90, random(128) as u8, 100]).render(0.001).is_finite());
        instance.synth.silence();
    }
    instance.hears(at(0, 0, 1), BASE_1);
}

#[test]
fn the_number_of_dumps_is_limited_and_one_can_still_be_replaced() {
    let mut instance = Instance::offline();
    for number in 0..1024 {
        send_all(&mut instance, &Dump::new(number, vec![0; 2]).messages());
    }
    send_all(&mut instance, &Dump::sine(1024, 700).messages());
    instance.reports(&["sample dump 1024 is dropped", "1024 samples"]);
    assert!(instance.play_key(at(100, 8, 0), 60).tone_db(700.0) < -80.0);

    send_all(&mut instance, &Dump::sine(0, 500).messages());
    assert_pitch(&instance.play_key(DUMPED, 60), 500.0);
    instance.library.remove_dump(1);
    send_all(&mut instance, &Dump::sine(1024, 700).messages());
    assert_pitch(&instance.play_key(at(100, 8, 0), 60), 700.0);
}
