//! The last set-up: the state that a host would keep in its project, in a file of the user's.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use consort_library::Environment;
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;

use crate::shared::Shared;

const FILE: &str = "standalone.json";

pub(super) struct SetUp {
    path: Option<PathBuf>,
    state: Mutex<State>,
}

struct State {
    /// `None` once the window has closed, when nice-plug's wrapper is about to go.
    gui: Option<GuiContext>,
    /// What the file holds. `None` until it has been restored, as saving would lose it.
    saved: Option<Vec<u8>>,
}

impl SetUp {
    pub(super) fn new(gui: GuiContext) -> Self {
        let path = Environment::of_user().config_dir.map(|folder| folder.join(FILE));
        Self { path, state: Mutex::new(State { gui: Some(gui), saved: None }) }
    }

    /// Waits for the audio thread. A file that is refused is set aside under another name.
    pub(super) fn restore(&self, shared: &Shared) -> Result<(), String> {
        let (Some(path), Some(gui)) = (&self.path, self.state.lock().gui.clone()) else {
            return Ok(());
        };
        let failed =
            |error| format!("The last set-up was not restored. {}: {error}.", path.display());
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            read => read.map_err(failed)?,
        };
        let refused = !bytes.is_empty()
            && serde_json::from_slice(&bytes).map_or(true, |state| {
                gui.set_state(state);
                shared.state_error.lock().take().is_some()
            });
        let aside = path.with_extension("refused.json");
        if refused {
            fs::rename(path, &aside).map_err(failed)?;
        }
        self.state.lock().saved = Some(bytes);
        if refused {
            let aside = aside.display();
            return Err(format!(
                "The last set-up is damaged or from a newer Consort. It is kept as {aside}."
            ));
        }
        Ok(())
    }

    pub(super) fn save(&self) -> Result<(), String> {
        let State { gui, saved } = &mut *self.state.lock();
        let (Some(path), Some(gui), Some(saved)) = (&self.path, gui, saved) else { return Ok(()) };
        let bytes = serde_json::to_vec(&gui.get_state()).map_err(|error| error.to_string())?;
        if bytes == *saved {
            return Ok(());
        }
        let written = write_whole(path, &bytes);
        *saved = bytes;
        written
            .map_err(|error| format!("The set-up could not be saved. {}: {error}.", path.display()))
    }

    /// Saves for the last time.
    pub(super) fn finish(&self) -> Result<(), String> {
        let saved = self.save();
        self.state.lock().gui = None;
        saved
    }
}

fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = path.with_extension(format!("{}.tmp", std::process::id()));
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(&draft, bytes)?;
    fs::rename(&draft, path)
}
