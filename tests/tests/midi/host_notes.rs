//! Notes with ids, wildcards, chokes, expressions and the reports of their ends.

use consort_dsp::bank::Destination::VolRelease;
use consort_dsp::bank::{Region, Span};
use consort_dsp::{Expression, Note, NoteFilter, Report};
use consort_tests::measure::assert_near;
use consort_tests::rig::Rig;

use crate::probe::*;
use crate::script::Script;

const ANY: NoteFilter = NoteFilter { part: None, key: None, id: None };

fn note(part: u8, key: u8, id: i32) -> Note {
    Note { part, key, id: Some(id) }
}

fn by_id(id: i32) -> NoteFilter {
    NoteFilter { id: Some(id), ..ANY }
}

/// The frame and the id of each end that has been reported.
fn ends(rig: &mut Rig) -> Vec<(usize, i32)> {
    let end = |report| match report {
        Report::NoteEnd { frame, note } => Some((frame, note.id?)),
        _ => None,
    };
    std::iter::from_fn(|| rig.synth.next_report()).filter_map(end).collect()
}

fn ended(rig: &mut Rig) -> Vec<i32> {
    let mut ids: Vec<_> = ends(rig).into_iter().map(|(_, id)| id).collect();
    ids.sort();
    ids
}

#[test]
fn filters_pick_notes_to_release_or_choke() {
    for (filter, left, gone) in [
        (ANY, &[][..], &[1, 2, 3, 4][..]),
        (by_id(2), &[60, 79], &[2]),
        (NoteFilter { part: Some(1), ..ANY }, &[60, 67], &[3, 4]),
        (NoteFilter { key: Some(60), ..ANY }, &[67, 79], &[1, 3]),
        (NoteFilter { part: Some(1), key: Some(79), id: None }, &[60, 67], &[4]),
        (NoteFilter { part: Some(1), key: Some(79), id: Some(9) }, &[60, 67, 79], &[]),
    ] {
        for choke in [false, true] {
            let mut rig = Rig::sine();
            for note in [note(0, 60, 1), note(0, 67, 2), note(1, 60, 3), note(1, 79, 4)] {
                rig.synth.note_on(note, 127);
            }
            if choke {
                rig.synth.choke(filter)
            } else {
                rig.synth.note_off(filter)
            }
            assert_eq!(keys(&rig.render(0.25)), left, "{filter:?}");
            assert_eq!(ended(&mut rig), gone, "{filter:?}");
        }
    }
}

#[test]
fn an_id_picks_one_of_two_notes_on_a_key() {
    let mut rig = Rig::sine();
    rig.synth.note_on(note(0, 60, 1), 127);
    rig.synth.note_on(note(0, 60, 2), 127);
    rig.synth.express(by_id(1), Expression::Tuning(700.0));
    rig.synth.note_off(NoteFilter { part: Some(0), key: Some(60), id: Some(2) });
    assert_eq!(keys(&rig.render(0.25)), [67]);
}

#[test]
fn a_choke_overrides_the_pedal_and_the_release() {
    let mut rig = Rig::region(with(&A440, &[(VolRelease, 2400.0)]));
    rig.cc(64, 127).synth.note_on(note(0, 69, 1), 127);
    rig.render(0.05);
    rig.synth.choke(by_id(1));
    assert_eq!(rig.render(0.1).slice(0.035..).onset(), None);
}

#[test]
fn an_id_alone_ends_a_note_on_two_parts_or_one_that_mono_mode_returned_to() {
    for setup in ["gs 40 12 02 00", "cc 126 1", "cc 68 127"] {
        let mut rig = Rig::sine();
        rig.run(setup);
        rig.synth.note_on(note(0, 60, 1), 127);
        rig.synth.note_on(note(0, 72, 2), 127);
        rig.synth.note_off(by_id(2));
        assert_eq!(keys(&rig.render(0.25)), [60], "{setup}");
        rig.synth.note_off(by_id(1));
        assert_eq!(keys(&rig.render(0.25)), [0; 0], "{setup}");
        assert_eq!(ended(&mut rig), [1, 2], "{setup}");
    }
}

#[test]
fn expressions_change_sounding_notes() {
    for (probe, expression, expected) in [
        (PITCH, Expression::Tuning(-35.0), -35.0),
        (LEVEL, Expression::Gain(-6.0), -6.0),
        (PAN, Expression::Pan(0.5), 7.66),
        (CUTOFF, Expression::Brightness(0.25), 960.0),
    ] {
        let express = |rig: &mut Rig| {
            rig.synth.express(ANY, expression);
            rig.synth.express(ANY, expression);
            rig.synth.express(NoteFilter { key: Some(70), ..ANY }, Expression::Gain(20.0));
        };
        probe.sounding_notes_only().check_action(&format!("{expression:?}"), express, expected);
    }
}

#[test]
fn the_end_is_reported_once_the_release_is_over() {
    let mut rig = Rig::region(with(&A440, &[(VolRelease, -1200.0)]));
    rig.synth.note_on(note(0, 69, 7), 127);
    rig.render(0.1);
    assert_eq!(ends(&mut rig), []);
    rig.synth.note_off(by_id(7));
    let audio = rig.render(0.7);
    let last = audio.left.iter().rposition(|&frame| frame != 0.0).unwrap();
    let [(frame, 7)] = ends(&mut rig)[..] else { panic!("no end, or several") };
    assert_near(frame as f64 - last as f64, 512.0, 520.0);
}

#[test]
fn a_note_that_is_silent_stolen_or_reset_ends_too() {
    let mut rig = Rig::region(Region { keys: Span { low: 60, high: 72 }, ..A440.clone() });
    rig.controls(|controls| controls.voices = 2).synth.note_on(note(0, 30, 1), 127);
    assert_eq!(ends(&mut rig), [(0, 1)]);
    (2..=4).for_each(|id| rig.synth.note_on(note(0, 60 + id as u8, id), 30 * id as u8));
    rig.render(0.1);
    assert_eq!(ended(&mut rig), [2]);
    rig.run("raw FF, wait 100");
    assert_eq!(ended(&mut rig), [3, 4]);
}

#[test]
fn reports_come_in_the_order_of_their_frames() {
    let mut rig = Rig::sine();
    let (mut left, mut right) = ([0.0; 100], [0.0; 100]);
    let mut buses = [[&mut left[..], &mut right[..]]];
    let mut block = rig.synth.block(&mut buses);
    block.at(10).midi(0, &[0x7E, 0x7F, 6, 1]);
    block.at(20).note_on(note(99, 60, 1), 127);
    block.at(30).midi(0, &[0x7E, 0x7F, 6, 1]);
    drop(block);
    let frame = |report| match report {
        Report::Reply { frame, .. } | Report::NoteEnd { frame, .. } => frame,
        _ => panic!("{report:?}"),
    };
    assert!(std::iter::from_fn(|| rig.synth.next_report()).map(frame).eq([10, 20, 30]));
}
