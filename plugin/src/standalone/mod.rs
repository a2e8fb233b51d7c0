//! The standalone: the plugin in a window of its own, on devices that are chosen there, with songs
//! and banks on the command line and a set-up that is remembered.

mod device_thread;
mod devices;
mod midi;
mod options;
mod output;
mod playlist;
mod preferences;
mod process;
mod processor;
mod setup;
mod stored_file;
mod whole_file;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use clap::Parser;
use consort_library::Environment;
use consort_ui::FileRole;
use signal_hook::consts::{SIGINT, SIGTERM};

use device_thread::DeviceThread;
use options::Options;
use playlist::PlaylistRunner;
use preferences::PreferencesFile;
use setup::SetUp;

use crate::editor::{EditorState, Overwrite, open_file};
use crate::plugin::Consort;
use crate::task::{Stop, Task};
use crate::window::{self, Window};

/// How often edits are looked for, and how many such rounds pass between saves without one.
const ROUND: Duration = Duration::from_secs(1);
const ROUNDS_TO_SAVE: u64 = 20;

/// Runs the standalone on the process's arguments, until its window closes.
pub fn run_standalone() -> ExitCode {
    process::prepare();
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            process::report_failure(&failure);
            ExitCode::FAILURE
        }
    }
}

fn run(options: Options) -> Result<(), String> {
    let _first_midi_client = midi::first_client();
    let plugin = Consort::new();
    let editor = EditorState::new(plugin.shared.clone(), false);
    let folder = Environment::of_user().config_dir;
    let preferences = PreferencesFile::new(folder.as_deref());
    let playlist = PlaylistRunner::new(editor.clone(), folder.as_deref());
    let setup = Arc::new(SetUp::new(folder, plugin.shared.clone()));
    editor.errors.report(setup.restore());

    let _devices = DeviceThread::start(plugin, editor.clone(), options.clone(), preferences)?;
    if let Some(reason) = &*editor.no_audio.lock() {
        eprintln!("warning: {reason}");
    }
    let window = Window::new(editor.clone(), options.dpi_scale);
    let playlist = playlist.start();
    let background = {
        let setup = setup.clone();
        Task::spawn("consort-files", move |stop| {
            open_files(&editor, &options);
            save_now_and_then(&editor, &setup, stop);
        })
    };

    let quit = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, quit.clone());
    }
    let shown = match window::is_supported() {
        true => window.run(quit),
        false => Err("it needs macOS 14 or later".to_owned()),
    };
    drop((background, playlist));
    shown.map_err(|cause| {
        format!(
            "Consort could not open its window: {cause}\n\
             Without a display, `consort render` writes a song to an audio file."
        )
    })?;
    if let Err(error) = setup.save() {
        eprintln!("warning: {error}");
    }
    Ok(())
}

fn open_files(editor: &EditorState, options: &Options) {
    let banks = options.banks.iter().map(|bank| (FileRole::Bank, bank));
    let set_up = options.set_up.iter().map(|set_up| (FileRole::SetUp, set_up));
    let listed = options.songs.iter().filter(|_| options.songs.len() > 1);
    let listed = listed.map(|song| (FileRole::Playlist, song));
    let first = options.songs.first().map(|song| (FileRole::Song, song));
    for (role, path) in set_up.chain(banks).chain(first).chain(listed) {
        let opened = open_file(editor, role, path, Overwrite::Refuse);
        editor.errors.report(opened.inspect_err(|error| eprintln!("warning: {error}")));
    }
}

/// A log-out may end the process without closing the window.
fn save_now_and_then(editor: &EditorState, setup: &SetUp, stop: &Stop) {
    for round in (1..).take_while(|_| !stop.wait(ROUND)) {
        if editor.shared.unsaved.swap(false, Relaxed) || round % ROUNDS_TO_SAVE == 0 {
            editor.errors.report(setup.save());
        }
    }
}
