//! What a table holds beside its parameters, as it is saved.

use std::collections::BTreeMap;

use consort_dsp::bank::FileId;
use serde::{Deserialize, Serialize};

use super::control::ControlId;
use super::learn::Assignment;
use super::table::ParamTable;
use crate::parts::PARTS;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    /// The controls that are not at their defaults, by their keys.
    values: BTreeMap<String, f32>,
    pub files: [Option<FileId>; PARTS],
    /// A channel from 0, a controller, and the key of the control that it moves.
    controllers: Vec<(u8, u8, String)>,
}

impl Choices {
    /// With the values of these controls.
    pub(crate) fn of(table: &ParamTable, controls: impl Iterator<Item = ControlId>) -> Self {
        let value = |id| table.control(id).value().map(|value| (table.control(id).key(), value));
        let saved = |it: Assignment| (it.channel, it.controller, table.control(it.control).key());
        Self {
            values: controls.filter_map(value).collect(),
            files: std::array::from_fn(|part| table.file(part)),
            controllers: table.learn.assignments().into_iter().map(saved).collect(),
        }
    }

    /// Those of these controls that stand elsewhere in the table, each with its value here.
    pub(crate) fn differences(
        &self,
        table: &ParamTable,
        controls: impl Iterator<Item = ControlId>,
    ) -> Vec<(ControlId, Option<f32>)> {
        let known =
            self.values.iter().filter_map(|(key, value)| Some((table.find(key)?.0, *value)));
        let values: BTreeMap<_, _> = known.filter(|(_, value)| value.is_finite()).collect();
        let values = controls.map(|id| (id, values.get(&id.0).copied()));
        values.filter(|&(id, value)| table.control(id).value() != value).collect()
    }

    pub(crate) fn assignments(&self, table: &ParamTable) -> Vec<Assignment> {
        let known = |&(channel, controller, ref key): &(u8, u8, String)| {
            Some(Assignment { channel, controller, control: table.find(key)? })
        };
        self.controllers.iter().filter_map(known).collect()
    }
}
