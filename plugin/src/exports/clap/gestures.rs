//! The user's gestures on their way to the host. CLAP takes them only as output events of `process`
//! or `flush`, so the main thread passes them on through a wait-free queue.

use std::ptr;

use clap_sys::events::*;
use parking_lot::Mutex;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::editor::{Edit, EditorState};

const CAPACITY: usize = 4096;

pub(super) struct Gestures {
    queue: Mutex<Producer<Edit>>,
    /// Never contended: a host does not flush while it processes.
    queued: Mutex<Consumer<Edit>>,
}

/// What the host must be told, once edits have been taken.
#[derive(Default)]
pub(super) struct Taken {
    pub gestures: bool,
    pub modified: bool,
}

impl Gestures {
    pub(super) fn new() -> Self {
        let (queue, queued) = RingBuffer::new(CAPACITY);
        Self { queue: queue.into(), queued: queued.into() }
    }

    /// Takes the editor's edits. Those that there is no room for stay there, so none is lost.
    pub(super) fn take_from(&self, editor: &EditorState) -> Taken {
        let (mut queue, mut taken) = (self.queue.lock(), Taken::default());
        while !queue.is_full()
            && let Some(edit) = editor.edits.pop()
        {
            match edit {
                Edit::Modified => taken.modified = true,
                _ => _ = queue.push(edit),
            }
        }
        taken.gestures = queue.slots() < CAPACITY;
        taken
    }

    /// Sends them at frame 0, before any other event. What the host refuses waits for its next call.
    ///
    /// # Safety
    /// `out` is null or the host's list during its call.
    pub(super) unsafe fn send(&self, out: *const clap_output_events) {
        // SAFETY: as the caller promises.
        let try_push = unsafe { out.as_ref() }.and_then(|out| out.try_push);
        let (Some(try_push), Some(mut queued)) = (try_push, self.queued.try_lock()) else { return };
        while let Ok(&edit) = queued.peek() {
            let gesture = |kind, param_id| {
                let header = header::<clap_event_param_gesture>(kind);
                let event = clap_event_param_gesture { header, param_id };
                // SAFETY: the event starts with its header, and the host copies it.
                unsafe { try_push(out, (&raw const event).cast()) }
            };
            let sent = match edit {
                Edit::Begin(id) => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, id),
                Edit::End(id) => gesture(CLAP_EVENT_PARAM_GESTURE_END, id),
                Edit::Set { id, position, steps } => {
                    let event = value(id, position, steps);
                    // SAFETY: as above.
                    unsafe { try_push(out, (&raw const event).cast()) }
                }
                Edit::Modified => true,
            };
            if !sent {
                return;
            }
            let _ = queued.pop();
        }
    }
}

fn header<Event>(kind: clap_event_type) -> clap_event_header {
    clap_event_header {
        size: size_of::<Event>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags: CLAP_EVENT_IS_LIVE,
    }
}

/// The wrapper gives a stepped parameter the range from 0 to its number of steps.
fn value(param_id: u32, position: f32, steps: usize) -> clap_event_param_value {
    let value = f64::from(position) * steps as f64;
    clap_event_param_value {
        header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE),
        param_id,
        cookie: ptr::null_mut(),
        note_id: -1,
        port_index: -1,
        channel: -1,
        key: -1,
        value: if steps > 1 { value.round() } else { value },
    }
}
