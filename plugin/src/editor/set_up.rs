//! Saving, loading and clearing the whole set-up. The song is no part of it.

use std::path::Path;

use consort_dsp::bank::PresetId;
use consort_library::{SetUp, Snapshot};
use nice_plug::prelude::Param;
use serde::Deserialize;

use super::change::Change;
use super::state::EditorState;
use crate::params::{Choices, ParamTable};
use crate::parts::PARTS;
use crate::shared::Shared;

pub(super) fn current(shared: &Shared) -> SetUp {
    let params = &shared.params;
    let mut set_up = SetUp::default();
    set_up.library = Snapshot::default().with_banks_of(&shared.library.snapshot());
    set_up.controls = params.controls(true);
    set_up.parts = std::array::from_fn(|part| params.part_controls(part, 0));
    set_up.presets = shared.presets();
    set_up.drums = params.drums.trimmed().collect();
    set_up.editor =
        serde_json::to_value(Choices::of(params, params.set_up_ids())).unwrap_or_default();
    set_up
}

pub(super) fn save(editor: &EditorState, path: &Path) -> Result<(), String> {
    *editor.last_set_up.lock() = Some(path.to_owned());
    let written = current(&editor.shared).write(path);
    written.map_err(|error| format!("The set-up was not saved. {error}. Try another place."))
}

pub(super) fn load(editor: &EditorState, path: &Path) -> Result<(), String> {
    let failed = |cause: String| format!("The set-up was not loaded. {cause}.");
    let set_up = SetUp::read(path).map_err(|error| failed(error.to_string()))?;
    let choices = Choices::deserialize(&set_up.editor).map_err(|error| {
        failed(consort_library::printable(format!("{}: it is damaged: {error}", path.display())))
    })?;
    *editor.last_set_up.lock() = Some(path.to_owned());
    apply(editor, "Load set-up", set_up, &choices);
    Ok(())
}

pub(super) fn init(editor: &EditorState) {
    apply(editor, "Init", SetUp::default(), &Choices::default());
}

fn apply(editor: &EditorState, name: &str, set_up: SetUp, choices: &Choices) {
    let params = &editor.shared.params;
    let presets = (0..PARTS).flat_map(|part| naming(params, part, set_up.presets[part]));
    let values = choices.differences(params, params.set_up_ids()).into_iter();
    let mut changes = Vec::from_iter(values.map(|(id, value)| Change::Value(id, value)));
    changes.extend(presets);
    changes.extend((0..PARTS).map(|part| Change::File(part, choices.files[part])));
    changes.push(Change::Controllers(choices.assignments(params)));
    changes.push(Change::Banks(set_up.library));
    // From the power-on state, each part takes the preset that its parameters name.
    changes.push(Change::Midi(Box::new(editor.shared.midi_state.lock().current().cleared())));
    editor.change(name, changes);
}

/// Makes a part's bank, program and drum parameters name a preset.
pub(super) fn naming(table: &ParamTable, part: usize, preset: PresetId) -> [Change; 4] {
    let params = &table.parts[part];
    [
        (params.drums.as_ptr(), preset.drum.into()),
        (params.bank.as_ptr(), preset.msb()),
        (params.bank_lsb.as_ptr(), preset.lsb()),
        (params.program.as_ptr(), (preset.program & 0x7F) + 1),
    ]
    .map(|(param, value)| Change::Value(table.id_of(param), Some(value.into())))
}
