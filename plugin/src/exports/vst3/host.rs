//! Calls to the host's component handler, which VST3 allows on its UI thread alone.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ThreadId};

use parking_lot::Mutex;
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

use super::preset_menu::MENU_LIST;
use crate::editor::{Edit, EditorState};

pub(super) struct Host {
    pub editor: Arc<EditorState>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    ui_thread: Mutex<ThreadId>,
}

impl Host {
    pub(super) fn new(editor: Arc<EditorState>) -> Self {
        Self { editor, handler: Mutex::new(None), ui_thread: Mutex::new(thread::current().id()) }
    }

    pub(super) fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *self.ui_thread.lock() = thread::current().id();
        // Releasing the old one calls the host, so it waits until the lock is free.
        let old = std::mem::replace(&mut *self.handler.lock(), handler);
        drop(old);
    }

    /// It does not wait, so the audio thread may ask.
    pub(super) fn is_ui_thread(&self) -> bool {
        self.ui_thread.try_lock().is_some_and(|ui_thread| *ui_thread == thread::current().id())
    }

    /// Tells the host what MIDI and the banks have changed. For the UI thread.
    pub(super) fn send_changes(&self) {
        const ALL_PROGRAMS: i32 = -1;
        let shared = &self.editor.shared;
        let Some(handler) = self.handler.lock().clone() else { return };
        // SAFETY: the calls take no pointer, and the handler is alive while it is held.
        unsafe {
            if shared.take_names_changed()
                && let Some(units) = handler.cast::<IUnitHandler>()
            {
                (1..=MENU_LIST)
                    .for_each(|list| _ = units.notifyProgramListChange(list, ALL_PROGRAMS));
            }
            if shared.values_stale.swap(false, Relaxed) {
                handler.restartComponent(RestartFlags_::kParamValuesChanged as i32);
            }
        }
    }

    /// Hands over the editor's edits in order. For the UI thread.
    pub(super) fn send_edits(&self) {
        while let Some(edit) = self.editor.edits.pop() {
            let Some(handler) = self.handler.lock().clone() else { continue };
            // SAFETY: the calls take no pointer, and the handler is alive while it is held.
            unsafe {
                match edit {
                    Edit::Begin(id) => _ = handler.beginEdit(id),
                    Edit::Set { id, position, .. } => _ = handler.performEdit(id, position.into()),
                    Edit::End(id) => _ = handler.endEdit(id),
                    Edit::Modified => {
                        handler.cast::<IComponentHandler2>().inspect(|it| _ = it.setDirty(1));
                    }
                }
            }
        }
    }
}
