//! One instance, as every call of the host finds it.

use std::cell::RefCell;
use std::ffi::{CStr, c_char};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::params::clap_plugin_params;
use clap_sys::plugin::clap_plugin;
use parking_lot::Mutex;

use super::gestures::Gestures;
use super::host::Host;
use crate::editor::EditorState;
use crate::exports::outputs::Outputs;
use crate::shared::Shared;
use crate::window::Window;

/// What the host's `clap_plugin` pointer points to.
#[repr(C)]
pub(super) struct Instance {
    /// The wrapper's table with some entries replaced. Its `plugin_data` is still the wrapper's.
    pub outer: clap_plugin,
    pub inner: clap_plugin,
    /// The same two for the parameters' extension.
    pub outer_params: clap_plugin_params,
    pub inner_params: clap_plugin_params,
    pub host: Host,
    pub shared: Arc<Shared>,
    pub editor: Arc<EditorState>,
    pub gestures: Gestures,
    pub processing: Mutex<Processing>,
    /// For the main thread alone.
    pub window: RefCell<Option<Rc<Window>>>,
}

/// What only the audio thread uses while the plugin is active.
#[derive(Default)]
pub(super) struct Processing {
    pub outputs: Outputs,
    pub rate: f64,
}

impl Instance {
    /// # Safety
    /// `plugin` came from the factory and has not been destroyed, as CLAP promises in every call.
    pub(super) unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: `outer` is the first field.
        unsafe { &*plugin.cast() }
    }

    /// The wrapper's own extension.
    ///
    /// # Safety
    /// `T` is the type that CLAP gives for `id`.
    pub(super) unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: the wrapper returns null or a table that lives as long as it does.
        unsafe { self.inner.get_extension?(&self.inner, id.as_ptr()).cast::<T>().as_ref() }
    }

    pub(super) fn window(&self) -> Option<Rc<Window>> {
        self.window.borrow().clone()
    }

    /// Whether a block has left something for [`send_changes`](Self::send_changes).
    pub(super) fn has_changes(&self) -> bool {
        self.shared.names_stale.load(Relaxed) || self.shared.values_stale.load(Relaxed)
    }

    /// Tells the host what MIDI and the banks have changed. For the main thread.
    pub(super) fn send_changes(&self) {
        if self.shared.take_names_changed() {
            self.host.note_names_changed();
        }
        if self.shared.values_stale.swap(false, Relaxed) {
            self.host.rescan_values();
        }
    }

    /// Hands the host all that the editor has for it. For the main thread.
    pub(super) fn send_editor_requests(&self) {
        let taken = self.gestures.take_from(&self.editor);
        if taken.gestures {
            self.host.request_flush();
        }
        if taken.modified {
            self.host.mark_dirty();
        }
        if let Some(window) = self.window()
            && let Some(size) = window.take_resize_request()
        {
            window.ask_host_for(size, || self.host.request_resize(size));
        }
    }
}

/// # Safety
/// `text` is null or a C string.
pub(super) unsafe fn is(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: as the caller promises.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}
