//! The order in which a live library loads audio: what notes lack, then the presets that parts
//! have selected, then the rest from the top of the stack down.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use consort_dsp::bank::{PresetId, Sample};

use super::State;
use super::load::Load;
use crate::link::Wanted;

/// Enough to cover the sixteen parts through a few program changes.
const MAX_SOUNDING: usize = 48;
const MAX_QUEUED: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Samples {
    /// Weak, since a bank may be closed while its samples wait.
    queue: VecDeque<Weak<Sample>>,
    sounding: VecDeque<PresetId>,
}

impl Samples {
    pub fn want(&mut self, wanted: Wanted) {
        match wanted {
            Wanted::Sample(sample) => self.queue.push_front(Arc::downgrade(&sample)),
            Wanted::Preset(preset) => {
                let samples = preset.regions.iter().map(|region| &region.sample);
                self.queue.extend(samples.filter(|s| s.loaded().is_none()).map(Arc::downgrade));
                self.sounding.retain(|&id| id != preset.id);
                self.sounding.push_front(preset.id);
                self.sounding.truncate(MAX_SOUNDING);
            }
        }
        self.queue.truncate(MAX_QUEUED);
    }

    /// The presets selected lately, and those that parts start on.
    pub fn sounding(&self) -> Vec<PresetId> {
        self.sounding.iter().copied().chain([PresetId::default(), PresetId::kit(0)]).collect()
    }
}

impl State {
    pub fn next_sample(&mut self) -> Option<Arc<Sample>> {
        let mut queued = std::iter::from_fn(|| self.samples.queue.pop_front());
        let wanted = queued.find_map(|sample| sample.upgrade().filter(|s| s.loaded().is_none()));
        let live = self.live;
        wanted.or_else(|| self.loads_mut().rev().filter(|_| live).find_map(Load::next_sample))
    }
}
