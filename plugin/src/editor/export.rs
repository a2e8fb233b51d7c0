//! Writes the song to a WAV file. It goes on when the window closes, and ends with the plugin.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use consort_library::{Error, RenderOptions, SampleFormat};
use consort_ui::Export;
use parking_lot::Mutex;

use super::Desk;

#[derive(Default)]
struct Job {
    state: Mutex<Export>,
    cancelled: Arc<AtomicBool>,
}

#[derive(Default)]
pub(super) struct Exporter {
    job: Arc<Job>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Exporter {
    pub(super) fn state(&self) -> Export {
        self.job.state.lock().clone()
    }

    pub(super) fn cancel(&self) {
        self.job.cancelled.store(true, Relaxed);
    }

    /// Drops the report of an export that has ended.
    pub(super) fn forget(&self) {
        let mut state = self.job.state.lock();
        if matches!(*state, Export::Done(_)) {
            *state = Export::Idle;
        }
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.cancel();
        // The thread itself drops the desk if the plugin goes while it reports.
        let other = |job: &JoinHandle<()>| job.thread().id() != thread::current().id();
        if let Some(thread) = self.thread.get_mut().take().filter(other) {
            let _ = thread.join();
        }
    }
}

impl Desk {
    pub(super) fn export(self: &Arc<Self>, path: PathBuf) -> Result<(), String> {
        let library = self.shared.library.clone();
        let song = library.song().ok_or("There is no song to export. Open one first.")?;
        let options = self.render_options(path.clone());
        let (job, desk) = (self.exporter.job.clone(), Arc::downgrade(self));
        if matches!(self.exporter.state(), Export::Running(_)) {
            return Err("An export is running. Wait for it, or cancel it.".to_owned());
        }
        *job.state.lock() = Export::Running(0.0);
        job.cancelled.store(false, Relaxed);

        let work = move || {
            let rendered = library.render(&song, &options, |done| {
                *job.state.lock() = Export::Running(done);
                ControlFlow::Continue(())
            });
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            *job.state.lock() = rendered.as_ref().map_or(Export::Idle, |rendered| {
                let peak = consort_dsp::units::gain_to_db(rendered.peak);
                Export::Done(format!("Wrote {name}: {:.0} s, peak {peak:.1} dB", rendered.seconds))
            });
            match (rendered, desk.upgrade()) {
                (Ok(_) | Err(Error::Cancelled), _) | (_, None) => {}
                (Err(error), Some(desk)) => desk.report(Err(failed(error))),
            }
        };
        let thread = thread::Builder::new().name("consort-export".into()).spawn(work);
        let thread = thread.inspect_err(|_| *self.exporter.job.state.lock() = Export::Idle);
        *self.exporter.thread.lock() = Some(thread.map_err(failed)?);
        Ok(())
    }

    /// The song as it plays here: with the user's trims, and the presets of locked parts.
    fn render_options(&self, path: PathBuf) -> RenderOptions {
        let reading = *self.shared.monitor.lock().last_reading();
        let mut options = RenderOptions::default();
        options.output = Some(path);
        options.cancel = self.exporter.job.cancelled.clone();
        options.format = SampleFormat::I24;
        if reading.rate > 0 {
            options.rate = reading.rate;
        }
        options.controls = self.params.controls(true);
        options.parts = self.params.parts.each_ref().map(|part| part.controls(0));
        let locked =
            |part: usize| options.parts[part].lock.then_some(reading.synth.parts[part].asked);
        options.presets = std::array::from_fn(locked);
        options
    }
}

fn failed(cause: impl std::fmt::Display) -> String {
    format!("The song was not exported. {cause}. Try another place.")
}
