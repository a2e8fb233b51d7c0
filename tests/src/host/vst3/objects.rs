//! What a VST3 host lends to a plugin: streams, event lists and parameter queues.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::{mem, ptr, slice};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper, Interface};

use crate::host::audio_thread;
use crate::host::plugin::Output;

/// The pointer is valid while the object lives.
pub(super) fn lend<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().expect("the object has the interface").as_ptr()
}

/// Runs a call that fills in a plain C value, and gives the value if the call succeeds.
///
/// # Safety
/// All zeros is a valid `T`.
pub(super) unsafe fn ask<T>(call: impl FnOnce(*mut T) -> tresult) -> Option<T> {
    // SAFETY: as the caller promises.
    let mut value = unsafe { mem::zeroed() };
    (call(&raw mut value) == kResultOk).then_some(value)
}

/// # Safety
/// `place` is null or may be written.
pub(super) unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    if !place.is_null() {
        // SAFETY: as the caller promises.
        unsafe { place.write(value) };
    }
    kResultOk
}

pub(super) struct Stream(pub(super) RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; length as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap_or(0);
        // SAFETY: the plugin's buffer has room for `length` bytes.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), buffer.cast(), count);
            answer(done, count as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        // SAFETY: the plugin's buffer holds `length` bytes.
        unsafe {
            let bytes = slice::from_raw_parts(buffer.cast(), length as usize);
            answer(done, self.0.borrow_mut().write(bytes).unwrap_or(0) as i32)
        }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let from =
            [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        match self.0.borrow_mut().seek(from[mode as usize]) {
            // SAFETY: the plugin's place for the answer.
            Ok(reached) => unsafe { answer(position, reached as i64) },
            Err(_) => kInvalidArgument,
        }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the plugin's place for the answer.
        unsafe { answer(position, self.0.borrow().position() as i64) }
    }
}

/// Events for the plugin to read, and those that it adds. As in the SDK's list, an added event
/// keeps its pointer to the plugin's bytes.
#[derive(Default)]
pub(super) struct Events {
    pub(super) input: Vec<Event>,
    pub(super) output: RefCell<Vec<Event>>,
}

impl Events {
    /// # Safety
    /// The plugin has not been called since the block in which it added the events.
    pub(super) unsafe fn read_output(&self) -> Vec<(usize, Output)> {
        let mut events = self.output.take();
        events.retain(|event| event.r#type == Event_::EventTypes_::kDataEvent as u16);
        if !events.is_empty() {
            audio_thread::overwrite_stack();
        }
        let read = |event: Event| {
            // SAFETY: the type names the member, and the plugin keeps the bytes until its next block.
            let bytes = unsafe {
                slice::from_raw_parts(event.__field0.data.bytes, event.__field0.data.size as usize)
            };
            (event.sampleOffset as usize, Output::SysEx(bytes.to_vec()))
        };
        events.into_iter().map(read).collect()
    }
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.input.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        // SAFETY: the plugin's place for the answer.
        unsafe { answer(event, self.input[index as usize]) }
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the event is valid during the call.
        self.output.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

pub(super) struct Queue(pub(super) ParamID, pub(super) Vec<(i32, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        let point = self.1[index as usize];
        // SAFETY: the plugin's places for the answer.
        unsafe {
            answer(frame, point.0);
            answer(value, point.1)
        }
    }

    unsafe fn addPoint(&self, _frame: i32, _value: f64, _index: *mut i32) -> tresult {
        kNotImplemented
    }
}

pub(super) struct Changes(pub(super) Vec<ComWrapper<Queue>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        lend(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        ptr::null_mut()
    }
}
