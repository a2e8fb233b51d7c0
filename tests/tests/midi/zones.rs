//! MIDI Polyphonic Expression.

use consort_dsp::{Note, NoteFilter};
use consort_tests::rig::Rig;

use crate::probe::*;
use crate::script::Script;

#[test]
fn a_member_plays_its_masters_part_and_bends_its_own_notes_by_48_semitones() {
    check_keys(&[
        // A quarter of the way up is an octave.
        ("rpn 6 3, channel 2, on 60, channel 3, on 64, bend 2048", &[60, 76]),
        ("rpn 6 3, channel 3, bend -2048, on 64", &[52]),
        // The master's bend and tuning add, and its range is 2 semitones again.
        ("rpn 0 12, rpn 6 3, rpn 2 65, bend -8192, channel 2, on 60, bend 2048", &[71]),
        ("rpn 6 3, channel 4, rpn 0 24, channel 2, on 60, bend 4096", &[72]),
        // One key on two channels is two notes.
        ("rpn 6 3, channel 2, on 60, channel 3, bend 2048, on 60, off 60", &[60]),
        // Even where a key that is struck again ends its last note.
        ("gs 40 11 14 00, rpn 6 3, channel 2, on 60, channel 3, bend 2048, on 60", &[60, 72]),
        // The master resets the controllers of the whole zone.
        ("rpn 6 3, channel 2, bend 2048, on 60, channel 1, cc 121 0", &[60]),
        // A note that the pedal holds has left its channel.
        ("rpn 6 3, cc 64 127, channel 2, on 60, off 60, bend 2048, on 64", &[60, 76]),
        ("rpn 6 3, channel 2, cc 64 127, on 60, off 60", &[]),
    ]);
}

#[test]
fn a_zone_has_only_its_own_channels_until_it_is_ended() {
    let rows: [(&str, &[u8]); 8] = [
        ("rpn 6 3, channel 4", &[48]),
        ("rpn 6 3, channel 5", &[60]),
        ("channel 16, rpn 6 2, channel 14", &[72]),
        ("rpn 6 15, channel 16, rpn 6 2, channel 13", &[48]),
        ("rpn 6 15, channel 16, rpn 6 2, channel 14", &[72]),
        ("rpn 6 3, rpn 6 0, channel 2", &[60]),
        ("rpn 6 3, raw FF, channel 2", &[60]),
        ("channel 2, rpn 6 3, channel 3", &[60]),
    ];
    for (script, expected) in rows {
        // The masters' parts play an octave down and up.
        let script = format!("rpn 2 52, channel 16, rpn 2 76, channel 1, {script}, on 60");
        check_keys(&[(&script, expected)]);
    }
}

#[test]
fn a_members_pressure_and_timbre_do_what_a_parts_own_would() {
    for message in ["raw D1 7F", "cc 74 20"] {
        let play = |script: &str| Rig::noise().run(script).slice(0.1..);
        let of_part = play(&format!("channel 2, {message}, on 69, wait 300"));
        let of_member = play(&format!("rpn 6 3, channel 2, {message}, on 69, wait 300"));
        let of_other = play(&format!("rpn 6 3, channel 2, {message}, channel 3, on 69, wait 300"));
        assert_eq!(of_member, of_part, "{message}");
        assert_eq!(of_other, play("on 69, wait 300"), "{message}");
        assert_ne!(of_member, of_other, "{message}");
    }
}

#[test]
fn a_hosts_notes_belong_to_their_member_channels() {
    let mut rig = Rig::sine();
    rig.run("rpn 6 15, channel 10, bend 2048");
    for part in [1, 9] {
        rig.synth.note_on(Note { part, key: 60, id: None }, 127);
    }
    assert_eq!(keys(&rig.render(0.25)), [60, 72]);
    rig.synth.note_off(NoteFilter { part: Some(9), key: Some(60), id: None });
    assert_eq!(keys(&rig.render(0.25)), [60]);
}
