//! The calls that a VST3 controller can make to its host. All belong on the main thread.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::{Arc, Mutex};

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::objects::answer;
use crate::host::calls::{Calls, Edit};

/// The newest value of each parameter that is on its way from one thread to the other.
pub(super) type Values = Arc<Mutex<BTreeMap<ParamID, f64>>>;

pub(super) struct Handler {
    pub(super) calls: Arc<Calls>,
    /// The edits that the processor gets in its next block.
    pub(super) edited: Values,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2, IHostApplication);
}

impl Handler {
    fn accept(&self, call: &str) -> tresult {
        self.calls.require_main_thread(call);
        kResultOk
    }
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.calls.edit(Edit::Begin(id));
        self.accept("beginEdit")
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        let calls = &self.calls;
        calls.require(calls.is_in_gesture(id), || "performEdit came outside a gesture".into());
        calls.require((0.0..=1.0).contains(&value), || format!("performEdit gave {value}"));
        calls.edit(Edit::Set(id, value));
        self.edited.lock().unwrap().insert(id, value);
        self.accept("performEdit")
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.calls.edit(Edit::End(id));
        self.accept("endEdit")
    }

    unsafe fn restartComponent(&self, _flags: i32) -> tresult {
        self.accept("restartComponent")
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, dirty: TBool) -> tresult {
        if dirty != 0 {
            self.calls.mark_dirty();
        }
        self.accept("setDirty")
    }

    unsafe fn requestOpenEditor(&self, _name: FIDString) -> tresult {
        self.accept("requestOpenEditor")
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        self.accept("startGroupEdit")
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        self.accept("finishGroupEdit")
    }
}

impl IHostApplicationTrait for Handler {
    unsafe fn getName(&self, place: *mut String128) -> tresult {
        let mut name = [0; 128];
        name.iter_mut().zip("Consort tests".encode_utf16()).for_each(|(to, unit)| *to = unit);
        // SAFETY: the plugin's place for the answer.
        unsafe { answer(place, name) }
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}
