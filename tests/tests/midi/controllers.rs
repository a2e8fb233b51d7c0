//! Channel messages that hold a value.

use consort_dsp::bank::{Destination, Input, Region, Route, Source};
use consort_tests::measure::assert_near;
use consort_tests::rig::{self, Rig};

use crate::probe::*;
use crate::script::Script;
use crate::wet;

#[test]
fn velocity_volume_and_expression_follow_the_general_midi_curve() {
    let level = |script| Rig::sine().run(script).slice(0.05..).rms_db();
    assert_near(level("on 69 64, wait 150") - level("on 69, wait 150"), HALF, 0.1);
    LEVEL.check(&[("cc 7 100", 0.0), ("cc 7 127", 4.15), ("cc 7 0", SILENT), ("cc 11 64", HALF)]);
}

#[test]
fn the_low_half_of_a_pair_refines_it_until_the_next_high_half() {
    // 40·log10(4.5 / 4)
    LEVEL.after("cc 7 4").check(&[("cc 39 64", 2.05), ("cc 39 64, cc 7 4", 0.0)]);
    LEVEL.after("cc 11 4").check(&[("cc 43 64", 2.05)]);
    VIBRATO.after("rpn 5 24").check(&[("cc 1 2", 37.5), ("cc 1 2, cc 33 64", 46.9)]);
}

#[test]
fn pan_keeps_the_power_and_balance_fades_the_far_side() {
    // 20·log10(tan(3π / 8))
    PAN.check(&[("cc 10 64", 0.0), ("cc 10 0", -60.0), ("cc 10 96", 7.66)]);
    LEVEL.check(&[("cc 10 0", 0.0), ("cc 10 96", 0.0), ("cc 8 0", -3.01)]);
    PAN.check(&[("cc 8 0", -60.0), ("cc 8 32", -6.02), ("cc 8 127", 60.0)]);
}

#[test]
fn bend_spans_two_semitones() {
    PITCH.check(&[("bend -8192", -200.0), ("bend 4096", 100.0), ("bend 8191", 200.0)]);
}

#[test]
fn the_wheel_and_channel_pressure_add_vibrato() {
    VIBRATO.check(&[("", 0.0), ("cc 1 127", 50.0), ("cc 1 64", 25.0), ("raw D0 7F", 50.0)]);
}

#[test]
fn key_pressure_reaches_its_own_key_alone() {
    PITCH.after("gs 40 21 30 42").check(&[("raw A0 45 7F", 200.0), ("raw A0 46 7F", 0.0)]);
}

#[test]
fn sound_controllers_step_away_from_64() {
    TONE_RESONANCE.check(&[("cc 71 96", 21.6)]);
    RELEASE.check(&[("cc 72 73", 4.0), ("cc 72 55", 1.0)]);
    ATTACK.check(&[("", 0.25), ("cc 73 73", 0.5), ("cc 73 55", 0.125)]);
    CUTOFF.check(&[("", 0.0), ("cc 74 84", 1200.0), ("cc 74 44", -1200.0)]);
    DECAY.check(&[("cc 75 73", 4.0), ("cc 75 55", 1.0)]);
    VIBRATO_RATE.check(&[("cc 76 112", 8.0), ("cc 76 16", 2.0)]);
    VIBRATO.check(&[("cc 77 104", 60.0), ("cc 1 127, cc 77 44", 49.6)]);
    LFO_DELAY.check(&[("cc 78 80", 0.5), ("cc 78 48", 0.125)]);
}

#[test]
fn a_banks_own_use_of_a_controller_replaces_ours() {
    for number in [67, 71, 73, 74, 77] {
        let route = Route::new(Input::linear(Source::Controller(number)), 0.0, Destination::Pan);
        let region =
            Region { routes: [route].into(), ..with(&A440, &[(Destination::Cutoff, 6900.0)]) };
        let render = |value| Rig::region(region.clone()).cc(number, value).play(rig::A4);
        assert_eq!(render(127), render(63), "controller {number}");
    }
}

