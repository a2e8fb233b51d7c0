//! On X11 a window runs on a thread of its own, and baseview 0.4 often returns from closing it
//! without joining that thread. A host may unload the plugin next, so closing waits for it here.

use std::cell::Cell;
use std::error::Error;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

/// A window thread that hangs does not take the host with it.
const PATIENCE: Duration = Duration::from_secs(5);

thread_local! {
    static PRESENCE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// What closing waits for the end of.
pub(super) struct Presence(Sender<()>);

impl Presence {
    /// Call it on the window's thread.
    pub(super) fn last_as_long_as_this_thread(self) {
        PRESENCE.set(Some(self.0));
    }
}

/// The host's callbacks are the last thing that a closing window drops.
struct Waiting {
    callbacks: Box<dyn HostCallbacks>,
    gone: Receiver<()>,
}

pub(super) fn wait_on_close(host: Option<HostMethods>) -> (Option<HostMethods>, Option<Presence>) {
    match host {
        Some(mut host) if cfg!(all(unix, not(target_os = "macos"))) => {
            let (presence, gone) = mpsc::channel();
            host.callbacks = Box::new(Waiting { callbacks: host.callbacks, gone });
            (Some(host), Some(Presence(presence)))
        }
        host => (host, None),
    }
}

impl HostCallbacks for Waiting {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.callbacks.request_resize(size, scale)
    }

    fn destroyed(&mut self) {
        self.callbacks.destroyed();
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        let _ = self.gone.recv_timeout(PATIENCE);
    }
}
