//! The trims of each key of each part's kit. They are too many for a host's list of parameters.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use consort_dsp::DrumControls;
use consort_ui::{DrumParam, key_name};
use nice_plug::prelude::*;

use super::units::{self, DECIBELS, PERCENT, SEMITONES};
use crate::parts::PARTS;

const KEYS: usize = 128;
const KINDS: usize = DrumParam::ALL.len();

/// Any thread may set a trim, without waiting. A trim is known by its index.
pub(crate) struct DrumTrims {
    /// The range, the unit and the text of each of [`DrumParam::ALL`].
    kinds: [FloatParam; KINDS],
    /// The bits of each value, in its unit. All are 0 at first.
    values: Box<[AtomicU32]>,
    revision: AtomicU32,
}

impl DrumTrims {
    pub(super) const COUNT: usize = PARTS * KEYS * KINDS;

    pub(super) fn new() -> Self {
        let kind = |kind| match kind {
            DrumParam::Level => units::trim("Level".into(), -60.0..=12.0, DECIBELS),
            DrumParam::Pan => units::pan("Pan".into()),
            DrumParam::Tuning => units::trim("Tuning".into(), -24.0..=24.0, SEMITONES),
            DrumParam::Reverb => units::trim("Reverb".into(), -100.0..=100.0, PERCENT),
            DrumParam::Chorus => units::trim("Chorus".into(), -100.0..=100.0, PERCENT),
            DrumParam::Mute => mute(),
        };
        let values = (0..Self::COUNT).map(|_| AtomicU32::new(0)).collect();
        Self { kinds: DrumParam::ALL.map(kind), values, revision: AtomicU32::new(0) }
    }

    pub(super) fn index(part: usize, key: u8, kind: DrumParam) -> usize {
        (part % PARTS * KEYS + usize::from(key) % KEYS) * KINDS + kind as usize
    }

    fn place(index: usize) -> (usize, u8) {
        (index / KINDS / KEYS, (index / KINDS % KEYS) as u8)
    }

    pub(super) fn kind(&self, index: usize) -> &FloatParam {
        &self.kinds[index % KINDS]
    }

    pub(super) fn is_switch(index: usize) -> bool {
        index % KINDS == DrumParam::Mute as usize
    }

    pub(super) fn name(&self, index: usize) -> String {
        let (part, key) = Self::place(index);
        format!("Part {} {} {}", part + 1, key_name(key), self.kind(index).name())
    }

    /// Its name in a saved state, such as `drum_10_38_level`.
    pub(super) fn key(&self, index: usize) -> String {
        let (part, key) = Self::place(index);
        format!("drum_{}_{key}_{}", part + 1, self.kind(index).name().to_lowercase())
    }

    pub(super) fn find(&self, saved_key: &str) -> Option<usize> {
        let mut words = saved_key.strip_prefix("drum_")?.split('_');
        let part = words.next()?.parse::<usize>().ok()?.checked_sub(1)?;
        let first = Self::index(part, words.next()?.parse().ok()?, DrumParam::ALL[0]);
        (first..first + KINDS).find(|&index| self.key(index) == saved_key)
    }

    pub(super) fn value(&self, index: usize) -> f32 {
        f32::from_bits(self.values[index].load(Relaxed))
    }

    /// Holds the value to its range.
    pub(super) fn set(&self, index: usize, value: f32) {
        let kind = self.kind(index);
        let value = value.clamp(kind.preview_plain(0.0), kind.preview_plain(1.0));
        // The steps of a control do not fall on zero exactly.
        let value = if value.abs() > 1e-3 { value } else { 0.0 };
        self.values[index].store(value.to_bits(), Relaxed);
        self.revision.fetch_add(1, Release);
    }

    /// Changes with every trim that is set.
    pub(crate) fn revision(&self) -> u32 {
        self.revision.load(Acquire)
    }

    /// Each part and key with its trims.
    pub(crate) fn all(&self) -> impl Iterator<Item = (usize, u8, DrumControls)> {
        (0..Self::COUNT).step_by(KINDS).map(|first| {
            let value = |kind: DrumParam| self.value(first + kind as usize);
            let mut controls = DrumControls::default();
            controls.level = value(DrumParam::Level);
            controls.pan = value(DrumParam::Pan) / 100.0;
            controls.tuning = value(DrumParam::Tuning) * 100.0;
            controls.reverb = value(DrumParam::Reverb) / 100.0;
            controls.chorus = value(DrumParam::Chorus) / 100.0;
            controls.mute = value(DrumParam::Mute) > 0.5;
            let (part, key) = Self::place(first);
            (part, key, controls)
        })
    }

    /// Those of [`all`](Self::all) that change something.
    pub(crate) fn trimmed(&self) -> impl Iterator<Item = (usize, u8, DrumControls)> {
        self.all().filter(|(_, _, controls)| *controls != DrumControls::default())
    }
}

fn mute() -> FloatParam {
    FloatParam::new("Mute", 0.0, FloatRange::Linear { min: 0.0, max: 1.0 })
        .with_step_size(1.0)
        .with_value_to_string(Arc::new(|value| if value > 0.5 { "On" } else { "Off" }.to_owned()))
        .with_string_to_value(Arc::new(|text| match text.to_lowercase().as_str() {
            "on" | "1" => Some(1.0),
            "off" | "0" => Some(0.0),
            _ => None,
        }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mute_refuses_text_that_is_neither_on_nor_off() {
        let typed = ["On", "1", "off", "loud"].map(|text| mute().string_to_normalized_value(text));
        assert_eq!(typed, [Some(1.0), Some(1.0), Some(0.0), None]);
    }
}
