//! Writes the song to a WAV file. It goes on when the window closes, and ends with the plugin.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use consort_library::{Error, RenderOptions, SampleFormat};
use consort_ui::Export;
use parking_lot::Mutex;

use super::errors::Errors;
use crate::shared::Shared;
use crate::task::{Stop, Task};

#[derive(Default)]
pub(super) struct Exporter {
    state: Arc<Mutex<Export>>,
    /// The last export, with the flag that cancels it.
    job: Mutex<Option<(Task, Arc<AtomicBool>)>>,
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Exporter {
    pub(super) fn state(&self) -> Export {
        self.state.lock().clone()
    }

    pub(super) fn cancel(&self) {
        if let Some((_, cancel)) = &*self.job.lock() {
            cancel.store(true, Relaxed);
        }
    }

    /// Drops the report of an export that has ended.
    pub(super) fn forget(&self) {
        let mut state = self.state.lock();
        if matches!(*state, Export::Done(_)) {
            *state = Export::Idle;
        }
    }

    pub(super) fn start(
        &self,
        shared: &Shared,
        path: PathBuf,
        errors: Arc<Errors>,
    ) -> Result<(), String> {
        let (library, state) = (shared.library.clone(), self.state.clone());
        let song = library.song().ok_or("There is no song to export. Open one first.")?;
        if matches!(self.state(), Export::Running(_)) {
            return Err("An export is running. Wait for it, or cancel it.".to_owned());
        }
        let options = render_options(shared, path.clone());
        let cancel = options.cancel.clone();
        *state.lock() = Export::Running(0.0);

        let work = move |_: &Stop| {
            let rendered = library.render(&song, &options, |done| {
                *state.lock() = Export::Running(done);
                ControlFlow::Continue(())
            });
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            *state.lock() = rendered.as_ref().map_or(Export::Idle, |rendered| {
                let peak = consort_dsp::units::gain_to_db(rendered.peak);
                Export::Done(format!("Wrote {name}: {:.0} s, peak {peak:.1} dB", rendered.seconds))
            });
            match rendered {
                Ok(_) | Err(Error::Cancelled) => {}
                Err(error) => errors.report(Err(failed(error))),
            }
        };
        let task = Task::spawn("consort-export", work);
        let task = task.inspect_err(|_| *self.state.lock() = Export::Idle).map_err(failed)?;
        *self.job.lock() = Some((task, cancel));
        Ok(())
    }
}

/// The song as it plays here: with the user's trims, and the presets of locked parts.
fn render_options(shared: &Shared, path: PathBuf) -> RenderOptions {
    let reading = *shared.monitor.lock().last_reading();
    let mut options = RenderOptions::default();
    options.output = Some(path);
    options.format = SampleFormat::I24;
    if reading.rate > 0 {
        options.rate = reading.rate;
    }
    options.controls = shared.params.controls(true);
    options.parts = std::array::from_fn(|part| shared.params.part_controls(part, 0));
    let locked = |part: usize| options.parts[part].lock.then_some(reading.synth.parts[part].asked);
    options.presets = std::array::from_fn(locked);
    options
}

fn failed(cause: impl std::fmt::Display) -> String {
    format!("The song was not exported. {cause}. Try another place.")
}
