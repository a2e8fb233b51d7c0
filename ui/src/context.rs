//! What the editor hands to its views and widgets in each frame.

use std::collections::HashMap;

use crate::action::{Action, FileRole};
use crate::gestures::Gestures;
use crate::param::{Param, Parameters};
use crate::snapshot::Snapshot;

/// What fills the middle of the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Mixer,
    Presets,
    Banks,
    Effects,
    Song,
    Monitor,
}

impl View {
    pub(crate) const ALL: [Self; 6] =
        [Self::Mixer, Self::Presets, Self::Banks, Self::Effects, Self::Song, Self::Monitor];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mixer => "Mixer",
            Self::Presets => "Presets",
            Self::Banks => "Banks",
            Self::Effects => "Effects",
            Self::Song => "Song",
            Self::Monitor => "Monitor",
        }
    }
}

/// What every view draws from and writes to, for one frame.
pub(crate) struct ViewContext<'a> {
    pub snapshot: &'a Snapshot,
    pub params: &'a dyn Parameters,
    pub actions: Vec<Action>,
    pub view: &'a mut View,
    /// The selected part.
    pub part: &'a mut usize,
    pub gestures: &'a mut Gestures,
    /// What has been typed into the path fields.
    pub paths: &'a mut HashMap<FileRole, String>,
}

impl ViewContext<'_> {
    /// Sets a parameter in a gesture of its own.
    pub(crate) fn set(&mut self, param: Param, position: f32) {
        self.actions.extend(self.gestures.end_drag());
        self.actions.extend([
            Action::Begin(param),
            Action::Set(param, position),
            Action::End(param),
        ]);
    }

    pub(crate) fn is_on(&self, param: Param) -> bool {
        self.params.get(param).position() > 0.5
    }

    /// Whether a parameter has been moved from its default.
    pub(crate) fn is_set(&self, param: Param) -> bool {
        let parameter = self.params.get(param);
        (parameter.position() - parameter.default_position()).abs() > 1e-5
    }

    /// A parameter's value with its unit.
    pub(crate) fn text(&self, param: Param) -> String {
        let parameter = self.params.get(param);
        parameter.text(parameter.position())
    }
}
