//! What makes a part an instrument of its own: its channel, ranges and ways of playing, and names.

use consort_tests::fixtures::Sf2;
use consort_tests::host::{Event, Plugin, Setup};
use consort_tests::measure::{assert_near, assert_pitch, key_hz};
use serde_json::json;

use crate::support::*;

#[test]
fn channels_and_ranges_make_layers_and_splits() {
    for open in FORMATS {
        let mut host = dry(open);
        host.set("Part 1 Channel", "5").set("Part 5 Channel", "Off");
        host.set("Part 2 Channel", "All").set("Part 2 Program", "71");
        let layered = note(&mut host, 4);
        assert_near(layered.tone_db(440.0), layered.tone_db(program_hz(70)), 0.3);
        for (name, edge, open) in [("Lowest Key", "A#4", "0"), ("Highest Velocity", "99", "127")] {
            let name = format!("Part 1 {name}");
            let split = note(host.set(&name, edge), 4);
            assert!(split.tone_db(440.0) < split.tone_db(program_hz(70)) - 60.0, "{name}");
            host.set(&name, open);
        }
    }
}

#[test]
fn bend_range_mono_glide_and_vibrato_act() {
    let mut host = dry(clap);
    assert_pitch(&note(host.set("Part 1 Bend Range", "12").send(&[0xE0, 0, 0]), 0), 220.0);

    host.set("Part 2 Mono", "Mono").set("Part 2 Glide", "1000").send(&[0x91, 69, 100]).render(0.1);
    let slide = host.send(&[0x91, 81, 100]).render(1.4);
    assert_near(slide.slice(0.48..0.52).pitch(), key_hz(75), 10.0);
    assert_pitch(&slide.slice(1.1..), 880.0);
    assert!(slide.slice(1.1..).tone_db(440.0) < -90.0);
    host.plugin.reset();

    let pitches =
        host.set("Part 3 Vibrato", "50").send(&[0x92, 93, 100]).render(1.0).pitch_track(0.01);
    assert_near(pitches[20..].iter().copied().fold(0.0, f64::max), key_hz(93.5), 6.0);
}

#[test]
fn an_mpe_zone_bends_each_note_of_its_masters_part() {
    for open in FORMATS {
        let mut host = dry(open);
        rpn(host.set("Part 1 Program", "71"), 0, 6, 15);
        host.render(0.02);
        // A quarter of 48 semitones.
        host.send(&[0xE2, 0, 80]).send(&[0x91, 69, 100]).send(&[0x92, 69, 100]);
        let audio = host.render(0.4).slice(0.1..);
        assert_near(audio.tone_db(program_hz(70)), audio.tone_db(2.0 * program_hz(70)), 0.5);
    }
}

#[test]
fn a_saved_controller_moves_its_parameter_and_a_saved_drum_trim_sounds() {
    for open in FORMATS {
        let mut host = dry(open);
        let mut state = host.save();
        state.session["choices"] = json!({ "values": { "drum_10_69_tuning": -12.0 }, "controllers": [[0, 20, "transpose_1"]] });
        host.load(&state).send(&[0xB0, 20, 48]).render(0.05);
        assert_eq!(host.shown("Part 1 Transpose"), "-12 st");
        assert_pitch(&note(&mut host, 0), 220.0);
        assert_pitch(&note(&mut host, 9), KIT_HZ / 2.0);
    }
}

#[test]
fn a_piano_roll_gets_the_drums_of_whichever_part_plays_a_kit() {
    let mut host = clap_host(Setup::default());
    let snares = |names: Vec<(i16, i16, String)>| {
        Vec::from_iter(
            names.into_iter().filter(|it| it.1 == 38 && it.2 == "Acoustic Snare").map(|it| it.0),
        )
    };
    host.render(0.01);
    assert_eq!(snares(host.plugin.note_names()), [9]);
    host.plugin.idle();
    let told = host.plugin.note_name_changes();
    host.set("Part 3 Drums", "On").render(0.01);
    host.plugin.idle();
    assert_eq!(host.plugin.note_name_changes(), told + 1);
    assert_eq!(snares(host.plugin.note_names()), [2, 9]);

    let mut host = vst3_host(Setup::default());
    host.set("Part 3 Drums", "On").set("Part 10 Drums", "Off").render(0.01);
    let names = [2, 9].map(|channel| host.plugin.pitch_name(channel, 38));
    assert_eq!(names, [Some("Acoustic Snare".to_owned()), None]);
}

#[test]
fn program_lists_name_the_loaded_banks_presets_and_the_menu_changes_a_locked_part() {
    let folder = tempfile::tempdir().unwrap();
    let bank = folder.path().join("named.sf2");
    std::fs::write(&bank, Sf2::new().sine(500, 0, 40).named(&["Old Fiddle"])).unwrap();
    let mut host = vst3_host(Setup::default());
    let mut state = host.save();
    state.set_library(|library| _ = library.add_bank(&bank));
    host.load(&state).set("Part 1 Lock", "On").set("Effects", "Off").render(0.01);
    for channel in [0, 15] {
        let names = host.plugin.program_names(channel);
        assert_eq!((names.len(), names[40].as_str()), (128, "Old Fiddle"));
    }
    let menu = host.plugin.preset_menu_param();
    assert_pitch(&note(host.at(0, Event::Param(menu, 40.0 / 127.0)), 0), 500.0);
}
