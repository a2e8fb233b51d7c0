//! The system packages that Linux needs. macOS and Windows need none.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::workspace::{output, run, succeeds};
use Sign::{File, Library, Runs};

/// How to see that a need is met, by whichever package and on whichever distribution.
pub enum Sign {
    /// pkg-config knows it.
    Library(&'static str),
    Runs(&'static [&'static str]),
    File(&'static str),
}

/// Debian's name for a package, and the sign that it is there.
pub type Package = (&'static str, Sign);

/// Without these the plugin does not build.
pub const BUILD: &[Package] = &[
    ("pkg-config", Runs(&["pkg-config", "--version"])),
    ("libasound2-dev", Library("alsa")),
    ("libjack-jackd2-dev", Library("jack")),
    ("libgl-dev", Library("gl")),
    ("libx11-xcb-dev", Library("x11-xcb")),
    ("libxcursor-dev", Library("xcursor")),
];

/// Without these some tests skip.
pub const TEST: &[Package] = &[
    ("python3-venv", Runs(&["python3", "-c", "import ensurepip"])),
    ("fluidsynth", Runs(&["fluidsynth", "--version"])),
    ("xvfb", Runs(&["Xvfb", "-help"])),
    ("xdotool", File("/usr/bin/xdotool")),
    ("libgl1-mesa-dri", File("/usr/share/doc/libgl1-mesa-dri")),
    ("jackd2", Runs(&["jackd", "--version"])),
    ("timgm6mb-soundfont", File("/usr/share/sounds/sf2/TimGM6mb.sf2")),
    ("fluid-soundfont-gm", File("/usr/share/sounds/sf2/FluidR3_GM.sf2")),
    ("fluid-soundfont-gs", File("/usr/share/sounds/sf2/FluidR3_GS.sf2")),
    ("fluidr3mono-gm-soundfont", File("/usr/share/sounds/sf3/FluidR3Mono_GM.sf3")),
    ("openttd-openmsx", File("/usr/share/games/openttd/baseset/openmsx")),
    ("planetblupi-music-midi", File("/usr/share/planetblupi/music/music000.mid")),
];

impl Sign {
    fn is_there(&self) -> bool {
        match self {
            Library(name) => succeeds(Command::new("pkg-config").args(["--exists", name])),
            Runs(words) => succeeds(Command::new(words[0]).args(&words[1..])),
            File(path) => Path::new(path).exists(),
        }
    }
}

fn missing(packages: &[Package]) -> Vec<&'static str> {
    packages.iter().filter(|(_, sign)| !sign.is_there()).map(|&(name, _)| name).collect()
}

/// Installs what is missing with apt. Without apt it names the packages, and fails if the build
/// needs them.
pub fn install(groups: &[&[Package]]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    let wanted: Vec<_> = groups.iter().flat_map(|group| missing(group)).collect();
    if wanted.is_empty() {
        return Ok(());
    }
    let names = wanted.join(" ");
    if !succeeds(Command::new("apt-get").arg("--version")) {
        let advice = format!("install your distribution's packages for Debian's {names}");
        if !missing(BUILD).is_empty() {
            bail!(advice);
        }
        eprintln!("warning: some tests will skip unless you {advice}");
        return Ok(());
    }
    eprintln!("Installing {names}");
    let is_root = output(Command::new("id").arg("-u"))?.trim() == "0";
    let apt = || {
        let mut command = Command::new(if is_root { "env" } else { "sudo" });
        command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--quiet", "--yes"]);
        command
    };
    // One unreachable source fails the update, though the packages may come from another.
    if let Err(error) = run(apt().arg("update")) {
        eprintln!("warning: {error:#}");
    }
    run(apt().args(["install", "--no-install-recommends", "--no-remove"]).args(&wanted))
        .with_context(|| format!("as root, run `apt-get install {names}` and try again"))
}
