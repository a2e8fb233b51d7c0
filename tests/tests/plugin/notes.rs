//! Notes as hosts send them: ids, wildcards, choke, expressions, ends and the tail.

use clack_host::process::ProcessStatus;
use consort_tests::host::{Event, Expression, Host, Notes, Output, Setup};
use consort_tests::measure::{assert_near, assert_pitch};

use crate::support::*;

const FIRST: Notes = Notes { channel: 0, key: 69, id: 7 };
const SECOND: Notes = Notes { channel: 1, key: 76, id: 8 };
const ANY: Notes = Notes { channel: -1, key: -1, id: -1 };
const E5: f64 = 659.255;

fn two_notes(open: Open) -> Host {
    let mut host = dry(open);
    host.at(0, Event::NoteOn(FIRST)).at(0, Event::NoteOn(SECOND)).render(0.1);
    host
}

/// Whether each of the two notes sounds, once any release is over.
fn sounding(host: &mut Host) -> [bool; 2] {
    let audio = host.render(1.0).slice(0.7..);
    [440.0, E5].map(|hz| audio.tone_db(hz) > -60.0)
}

#[test]
fn a_note_off_ends_the_notes_that_it_names() {
    let cases = [
        (Notes { id: 7, ..ANY }, [false, true]),
        (Notes { channel: 1, ..ANY }, [true, false]),
        (Notes { key: 69, ..ANY }, [false, true]),
        (Notes { id: -1, ..SECOND }, [true, false]),
        (Notes { id: 9, ..FIRST }, [true, true]),
        (ANY, [false, false]),
    ];
    for open in FORMATS {
        for (notes, expected) in cases {
            assert_eq!(
                sounding(two_notes(open).at(0, Event::NoteOff(notes))),
                expected,
                "{notes:?}"
            );
        }
    }
}

#[test]
fn a_choke_is_quicker_than_the_release_and_ignores_the_pedal() {
    let mut host = two_notes(clap);
    let audio = host.send(&[0xB0, 64, 127]).at(0, Event::Choke(FIRST)).render(0.2).slice(0.03..);
    assert!(audio.tone_db(440.0) < -80.0 && audio.tone_db(E5) > -40.0);
}

#[test]
fn an_expression_changes_its_note_alone() {
    for open in FORMATS {
        let with = |expression| {
            two_notes(open).at(0, Event::Express(FIRST, expression)).render(0.6).slice(0.1..)
        };
        let plain = with(Expression::Volume(1.0));
        let level = plain.tone_db(440.0);

        let quiet = with(Expression::Volume(0.5));
        assert_near(quiet.tone_db(440.0), level - 6.02, 0.05);
        assert_near(quiet.tone_db(E5), plain.tone_db(E5), 0.05);

        let tuned = with(Expression::Tuning(-12.0));
        assert_near(tuned.pitch_between(100.0..500.0), 220.0, 0.1);
        assert_near(tuned.tone_db(E5), plain.tone_db(E5), 0.05);

        let [left, right] = with(Expression::Pan(0.0)).sides();
        assert!(left.tone_db(440.0) > right.tone_db(440.0) + 40.0);
        assert_near(left.tone_db(E5), right.tone_db(E5), 0.2);

        let partial = |audio: &consort_tests::measure::Audio| audio.tone_db(440.0 * PARTIAL);
        assert_near(partial(&with(Expression::Brightness(0.5))), partial(&plain), 0.05);
        assert!(partial(&with(Expression::Brightness(0.0))) < partial(&plain) - 6.0);
    }
}

#[test]
fn a_vst3_note_keeps_its_own_tuning() {
    for id in [-1, 5] {
        let mut host = vst3_host(Setup::default());
        host.plugin.set_note_tuning(50.0);
        let audio = host
            .set("Effects", "Off")
            .go_live()
            .at(0, Event::NoteOn(Notes { id, ..FIRST }))
            .render(0.4);
        assert_pitch(&audio.slice(0.1..), hz(50.0));
        host.at(0, Event::NoteOff(Notes { id, ..FIRST }));
        assert!(host.render(1.0).slice(0.8..).peak_db() < -90.0);
    }
}

#[test]
fn each_note_is_reported_when_its_sound_has_ended() {
    let mut host = two_notes(clap);
    assert_eq!(host.outputs, []);
    let audio = host.at(0, Event::NoteOff(ANY)).render(1.0);
    let mut ended: Vec<_> = host.outputs.iter().map(|(_, output)| output.clone()).collect();
    ended.sort_by_key(|output| *output != Output::NoteEnd(FIRST));
    assert_eq!(ended, [Output::NoteEnd(FIRST), Output::NoteEnd(SECOND)]);
    let end = host.outputs[1].0 as f64 / 48_000.0 - 0.1;
    assert!(end > RELEASE / 2.0 && audio.slice(end..).peak_db() < -90.0, "{end}");
}

#[test]
fn the_tail_covers_the_reverb() {
    for open in FORMATS {
        let mut host = open(Setup::default());
        assert!(host.plugin.tail() > 48_000, "the tail is known before the first block");
        host.set("Reverb Time", "8").send(&[0xB0, 91, 127]).send(&[0x90, 69, 127]).render(0.5);
        let tail = f64::from(host.plugin.tail()) / 48_000.0;
        assert!((8.0..40.0).contains(&tail), "{tail}");
        let audio = host.send(&[0x80, 69, 0]).render(tail + 0.2);
        assert!(audio.slice(2.0..3.0).peak_db() > -70.0 && audio.slice(tail..).peak_db() < -80.0);
    }
}

#[test]
fn a_clap_host_may_rest_only_once_all_sound_has_died() {
    let mut host = clap_host(Setup::default());
    host.go_live().send(&[0x90, 69, 100]).render(0.2);
    host.send(&[0x80, 69, 0]).render(1.0);
    assert_eq!(host.plugin.status(), Some(ProcessStatus::Continue));
    host.render(10.0);
    assert_eq!(host.plugin.status(), Some(ProcessStatus::ContinueIfNotQuiet));
}
