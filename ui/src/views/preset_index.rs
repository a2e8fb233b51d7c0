//! The loaded presets, indexed for searching.

use std::collections::BTreeMap;
use std::sync::Arc;

use consort_dsp::bank::{PresetId, Sound, SoundSet};
use consort_dsp::names;

use crate::text;

/// General MIDI's sixteen families, then the kits.
pub(super) const FAMILIES: usize = 17;

pub(super) fn family_of(id: PresetId) -> usize {
    if id.drum { FAMILIES - 1 } else { usize::from(id.program / 8 % 16) }
}

pub(super) fn family_name(family: usize) -> &'static str {
    if family == FAMILIES - 1 { "Drum Kits" } else { names::family(family as u8 * 8) }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Filter {
    pub search: String,
    pub family: Option<usize>,
    pub bank: Option<u16>,
}

/// Does its work when the sounds or the filter change, never for a frame alone.
#[derive(Default)]
pub(super) struct PresetIndex {
    sounds: Arc<SoundSet>,
    /// Each sound with the lower-case words that find it.
    entries: Vec<(Sound, String)>,
    filter: Option<Filter>,
    found: Vec<usize>,
    /// What each family and each bank would show if it were chosen.
    pub families: [usize; FAMILIES],
    pub banks: Vec<(u16, usize)>,
}

impl PresetIndex {
    /// Tells whether the results have changed.
    pub(super) fn update(&mut self, sounds: &Arc<SoundSet>, filter: &Filter) -> bool {
        if !Arc::ptr_eq(sounds, &self.sounds) {
            let entry = |sound: &Sound| {
                let (name, family) = (&sound.preset.name, family_name(family_of(sound.id)));
                (sound.clone(), format!("{name} {family}").to_lowercase())
            };
            self.entries = sounds.iter().map(entry).collect();
            (self.sounds, self.filter) = (sounds.clone(), None);
        }
        let changed = self.filter.as_ref() != Some(filter);
        if changed {
            self.search(filter);
            self.filter = Some(filter.clone());
        }
        changed
    }

    fn search(&mut self, filter: &Filter) {
        let search = filter.search.to_lowercase();
        let mut banks = BTreeMap::from_iter(filter.bank.map(|bank| (bank, 0)));
        self.found.clear();
        self.families = [0; FAMILIES];
        for (index, (Sound { id, .. }, words)) in self.entries.iter().enumerate() {
            let is_program = |word: &str| word.parse::<u8>().is_ok() && word == text::program(*id);
            let named = search.split_whitespace().all(|w| words.contains(w) || is_program(w));
            let in_family = named && filter.family.is_none_or(|family| family == family_of(*id));
            let in_bank = named && filter.bank.is_none_or(|bank| bank == id.bank);
            self.families[family_of(*id)] += usize::from(in_bank);
            *banks.entry(id.bank).or_default() += usize::from(in_family);
            if in_family && in_bank {
                self.found.push(index);
            }
        }
        self.banks = banks.into_iter().collect();
    }

    pub(super) fn len(&self) -> usize {
        self.found.len()
    }

    pub(super) fn get(&self, place: usize) -> Option<&Sound> {
        self.found.get(place).map(|&index| &self.entries[index].0)
    }

    /// The place of a preset among the results.
    pub(super) fn place(&self, id: PresetId) -> Option<usize> {
        self.found.binary_search_by_key(&id, |&index| self.entries[index].0.id).ok()
    }
}
