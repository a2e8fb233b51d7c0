//! What a song gets from the module that it resets to, and the curves measured on a Sound Canvas.

use consort_dsp::bank::Destination::*;
use consort_dsp::bank::{Input, LoopMode, PresetId, Region, Route, Source};
use consort_dsp::units::hz_to_cents;
use consort_dsp::{MidiState, Standard};
use consort_tests::measure::{Audio, assert_near, cents};
use consort_tests::rig::{self, Rig};

use crate::probe::*;
use crate::script::*;
use crate::wet;

/// A loop that falls by 12 dB a second while it is held, and ends at once when it is released.
pub fn cymbal() -> Region {
    with(&A440, &[(VolDecay, 3600.0), (VolSustain, 0.0)])
}

fn rings(region: Region, script: &str, key: u8) -> bool {
    let script = format!("channel 10, {script}, on {key}, wait 20, off {key}, wait 150");
    Rig::region(region).run(&script).slice(0.12..).onset().is_some()
}

#[test]
fn a_modules_kits_ignore_note_off_but_on_the_keys_that_are_held() {
    for (reset, kit, key, expected) in [
        ("", "", 49, false),
        (GM_ON, "", 49, false),
        (GS_RESET, "sysex 7E 7F 09 02", 49, false),
        (GS_RESET, "", 49, true),
        (GM2_ON, "", 49, true),
        (XG_ON, "", 49, true),
        (GS_RESET, "channel 1", 49, false),
        (GS_RESET, "", 25, false),
        (GS_RESET, "", 88, true),
        (GS_RESET, "program 48", 88, false),
        (GS_RESET, "program 56", 60, false),
        (GS_RESET, "program 56", 40, true),
        (XG_ON, "", 29, false),
        (XG_ON, "", 74, false),
        (XG_ON, "bank 126 0 0", 60, false),
        (GS_RESET, "gs 41 07 31 01", 49, false),
        (GS_RESET, "gs 41 07 19 00", 25, true),
        (GS_RESET, "gs 41 02 31 70", 49, true),
        ("", "gs 41 07 31 00", 49, true),
        (XG_ON, "xg 30 31 09 01", 49, false),
    ] {
        let script = format!("{reset}, {kit}");
        assert_eq!(rings(cymbal(), &script, key), expected, "`{script}` on key {key}");
    }
    assert!(rings(Region { loop_mode: LoopMode::Once, ..A440.clone() }, GS_RESET, 49));
}

#[test]
fn a_drum_that_loops_and_sustains_still_ends() {
    let slow = with(&cymbal(), &[(VolDecay, 8000.0)]);
    for script in [GS_RESET, XG_ON, "gs 41 07 31 00"] {
        assert!(!rings(A440.clone(), script, 49) && !rings(slow.clone(), script, 49), "{script}");
    }
    // Of a key's two layers the one that sustains ends, however often it is struck.
    let layers = vec![cymbal(), rig::sine(1000)];
    let mut rig = Rig::new(&rig::bank([(PresetId::kit(0), layers)]));
    rig.run(&format!("{GS_RESET}, channel 10, on 69, off 69, on 69, off 69, cc 123 0, wait 100"));
    let audio = rig.render(0.2);
    assert!(audio.tone_db(440.0) > -40.0 && audio.tone_db(1000.0) < -80.0);
    assert!(rig.synth.tail() > 7.0);
    assert_eq!(rig.run("cc 120 0, wait 100").slice(0.05..).onset(), None);
}

