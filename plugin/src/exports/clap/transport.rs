//! Corrects the transport events inside a block.
//!
//! Such an event gives the position at its own frame. The wrapper takes it for the position at the
//! block's start and adds the frame's offset, which would look like a seek. So it reads the host's
//! events through this list, which takes the offset off first.

use std::cell::Cell;

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};

pub(super) struct InputEvents {
    host: *const clap_input_events,
    rate: f64,
    /// The last two, each with its index: the wrapper keeps one while it looks ahead to the next.
    corrected: [(Cell<Option<u32>>, Cell<clap_event_transport>); 2],
    older: Cell<usize>,
}

impl InputEvents {
    /// # Safety
    /// `host` is the host's list, and this is used only during the host's call.
    pub(super) unsafe fn new(host: *const clap_input_events, rate: f64) -> Self {
        // SAFETY: zero is a valid event.
        let blank = || (Cell::new(None), Cell::new(unsafe { std::mem::zeroed() }));
        Self { host, rate, corrected: [blank(), blank()], older: Cell::new(0) }
    }

    /// It points to `self`.
    pub(super) fn list(&self) -> clap_input_events {
        let ctx = std::ptr::from_ref(self).cast_mut().cast();
        clap_input_events { ctx, size: Some(size), get: Some(get) }
    }

    fn correct(&self, index: u32, mut event: clap_event_transport) -> *const clap_event_header {
        let known = self.corrected.iter().find(|(known, _)| known.get() == Some(index));
        let (_, place) = known.unwrap_or_else(|| {
            let seconds = f64::from(event.header.time) / self.rate;
            let beats = seconds * event.tempo / 60.0;
            let (seconds, beats) =
                (seconds * CLAP_SECTIME_FACTOR as f64, beats * CLAP_BEATTIME_FACTOR as f64);
            event.song_pos_seconds = event.song_pos_seconds.saturating_sub(seconds.round() as i64);
            event.song_pos_beats = event.song_pos_beats.saturating_sub(beats.round() as i64);
            let slot = &self.corrected[self.older.replace(1 - self.older.get())];
            slot.0.set(Some(index));
            slot.1.set(event);
            slot
        });
        place.as_ptr().cast()
    }
}

unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    // SAFETY: the list is from `InputEvents::list`, and the host's is valid.
    unsafe {
        let host = (*(*list).ctx.cast::<InputEvents>()).host;
        host.as_ref().and_then(|list| list.size).map_or(0, |size| size(host))
    }
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as in `size`. The header names the event's type.
    unsafe {
        let events = &*(*list).ctx.cast::<InputEvents>();
        let get = events.host.as_ref().and_then(|list| list.get);
        let event = get.map_or(std::ptr::null(), |get| get(events.host, index));
        let is_transport = |header: &clap_event_header| {
            (header.space_id, header.type_) == (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)
        };
        if !event.as_ref().is_some_and(is_transport) {
            return event;
        }
        // The wrapper adds the offset only where there is a tempo.
        match *event.cast::<clap_event_transport>() {
            transport if transport.flags & CLAP_TRANSPORT_HAS_TEMPO == 0 => event,
            transport => events.correct(index, transport),
        }
    }
}
