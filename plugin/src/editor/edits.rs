//! What the host has yet to be told of the user's edits. The editor may run on a thread of its own,
//! from which no host may be called, so it queues them for the main thread.

use std::collections::VecDeque;

use parking_lot::Mutex;

use crate::params::ParamEntry;

/// A parameter is named by its id in the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edit {
    Begin(u32),
    Set {
        id: u32,
        /// 0 to 1.
        position: f32,
        /// One less than the number of values, or 1 if it is continuous.
        steps: usize,
    },
    End(u32),
    /// The project needs saving.
    Modified,
}

#[derive(Default)]
pub(crate) struct Edits(Mutex<VecDeque<Edit>>);

impl Edits {
    pub(super) fn push(&self, edit: Edit) {
        let mut queue = self.0.lock();
        // Of a drag's steps that the host has not taken yet, only the last matters.
        if let (Some(Edit::Set { id: last, .. }), Edit::Set { id, .. }) = (queue.back(), edit)
            && *last == id
        {
            queue.pop_back();
        }
        queue.push_back(edit);
    }

    pub(super) fn set(&self, param: &ParamEntry, position: f32) {
        self.push(set(param, position));
    }

    /// In one step, since a thread that opens a file may be making a gesture too.
    pub(super) fn set_in_gesture(&self, param: &ParamEntry, position: f32) {
        self.0.lock().extend([Edit::Begin(param.id), set(param, position), Edit::End(param.id)]);
    }

    /// Tells of a value that has been set already.
    pub(super) fn report_in_gesture(&self, param: &ParamEntry) {
        self.0.lock().extend([Edit::Begin(param.id), report(param), Edit::End(param.id)]);
    }

    /// Takes the oldest.
    pub(crate) fn pop(&self) -> Option<Edit> {
        self.0.lock().pop_front()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.lock().is_empty()
    }
}

/// Sets a parameter at once, so that it sounds and is saved whenever the host hears of it.
fn set(param: &ParamEntry, position: f32) -> Edit {
    param.set_position(position);
    report(param)
}

fn report(param: &ParamEntry) -> Edit {
    Edit::Set { id: param.id, position: param.position(), steps: param.steps().unwrap_or(1) }
}
