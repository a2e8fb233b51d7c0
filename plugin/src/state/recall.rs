//! Carries the synth's MIDI state between the audio thread and the host's saving and loading,
//! which may come at any time, also twice over with no block between.

use consort_dsp::bank::PresetId;
use consort_dsp::{MidiState, Synth};
use serde::{Deserialize, Serialize};
use triple_buffer::{Input, Output, triple_buffer};

use crate::PARTS;
use crate::params::DRUM_PART;

/// What the audio thread contributes to a saved state.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Recall {
    midi: MidiState,
    /// What each part's bank, program and drum parameters named when they last acted. They act
    /// when they differ from this, so loading a project does not undo its program changes.
    selected: [PresetId; PARTS],
}

/// A state, and the number of loads that it comes after.
type Numbered<T> = (u64, T);

pub(crate) fn pair() -> (Recorder, Keeper) {
    let selected =
        std::array::from_fn(|part| PresetId { drum: part == DRUM_PART, ..PresetId::default() });
    let (outbox, recorded) = triple_buffer(&(0, Recall { midi: MidiState::default(), selected }));
    let (restored, inbox) = triple_buffer(&(0, None));
    let recorder = Recorder { inbox, outbox, loads: 0, revision: None, selected };
    (recorder, Keeper { restored, recorded, last_load: (0, None) })
}

/// The host's end.
pub(crate) struct Keeper {
    /// What this replaces is freed here, by the writer.
    restored: Input<Numbered<Option<Box<Recall>>>>,
    recorded: Output<Numbered<Recall>>,
    last_load: Numbered<Option<Box<Recall>>>,
}

impl Keeper {
    pub(super) fn restore(&mut self, recall: Recall) {
        self.last_load = (self.last_load.0 + 1, Some(Box::new(recall)));
        self.restored.write(self.last_load.clone());
    }

    pub(super) fn current(&mut self) -> Recall {
        match (self.recorded.read(), &self.last_load) {
            ((seen, _), (loads, Some(loaded))) if seen < loads => Recall::clone(loaded),
            ((_, recorded), _) => recorded.clone(),
        }
    }
}

/// The audio thread's end.
pub(crate) struct Recorder {
    inbox: Output<Numbered<Option<Box<Recall>>>>,
    outbox: Input<Numbered<Recall>>,
    loads: u64,
    /// The synth's revision that was last recorded, unless something else has changed since.
    revision: Option<u64>,
    selected: [PresetId; PARTS],
}

impl Recorder {
    /// Gives the synth a newly loaded state, and tells whether there was one.
    pub(crate) fn restore(&mut self, synth: &mut Synth) -> bool {
        let (loads, Some(recall)) = self.inbox.read() else { return false };
        if *loads == self.loads {
            return false;
        }
        synth.restore(&recall.midi);
        (self.loads, self.selected, self.revision) = (*loads, recall.selected, None);
        true
    }

    /// Selects the preset that a part's parameters name, if they have changed.
    pub(crate) fn follow_parameters(&mut self, synth: &mut Synth, part: usize, preset: PresetId) {
        if std::mem::replace(&mut self.selected[part], preset) != preset {
            synth.select(part, preset);
            self.revision = None;
        }
    }

    pub(crate) fn record(&mut self, synth: &Synth) {
        let revision = Some(synth.state_revision());
        if std::mem::replace(&mut self.revision, revision) != revision {
            let (loads, recall) = self.outbox.input_buffer_mut();
            (*loads, recall.selected) = (self.loads, self.selected);
            recall.midi.copy_from(synth.state());
            self.outbox.publish();
        }
    }
}
