//! What the synth ignores, and how it says so.

use consort_dsp::{Heard, MidiState, Notice, Report, Standard};
use consort_tests::rig::Rig;

use crate::banks::{PitchedPresets, id};
use crate::script::*;

fn notices(rig: &Rig) -> Vec<(Notice, u32)> {
    rig.synth.notices().collect()
}

/// Asserts that the message leaves the state and a sounding note alone, and gives its notice.
#[track_caller]
fn ignored(message: &[u8]) -> Notice {
    let [mut rig, mut plain] = [(); 2].map(|()| Rig::region(crate::probe::A440.clone()));
    for rig in [&mut rig, &mut plain] {
        rig.run("cc 7 90, on 69, wait 10");
    }
    rig.send(message);
    assert!(rig.synth.state() == plain.synth.state(), "{message:02X?} changed the state");
    assert!(rig.render(0.02) == plain.render(0.02), "{message:02X?} changed the sound");
    assert!(rig.replies().is_empty(), "{message:02X?} was answered");
    let [(notice, 1)] = notices(&rig)[..] else { panic!("{message:02X?}: {:?}", notices(&rig)) };
    notice
}

#[test]
fn a_message_that_is_cut_short_changes_nothing() {
    for whole in [
        hex("90 3C 7F"),
        hex("B0 07 00"),
        hex("E0 00 00"),
        hex("C0 05"),
        gs(&hex("40 00 7F 00")),
        gs(&hex("40 11 40 00 01 02 03")),
        xg(&hex("08 00 0B 00")),
        hex("F0 7F 7F 04 01 00 00 F7"),
        hex("F0 7F 7F 08 02 00 01 45 44 60 00 F7"),
    ] {
        for length in 0..whole.len() {
            assert!(matches!(ignored(&whole[..length]), Notice::Malformed(_)));
        }
    }
}

#[test]
fn a_malformed_message_changes_nothing() {
    for message in [
        "B0 07 80",
        "90 80 40",
        "F4",
        "F7",
        "F0 F7",
        "F0 7F 7F 04 01 00 80 F7",
        "F0 7F 7F 04 01 00 F7",
        "F0 7F 7F 04 01 00 00 00 F7",
        "F0 7F 7F 04 05 01 01 01 01 01 00 F7",
        "F0 7E 7F 09 07 F7",
        "F0 7F 7F 08 02 00 02 45 44 60 00 F7",
        "F0 7F 7F 08 08 03 7F 7F 00 00 F7",
        "F0 7E 7F 08 01 00 00 00 00 F7",
        "F0 7F 7F 09 01 00 00 43 01 F7",
        "F0 7F 7F 0A 01 10 45 07 00 F7",
        "F0 41 10 42 12 40 00 7F 00 F7",
        "F0 41 10 42 11 40 00 00 01 3F F7",
        "F0 43 10 4C 00 00 7E F7",
        "F0 43 00 4C 00 02 00 00 04 00 7A F7",
    ] {
        assert!(matches!(ignored(&hex(message)), Notice::Malformed(_)), "{message}");
    }
}

#[test]
fn foreign_and_unsupported_messages_change_nothing_and_say_why() {
    for (message, words) in [
        (hex("F0 42 30 00 01 F7"), "SysEx for another synth by Korg was ignored"),
        (hex("F0 00 20 21 00 01 F7"), "SysEx for a Creative sound card was ignored"),
        (hex("F0 41 10 16 12 7F 00 00 01 00 F7"), "SysEx for the Roland MT-32 was ignored"),
        (hex("F0 43 10 49 00 00 00 00 F7"), "SysEx for the Yamaha MU series was ignored"),
        (hex("F0 7E 03 09 01 F7"), "SysEx for another device id (03) was ignored"),
        (gs(&hex("22 01 00 01 02 03")), "GS user effect or patch (22 01 00) is not supported"),
        (gs(&hex("40 11 38 01")), "GS attack delay (40 11 38) is not supported"),
        (xg(&hex("08 00 69 01")), "XG pitch envelope (08 00 69) is not supported"),
        (gs(&hex("40 01 30 08")), "reverb macro cannot be 8, so it was left as it was"),
        (gs(&hex("40 11 15 09")), "part 1 rhythm mode cannot be 9, so it was left as it was"),
        (xg(&hex("00 00 06 00")), "master key shift cannot be 0, so it was left as it was"),
    ] {
        let notice = ignored(&message);
        assert_eq!((&*notice.to_string(), notice.can_change_sound()), (words, true));
    }
}

#[test]
fn messages_that_make_no_sound_on_a_module_are_told_apart() {
    for (message, words) in [
        (hex("F0 41 10 45 12 10 01 00 1F 50 F7"), "the GS dot display"),
        (xg(&hex("07 00 00 01 02")), "the XG dot display"),
        (xg(&hex("08 00 69 40")), "a neutral value"),
        (hex("F0 43 30 4C 00 00 04 F7"), "a request for XG parameters"),
        (hex("F0 43 10 49 0B 00 00 01 F7"), "the MU's panel"),
        (hex("F0 43 7E 02 32 00 44 7F F7"), "a chord name"),
        (hex("F0 7E 7F 08 00 00 F7"), "a request for a tuning dump"),
        (hex("F0 7F 7F 06 01 F7"), "machine control"),
        (hex("F0 7F 7F 01 01 00 00 00 00 F7"), "time code"),
    ] {
        let notice = ignored(&message);
        assert!(notice.to_string().starts_with(words) && !notice.can_change_sound(), "{notice}");
    }
}

