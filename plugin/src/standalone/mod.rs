//! The standalone: our window over nice-plug's audio, with a song and banks on the command line, a
//! choice of devices that needs no flags, and a set-up that is remembered.

mod audio;
mod backend;
mod midi;
mod options;
mod process;
mod setup;

use std::env;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use consort_library::Environment;
use consort_ui::FileRole;
use nice_plug::wrapper::standalone::nice_export_standalone_with_args;
use signal_hook::consts::{SIGINT, SIGTERM};

use audio::Audio;
use backend::Backend;
use options::Options;
use setup::SetUp;

use crate::editor::{EditorState, Overwrite, open_file};
use crate::plugin::Consort;
use crate::task::{Stop, Task};
use crate::window::{self, Window};

/// How often new MIDI devices are looked for, and how many such rounds pass between saves.
const ROUND: Duration = Duration::from_secs(1);
const ROUNDS_TO_SAVE: u64 = 20;

const NO_DEVICE: &str = "No audio device was found, so nothing can be heard. Connect one or \
                         start JACK, then start Consort again. Songs can still be exported.";
const DUMMY: &str = "Consort was started with --backend dummy, so nothing can be heard.";

/// Runs the standalone on the process's arguments, until its window closes.
pub fn run_standalone() -> ExitCode {
    process::prepare();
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
    run(options)
}

fn run(options: Options) -> ExitCode {
    let _first_midi_client = midi::first_client();
    let plugin = Consort::new();
    let editor = EditorState::new(plugin.shared.clone(), false);
    let setup = Arc::new(SetUp::new(Environment::of_user().config_dir, plugin.shared.clone()));
    editor.errors.report(setup.restore());

    let quit = Arc::new(AtomicBool::new(false));
    // The wrapper has said why it did not start.
    let Some(audio) = Audio::start(plugin, &options, quit.clone()) else {
        return ExitCode::FAILURE;
    };
    if audio.backend == Backend::Dummy {
        let reason = if options.backend().is_some() { DUMMY } else { NO_DEVICE };
        eprintln!("warning: {reason}");
        *editor.no_audio.lock() = Some(reason.to_owned());
    }
    let scale = options.value("", "--dpi-scale").and_then(|scale| scale.parse().ok());
    let window = Window::new(editor.clone(), scale);
    let background = {
        let (setup, backend) = (setup.clone(), audio.backend);
        Task::spawn("consort-devices", move |stop| {
            open_files(&editor, &options);
            follow_devices(&editor, midi::Inputs::new(backend, &options), &setup, stop);
        })
    };

    // These come after the wrapper's own handler of Ctrl-C, which would replace them.
    let quit_on_signals = || {
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, quit.clone());
        }
    };
    let shown = match window::is_supported() {
        true => window.run(quit.clone(), quit_on_signals),
        false => Err("it needs macOS 14 or later".to_owned()),
    };
    drop(background);
    if let Err(cause) = shown {
        process::report_failure(&format!(
            "Consort could not open its window: {cause}\n\
             Without a display, `consort render` writes a song to a WAV file."
        ));
        return ExitCode::FAILURE;
    }
    if let Err(error) = setup.save() {
        eprintln!("warning: {error}");
    }
    audio.stop();
    ExitCode::SUCCESS
}

fn open_files(editor: &EditorState, options: &Options) {
    let banks = options.banks.iter().map(|bank| (FileRole::Bank, bank));
    for (role, path) in banks.chain(options.song.iter().map(|song| (FileRole::Song, song))) {
        let opened = open_file(editor, role, path, Overwrite::Refuse);
        editor.errors.report(opened.inspect_err(|error| eprintln!("warning: {error}")));
    }
}

/// Connects MIDI keyboards as they come, and saves the set-up after an edit and now and then: a
/// log-out may end the process without closing the window.
fn follow_devices(editor: &EditorState, mut inputs: midi::Inputs, setup: &SetUp, stop: &Stop) {
    for round in 1.. {
        *editor.midi_source.lock() = inputs.connect(&editor.shared);
        if stop.wait(ROUND) {
            break;
        }
        if editor.shared.unsaved.swap(false, Relaxed) || round % ROUNDS_TO_SAVE == 0 {
            editor.errors.report(setup.save());
        }
    }
}
