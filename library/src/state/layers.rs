//! The sound set, which is made anew only when one of its layers is.

use std::sync::Arc;

use consort_dsp::bank::{Sound, SoundSet};

/// The sounds of one bank, selection or dump, at the addresses where they play.
pub(super) type Layer = Arc<[Sound]>;

#[derive(Clone, Default)]
pub(super) struct Layers {
    layers: Vec<Layer>,
    pub sounds: Arc<SoundSet>,
    /// How many sound sets have been made.
    pub generation: u64,
}

impl Layers {
    /// Takes the layers, the lowest first, and says whether they differ from the last.
    pub fn replace(&mut self, layers: Vec<Layer>) -> bool {
        let same = layers.len() == self.layers.len()
            && layers.iter().zip(&self.layers).all(|(new, old)| Arc::ptr_eq(new, old));
        if !same {
            self.sounds = Arc::new(SoundSet::new(layers.iter().map(|layer| layer.iter().cloned())));
            self.layers = layers;
            self.generation += 1;
        }
        !same
    }
}
