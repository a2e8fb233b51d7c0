//! The standalone: nice-plug's, with a song and banks on the command line, a choice of devices
//! that needs no flags, and a set-up that is remembered.

mod audio;
mod midi;
mod options;
mod setup;

use std::any::Any;
use std::error::Error;
use std::process::{self, ExitCode};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, thread};

use consort_ui::FileRole;
use nice_plug::context::gui::GuiContext;
use nice_plug::wrapper::standalone::nice_export_standalone_with_args;
use parking_lot::Mutex;
use signal_hook::consts::{SIGINT, SIGTERM};

use audio::Backend;
use options::Options;
use setup::SetUp;

use crate::Consort;
use crate::editor::{Desk, Overwrite, SHELL, Shell};

/// How often new MIDI devices are looked for, and how many such rounds pass between saves.
const ROUND: Duration = Duration::from_secs(1);
const ROUNDS_TO_SAVE: u64 = 20;
/// How long to wait for the audio thread: to restore the set-up at the start, and to end.
const PATIENCE: Duration = Duration::from_secs(3);

const NO_DEVICE: &str = "No audio device was found, so nothing can be heard. Connect one or \
                         start JACK, then start Consort again. Songs can still be exported.";
const DUMMY: &str = "Consort was started with --backend dummy, so nothing can be heard.";

/// Runs the standalone on the process's arguments, until its window closes.
pub fn run_standalone() -> ExitCode {
    let options = match Options::parse(env::args_os().skip(1)) {
        Ok(options) => options,
        Err(error) => {
            eprintln!("error: {error}\n\n{}\nFor more information, try '--help'.", options::USAGE);
            return ExitCode::from(2);
        }
    };
    if options.has("-V", "--version") {
        println!("Consort {}", env!("CARGO_PKG_VERSION"));
        return ExitCode::SUCCESS;
    }
    if options.has("-h", "--help") {
        println!("{}\n{}", options::USAGE, options::HELP);
        nice_export_standalone_with_args::<Consort, _>(["Consort", "-h"].map(String::from));
        return ExitCode::SUCCESS;
    }

    let app = Arc::new(App { options, backend: Mutex::new(None) });
    let _ = SHELL.set(Box::new(app.clone()));
    for backend in Backend::candidates(&app.options) {
        *app.backend.lock() = Some(backend);
        if nice_export_standalone_with_args::<Consort, _>(backend.arguments(&app.options)) {
            return ExitCode::SUCCESS;
        }
        // Only a back end that did not start leaves the way open for the next.
        if app.backend.lock().is_none() {
            break;
        }
    }
    ExitCode::FAILURE
}

struct App {
    options: Options,
    /// The back end that is being tried, until it has started.
    backend: Mutex<Option<Backend>>,
}

/// Saves the set-up when the window closes.
struct Running {
    setup: Arc<SetUp>,
    /// Dropping this ends the thread.
    _stop: Sender<()>,
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Err(error) = self.setup.finish() {
            eprintln!("warning: {error}");
        }
        // nice-plug waits for one more block, which never comes from a device that has gone.
        thread::spawn(|| {
            thread::sleep(PATIENCE);
            process::exit(0);
        });
    }
}

impl Shell for Arc<App> {
    fn start(&self, desk: &Arc<Desk>, gui: &GuiContext) -> Box<dyn Any + Send> {
        let backend = self.backend.lock().take().unwrap_or(Backend::Dummy);
        if backend == Backend::Dummy {
            let reason = if self.options.backend().is_some() { DUMMY } else { NO_DEVICE };
            eprintln!("warning: {reason}");
            *desk.no_audio.lock() = Some(reason.to_owned());
        }
        // nice-plug takes Ctrl-C for itself, and does nothing with it while a window is open.
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register_conditional_shutdown(signal, 1, desk.quit.clone());
            let _ = signal_hook::flag::register(signal, desk.quit.clone());
        }

        let setup = Arc::new(SetUp::new(gui.clone()));
        let ((stop, stopped), (ready, is_ready)) = (mpsc::channel(), mpsc::channel());
        let running = Running { setup: setup.clone(), _stop: stop };
        let (app, desk) = (self.clone(), desk.clone());
        thread::spawn(move || {
            desk.report(setup.restore(&desk.shared));
            let _ = ready.send(());
            app.open_files(&desk);
            let mut inputs = midi::Inputs::new(backend, &app.options);
            for round in 1.. {
                *desk.midi_source.lock() = inputs.connect(&desk.shared);
                if stopped.recv_timeout(ROUND) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
                if round % ROUNDS_TO_SAVE == 0 {
                    desk.report(setup.save());
                }
            }
        });
        let _ = is_ready.recv_timeout(PATIENCE);
        Box::new(running)
    }

    fn scale(&self) -> Option<f64> {
        let scale = self.options.value("", "--dpi-scale")?.parse().ok();
        scale.filter(|scale| (0.5..=4.0).contains(scale))
    }

    fn window_failed(&self, error: &dyn Error) {
        eprintln!("error: Consort could not open its window: {error}");
        eprintln!("Without a display, `consort render` writes a song to a WAV file.");
        process::exit(1);
    }
}

impl App {
    fn open_files(&self, desk: &Arc<Desk>) {
        let open = |role, path| {
            let opened = desk.open(role, path, Overwrite::Refuse);
            desk.report(opened.inspect_err(|error| eprintln!("warning: {error}")));
        };
        self.options.banks.iter().for_each(|bank| open(FileRole::Bank, bank));
        if let Some(song) = &self.options.song {
            open(FileRole::Song, song);
        }
    }
}
