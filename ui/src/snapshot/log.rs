//! The latest MIDI messages.

use std::collections::VecDeque;

use consort_dsp::Heard;

const CAPACITY: usize = 2000;

/// Which messages a list holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    All,
    /// All but notes and the controllers that are played along with them.
    SetUp,
    Ignored,
}

/// Each kind has its own list, so that a flood of notes cannot push out a rare message.
#[derive(Clone, Default)]
pub struct Log([VecDeque<Heard>; 3]);

impl Log {
    pub fn push(&mut self, heard: Heard) {
        let belongs = [true, !is_performance(&heard), heard.ignored.is_some()];
        for (list, _) in self.0.iter_mut().zip(belongs).filter(|(_, belongs)| *belongs) {
            if list.len() == CAPACITY {
                list.pop_front();
            }
            list.push_back(heard);
        }
    }

    /// Oldest first.
    pub(crate) fn list(&self, kind: Kind) -> &VecDeque<Heard> {
        &self.0[kind as usize]
    }
}

/// Whether a message is a note, or something that is played along with notes.
pub(crate) fn is_performance(heard: &Heard) -> bool {
    let words = heard.to_string();
    let played =
        ["velocity ", "pressure ", ": bend ", ": wheel ", ": expression ", ": hold pedal "];
    let is_note_off = words.ends_with(" off") && words.split(' ').count() == 4;
    words.starts_with("Channel") && (is_note_off || played.iter().any(|word| words.contains(word)))
}
