//! `consort render`.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::{fs, thread};

use consort_library::{BankId, Environment, Error, Library, RenderOptions, SampleFormat, SongFile};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::{Format, Quality, RenderArgs};
use crate::terminal::{self, Failed};
use crate::warnings::Warnings;

/// The steps of the progress bar for each song.
const STEPS: u64 = 200;

struct Job<'a> {
    song: &'a Path,
    options: RenderOptions,
}

/// What the threads that render have in common.
struct Session {
    library: Library,
    warnings: Warnings,
    bar: ProgressBar,
    interrupted: Arc<AtomicBool>,
    refused: AtomicBool,
}

pub fn run(args: &RenderArgs) -> Result<(), Failed> {
    let threads = match (args.threads, args.songs.len()) {
        (Some(threads), _) => usize::from(threads),
        (None, 1) => 1,
        (None, _) => thread::available_parallelism().map_or(1, usize::from),
    };
    let at_once = threads.min(args.songs.len());
    let warnings = Warnings::new(args);
    let library = library(args, &warnings)?;
    let jobs = jobs(args, threads / at_once)?;
    let session = Session {
        library,
        warnings,
        bar: progress_bar(jobs.len()),
        interrupted: catch_interrupts(),
        refused: AtomicBool::new(false),
    };

    let next = AtomicUsize::new(0);
    let work = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)) {
            match session.render(job) {
                Ok(()) => {}
                Err(Error::Cancelled) => return,
                Err(error) => {
                    session.bar.suspend(|| terminal::refuse(error));
                    session.refused.store(true, Relaxed);
                }
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..at_once {
            // With fewer threads, the others take on more songs.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    session.bar.finish_and_clear();
    session.warnings.advise();
    // The process ends next, which frees a large bank faster than dropping it piece by piece.
    std::mem::forget(session.library);

    if session.interrupted.load(Relaxed) {
        Err(Failed::Interrupted)
    } else if session.refused.load(Relaxed) {
        Err(Failed::Refused)
    } else {
        Ok(())
    }
}

impl Session {
    fn render(&self, job: &Job<'_>) -> Result<(), Error> {
        let song = Arc::new(SongFile::open(job.song)?);
        let mut shown = 0;
        let rendered = self.library.render(&song, &job.options, |share| {
            let step = (share * STEPS as f32) as u64;
            if step > shown {
                self.bar.inc(step - std::mem::replace(&mut shown, step));
            }
            match self.interrupted.load(Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        self.bar.inc(STEPS - shown);

        let rendered = rendered?;
        self.bar.suspend(|| self.warnings.of_song(job.song, &song, &rendered));
        Ok(())
    }
}

/// Opens the banks, which every song then shares.
fn library(args: &RenderArgs, warnings: &Warnings) -> Result<Library, Failed> {
    let environment = Environment::of_user();
    let mut settings = crate::settings::read(&environment, &args.search.bank_folders);
    settings.allowed_hosts.clone_from(&args.allowed_hosts);
    let (library, _) = Library::offline(environment, settings);
    // Named banks play alone unless the user says so, to give the same result on every machine.
    library.use_default_bank(args.uses_default_bank());
    for bank in &args.banks {
        library.add_bank(bank);
    }
    library.wait();

    let status = library.status();
    for bank in status.default_bank.iter().chain(&status.banks) {
        if let Some(error) = &bank.error {
            let named_by = if bank.id == BankId(0) { " (named by CONSORT_BANK)" } else { "" };
            return Err(terminal::refuse(format_args!("{error}{named_by}")));
        }
        let path = bank.path.as_deref().unwrap_or(Path::new(&bank.name));
        warnings.of_repairs(path, &bank.repairs, &bank.audible_repairs);
    }
    status.hint.into_iter().for_each(terminal::note);
    Ok(library)
}

fn jobs(args: &RenderArgs, threads: usize) -> Result<Vec<Job<'_>>, Failed> {
    let several = args.songs.len() > 1;
    let is_folder = |path: &&Path| {
        several || path.is_dir() || path.as_os_str().to_string_lossy().ends_with(is_separator)
    };
    let folder = match &args.output {
        Some(output) => Some(output.as_path()).filter(is_folder),
        None => args.stems.is_none().then_some(Path::new("")),
    };

    let mut jobs = Vec::new();
    let mut names = HashSet::new();
    for song in &args.songs {
        let name = song.file_stem().unwrap_or(song.as_os_str());
        // Letter case makes no other name on Windows and macOS.
        if !names.insert(name.to_string_lossy().to_lowercase()) {
            let song = song.display();
            return Err(terminal::refuse(format_args!(
                "{song}: another of the songs has this name, so both would go to one file"
            )));
        }
        let mut options = options(args, threads);
        let in_folder = |folder: &Path| folder.join(name).with_added_extension("wav");
        options.output = folder.map(in_folder).or_else(|| args.output.clone());
        let own_folder = |stems: &PathBuf| if several { stems.join(name) } else { stems.clone() };
        options.stems = args.stems.as_ref().map(own_folder);
        jobs.push(Job { song, options });
    }
    if let Some(folder) = folder {
        if folder.is_file() {
            let folder = folder.display();
            return Err(terminal::refuse(format_args!("{folder}: it is a file, not a folder")));
        }
        let refuse = |error| terminal::refuse(format_args!("{}: {error}", folder.display()));
        fs::create_dir_all(folder).map_err(refuse)?;
    } else if let Some(output) = args.output.as_deref().filter(|path| names_other_audio(path)) {
        terminal::warn(format_args!("{}: it will hold WAV, despite its name", output.display()));
    }
    Ok(jobs)
}

fn names_other_audio(path: &Path) -> bool {
    let others = ["aif", "aiff", "flac", "m4a", "mp3", "ogg", "opus"];
    path.extension().is_some_and(|own| others.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

fn options(args: &RenderArgs, threads: usize) -> RenderOptions {
    let mut options = RenderOptions::default();
    options.rate = args.rate;
    options.threads = threads;
    options.max_seconds = args.max_seconds;
    options.format = match args.format {
        Format::I16 => SampleFormat::I16,
        Format::I24 => SampleFormat::I24,
        Format::F32 => SampleFormat::F32,
    };
    options.controls.quality = match args.quality {
        Quality::Eco => consort_dsp::Quality::Eco,
        Quality::Standard => consort_dsp::Quality::Standard,
        Quality::Best => consort_dsp::Quality::Best,
    };
    options.controls.gain = args.gain;
    options.controls.effects = !args.no_effects;
    options.controls.limiter = !args.no_limiter;
    options.controls.voices = args.voices.into();
    options
}

/// It draws only on a terminal.
fn progress_bar(songs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}% {eta:>4}");
    ProgressBar::new(songs as u64 * STEPS).with_style(style.expect("the template is valid"))
}

/// The first signal ends the render so that it leaves no partial file, and a second one ends the
/// process at once.
fn catch_interrupts() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal just ends the process, as usual.
        let _ = signal_hook::flag::register_conditional_default(signal, flag.clone())
            .and_then(|_| signal_hook::flag::register(signal, flag.clone()));
    }
    flag
}