#[test]
fn each_drum_key_has_its_own_sends() {
    for (reset, set_up, key, expected) in [
        ("", "", 36, [true, true, true]),
        (GS_RESET, "", 35, [false, false, false]),
        (GS_RESET, "", 38, [true, false, false]),
        (GS_RESET, "nrpn 1D 24 7F, nrpn 1E 24 7F, gs 41 09 24 7F", 36, [true, true, true]),
        (GS_RESET, "nrpn 1A 24 70", 36, [false, false, false]),
        (GS_RESET, "program 57", 36, [true, false, false]),
        (GS_RESET, "channel 1", 36, [true, true, true]),
        (GM2_ON, "", 38, [true, true, false]),
        (GS_RESET, "program 48", 36, [true, false, false]),
        (XG_ON, "", 36, [true, true, false]),
        (XG_ON, "", 38, [true, true, false]),
    ] {
        let fed = [wet::REVERB, wet::CHORUS, wet::DELAY].map(|send| {
            let mut rig = wet::rig(A440.clone());
            rig.run(&format!("{reset}, channel 10, {set_up}, {send}, on {key}"));
            wet::buses(&mut rig, 0.4)[1].onset().is_some()
        });
        assert_eq!(fed, expected, "`{reset}, {set_up}` on key {key}");
    }
}

#[test]
fn on_a_module_channel_pressure_does_only_what_the_song_assigns() {
    VIBRATO.check(&[("raw D0 7F", 49.6)]);
    VIBRATO.after(GM_ON).check(&[("raw D0 7F", 49.6)]);
    for reset in [GS_RESET, XG_ON, GM2_ON] {
        VIBRATO.after(reset).check(&[("raw D0 7F", 0.0), ("gs 40 21 24 10, raw D0 7F", 75.6)]);
    }
}

#[test]
fn an_instant_attack_takes_over_a_second_at_96() {
    for script in ["cc 73 96", "nrpn 01 63 60"] {
        let audio = Rig::sine().run(&format!("{script}, on 69, wait 2200"));
        let frames = audio.onset_above(audio.peak_db() - 0.1).unwrap();
        assert!((48_000..96_000).contains(&frames), "`{script}` takes {frames} frames");
    }
}

#[test]
fn the_envelope_controllers_move_a_filter_envelope_and_no_pitch_envelope() {
    let sweep = |to, time: f32, script: &str| {
        let times = [(ModAttack, time), (ModDecay, time), (ModRelease, time), (ModSustain, 0.5)];
        let values = [(Cutoff, 4000.0), (to, 2400.0), (VolRelease, 8000.0)];
        let mut rig = Rig::region(with(&with(&A440, &times), &values));
        rig.run(&format!("{script}, on 69, wait 900, off 69, wait 200"))
    };
    // Eighteen steps make each stage four times as long.
    let slower = "cc 73 82, cc 75 82, cc 72 82";
    let [moved, written] =
        [sweep(ModEnvToCutoff, -3600.0, slower), sweep(ModEnvToCutoff, -1200.0, "")];
    for time in [0.45, 0.6, 0.7, 1.0] {
        let level = |audio: &Audio| audio.slice(time..time + 0.05).rms_db();
        assert_near(level(&moved), level(&written), 0.4);
    }
    let pitch = |script| frequency(&sweep(ModEnvToPitch, -3600.0, script).slice(0.4..0.6));
    assert_near(cents(pitch(slower), 880.0), 0.0, 2.0);
}

#[test]
fn resonance_leaves_the_pass_band_at_its_level() {
    TONE_RESONANCE.check(&[("cc 71 80", 9.54), ("cc 71 127", 21.6), ("cc 71 0", 0.0)]);
    for own in [0.0, 12.0] {
        let region = with(&A440, &[(Cutoff, hz_to_cents(8000.0)), (Resonance, own)]);
        let level = |value| Rig::region(region.clone()).cc(71, value).play(69).rms_db();
        [0, 80, 127].into_iter().for_each(|value| assert_near(level(value), level(64), 0.1));
    }
}

#[test]
fn the_vibrato_controllers_offset_whichever_lfo_makes_it() {
    SECOND_LFO_RATE.check(&[("cc 76 112", 8.0)]);
    let plain = with(&rig::sine(3000), &[(ModLfoRate, hz_to_cents(4.0))]);
    let wheel = Route::new(Input::linear(Source::Controller(1)), 50.0, ModLfoToPitch);
    let level_1 = Region { routes: [wheel].into(), ..with(&plain, &[(VibLfoRate, -9000.0)]) };
    let own = with(&plain, &[(ModLfoToPitch, -50.0)]);
    for (region, script, depth) in [
        (&own, "cc 77 0", 0.0),
        (&own, "cc 77 44", 20.0),
        (&own, "cc 77 84", 80.0),
        (&own, "cc 78 127", 0.0),
        (&level_1, "cc 77 84", 30.0),
        (&level_1, "cc 77 0, cc 1 127", 49.6),
    ] {
        let audio = Rig::region(region.clone()).run(&format!("{script}, on 69, wait 400"));
        assert_near(swing(&pitch_curve(&audio.slice(0.05..))) / 2.0, depth, 3.0);
    }
}

