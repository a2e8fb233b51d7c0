use std::sync::Arc;

use consort_dsp::bank::{Destination::*, Input, LoopMode, Pcm, Region, Route, Sample, Source};
use consort_tests::fidelity::spurious_db;
use consort_tests::measure::{assert_near, assert_pitch};
use consort_tests::rig::{self, A4, RATE, Rig};

/// A tenth of a second each of 400, 600 and 800 Hz, with a loop over the second.
fn three_tones(loop_mode: LoopMode) -> Region {
    let frame =
        |i: u32| (f64::from(i * (400 + i / 4800 * 200)) * std::f64::consts::TAU / 48_000.0).sin();
    let frames = (0..14_400).map(|i| (frame(i) * 16_000.0) as i16).collect();
    let mut region = Region { loop_frames: 4800..9600, loop_mode, ..rig::looped(RATE, frames, A4) };
    region.values[VolRelease] = 3600.0;
    region
}

#[test]
fn each_loop_mode_plays_its_own_stretch_of_the_sample() {
    for (mode, held, released) in [
        (LoopMode::Once, None, None),
        (LoopMode::Continuous, Some(600.0), Some(600.0)),
        (LoopMode::UntilRelease, Some(600.0), Some(800.0)),
    ] {
        let mut rig = Rig::region(three_tones(mode));
        let first = rig.note_on(A4, 127).render(0.55);
        assert_pitch(&first.slice(0.01..0.09), 400.0);
        let last = rig.note_off(A4).render(0.3);
        for (audio, hz) in [(first.slice(0.35..), held), (last.slice(0.06..0.14), released)] {
            match hz {
                Some(hz) => assert_pitch(&audio, hz),
                None => assert_eq!(audio.onset(), None),
            }
        }
        assert_eq!(rig.synth.is_silent(), mode != LoopMode::Continuous);
    }
}

#[test]
fn a_sample_finer_than_16_bits_keeps_its_detail() {
    // All of it lies below the lowest of sixteen bits.
    let frames =
        (0..44_100).map(|i| 1e-5 * (f64::from(i) * std::f64::consts::TAU / 44.1).sin() as f32);
    let sample = Arc::new(Sample::new("fine", 44_100, Pcm::F32(frames.collect())));
    let audio = Rig::region(Region { sample, ..rig::sine(1000) }).play(A4);
    assert_near(audio.rms_db() - Rig::region(rig::sine(1000)).play(A4).rms_db(), -93.98, 0.05);
    assert!(spurious_db(&audio, 1000.0) < -80.0);
}

#[test]
fn controller_steps_and_note_ends_do_not_click() {
    let steps: [&[u8]; 7] = [
        &[0xB0, 7, 0],
        &[0xB0, 10, 0],
        &[0xB0, 11, 40],
        &[0xB0, 74, 0],
        &[0xB0, 120, 0],
        &[0xE0, 0, 0],
        &[0x80, A4, 0],
    ];
    for step in steps {
        let mut rig = Rig::region(rig::sine(220));
        let mut audio = rig.note_on(A4, 127).render(0.2011).slice(0.1..);
        let level = audio.rms_db();
        audio.append(&rig.send(step).render(0.1));
        // A gain that jumps to nothing at a peak leaves about -40 dB here.
        let splatter = audio.band_db(4000.0..20_000.0) - level;
        assert!(splatter < -60.0, "{step:02X?}: {splatter} dB");
    }
}

#[test]
fn a_slow_fade_in_seven_bits_makes_no_zipper_noise() {
    let mut rig = Rig::region(rig::sine(220));
    let mut audio = rig.note_on(A4, 127).render(0.1).slice(0.05..);
    (0..100).rev().for_each(|value| audio.append(&rig.cc(7, value).render(0.01)));
    assert!(audio.band_db(2000.0..20_000.0) - audio.rms_db() < -75.0);
}

#[test]
fn no_value_of_any_destination_makes_the_output_infinite() {
    let destinations = [
        Pitch,
        ScaleTuning,
        Attenuation,
        Gain,
        Level,
        Pan,
        ReverbSend,
        ChorusSend,
        DelaySend,
        Cutoff,
        Resonance,
        ModLfoDelay,
        ModLfoRate,
        VibLfoSpeed,
        ModLfoToPitch,
        ModLfoToCutoff,
        ModLfoToGain,
        ModEnvToPitch,
        ModEnvToCutoff,
        VolDelay,
        VolAttack,
        VolHold,
        VolDecay,
        VolSustain,
        VolRelease,
        KeyToVolDecay,
        ModAttack,
        ModSustain,
        StartOffset,
        EndOffset,
        LoopStartOffset,
        LoopEndOffset,
        Link0,
    ];
    let base = crate::timing::modulated_noise();
    for destination in destinations {
        for amount in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e9, -1e9, 3000.0, -3000.0] {
            let routes = [
                Route::new(Input::ONE, amount, destination),
                Route::new(Input::bipolar(Source::Link(0)), 1.0, Pitch),
                Route::new(Input::volume(Source::ModLfo), 1.0, destination),
            ];
            let mut rig = Rig::region(Region { routes: routes.into(), ..base.clone() });
            rig.controls(|controls| controls.effects = true).note_on(0, 127).note_on(127, 127);
            assert!(rig.render(0.03).is_finite(), "{destination:?} at {amount}");
            assert!(
                rig.note_off(0).cc(120, 0).render(0.07).is_finite(),
                "{destination:?} at {amount}"
            );
            assert_eq!(rig.synth.voices(), 0, "{destination:?} at {amount}");
        }
    }
}

#[test]
fn a_reset_after_a_fade_out_does_not_bring_the_sound_back() {
    let mut rig = Rig::noise();
    rig.controls(|controls| controls.effects = true).cc(91, 127).note_on(A4, 127).render(0.3);
    rig.send(&[0xF0, 0x7F, 0x7F, 4, 1, 0, 0, 0xF7]).render(0.05);
    assert_eq!(rig.send(&[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]).render(0.2).onset(), None);
}

#[test]
fn the_output_holds_no_denormal_numbers() {
    let sample = Arc::new(Sample::new("faint", RATE, Pcm::F32([1e-35; 4800].into())));
    let audio = Rig::region(Region::new(sample)).note_on(60, 18).render(0.05);
    assert!(audio.left.iter().any(|frame| frame.is_normal()));
    assert!(!audio.left.iter().any(|frame| frame.is_subnormal()));
}
