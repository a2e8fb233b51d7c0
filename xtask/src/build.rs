//! A package, compiled for a target.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::target::Target;
use crate::toolchain::Toolchain;
use crate::workspace::{Profile, Workspace, copy, create_parent, run};

/// The files that Cargo has made for a target.
pub struct Build {
    pub target: Target,
    /// One for each of the target's triples.
    pub folders: Vec<PathBuf>,
}

impl Build {
    /// Compiles packages. Naming them together compiles what they share once.
    pub fn compile(
        workspace: &Workspace,
        packages: &[&str],
        target: &Target,
        profile: Profile,
    ) -> Result<Self> {
        for triple in &target.triples {
            let mut cargo = Toolchain::install(triple.as_deref())?.cargo("build");
            cargo.args(packages.iter().flat_map(|package| ["--package", package]));
            run(cargo.args(matches!(profile, Profile::Release).then_some("--release")))?;
        }
        Ok(Self::existing(workspace, target, profile))
    }

    /// What an earlier command has compiled.
    pub fn existing(workspace: &Workspace, target: &Target, profile: Profile) -> Self {
        let folder = |triple: &Option<String>| workspace.output(triple.as_deref(), profile);
        Self { target: target.clone(), folders: target.triples.iter().map(folder).collect() }
    }

    /// Copies a program or a library, or joins its builds into one universal file.
    pub fn copy(&self, file: &str, to: &Path) -> Result<()> {
        if let [folder] = &self.folders[..] {
            return copy(&folder.join(file), to);
        }
        create_parent(to)?;
        let builds = self.folders.iter().map(|folder| folder.join(file));
        run(Command::new("lipo").arg("-create").args(builds).arg("-output").arg(to))
    }
}
