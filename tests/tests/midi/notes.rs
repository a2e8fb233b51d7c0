//! Which notes sound: pedals, modes, portamento and the system messages that end notes.

use consort_dsp::bank::Destination::VolAttack;
use consort_tests::measure::{assert_near, cents};
use consort_tests::rig::{self, Rig};

use crate::probe::*;
use crate::script::Script;

#[test]
fn notes_start_and_end_on_their_own_channel() {
    check_keys(&[
        ("on 60, on 72", &[60, 72]),
        ("on 60, on 72, off 60", &[72]),
        ("on 60, on 60 0", &[]),
        ("on 60, channel 2, off 60", &[60]),
        ("channel 16, on 60", &[60]),
        ("on 60, program 5, raw F8, raw FA, raw FC, raw F2 00 00, raw F6, cc 122 0", &[60]),
    ]);
}

#[test]
fn note_offs_release_the_oldest_note_of_a_key() {
    let level = |script| Rig::sine().run(script).slice(0.2..).rms_db();
    let second = level("on 69 127, wait 50, on 69 64, wait 50, off 69, wait 200");
    assert_near(second, level("on 69 64, wait 300"), 0.1);
}

#[test]
fn a_note_of_no_length_sounds_for_10_ms() {
    let level = |script| Rig::sine().run(script).slice(0.005..0.01).rms_db();
    assert_near(level("on 69, off 69, wait 20"), level("on 69, wait 20"), 0.1);
}

#[test]
fn hold_keeps_every_note_and_sostenuto_those_that_were_down() {
    check_keys(&[
        ("cc 64 64, on 60, off 60", &[60]),
        ("cc 64 63, on 60, off 60", &[]),
        ("cc 64 127, on 60, off 60, on 72, cc 64 0", &[72]),
        ("on 60, cc 66 127, on 72, off 60, off 72", &[60]),
        ("on 60, cc 66 127, on 72, cc 66 100, off 60, off 72", &[60]),
        ("on 60, cc 66 127, off 60, cc 66 0", &[]),
        ("on 60, cc 66 127, cc 64 127, on 72, off 60, off 72, cc 64 0", &[60]),
        ("on 60, cc 66 127, cc 64 127, off 60, cc 66 0", &[60]),
    ]);
}

#[test]
fn mode_messages_end_notes() {
    for number in 123..=127 {
        check_keys(&[
            (&format!("on 60, channel 2, on 72, cc {number} 0"), &[60]),
            (&format!("cc 64 127, on 60, cc {number} 0"), &[60]),
        ]);
    }
    check_keys(&[
        ("cc 64 127, on 60, cc 120 0", &[]),
        ("cc 125 0, channel 2, on 60, channel 1, off 60", &[60]),
    ]);
}

#[test]
fn mono_mode_returns_to_the_last_key_that_is_down() {
    for mono in ["cc 126 1", "cc 68 127", "cc 126 1, cc 65 127", "gs 40 11 13 00", "xg 08 00 05 00"]
    {
        let rows: [(&str, &[u8]); 8] = [
            ("on 60, on 67, on 72", &[72]),
            ("on 60, on 67, on 72, off 72", &[67]),
            ("on 60, on 67, on 72, off 67, off 72", &[60]),
            ("on 60, on 67, off 67, off 60", &[]),
            ("on 60, on 67, off 60, off 67", &[]),
            ("cc 64 127, on 60, off 60, on 67, off 67", &[67]),
            ("cc 64 127, on 60, on 67, off 67, off 60, cc 64 0", &[]),
            ("on 60, cc 66 127, off 60, on 67, off 67", &[]),
        ];
        for (script, keys) in rows {
            let script = format!("{mono}, {}, wait 50", script.replace(',', ", wait 20,"));
            check_keys(&[(&script, keys)]);
        }
    }
    check_keys(&[
        ("cc 126 1, cc 127 0, on 60, on 72", &[60, 72]),
        ("channel 10, cc 126 1, on 60, on 72", &[60, 72]),
    ]);
}

#[test]
fn legato_has_no_new_attack() {
    for (mode, tied) in [("cc 126 1", false), ("cc 68 127", true), ("cc 126 1, cc 65 127", true)] {
        let mut rig = Rig::region(with(&A440, &[(VolAttack, -1200.0)]));
        let audio = rig.run(&format!("{mode}, on 69, wait 600, on 72, wait 100"));
        let dip = audio.slice(0.55..0.6).rms_db() - audio.slice(0.65..).rms_db();
        assert!(if tied { dip.abs() < 0.2 } else { dip > 12.0 }, "`{mode}` dips by {dip} dB");
    }
}

/// The cents above key 69 at 100 ms after a script.
fn portamento_cents(script: &str) -> f64 {
    let mut rig = Rig::region(rig::sine(3000));
    rig.run(script);
    cents(frequency(&rig.render(0.2).slice(0.098..0.102)), 3000.0)
}

#[test]
fn portamento_slides_an_octave_in_the_time_of_its_controller() {
    for (script, expected) in [
        // 570 ms at 64, and 140 ms at 32.
        ("cc 5 64, cc 65 127, on 57, off 57, wait 50, on 69", -989.5),
        ("cc 5 32, cc 65 127, on 81, off 81, wait 50, on 69", 342.9),
        ("cc 5 32, on 81, off 81, wait 50, on 69", 0.0),
        ("cc 5 32, cc 65 127, cc 126 1, on 57, wait 50, on 69", -342.9),
        ("cc 5 32, cc 84 57, on 69", -342.9),
        ("cc 5 32, on 57, wait 50, cc 84 57, on 69, off 57", -342.9),
        ("cc 5 32, cc 84 57, on 60, off 60, wait 50, on 69", 0.0),
        ("channel 10, cc 5 32, cc 84 57, on 69", 0.0),
        ("xg 08 00 67 01 20, on 57, off 57, wait 50, on 69", -342.9),
    ] {
        let actual = portamento_cents(script);
        assert!((actual - expected).abs() < 10.0, "`{script}` is at {actual}, not {expected}");
    }
}

#[test]
fn system_reset_ends_notes_and_restores_the_defaults() {
    check_keys(&[("cc 64 127, on 60, raw FF", &[]), ("rpn 2 70, cc 7 0, raw FF, on 60", &[60])]);
}

#[test]
fn active_sensing_releases_notes_after_300_ms_of_silence() {
    let audio = Rig::sine().run("raw FE, cc 64 127, on 69, wait 250, raw FE, wait 400");
    assert_near(audio.slice(0.5..0.55).rms_db(), audio.slice(0.1..0.15).rms_db(), 0.1);
    assert_eq!(audio.slice(0.58..).onset(), None);
    check_keys(&[("on 60, wait 400", &[60]), ("raw FE, wait 400, on 60, wait 400", &[60])]);
}
