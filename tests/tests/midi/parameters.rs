//! Registered and non-registered parameters.

use consort_dsp::bank::Destination::*;
use consort_tests::measure::{assert_near, cents};
use consort_tests::rig::Rig;

use crate::probe::*;
use crate::script::Script;
use crate::wet;

#[test]
fn rpns_set_the_bend_range_and_the_tuning() {
    PITCH.after("bend -8192").check(&[
        ("rpn 0 12", -1200.0),
        ("rpn 0 1 50", -150.0),
        ("rpn 0 0", 0.0),
    ]);
    PITCH.check(&[
        ("rpn 1 96", 50.0),
        ("rpn 1 0", -100.0),
        ("rpn 1 64 82", 1.0),
        ("rpn 2 67", 300.0),
    ]);
    PITCH.on_drums().check(&[("rpn 2 67", 0.0)]);
}

#[test]
fn rpns_select_a_tuning_program() {
    PITCH
        .after("sysex 7F 7F 08 02 05 01 45 46 00 00, sysex 7F 7F 08 07 02 05 01 45 47 00 00")
        .check(&[("rpn 3 4", 0.0), ("rpn 3 5", 100.0), ("rpn 4 2, rpn 3 5", 200.0)]);
}

#[test]
fn rpn_5_sets_the_depth_of_the_wheel() {
    VIBRATO.after("cc 1 127").check(&[("rpn 5 1", 99.0), ("rpn 5 0 32", 25.0), ("rpn 5 0", 0.0)]);
}

#[test]
fn data_entry_goes_to_the_last_parameter_selected() {
    PITCH.check(&[
        ("cc 6 70", 0.0),
        ("rpn 2 65, cc 101 127, cc 100 127, cc 6 70", 100.0),
        ("rpn 2 65, cc 99 3, cc 98 3, cc 6 70", 100.0),
        ("nrpn 01 20 40, rpn 2 65", 100.0),
    ]);
}

#[test]
fn increment_and_decrement_step_by_the_parameters_unit() {
    PITCH.check(&[
        ("rpn 2 64, cc 96 0, cc 96 99", 200.0),
        ("rpn 2 64, cc 97 0", -100.0),
        ("bend -8192, rpn 0 1 99, cc 96 0, cc 96 0", -201.0),
        ("bend -8192, rpn 0 0, cc 97 0", 0.0),
        (&format!("rpn 1 64{}", ", cc 96 0".repeat(82)), 1.0),
    ]);
    PITCH.on_drums().check(&[("nrpn 18 45 41, cc 96 0", 100.0)]);
}

#[test]
fn tone_nrpns_are_the_sound_controllers() {
    VIBRATO_RATE.check(&[("nrpn 01 08 70", 8.0)]);
    VIBRATO.check(&[("nrpn 01 09 68", 60.0)]);
    LFO_DELAY.check(&[("nrpn 01 0A 50", 0.5)]);
    CUTOFF.check(&[("nrpn 01 20 54", 1200.0), ("nrpn 01 20 54, cc 38 0", 1200.0)]);
    TONE_RESONANCE.check(&[("nrpn 01 21 60", 21.6)]);
    ATTACK.check(&[("nrpn 01 63 49", 0.5)]);
    DECAY.check(&[("nrpn 01 64 49", 4.0)]);
    RELEASE.check(&[("nrpn 01 66 49", 4.0)]);
}

#[test]
fn drum_nrpns_edit_one_key_of_a_rhythm_part() {
    CUTOFF.on_drums().check(&[("nrpn 14 45 54", 1200.0)]);
    TONE_RESONANCE.on_drums().check(&[("nrpn 15 45 60", 21.6)]);
    ATTACK.on_drums().check(&[("nrpn 16 45 49", 0.125)]);
    DECAY.on_drums().check(&[("nrpn 17 45 49", 1.0)]);
    RELEASE.on_drums().check(&[("nrpn 17 45 49", 1.0)]);
    PITCH.on_drums().check(&[
        ("nrpn 18 45 43", 150.0),
        ("nrpn 18 46 43", 0.0),
        ("nrpn 19 45 54", 20.0),
    ]);
    PITCH.check(&[("nrpn 18 45 43", 0.0)]);
    LEVEL.on_drums().check(&[("nrpn 1A 45 40", DRUM_HALF)]);
    PAN.on_drums().check(&[("nrpn 1C 45 01", -60.0), ("nrpn 1C 45 7F", 60.0)]);
    for (send, nrpn) in [(wet::REVERB, "1D"), (wet::CHORUS, "1E"), (wet::DELAY, "1F")] {
        wet::check_levels(
            &format!("channel 10, {send}"),
            &[(&format!("nrpn {nrpn} 45 40"), -5.95)],
        );
    }
}

