//! The calls that a CLAP plugin can make to its host, each checked for its thread.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::note_name::{HostNoteName, HostNoteNameImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;

use crate::host::audio_thread;
use crate::host::calls::Calls;
use crate::host::plugin::Parent;
use crate::host::timers::Timers;

/// What the plugin has asked for.
pub(super) struct Requests {
    pub(super) calls: Arc<Calls>,
    pub(super) process: AtomicUsize,
    pub(super) note_name_changes: AtomicUsize,
    pub(super) callback: AtomicBool,
    pub(super) flush: AtomicBool,
    pub(super) timers: Timers<TimerId>,
    next_timer: AtomicU32,
    /// The window that a request to resize is about, while the editor exists.
    pub(super) parent: Mutex<Option<Arc<dyn Parent>>>,
}

impl Requests {
    pub(super) fn new(calls: Arc<Calls>) -> Self {
        Self {
            calls,
            process: AtomicUsize::new(0),
            note_name_changes: AtomicUsize::new(0),
            callback: AtomicBool::new(false),
            flush: AtomicBool::new(false),
            timers: Timers::new(),
            next_timer: AtomicU32::new(0),
            parent: Mutex::default(),
        }
    }
}

impl Drop for Requests {
    fn drop(&mut self) {
        self.calls.require(self.timers.is_empty(), || "a timer outlived the plugin".into());
    }
}

pub(super) struct Callbacks(pub(super) Arc<Requests>);

impl HostHandlers for Callbacks {
    type Shared<'a> = Self;
    type MainThread<'a> = Self;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Self) {
        extensions.register::<HostGui>().register::<HostParams>().register::<HostState>();
        extensions.register::<HostThreadCheck>().register::<HostTimer>();
        extensions.register::<HostVoiceInfo>().register::<HostNoteName>();
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {}

    fn request_process(&self) {
        self.0.process.fetch_add(1, SeqCst);
    }

    fn request_callback(&self) {
        self.0.callback.store(true, SeqCst);
    }
}

impl MainThreadHandler<'_> for Callbacks {}

impl HostThreadCheckImpl for Callbacks {
    fn is_main_thread(&self) -> bool {
        self.0.calls.is_main_thread()
    }

    fn is_audio_thread(&self) -> bool {
        audio_thread::is_current()
    }
}

impl HostVoiceInfoImpl for Callbacks {
    fn changed(&self) {
        self.0.calls.require_main_thread("voice_info.changed");
    }
}

impl HostNoteNameImpl for Callbacks {
    fn changed(&self) {
        self.0.calls.require_main_thread("note_name.changed");
        self.0.note_name_changes.fetch_add(1, SeqCst);
    }
}

impl HostStateImpl for Callbacks {
    fn mark_dirty(&self) {
        self.0.calls.require_main_thread("state.mark_dirty");
        self.0.calls.mark_dirty();
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {
        let violation = || "params.request_flush was called on the audio thread".into();
        self.0.calls.require(!audio_thread::is_current(), violation);
        self.0.flush.store(true, SeqCst);
    }
}

impl HostParamsImplMainThread for Callbacks {
    fn rescan(&self, _: ParamRescanFlags) {
        self.0.calls.require_main_thread("params.rescan");
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.0.calls.require_main_thread("params.clear");
    }
}

impl HostTimerImpl for Callbacks {
    fn register_timer(&self, milliseconds: u32) -> Result<TimerId, HostError> {
        self.0.calls.require_main_thread("register_timer");
        let id = TimerId(self.0.next_timer.fetch_add(1, SeqCst));
        self.0.timers.add(id, Duration::from_millis(milliseconds.into()));
        Ok(id)
    }

    fn unregister_timer(&self, id: TimerId) -> Result<(), HostError> {
        self.0.calls.require_main_thread("unregister_timer");
        self.0.calls.require(self.0.timers.remove(id), || "an unknown timer was removed".into());
        Ok(())
    }
}

/// CLAP allows each of these on any thread.
impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {}

    /// A host that accepts the size need not call `set_size`, and this one does not.
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        let parent = self.0.parent.lock().unwrap().clone();
        self.0.calls.require(parent.is_some(), || "request_resize came with no editor".into());
        parent.inspect(|parent| parent.resize([size.width, size.height]));
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}
