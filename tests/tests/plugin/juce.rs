//! The VST3 bundle in other people's hosts, minihost and DawDreamer, through Python.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{env, fs};

use consort_library::SongFile;
use consort_tests::loading::{WHOLE, close, with_offset};
use consort_tests::measure::{Audio, assert_near, assert_pitch};
use consort_tests::{data, host};

use crate::file_reference::load;
use crate::songs;
use crate::support::*;

fn python() -> Option<PathBuf> {
    let program = if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" };
    let default = || data::root().join("target/venv").join(program);
    let python = env::var_os("CONSORT_PYTHON").map_or_else(default, PathBuf::from);
    if python.exists() {
        Some(python)
    } else {
        data::skip("`cargo xtask test` has not set up Python")
    }
}

/// Runs a scene of python/juce_hosts.py, on the tests' bank unless another is given.
fn scene(name: &str, arguments: &[&OsStr], bank: Option<&Path>) -> Option<Audio> {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("audio");
    user_folder();
    let mut command = Command::new(python()?);
    command.arg(data::root().join("tests/python/juce_hosts.py"));
    command.arg(name).arg(host::bundle("Consort.vst3")).arg(&output).args(arguments);
    let run = command.envs(bank.map(|bank| ("CONSORT_BANK", bank))).output().unwrap();
    assert!(run.status.success(), "{}: {}", run.status, String::from_utf8_lossy(&run.stderr));
    let bytes = fs::read(output).unwrap();
    let samples: Vec<_> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    Some(stereo(&samples))
}

#[test]
fn minihost_plays_and_automates() {
    let Some(audio) = scene("automation", &[], None) else { return };
    assert_pitch(&audio.slice(0.2..1.0), 440.0);
    assert_near(audio.slice(1.2..).rms_db(), audio.slice(0.2..1.0).rms_db() - 12.0, 0.05);
}

#[test]
fn minihost_changes_program_and_recalls_it() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    for name in ["save", "recall"] {
        let Some(audio) = scene(name, &[state.as_ref()], None) else { return };
        assert_near(audio.slice(0.2..).pitch(), 2.0 * program_hz(20), 1.0);
    }
}

#[test]
fn minihost_opens_a_project_whose_bank_has_moved() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    fs::write(&state, state_with_moved_bank("moved-juce.sf2", 500.0).to_bytes()).unwrap();
    let Some(audio) = scene("project", &[state.as_ref()], None) else { return };
    assert_pitch(&audio.slice(0.2..), hz(500.0));
}

#[test]
fn dawdreamer_plays_a_song_that_loads_its_own_sounds() {
    let folder = tempfile::tempdir().unwrap();
    let bank = write_bank(folder.path().join("own bank.sf2"), 100.0);
    let (on, off): (&[u8], &[u8]) = (&[0x90, 69, 100], &[0x80, 69, 0]);
    let events = [
        (0.0, &GS_RESET[..]),
        (0.0, &[0xB0, 91, 0]),
        (0.0, &load(1, &bank, WHOLE)),
        (0.0, on),
        (0.6, off),
        (1.0, &close(1)),
        (1.0, on),
        (1.6, off),
        (2.0, &load(2, &bank, &with_offset(5, 0, 0))),
        (2.0, &[0xB0, 0, 5]),
        (2.0, &[0xC0, 30]),
        (2.0, on),
        (2.6, off),
    ];
    let song = write_song(folder.path().join("song.mid"), &events);
    let Some(audio) = scene("song", &[song.as_ref(), "3".as_ref()], None) else { return };
    for (start, cents) in [(0.0, 100.0), (1.0, 0.0), (2.0, 400.0)] {
        assert_pitch(&audio.slice(start + 0.1..start + 0.6), hz(cents));
    }
}

#[test]
fn dawdreamer_matches_the_command_line() {
    let (Some(bank), Some(path)) = (data::timgm6mb(), data::song("keep_on_rolling.mid")) else {
        return;
    };
    let seconds = songs::SECONDS.to_string();
    let Some(audio) = scene("song", &[path.as_ref(), seconds.as_ref()], Some(&bank)) else {
        return;
    };
    let reference = songs::reference(&Arc::new(SongFile::open(&path).unwrap()), &bank);
    let worst = songs::worst_window(&audio, &reference);
    println!("{worst:.3} dB");
    assert!(worst < 0.5);
}