#[test]
fn a_bank_select_after_gm_on_matters_only_if_it_would_pick_another_preset() {
    let audible = |script: &str| {
        let mut rig = Rig::new(&PitchedPresets::new(&["0:0:0", "8:0:0"]).bank);
        rig.run(&format!("{GM_ON}, {script}, on 60"));
        notices(&rig)
            .into_iter()
            .map(|it| it.0)
            .filter(|it| it.can_change_sound())
            .collect::<Vec<_>>()
    };
    for script in ["bank 121 0 0", "bank 0 3 0", "bank 3 0 0", "bank 8 0 0, bank 0 0 0"] {
        assert_eq!(audible(script), [], "{script}");
    }
    assert_eq!(audible("bank 8 0 0"), [Notice::PresetPassedOver(id("8:0:0"))]);
}

#[test]
fn ignored_parameters_are_counted() {
    for (script, notice, count) in [
        ("rpn 9 1, cc 6 2", Notice::UnknownRpn([0, 9]), 2),
        ("nrpn 01 50 40", Notice::UnknownNrpn([1, 0x50]), 1),
        ("sysex 7E 7F 09 01, bank 8 0 0", Notice::BankSelectInGm, 1),
        ("gs 40 11 03 00, bend 1", Notice::NotReceived(0), 1),
        ("sysex 41 10 42 12 40 00 04 7F 00", Notice::WrongChecksum, 1),
        ("sysex 43 00 4C 00 01 00 00 04 7F 00", Notice::WrongChecksum, 1),
        ("gs 30 00 00 00", Notice::UnknownAddress(Standard::Gs, [0x30, 0, 0]), 1),
    ] {
        let mut rig = Rig::sine();
        rig.run(script);
        assert_eq!(notices(&rig), [(notice, count)], "{script}");
    }
}

#[test]
fn a_substitution_is_noted_when_it_sounds() {
    let mut rig = Rig::new(&PitchedPresets::new(&["0:0:0", "8:0:0"]).bank);
    rig.run("bank 3 0 0, bank 0 2 0, on 60, bank 121 1 0, on 60");
    assert_eq!(notices(&rig), []);
    rig.run("bank 16 0 0, on 60, on 61, channel 10, on 60");
    let substituted = Notice::Substituted { asked: id("16:0:0"), playing: id("0:0:0") };
    assert_eq!(notices(&rig), [(substituted, 1), (Notice::Missing(id("kit 0:0:0")), 1)]);
}

#[test]
fn the_record_and_the_queues_are_bounded() {
    let mut rig = Rig::sine();
    rig.synth.set_monitor(true);
    for number in 0..5000u16 {
        rig.nrpn(40 + (number >> 7) as u8, number as u8 & 0x7F, 0).run("sysex 7E 7F 06 01");
    }
    let record = notices(&rig);
    assert_eq!((record.len(), record[200]), (201, (Notice::Others, 4800)));
    assert!(std::iter::from_fn(|| rig.synth.next_report()).count() <= 1024);
}

fn monitor(script: &str) -> Vec<Heard> {
    let mut rig = Rig::sine();
    rig.synth.set_monitor(true);
    rig.run(script);
    let heard = |report| if let Report::Heard(heard) = report { Some(heard) } else { None };
    std::iter::from_fn(|| rig.synth.next_report()).filter_map(heard).collect()
}

#[test]
fn the_monitor_puts_messages_into_words() {
    for (script, words, performance) in [
        ("on 60 100", "Channel 1: C4 on, velocity 100", true),
        ("channel 16, off 61", "Channel 16: C#4 off", true),
        ("bend -100", "Channel 1: bend -100", true),
        ("cc 64 127", "Channel 1: hold pedal 127", true),
        ("cc 7 90", "Channel 1: volume 90", false),
        ("cc 20 3", "Channel 1: controller 20 at 3", false),
        ("cc 123 0", "Channel 1: all notes off", false),
        ("program 0", "Channel 1: program 1", false),
        (GM_ON, "GM reset", false),
        (XG_ON, "XG reset", false),
        ("raw FF", "System Reset", false),
        ("gs 40 1A 15 02", "GS: part 11 becomes drums", false),
        ("gs 40 12 02 00", "GS: part 2 receives channel 1", false),
        ("gs 40 11 03 00", "GS: part 1 ignores bend", false),
        ("gs 40 11 03 01", "GS: part 1 receives bend", false),
        ("gs 40 01 33 50", "GS: reverb level 80", false),
        ("gs 41 12 24 40", "GS: drum map 2 key 36 level 64", false),
        ("xg 02 01 02 07", "XG: reverb time 1.0 s", false),
        ("sysex 7F 7F 04 01 00 40", "Universal: master volume 64", false),
        ("sysex 7E 7F 06 01", "Universal: identity request", false),
    ] {
        let [heard] = monitor(script)[..] else { panic!("{script}") };
        assert_eq!(
            (&*heard.to_string(), heard.is_performance(), heard.ignored),
            (words, performance, None)
        );
    }
}

#[test]
fn the_monitor_gives_the_time_and_the_reason_and_leaves_out_the_clock() {
    let heard = monitor("raw F8, raw FE, wait 250, sysex 42 30 00, on 60");
    let seen: Vec<_> = heard.iter().map(|heard| (heard.seconds, heard.ignored)).collect();
    assert_eq!(seen, [(0.25, Some(Notice::Foreign(0x42))), (0.25, None)]);
}

#[test]
fn the_revision_moves_with_the_state() {
    let mut rig = Rig::sine();
    assert!(*rig.synth.state() == MidiState::default());
    for message in crate::random_messages::messages(1, 4000) {
        let (state, revision) = (rig.synth.state().clone(), rig.synth.state_revision());
        rig.send(&message);
        assert!(
            rig.synth.state_revision() != revision || *rig.synth.state() == state,
            "{message:02X?}"
        );
    }
}
