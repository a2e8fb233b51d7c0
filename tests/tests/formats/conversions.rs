//! One bank in several formats, compared preset by preset.

use std::path::Path;
use std::sync::Arc;

use consort_dsp::bank::{Bank, Curve, Destination, LfoShape, Preset, PresetId, Region};
use consort_dsp::units::{NO_TIME, hz_to_cents, seconds_to_time_cents};
use consort_tests::data;
use consort_tests::measure::{Audio, cents};

use crate::play::*;

fn vintage_dreams(extension: &str) -> Option<Bank> {
    let path = data::shared(format!("vintage-dreams/VintageDreamsWaves-v2.{extension}"))?;
    Some(open_bank(&path).bank)
}

fn counterpart<'a>(preset: &Preset, bank: &'a Bank) -> &'a Preset {
    bank.presets.iter().find(|other| other.id == preset.id).unwrap()
}

fn note(preset: &Preset, key: u8) -> Audio {
    let alone = Preset { id: PresetId::default(), ..preset.clone() };
    let bank = Bank { name: String::new(), presets: vec![alone.into()] };
    play(&bank, held_note(&[], key, 100), 0.34)
}

/// The presets that are more than 2 cents or, after the overall gain, 1 dB from their conversion.
fn differing(bank: &Bank, converted: &Bank) -> Vec<String> {
    let mut notes = Vec::new();
    for (preset, key) in bank.presets.iter().zip((36..84).step_by(5).cycle()) {
        let other = counterpart(preset, converted);
        let key = (key..128).chain(0..key).find(|key| preset.keys() >> key & 1 == 1).unwrap();
        let (ours, theirs) = (note(preset, key), note(other, key));
        if ours.peak_db().max(theirs.peak_db()) > SILENT_DB {
            let hz = ours.pitch();
            let detune = cents(theirs.pitch_between(hz / 1.06..hz * 1.06), hz);
            notes.push((&preset.name, theirs.rms_db() - ours.rms_db(), detune));
        }
    }
    assert!(notes.len() * 10 > bank.presets.len() * 9);
    notes.sort_by(|a, b| a.1.total_cmp(&b.1));
    let overall = notes[notes.len() / 2].1;
    notes.retain(|(_, gain, detune)| (gain - overall).abs() > 1.0 || detune.abs() > 2.0);
    let line = |(name, gain, detune): &(_, f64, f64)| {
        format!("{name}: {:.1} dB, {detune:.1} cents", gain - overall)
    };
    notes.iter().map(line).collect()
}

/// A SoundFont without what SpessaSynth loses when it writes it as DLS.
fn as_converted(bank: &Bank, dls: &Bank) -> Bank {
    use Destination::*;
    let convert = |(region, converted): (&Arc<Region>, &Arc<Region>)| {
        // DLS has one shape of LFO and one of attack.
        let (lfo_shape, mod_attack) = (LfoShape::Sine, Curve::Linear);
        let mut region = Region { lfo_shape, mod_attack, ..Region::clone(region) };
        let values = &mut region.values;
        // Values that are SoundFont's defaults are left out, though those of DLS differ.
        for (rate, delay) in [(ModLfoRate, ModLfoDelay), (VibLfoRate, VibLfoDelay)] {
            values[rate] = if values[rate] == 0.0 { hz_to_cents(5.0) } else { values[rate] };
            values[rate] = values[rate].min(4500.0);
            if values[delay] <= NO_TIME {
                values[delay] = seconds_to_time_cents(0.01);
            }
        }
        // What a preset takes off its instrument's cutoff or resonance is dropped.
        values[Cutoff] = values[Cutoff].min(13_500.0).max(converted.values[Cutoff]);
        values[Resonance] = values[Resonance].max(converted.values[Resonance]);
        // A sustain is taken as a share of 100 dB instead of 96.
        values[VolSustain] = 1.0 - 0.96 * (1.0 - values[VolSustain]);
        Arc::new(region)
    };
    let preset = |preset: &Arc<Preset>| {
        let regions =
            preset.regions.iter().zip(&counterpart(preset, dls).regions).map(convert).collect();
        Arc::new(Preset { regions, ..Preset::clone(preset) })
    };
    Bank { name: bank.name.clone(), presets: bank.presets.iter().map(preset).collect() }
}

#[test]
fn vintage_dreams_as_dls_differs_only_by_its_conversion() {
    let Some((sf2, dls)) = vintage_dreams("sf2").zip(vintage_dreams("dls")) else { return };
    assert_eq!(differing(&as_converted(&sf2, &dls), &dls), [""; 0]);
}

#[test]
#[ignore = "needs TIMGM6MB_DLS: the path of the bank as spessasynth_core's writeDLS gives it"]
fn timgm6mb_as_dls_differs_only_by_its_conversion() {
    let Some(sf2) = data::timgm6mb() else { return };
    let dls = open_bank(Path::new(&std::env::var("TIMGM6MB_DLS").unwrap())).bank;
    assert_eq!(differing(&as_converted(&open_bank(&sf2).bank, &dls), &dls), [""; 0]);
}

#[test]
fn vintage_dreams_as_sf3_differs_only_by_what_vorbis_loses() {
    let Some((sf2, sf3)) = vintage_dreams("sf2").zip(vintage_dreams("sf3")) else { return };
    let regions = |bank: &Bank| {
        let regions = bank.presets.iter().flat_map(|preset| &preset.regions);
        let describe = |region: &Arc<Region>| {
            // Once loaded, a sample shows its length but not its audio.
            region.sample.load().unwrap();
            format!("{region:?}")
        };
        regions.map(describe).collect::<Vec<_>>()
    };
    assert!(regions(&sf2) == regions(&sf3));
    // Vorbis does not keep the waveform of noise.
    let differing = differing(&sf2, &sf3);
    assert!(differing.len() <= 10, "{differing:#?}");
}
