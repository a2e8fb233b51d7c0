//! `cargo xtask run`: builds the bundles and plays the demo.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::Result;

use crate::bundle::{self, Bundle};
use crate::demo;
use crate::target::Target;
use crate::workspace::{self, Profile, Workspace, cargo};

pub fn run(workspace: &Workspace) -> Result<()> {
    let host = Target::host();
    let bundles = bundle::build(workspace, &host, Profile::Release)?;
    let (standalone, clap) = (Bundle::Standalone.binary(&host), Bundle::Clap.name(host.system));
    let song = demo::write(workspace)?;
    match obstacle() {
        Some(obstacle) => eprintln!("There is {obstacle}, so the demo plays into a file."),
        None => match workspace::run(Command::new(bundles.join(standalone)).arg(&song)) {
            Ok(()) => return Ok(()),
            Err(error) => eprintln!("warning: {error:#}, so the demo plays into a file."),
        },
    }
    let wav = song.with_extension("wav");
    let render = ["run", "--package", "consort-tests", "--bin", "bundle-render", "--"];
    workspace::run(cargo().args(render).args([&bundles.join(&clap), &song, &wav]))?;
    eprintln!("The demo, played by {clap}, is in {}", wav.display());
    Ok(())
}

/// Why the standalone cannot be seen or heard.
fn obstacle() -> Option<&'static str> {
    if !cfg!(target_os = "linux") {
        env::var_os("SSH_CONNECTION").map(|_| "no display")
    } else if env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
        Some("no display")
    } else {
        (!has_sound_card() && !has_sound_server()).then_some("no audio device")
    }
}

fn has_sound_card() -> bool {
    let mut devices = fs::read_dir("/dev/snd").into_iter().flatten().flatten();
    let plays = |name: &str| name.starts_with("pcm") && name.ends_with('p');
    devices.any(|device| device.file_name().to_str().is_some_and(plays))
}

fn has_sound_server() -> bool {
    let folder = env::var_os("XDG_RUNTIME_DIR");
    let listens = |socket| folder.as_ref().is_some_and(|dir| Path::new(dir).join(socket).exists());
    env::var_os("PULSE_SERVER").is_some() || listens("pipewire-0") || listens("pulse/native")
}
