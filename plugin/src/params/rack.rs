//! The parameters of the equalisers and the effect blocks. Each follows the song until it is moved.

use std::array::from_fn;

use consort_dsp::effects::EffectType;
use consort_dsp::{BandControls, InsertionControls};
use nice_plug::prelude::*;

use super::units::{self, DECIBELS, WHOLE_HERTZ};
use crate::parts::PARTS;

/// A parameter's range never changes, so a type that is added later needs another parameter.
const TYPES: usize = 183;

#[derive(Params)]
pub struct EqualiserParams {
    /// GS's two shelves, then XG's five bands.
    #[nested(array)]
    pub bands: [BandParams; 7],
}

impl EqualiserParams {
    pub(super) fn new() -> Self {
        let names =
            ["GS EQ Low", "GS EQ High", "XG EQ 1", "XG EQ 2", "XG EQ 3", "XG EQ 4", "XG EQ 5"];
        Self { bands: names.map(BandParams::new) }
    }
}

#[derive(Params)]
pub struct BandParams {
    #[id = "eq_gain"]
    pub gain: FloatParam,
    #[id = "eq_frequency"]
    pub frequency: FloatParam,
}

impl BandParams {
    fn new(band: &str) -> Self {
        let [gain, frequency] = ["Gain", "Frequency"].map(|what| format!("{band} {what}"));
        Self {
            gain: units::setting_or_song(&gain, -12.0..=12.0, 1.0, DECIBELS),
            frequency: units::setting_or_song(&frequency, 20.0..=16_000.0, 0.25, WHOLE_HERTZ),
        }
    }

    pub(super) fn controls(&self) -> BandControls {
        let mut controls = BandControls::default();
        controls.db = units::setting(&self.gain, DECIBELS);
        controls.hz = units::setting(&self.frequency, WHOLE_HERTZ);
        controls
    }
}

#[derive(Params)]
pub struct InsertionParams {
    #[id = "effect_type"]
    pub kind: IntParam,
    #[nested(array)]
    pub parts: [InsertionPart; PARTS],
    #[nested(array)]
    pub values: [InsertionValue; EffectType::PARAMETERS],
}

#[derive(Params)]
pub struct InsertionPart {
    #[id = "effect_part"]
    pub switch: IntParam,
}

/// Stands for the parameter with its number in whichever type plays.
#[derive(Params)]
pub struct InsertionValue {
    #[id = "effect_parameter"]
    pub share: FloatParam,
}

impl InsertionParams {
    pub(super) fn new(block: usize) -> Self {
        let name = |what: &str| format!("Effect {} {what}", block + 1);
        let types = Vec::from_iter(EffectType::all().take(TYPES).map(|kind| kind.to_string()));
        let types = Vec::from_iter(types.iter().map(String::as_str));
        Self {
            kind: units::choice_or_song(&name("Type"), &types),
            parts: from_fn(|part| InsertionPart {
                switch: units::choice_or_song(&name(&format!("Part {}", part + 1)), &["Off", "On"]),
            }),
            values: from_fn(|index| InsertionValue {
                share: units::share_or_song(name(&format!("Parameter {}", index + 1))),
            }),
        }
    }

    pub(super) fn controls(&self) -> InsertionControls {
        let mut controls = InsertionControls::default();
        controls.kind = units::chosen(&self.kind).and_then(|index| EffectType::all().nth(index));
        controls.parameters = self.values.each_ref().map(|value| units::share(&value.share));
        controls
    }

    pub(super) fn has_part(&self, part: usize) -> Option<bool> {
        units::chosen(&self.parts[part].switch).map(|index| index == 1)
    }
}
