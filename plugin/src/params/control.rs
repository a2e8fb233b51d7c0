//! A parameter or a drum's trim: whatever the user can turn, undo or give a MIDI controller.

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::Param;

use super::drums::DrumTrims;
use super::entry::ParamEntry;

/// Its place among a table's controls. Saved states use [`Control::key`] instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ControlId(pub(super) usize);

#[derive(Clone, Copy)]
pub(crate) enum Control<'a> {
    Param(&'a ParamEntry),
    Drum(&'a DrumTrims, usize),
}

impl Control<'_> {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Param(entry) => entry.name().to_owned(),
            Self::Drum(trims, index) => trims.name(index),
        }
    }

    pub(crate) fn key(self) -> String {
        match self {
            Self::Param(entry) => entry.key.clone(),
            Self::Drum(trims, index) => trims.key(index),
        }
    }

    pub(crate) fn position(self) -> f32 {
        match self {
            Self::Param(entry) => entry.position(),
            Self::Drum(trims, index) => trims.kind(index).preview_normalized(trims.value(index)),
        }
    }

    /// Safe on the audio thread.
    pub(crate) fn set_position(self, position: f32) {
        match self {
            Self::Param(entry) => entry.set_position(position),
            Self::Drum(trims, index) => trims.set(index, trims.kind(index).preview_plain(position)),
        }
    }

    pub(crate) fn default_position(self) -> f32 {
        match self {
            Self::Param(entry) => entry.default_position(),
            Self::Drum(trims, index) => trims.kind(index).default_normalized_value(),
        }
    }

    /// One less than the number of values, unless it is continuous.
    pub(crate) fn steps(self) -> Option<usize> {
        match self {
            Self::Param(entry) => entry.steps(),
            Self::Drum(_, index) => DrumTrims::is_switch(index).then_some(1),
        }
    }

    pub(crate) fn text(self, position: f32) -> String {
        match self {
            Self::Param(entry) => entry.text(position),
            Self::Drum(trims, at) => trims.kind(at).normalized_value_to_string(position, true),
        }
    }

    pub(crate) fn parse(self, text: &str) -> Option<f32> {
        match self {
            Self::Param(entry) => entry.parse(text),
            Self::Drum(trims, index) => trims.kind(index).string_to_normalized_value(text),
        }
    }

    /// In its own unit, or `None` at its default.
    pub(crate) fn value(self) -> Option<f32> {
        match self {
            Self::Param(entry) => entry.changed_value(),
            Self::Drum(trims, index) => Some(trims.value(index)).filter(|value| *value != 0.0),
        }
    }

    /// Takes what [`value`](Self::value) gave, and holds it to the range.
    pub(crate) fn set_value(self, value: Option<f32>) {
        match self {
            Self::Param(entry) => entry.restore(value.map(ParamValue::F32).as_ref()),
            Self::Drum(trims, index) => trims.set(index, value.unwrap_or(0.0)),
        }
    }
}