#[test]
fn the_soft_pedal_dulls_notes_that_are_struck_under_it() {
    LEVEL.new_notes_only().check(&[("cc 67 127", -4.0), ("cc 67 63", 0.0)]);
    LEVEL.sounding_notes_only().check(&[("cc 67 127", 0.0)]);
    // A tone at the cutoff loses 3 dB, and 7 dB when the cutoff is half an octave lower.
    RESONANCE.new_notes_only().check(&[("cc 67 127", 2.0 * (-4.0 - 3.98))]);
}

#[test]
fn hold_2_lengthens_the_release() {
    RELEASE.check(&[("cc 69 127", 4.0), ("cc 69 127, cc 69 0", 2.0)]);
}

#[test]
fn sends_are_linear() {
    wet::check_levels("cc 91 64", &[("cc 91 32", -6.02), ("cc 91 0", SILENT)]);
    wet::check_levels("cc 91 0, cc 93 64", &[("cc 93 32", -6.02), ("cc 93 0", SILENT)]);
    wet::check_levels("cc 91 0, cc 94 64", &[("cc 94 32", -6.02), ("cc 94 0", SILENT)]);
    wet::check_levels("", &[("cc 91 40, cc 93 0, cc 94 0", 0.0)]);
}

#[test]
fn a_send_reaches_a_sounding_note() {
    for send in [wet::REVERB, wet::CHORUS, wet::DELAY] {
        let mut rig = wet::rig(A440.clone());
        rig.run("cc 91 0, on 69");
        assert_eq!(wet::buses(&mut rig, 0.1)[1].onset(), None);
        rig.run(send);
        assert!(wet::buses(&mut rig, 0.5)[1].peak_db() > -40.0, "{send}");
    }
}

#[test]
fn reset_all_controllers_follows_rp_015() {
    PITCH.check(&[
        ("bend 4096, cc 121 0", 0.0),
        ("rpn 2 65, cc 121 0", 100.0),
        ("rpn 2 65, cc 121 0, cc 6 70", 100.0),
        ("rpn 0 12, cc 121 0, bend -8192", -1200.0),
        ("gs 40 21 30 42, raw A0 45 7F, cc 121 0", 0.0),
        ("generator 51 2, awe 16 30, cc 121 0", 0.0),
    ]);
    VIBRATO.check(&[("cc 1 127, raw D0 7F, cc 121 0", 0.0)]);
    LEVEL.check(&[("cc 11 64, cc 67 127, cc 121 0", 0.0), ("cc 7 127, cc 121 0", 4.15)]);
    PAN.check(&[("cc 10 0, cc 121 0", -60.0)]);
    CUTOFF.check(&[("cc 74 84, cc 121 0", 1200.0)]);
    wet::check_levels("cc 91 64", &[("cc 121 0", 0.0)]);
    check_keys(&[
        ("cc 64 127, on 60, off 60, on 72, cc 121 0", &[72]),
        ("on 60, cc 66 127, off 60, cc 121 0", &[]),
    ]);
}

#[test]
fn changes_to_a_sounding_note_do_not_click() {
    for change in [
        "cc 7 0",
        "cc 11 0",
        "cc 10 0",
        "cc 8 0",
        "cc 74 0",
        "cc 71 127",
        "cc 120 0",
        "cc 123 0",
        "bend 8191",
        "rpn 2 70",
        "program 1",
        "generator 48 400",
        "sysex 7F 7F 04 01 00 00",
        "sysex 7F 7F 04 02 00 00",
        "gs 40 11 1C 00",
        "gs 40 11 15 01",
        "gs 40 00 7F 00",
        "xg 08 00 11 00",
        "cc 126 1, on 70",
        "cc 68 127, on 72",
        "raw FF",
    ] {
        // The change comes at the top of the wave.
        let audio =
            Rig::region(rig::sine(200)).run(&format!("on 69, wait 101.25, {change}, wait 100"));
        let roughness = roughness(&audio.slice(0.05..));
        assert!(roughness < 0.03, "`{change}` has a step of {roughness}");
    }
}
