//! `cargo xtask dist`: the bundles, and an archive of all that a user needs.

use std::env::consts::{ARCH, OS};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::workspace::{Profile, Workspace, copy, executable, output, remove, run, write};
use crate::{bundle, demo, licences};

const CLI: &str = "consort";

/// Each shell, and the file name under which it looks for a command's completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "consort.bash"),
    ("zsh", "_consort"),
    ("fish", "consort.fish"),
    ("powershell", "consort.ps1"),
];

pub fn dist(workspace: &Workspace) -> Result<()> {
    let bundles = bundle::build(workspace, Profile::Release)?;
    workspace.build(CLI, Profile::Release)?;
    let cli = workspace.binary(CLI, Profile::Release)?;

    let name = format!("consort-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let dist = workspace.target.join("dist");
    let folder = dist.join(&name);
    remove(&dist)?;
    copy(&bundles, &folder)?;
    // Beside the standalone, its name would differ only in case.
    copy(&cli, &folder.join("bin").join(executable("consort")))?;
    for (shell, file) in COMPLETIONS {
        let script = output(Command::new(&cli).args(["completions", shell]))?;
        write(&folder.join("completions").join(file), script)?;
    }
    for file in ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"] {
        copy(Path::new(file), &folder.join(file))?;
    }
    write(&folder.join("THIRD-PARTY-LICENSES.txt"), licences::of(&[bundle::PACKAGE, CLI])?)?;
    write(&folder.join("demo.mid"), demo::song())?;

    // Linux, macOS and Windows all come with tar.
    let archive = format!("{name}.tar.gz");
    run(Command::new("tar").current_dir(&dist).args(["-czf", &archive, &name]))?;
    eprintln!("The release archive is {}", dist.join(archive).display());
    Ok(())
}
