//! Runs nice-plug's standalone wrapper, which does not return until it stops, on a thread.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use nice_plug::wrapper::standalone::nice_export_standalone_with_args;

use super::backend::Backend;
use super::options::Options;
use crate::plugin::Consort;

/// The wrapper waits for one more block, which never comes from a device that has gone.
const STOP_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) struct Audio {
    pub backend: Backend,
    /// It closes when the thread ends.
    started: Receiver<Backend>,
}

impl Audio {
    /// Plays on the first back end that starts. `quit` is set when it stops, as it does on Ctrl-C.
    pub(super) fn start(plugin: Consort, options: &Options, quit: Arc<AtomicBool>) -> Option<Self> {
        let ((sender, started), options) = (mpsc::channel(), options.clone());
        let run = move || {
            let plugin = Rc::new(Cell::new(Some(plugin)));
            for backend in Backend::candidates(&options) {
                // The wrapper asks for its plugin once the back end has opened.
                let (plugin, sender) = (plugin.clone(), sender.clone());
                let supplier = move || {
                    let _ = sender.send(backend);
                    plugin.take().unwrap_or_else(Consort::new)
                };
                let arguments = backend.arguments(&options);
                let wrap = || nice_export_standalone_with_args::<Consort, _>(arguments);
                if Consort::supply(supplier, wrap) {
                    break;
                }
            }
            quit.store(true, Relaxed);
        };
        thread::Builder::new().name("consort-audio".into()).spawn(run).ok()?;
        Some(Self { backend: started.recv().ok()?, started })
    }

    /// Leaves the device in good order where it can. Ctrl-C is the only way to stop the wrapper, and
    /// on Windows a process cannot send that to itself alone.
    pub(super) fn stop(self) {
        if cfg!(unix) && signal_hook::low_level::raise(signal_hook::consts::SIGINT).is_ok() {
            let _ = self.started.recv_timeout(STOP_TIMEOUT);
        }
    }
}
