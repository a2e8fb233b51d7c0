//! The VST3 layer. nice-plug's wrapper has no way in for Program Change, loses the order of
//! controllers and offers only its first bus layout, so hosts get a [`Component`] that deals with
//! MIDI, units, buses, the state and the editor itself and delegates the rest.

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

mod answer;
mod component;
mod controller;
mod events;
mod factory;
mod host;
mod midi_param;
mod order;
mod preset_menu;
mod processing;
mod processor;
mod replies;
mod units;
mod view;

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use vst3::Class;
use vst3::Steinberg::Vst::*;

use host::Host;
use preset_menu::PresetMenu;
use processing::Processing;

use crate::editor::EditorState;
use crate::plugin::Consort;
use crate::shared::Shared;

struct Component {
    inner: Wrapper<Consort>,
    shared: Arc<Shared>,
    /// The editor's views share it, and may outlive the component.
    host: Arc<Host>,
    preset_menu: PresetMenu,
    /// Bit n is set while the host has output bus n switched on.
    active_buses: AtomicU32,
    max_frames: AtomicU32,
    midi_values: midi_param::Values,
    /// Never contended: hosts do not process while they activate.
    processing: Mutex<Processing>,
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
    );
}

impl Component {
    fn new() -> Self {
        super::module::pin();
        let plugin = Consort::new();
        let shared = plugin.shared.clone();
        Self {
            inner: Consort::supply(|| plugin, Wrapper::new),
            host: Arc::new(Host::new(EditorState::new(shared.clone(), true))),
            shared,
            preset_menu: PresetMenu::default(),
            active_buses: AtomicU32::new(1),
            max_frames: AtomicU32::new(0),
            midi_values: midi_param::Values::new(),
            processing: Mutex::new(Processing::new()),
        }
    }
}
