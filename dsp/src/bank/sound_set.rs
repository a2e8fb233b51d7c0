use std::collections::HashSet;
use std::sync::Arc;

use super::layout::Layout;
use super::{Destination, Preset, PresetId};
use crate::units::{NO_TIME, time_cents_to_seconds};

/// A preset at the address where it plays, which need not be its own.
#[derive(Clone, Debug)]
pub struct Sound {
    pub id: PresetId,
    pub preset: Arc<Preset>,
    /// Decibels added to every region.
    pub gain: f32,
}

/// A stack of layers of sounds. The newest layer that covers a key plays it, alone.
#[derive(Clone, Debug, Default)]
pub struct SoundSet {
    /// Sorted by address, and within one address newest first.
    sounds: Vec<(Sound, Summary)>,
}

/// What the audio thread needs to know of a preset without going through its regions.
#[derive(Clone, Debug)]
struct Summary {
    keys: u128,
    /// Seconds.
    longest_release: f32,
    /// Counted from the lowest.
    layer: usize,
    layout: Layout,
}

impl SoundSet {
    /// Stacks layers, the lowest first. Of two sounds at one address in a layer, the first plays.
    pub fn new<L: IntoIterator<Item = Sound>>(layers: impl IntoIterator<Item = L>) -> Self {
        let mut sounds = Vec::new();
        for (index, layer) in layers.into_iter().enumerate() {
            let mut taken = HashSet::new();
            let layer: Vec<_> = layer.into_iter().filter(|sound| taken.insert(sound.id)).collect();
            let layout = Layout::of(layer.iter().map(|sound| sound.id));
            for sound in layer {
                let keys = sound.preset.keys();
                let releases = sound
                    .preset
                    .regions
                    .iter()
                    .map(|region| region.values[Destination::VolRelease]);
                let longest_release =
                    time_cents_to_seconds(releases.fold(NO_TIME, f32::max).min(8000.0));
                sounds.push((sound, Summary { keys, longest_release, layer: index, layout }));
            }
        }
        sounds.reverse();
        sounds.sort_by_key(|(sound, _)| sound.id);
        Self { sounds }
    }

    /// The newest sound at each address, in order of address.
    pub fn iter(&self) -> impl Iterator<Item = &Sound> {
        self.sounds.chunk_by(|a, b| a.0.id == b.0.id).map(|stack| &stack[0].0)
    }

    /// The sounds at exactly this address, newest first.
    pub fn at(&self, id: PresetId) -> impl Iterator<Item = &Sound> {
        self.stack(id).map(|(sound, _)| sound)
    }

    /// The sound that plays `key` at exactly this address.
    pub fn for_key(&self, id: PresetId, key: u8) -> Option<&Sound> {
        let covering = self.stack(id).find(|(_, summary)| summary.keys >> (key & 0x7F) & 1 == 1);
        covering.map(|(sound, _)| sound)
    }

    pub(crate) fn longest_release(&self, id: PresetId) -> f32 {
        self.stack(id).map(|(_, summary)| summary.longest_release).fold(0.0, f32::max)
    }

    /// The layer of the newest sound at an address, counted from the lowest, and its layout.
    pub(crate) fn source(&self, id: PresetId) -> Option<(usize, Layout)> {
        self.stack(id).next().map(|(_, summary)| (summary.layer, summary.layout))
    }

    /// The lowest address that holds a kit, or a melodic sound.
    pub(crate) fn first(&self, drum: bool) -> Option<PresetId> {
        let first = self.sounds.partition_point(|(sound, _)| !sound.id.drum && drum);
        self.sounds.get(first).map(|(sound, _)| sound.id).filter(|id| id.drum == drum)
    }

    fn stack(&self, id: PresetId) -> impl Iterator<Item = &(Sound, Summary)> {
        let first = self.sounds.partition_point(|(sound, _)| sound.id < id);
        self.sounds[first..].iter().take_while(move |(sound, _)| sound.id == id)
    }
}