#[test]
fn soundfont_nrpns_add_to_generators() {
    PITCH.check(&[
        ("generator 51 -3", -300.0),
        ("generator 52 25", 25.0),
        ("generator 52 25, cc 38 99", 25.0),
        ("generator 7 100", 200.0),
    ]);
    PITCH.playing("on 81").check(&[("generator 56 -50", 600.0)]);
    VIBRATO.check(&[("generator 5 30", 60.0), ("generator 6 30", 60.0)]);
    CUTOFF.check(&[("generator 8 600", 1200.0), ("generator 11 -600", -1200.0)]);
    RESONANCE.check(&[("generator 9 100", 10.0)]);
    WAH.check(&[("generator 10 300", 600.0)]);
    TREMOLO.check(&[("generator 13 30", 6.0)]);
    PAN.check(&[("generator 17 250", 7.66)]);
    SECOND_LFO_RATE.check(&[("generator 22 300", 8.0)]);
    LFO_DELAY.check(&[("generator 23 600", 0.5)]);
    VIBRATO_RATE.check(&[("generator 24 300", 8.0)]);
    ATTACK.check(&[("generator 34 600", 0.5)]);
    DECAY.check(&[("generator 36 600", 4.0)]);
    RELEASE.check(&[("generator 38 600", 4.0)]);
    LEVEL.new_notes_only().check(&[("generator 37 120", -12.0)]);
    LEVEL.check(&[("generator 48 60", -6.0)]);
    wet::check_levels("cc 91 0, cc 93 32", &[("generator 15 250", 6.02)]);
    wet::check_levels("cc 91 32", &[("generator 16 250", 6.02)]);
}

#[test]
fn a_soundfont_nrpn_moves_the_start_of_the_sample() {
    let onset = |script| Rig::region(wet::impulse()).run(script).onset_above(-30.0).unwrap();
    assert_eq!(onset("on 69, wait 20") - onset("generator 0 100, on 69, wait 20"), 100);
}

#[test]
fn awe32_nrpns_replace_the_banks_values() {
    LFO_DELAY.check(&[("awe 2 100", 0.4), ("awe 18 0, awe 17 20, awe 0 100", 0.4)]);
    SECOND_LFO_RATE.check(&[("awe 1 100", 8.4)]);
    VIBRATO_RATE.check(&[("awe 3 100", 8.4)]);
    ATTACK.check(&[("awe 11 400", 0.4)]);
    DECAY.check(&[("awe 13 250", 1.0)]);
    LEVEL.new_notes_only().check(&[("awe 14 16", -12.0)]);
    RELEASE.check(&[("awe 15 250", 1.0)]);
    PITCH.check(&[("awe 16 -150", -150.0), ("awe 19 32", 300.0)]);
    VIBRATO.check(&[("awe 17 8", 75.0), ("awe 18 8", 75.0)]);
    TREMOLO.check(&[("awe 20 16", 6.0)]);
    CUTOFF.check(&[
        ("awe 21 64", cents(910.0, 1000.0)),
        ("awe 21 127", 3600.0),
        ("nrpn 7F 15 40", 0.0),
        ("awe 24 16", 900.0),
    ]);
    RESONANCE.check(&[("awe 22 127", 22.0)]);
    WAH.check(&[("awe 23 8", 450.0)]);
    wet::check_levels("cc 91 0, cc 93 32", &[("awe 25 64", 6.04)]);
    wet::check_levels("cc 91 32", &[("awe 26 64", 6.04)]);
}

#[test]
fn awe32_nrpns_shape_both_envelopes() {
    let audio = Rig::sine().run("awe 10 25, awe 12 200, awe 13 250, awe 14 127, on 69, wait 500");
    assert_near(audio.onset().unwrap() as f64, 4800.0, 3.0);
    assert_near(audio.slice(0.15..0.2).rms_db(), audio.slice(0.25..0.3).rms_db(), 0.1);
    assert_near(audio.slice(0.35..0.4).rms_db() - audio.slice(0.45..).rms_db(), 9.6, 0.2);

    // 100 ms each of delay, attack and hold, then a decay to half, and a release.
    let mut rig = Rig::region(with(&A440, &[(ModEnvToPitch, 100.0), (VolRelease, 2400.0)]));
    let audio = rig.run(
        "awe 4 25, awe 5 100, awe 6 100, awe 7 50, awe 8 64, awe 9 100, on 69, wait 500, off 69, wait 200",
    );
    for (seconds, expected) in
        [(0.05, 0.0), (0.15, 50.0), (0.25, 100.0), (0.35, 75.0), (0.45, 50.0), (0.6, 25.0)]
    {
        let pitch = frequency(&audio.slice(seconds - 0.01..seconds + 0.01));
        assert_near(cents(pitch, 440.0), expected, 2.0);
    }
}

#[test]
fn a_switch_turns_nrpns_off() {
    let off = |rig: &mut Rig| {
        rig.controls(|controls| controls.receive_nrpn = false).run("generator 51 2, rpn 1 96");
    };
    PITCH.check_action("NRPNs off", off, 50.0);
}
