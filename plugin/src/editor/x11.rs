//! Makes up for two faults of baseview 0.4 on X11, where a window runs on a thread of its own.
//!
//! - It listens for the server's frame signal only once the window is shown. If it has asked for
//!   one before that, it waits for the lost answer for ever, and the window stays blank.
//! - It often returns from closing without joining the thread. A host may unload the plugin next.

use std::cell::Cell;
use std::error::Error;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::ConnectionExt;

use super::ticker::Ticker;

/// A window thread that hangs does not take the host with it.
const PATIENCE: Duration = Duration::from_secs(5);
const NUDGE_PERIOD: Duration = Duration::from_millis(50);

thread_local! {
    static PRESENCE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

pub(super) struct Workarounds {
    /// Closing waits until this is dropped.
    presence: Option<Sender<()>>,
    nudger: Option<Ticker>,
}

impl Workarounds {
    pub(super) fn new(host: &mut Option<HostMethods>) -> Self {
        let (presence, gone) = mpsc::channel();
        *host = host.take().map(|mut host| {
            host.callbacks = Box::new(Waiting { callbacks: host.callbacks, gone });
            host
        });
        Self { presence: Some(presence), nudger: None }
    }

    /// Call it on the window's thread.
    pub(super) fn window_built(&mut self, frame: &Frame) {
        PRESENCE.set(self.presence.take());
        self.nudger = nudge(frame);
    }

    pub(super) fn frame_drawn(&mut self) {
        self.nudger = None;
    }
}

/// Keeps asking for the first frame signal, whose serial is 0, on the window's behalf.
fn nudge(frame: &Frame) -> Option<Ticker> {
    let window = match frame.baseview_window().window_handle().ok()?.as_raw() {
        RawWindowHandle::Xlib(handle) => handle.window as u32,
        RawWindowHandle::Xcb(handle) => handle.window.get(),
        _ => return None,
    };
    let (server, _) = x11rb::connect(None).ok()?;
    let ask = move || {
        if let Ok(request) = server.present_notify_msc(window, 0, 0, 1, 0) {
            request.ignore_error();
            let _ = server.flush();
        }
    };
    Ticker::start("consort-nudge", NUDGE_PERIOD, ask).ok()
}

/// The host's callbacks are the last thing that a closing window drops.
struct Waiting {
    callbacks: Box<dyn HostCallbacks>,
    gone: Receiver<()>,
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
