//! A small General MIDI set made in code, for machines that have no bank.
//!
//! A program is a few [`layer`]s. Each plays a looped [`wave`] or a [`one_shot`], which the
//! voice's own filter, envelopes and LFOs then shape. The kit is a one-shot on each key.

mod kit;
mod layer;
mod one_shot;
mod pcm;
mod programs;
mod timbres;
mod wave;

use std::sync::Arc;

use crate::bank::{Bank, Preset, PresetId};
use crate::names;

/// The 128 General MIDI programs and the standard drum kit. A sample is computed when it is first
/// loaded.
pub fn builtin_bank() -> Bank {
    let mut cache = layer::ZoneCache::default();
    let melodic = (0..128).map(|program| Preset {
        id: PresetId::melodic(0, program),
        name: names::program(program).into(),
        regions: layer::regions(&programs::layers(program), &mut cache),
    });
    let kit = Preset { id: PresetId::kit(0), name: "Standard Kit".into(), regions: kit::regions() };
    Bank {
        name: "Built-in General MIDI".into(),
        presets: melodic.chain([kit]).map(Arc::new).collect(),
    }
}
