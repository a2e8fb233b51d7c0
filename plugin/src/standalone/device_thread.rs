//! The thread that owns the devices. A driver may hold it up for seconds, so it is not the window's.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::devices::DeviceManager;
use super::options::Options;
use super::preferences::PreferencesFile;
use crate::editor::EditorState;
use crate::plugin::Consort;

/// How often devices that have come or gone are looked for.
const ROUND: Duration = Duration::from_secs(1);
/// A device that has gone may never close.
const STOP_TIMEOUT: Duration = Duration::from_secs(3);

/// Dropping it closes the devices.
pub(super) struct DeviceThread {
    editor: Arc<EditorState>,
    /// It closes when the thread ends.
    started: Receiver<Result<(), String>>,
}

impl DeviceThread {
    pub(super) fn start(
        plugin: Consort,
        editor: Arc<EditorState>,
        options: Options,
        file: PreferencesFile,
    ) -> Result<Self, String> {
        let ((report, started), (sender, actions)) = (mpsc::channel(), mpsc::channel());
        *editor.device_actions.lock() = Some(sender);
        let shown = editor.clone();
        let run = move || {
            let manager = DeviceManager::start(plugin, shown, options, file);
            let _ = report.send(manager.as_ref().map(drop).map_err(String::clone));
            let Ok(mut manager) = manager else { return };
            loop {
                match actions.recv_timeout(ROUND) {
                    Ok(action) => manager.carry_out(action),
                    Err(RecvTimeoutError::Timeout) => manager.check(),
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        };
        let thread = thread::Builder::new().name("consort-devices".into()).spawn(run);
        thread.map_err(|error| error.to_string())?;
        started.recv().map_err(|_| "The audio system failed.".to_owned())??;
        Ok(Self { editor, started })
    }
}

impl Drop for DeviceThread {
    fn drop(&mut self) {
        *self.editor.device_actions.lock() = None;
        let _ = self.started.recv_timeout(STOP_TIMEOUT);
    }
}
