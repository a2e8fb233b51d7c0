//! Keeps the bytes of outgoing SysEx until the next block.
//!
//! The wrapper's event points into its stack, and a host's list may keep just the pointer.

use std::cell::{Cell, RefCell};
use std::{ptr, slice};

use vst3::Steinberg::Vst::Event_::EventTypes_::kDataEvent;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef, ComWrapper};

/// The bytes of one block's replies. Any past that are dropped.
const CAPACITY: usize = 1 << 16;

pub(super) struct Replies(ComWrapper<List>);

struct List {
    host: Cell<*mut IEventList>,
    /// It never grows, so what it holds stays put.
    bytes: RefCell<Vec<u8>>,
}

impl Replies {
    pub(super) fn new() -> Self {
        let bytes = Vec::with_capacity(CAPACITY).into();
        Self(ComWrapper::new(List { host: Cell::new(ptr::null_mut()), bytes }))
    }

    /// Replaces the block's output list with ours, which passes events on to the host's.
    ///
    /// # Safety
    /// `block` is a copy of the host's, and is used only during the host's call.
    pub(super) unsafe fn replace(&self, block: &mut ProcessData) {
        self.0.bytes.borrow_mut().clear();
        self.0.host.set(block.outputEvents);
        if !block.outputEvents.is_null() {
            block.outputEvents = self.0.as_com_ref().map_or(ptr::null_mut(), |list| list.as_ptr());
        }
    }
}

impl Class for List {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for List {
    unsafe fn getEventCount(&self) -> i32 {
        0
    }

    unsafe fn getEvent(&self, _index: i32, _place: *mut Event) -> tresult {
        kNotImplemented
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the wrapper's event is valid, its type names the live member of its union, and
        // the host's list lasts through the block.
        unsafe {
            let Some(host) = ComRef::from_raw(self.host.get()) else { return kResultFalse };
            let mut event = *event;
            if Event_::EventTypes::from(event.r#type) == kDataEvent {
                let (data, mut kept) = (&mut event.__field0.data, self.bytes.borrow_mut());
                let (start, bytes) =
                    (kept.len(), slice::from_raw_parts(data.bytes, data.size as usize));
                if start + bytes.len() > CAPACITY {
                    return kOutOfMemory;
                }
                kept.extend_from_slice(bytes);
                data.bytes = kept.as_ptr().add(start);
            }
            host.addEvent(&mut event)
        }
    }
}
