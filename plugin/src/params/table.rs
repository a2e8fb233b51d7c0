//! All that the user sets: the parameters as one list, and what no host's parameter could hold.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use consort_dsp::PartControls;
use consort_dsp::bank::FileId;
use consort_ui::DrumParam;
use nice_plug::prelude::*;

use super::control::{Control, ControlId};
use super::drums::DrumTrims;
use super::entry::ParamEntry;
use super::learn::MidiLearn;
use super::{ConsortParams, changes};
use crate::parts::PARTS;

const NO_FILE: u64 = u64::MAX;

pub(crate) struct ParamTable {
    params: Arc<ConsortParams>,
    entries: Vec<ParamEntry>,
    pub drums: DrumTrims,
    pub learn: MidiLearn,
    /// The file that each part's preset was chosen from.
    files: [AtomicU64; PARTS],
}

impl ParamTable {
    pub(crate) fn new() -> Self {
        let params = Arc::new(ConsortParams::new());
        let entry = |(key, pointer, _)| ParamEntry::new(key, pointer);
        Self {
            entries: params.param_map().into_iter().map(entry).collect(),
            params,
            drums: DrumTrims::new(),
            learn: MidiLearn::new(),
            files: [const { AtomicU64::new(NO_FILE) }; PARTS],
        }
    }

    pub(crate) fn for_wrapper(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    /// The id of one of this table's own parameters.
    pub(crate) fn id_of(&self, param: ParamPtr) -> ControlId {
        ControlId(self.entries.iter().position(|entry| entry.pointer == param).unwrap_or(0))
    }

    pub(crate) fn entry(&self, param: ParamPtr) -> &ParamEntry {
        &self.entries[self.id_of(param).0]
    }

    pub(crate) fn id_of_drum(&self, part: usize, key: u8, kind: DrumParam) -> ControlId {
        ControlId(self.entries.len() + DrumTrims::index(part, key, kind))
    }

    /// The control with this [`Control::key`].
    pub(crate) fn find(&self, key: &str) -> Option<ControlId> {
        let drum = self.drums.find(key).map(|index| self.entries.len() + index);
        drum.or_else(|| self.entries.iter().position(|entry| entry.key == key)).map(ControlId)
    }

    pub(crate) fn control(&self, ControlId(place): ControlId) -> Control<'_> {
        match self.entries.get(place) {
            Some(entry) => Control::Param(entry),
            None => Control::Drum(&self.drums, place - self.entries.len()),
        }
    }

    /// The parameters that a project keeps.
    pub(crate) fn saved(&self) -> impl Iterator<Item = &ParamEntry> {
        self.entries.iter().filter(|entry| entry.pointer != self.params.modified.as_ptr())
    }

    /// Those but for the song player's, and then the drums' trims.
    pub(crate) fn set_up_ids(&self) -> impl Iterator<Item = ControlId> + use<> {
        let of_song = self.params.song.param_map().into_iter().map(|(_, param, _)| param);
        let others = of_song.chain([self.params.modified.as_ptr()]);
        let others = Vec::from_iter(others.map(|param| self.id_of(param)));
        let params = (0..self.entries.len()).map(ControlId).filter(move |id| !others.contains(id));
        params.chain(self.drum_ids())
    }

    pub(crate) fn drum_ids(&self) -> impl Iterator<Item = ControlId> + use<> {
        (self.entries.len()..self.entries.len() + DrumTrims::COUNT).map(ControlId)
    }

    pub(crate) fn file(&self, part: usize) -> Option<FileId> {
        u32::try_from(self.files[part].load(Relaxed)).ok().map(FileId)
    }

    pub(crate) fn set_file(&self, part: usize, file: Option<FileId>) {
        self.files[part].store(file.map_or(NO_FILE, |file| file.0.into()), Relaxed);
        changes::note();
    }

    /// `auto_output` is the bus that "Auto" stands for.
    pub(crate) fn part_controls(&self, part: usize, auto_output: usize) -> PartControls {
        let mut controls = self.params.of_part(part, auto_output);
        // A song's presets come from the stack.
        controls.file = self.file(part).filter(|_| controls.lock);
        controls
    }
}

impl Deref for ParamTable {
    type Target = ConsortParams;

    fn deref(&self) -> &ConsortParams {
        &self.params
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Another test's changes could hide a parameter that is not counted, but never fail this one.
    #[test]
    fn a_change_of_any_parameter_is_counted() {
        for entry in ParamTable::new().saved() {
            let before = changes::count();
            entry.set_position(if entry.position() < 0.5 { 1.0 } else { 0.0 });
            assert_ne!(changes::count(), before, "{}", entry.key);
        }
    }
}
