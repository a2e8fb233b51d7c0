//! The checkout, its build folder, and the commands and file operations that tasks share.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};

#[derive(Clone, Copy)]
pub enum Profile {
    Dev,
    Release,
}

pub struct Workspace {
    pub target: PathBuf,
    members: Vec<Package>,
}

impl Workspace {
    /// Makes the checkout's root the current folder.
    pub fn enter() -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        env::set_current_dir(&root).with_context(|| format!("cannot enter {}", root.display()))?;
        let metadata = MetadataCommand::new().no_deps().exec()?;
        let target = PathBuf::from(metadata.target_directory);
        fs::create_dir_all(&target)
            .with_context(|| format!("cannot create {}", target.display()))?;
        Ok(Self { target, members: metadata.packages })
    }

    pub fn build(&self, package: &str, profile: Profile) -> Result<()> {
        let release = matches!(profile, Profile::Release).then_some("--release");
        run(cargo().args(["build", "--package", package]).args(release))
    }

    /// Where a profile's binaries and libraries are.
    pub fn output(&self, profile: Profile) -> PathBuf {
        self.target.join(match profile {
            Profile::Dev => "debug",
            Profile::Release => "release",
        })
    }

    /// Where a package's binary is once it has been built.
    pub fn binary(&self, package: &str, profile: Profile) -> Result<PathBuf> {
        let members = self.members.iter().filter(|member| member.name == package);
        let binary = members.flat_map(|member| &member.targets).find(|target| target.is_bin());
        let name = &binary.with_context(|| format!("{package} has no binary"))?.name;
        Ok(self.output(profile).join(executable(name)))
    }
}

pub fn executable(name: &str) -> String {
    format!("{name}{}", env::consts::EXE_SUFFIX)
}

pub fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // `cargo run` describes xtask in these. Build scripts that watch them, such as ring's, would
    // run again whenever a build moves between xtask and the shell.
    for (name, _) in env::vars_os() {
        if name
            .to_str()
            .is_some_and(|n| n.starts_with("CARGO_PKG_") || n.starts_with("CARGO_MANIFEST_"))
        {
            command.env_remove(name);
        }
    }
    command
}

/// Runs a command to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// What a command prints.
pub fn output(command: &mut Command) -> Result<String> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let output = command.stdin(Stdio::inherit()).stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run `{line}`"))?;
    ensure!(output.status.success(), "`{line}` failed ({})", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Whether a command exists and succeeds. It prints nothing.
pub fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let written = create_parent(path).and_then(|()| fs::write(path, contents));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Copies a file or a whole folder.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let context = || format!("cannot copy {} to {}", from.display(), to.display());
    if !from.is_dir() {
        return create_parent(to).and_then(|()| fs::copy(from, to)).map(drop).with_context(context);
    }
    for entry in fs::read_dir(from).with_context(context)? {
        let name = entry.with_context(context)?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}

/// Removes a file, a link or a whole folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let Ok(found) = path.symlink_metadata() else { return Ok(()) };
    let removed = if found.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removed.with_context(|| format!("cannot remove {}", path.display()))
}

fn create_parent(path: &Path) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
