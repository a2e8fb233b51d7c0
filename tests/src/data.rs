//! Public test files, which are read in place and never enter the project.
//!
//! Where a file is absent, each function says that the test skips and gives `None`; with
//! `CI=true` it fails the test instead.
//!
//! ```no_run
//! # use consort_tests::data;
//! let Some(bank) = data::timgm6mb() else { return };
//! ```

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io, thread};

/// The workspace's folder.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate lies in the workspace")
}

/// A file or folder under `../shared/data`, such as `"vintage-dreams"`.
pub fn shared(path: impl AsRef<Path>) -> Option<PathBuf> {
    existing(root().join("../shared/data").join(path), "the shared test data")
}

pub fn timgm6mb() -> Option<PathBuf> {
    existing("/usr/share/sounds/sf2/TimGM6mb.sf2", "Debian's timgm6mb-soundfont")
}

pub fn fluid_gm() -> Option<PathBuf> {
    existing("/usr/share/sounds/sf2/FluidR3_GM.sf2", "Debian's fluid-soundfont-gm")
}

pub fn fluid_gs() -> Option<PathBuf> {
    existing("/usr/share/sounds/sf2/FluidR3_GS.sf2", "Debian's fluid-soundfont-gs")
}

pub fn fluid_mono_sf3() -> Option<PathBuf> {
    existing("/usr/share/sounds/sf3/FluidR3Mono_GM.sf3", "Debian's fluidr3mono-gm-soundfont")
}

pub fn musescore_sf3() -> Option<PathBuf> {
    let path = "/usr/share/sounds/sf3/MuseScore_General_Lite.sf3";
    existing(path, "Debian's musescore-general-soundfont-small")
}

/// Debian's 41 songs, in a fixed order.
pub fn songs() -> Option<Vec<PathBuf>> {
    let openmsx = existing("/usr/share/games/openttd/baseset/openmsx", "Debian's openttd-openmsx")?;
    let blupi = existing("/usr/share/planetblupi/music", "Debian's planetblupi-music-midi")?;
    Some([files(&openmsx, "mid"), files(&blupi, "mid")].concat())
}

/// One of [`songs`], by its file name.
pub fn song(name: &str) -> Option<PathBuf> {
    let song = songs()?.into_iter().find(|song| song.ends_with(name));
    Some(song.unwrap_or_else(|| panic!("Debian has no song named {name}")))
}

/// A program on the `PATH`, such as `fluidsynth`.
pub fn program(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    let folders = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&folders).map(|dir| dir.join(&file)).find(|path| path.is_file());
    found.or_else(|| skip(&format!("{name} is not installed")))
}

/// The files of a folder that have this extension, sorted.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let paths = entries.map(|entry| entry.expect("the folder can be listed").path());
    let mut files: Vec<_> = paths.filter(|p| p.extension() == Some(extension.as_ref())).collect();
    files.sort();
    files
}

/// Says that the running test skips, or fails it when `CI=true`.
pub fn skip<T>(reason: &str) -> Option<T> {
    assert!(env::var_os("CI").is_none_or(|ci| ci != "true"), "{reason}, and CI may not skip");
    // The test harness hides what `eprintln!` writes in a test that passes.
    let _ = writeln!(io::stderr(), "skipping {}: {reason}", thread::current().name().unwrap_or(""));
    None
}

fn existing(path: impl Into<PathBuf>, source: &str) -> Option<PathBuf> {
    let path = path.into();
    if path.exists() {
        Some(path)
    } else {
        skip(&format!("{} ({source}) is absent", path.display()))
    }
}