#[test]
fn portamento_has_the_times_of_a_sound_canvas() {
    for (value, seconds) in [(8, 0.035), (32, 0.14), (64, 0.57), (96, 2.3), (127, 120.0)] {
        let mut rig = Rig::region(rig::sine(4000));
        let audio = rig.run(&format!("cc 5 {value}, cc 84 57, on 69, wait 1100"));
        let time = f64::min(seconds / 2.0, 1.0);
        let covered = cents(frequency(&audio.slice(time - 0.004..time + 0.004)), 2000.0);
        assert_near(1200.0 * time / covered / seconds, 1.0, 0.05);
    }
}

#[test]
fn a_drums_pitch_step_is_a_semitone_on_the_sc_55_map_and_in_xg() {
    PITCH.on_drums().new_notes_only().check(&[
        ("nrpn 18 45 44", 200.0),
        ("bank 0 1 0, nrpn 18 45 44", 400.0),
        ("bank 0 3 0, nrpn 18 45 44", 200.0),
        ("gs 40 40 01 01, nrpn 18 45 44", 400.0),
        ("gs 40 40 01 01, bank 0 2 0, nrpn 18 45 44", 200.0),
        ("gs 40 40 00 01, program 0, gs 41 01 45 40", 400.0),
        ("xg 00 00 7E 00, nrpn 18 45 44", 400.0),
    ]);
}

#[test]
fn a_drums_level_can_raise_it() {
    LEVEL.on_drums().check(&[("nrpn 1A 45 7F", 0.98), ("nrpn 1A 45 78", 0.0)]);
}

#[test]
fn xg_drum_keys_start_as_single() {
    for (set_up, stays) in [
        ("", false),
        ("xg 30 45 08 01", true),
        ("xg 08 09 06 01", true),
        ("xg 08 09 06 02", false),
        ("xg 08 09 06 02, xg 30 45 08 01", true),
        ("xg 08 09 06 00, xg 30 45 08 01", false),
        ("channel 1", true),
    ] {
        let script = format!("{XG_ON}, channel 10, {set_up}, on 69, wait 50, on 69 10, wait 150");
        assert_eq!(Rig::sine().run(&script).slice(0.15..).rms_db() > -40.0, stays, "{set_up}");
    }
}

#[test]
fn a_pinned_standard_has_its_modules_kits() {
    let mut rig = Rig::region(cymbal());
    rig.controls(|controls| controls.standard = Some(Standard::Gs));
    assert!(rig.run("channel 10, on 69, off 69, wait 150").slice(0.12..).onset().is_some());
}

#[test]
fn a_drum_set_up_from_the_first_release_keeps_its_meaning() {
    let stored = r#"{"standard":"Gs","drums":[[[69,{"pitch":66,"fine":64,"level":127,"volume":64,
        "group":null,"pan":null,"reverb":127,"chorus":127,"delay":127,"hears_note_off":0,
        "hears_note_on":1,"overlaps":1,"cutoff":64,"resonance":64,"attack":64,"decay":64,
        "release":64}]]]}"#;
    let mut rig = Rig::region(cymbal());
    rig.synth.restore(&serde_json::from_str::<MidiState>(stored).unwrap());
    let audio = rig.run("channel 10, on 69, off 69, wait 250").slice(0.05..);
    let plain = Rig::region(cymbal()).run("channel 10, on 69, wait 250").slice(0.05..);
    assert_near(cents(frequency(&audio), 440.0), 200.0, 1.0);
    assert_near(audio.rms_db(), plain.rms_db(), 0.1);
}
