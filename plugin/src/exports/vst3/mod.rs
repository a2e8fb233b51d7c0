//! The VST3 layer. nice-plug's wrapper has no way in for Program Change, loses the order of
//! controllers and offers only its first bus layout, so hosts get a [`Component`] that deals with
//! MIDI, units and buses itself and delegates the rest.

#![allow(clippy::unnecessary_cast, reason = "the SDK's constants are signed on Windows only")]

/// Trait methods that pass the host's call on to the wrapper as it is.
macro_rules! delegate {
    ($trait:ident: $(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self $(, $argument: $type)*) -> $result {
            // SAFETY: the host's own call, under the same contract.
            unsafe { $trait::$name(&self.inner $(, $argument)*) }
        }
    )*};
}

mod component;
mod controller;
mod events;
mod factory;
mod midi_param;
mod order;
mod processor;
mod units;

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use vst3::Class;
use vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

use crate::Consort;
use crate::shared::Shared;

struct Component {
    inner: Wrapper<Consort>,
    shared: Arc<Shared>,
    /// Bit n is set while the host has output bus n switched on.
    active_buses: AtomicU32,
    max_frames: AtomicU32,
    midi_values: midi_param::Values,
    /// Never contended: hosts do not process while they activate.
    processing: Mutex<processor::Processing>,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

impl Component {
    fn new() -> Option<Self> {
        let inner = Wrapper::new();
        Some(Self {
            inner,
            shared: super::take_newest()?,
            active_buses: AtomicU32::new(1),
            max_frames: AtomicU32::new(0),
            midi_values: midi_param::Values::new(),
            processing: Mutex::new(processor::Processing::new()),
        })
    }
}

/// Writes an answer, if there is one, where the host asked for it.
///
/// # Safety
/// `place` is null or may be written.
unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    match value {
        Some(value) if !place.is_null() => {
            // SAFETY: as the caller promises.
            unsafe { place.write(value) };
            kResultOk
        }
        _ => kInvalidArgument,
    }
}

fn string128(text: &str) -> String128 {
    let mut string = [0; 128];
    string[..127].iter_mut().zip(text.encode_utf16()).for_each(|(place, unit)| *place = unit);
    string
}
