use consort_dsp::bank::{Destination, PresetId};
use consort_tests::measure::{assert_near, key_hz};
use consort_tests::rig::{self, Rig};

#[test]
fn the_least_audible_note_is_stolen_and_fades() {
    let mut rig = Rig::sine();
    rig.controls(|controls| controls.voices = 3);
    let before = rig.note_on(48, 127).note_on(55, 60).note_on(64, 110).render(0.5);
    // The new note is too quiet to hide a click.
    let theft = rig.note_on(72, 10).render(0.1);
    let after = rig.render(0.5);
    for key in [48, 64] {
        assert_near(after.tone_db(key_hz(key)), before.tone_db(key_hz(key)), 0.1);
    }
    assert!(after.tone_db(key_hz(55)) < before.tone_db(key_hz(55)) - 60.0);
    assert!(after.tone_db(key_hz(72)) > -70.0);

    let mut across = before.slice(0.4..);
    across.append(&theft);
    assert!(across.band_db(4000.0..20_000.0) < before.tone_db(key_hz(55)) - 60.0);
}

#[test]
fn a_stereo_pair_is_stolen_whole_and_stays_in_phase() {
    let side = |pan| {
        let mut region = rig::sine(440);
        region.values[Destination::Pan] = pan;
        region.values[Destination::VibLfoToPitch] = 40.0;
        region
    };
    let mut rig = Rig::new(&rig::bank([(PresetId::default(), vec![side(-1.0), side(1.0)])]));
    rig.controls(|controls| controls.voices = 5);
    for key in 50..70 {
        let [left, right] =
            rig.note_on(key, 30 + key).bend(u16::from(key) * 131).render(0.037).sides();
        assert!(left.rms_db() > -50.0 && left.difference_db(&right) < -120.0);
    }
}

#[test]
fn the_limit_is_512_voices_and_can_be_8192() {
    for (limit, expected) in [(None, 512), (Some(8192), 8192), (Some(usize::MAX), 8192)] {
        let mut rig = Rig::sine();
        rig.controls(|controls| controls.voices = limit.unwrap_or(controls.voices));
        (0..9000).for_each(|note| _ = rig.note_on((note % 100) as u8, 10));
        assert!(rig.render(0.07).is_finite());
        assert_eq!(rig.synth.voices(), expected);
    }
}
