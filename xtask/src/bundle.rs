//! The CLAP and VST3 bundles and the standalone.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::packages;
use crate::workspace::{Profile, Workspace, copy, executable, remove};

pub const PACKAGE: &str = "consort-plugin";
pub const CLAP: &str = "Consort.clap";
pub const VST3: &str = "Consort.vst3";

/// The standalone's executable within the folder of bundles.
pub fn standalone() -> String {
    executable(if cfg!(target_os = "macos") {
        "Consort.app/Contents/MacOS/Consort"
    } else {
        "Consort"
    })
}

/// Builds the plugin and gives the folder of its bundles, target/bundled.
pub fn build(workspace: &Workspace, profile: Profile) -> Result<PathBuf> {
    packages::install(&[packages::BUILD])?;
    workspace.build(PACKAGE, profile)?;
    pack(workspace, profile, &workspace.target)
}

/// Bundles a plugin that has been built, and gives the folder: `bundled` in `parent`.
pub fn pack(workspace: &Workspace, profile: Profile, parent: &Path) -> Result<PathBuf> {
    // The bundler looks beside its output for a library and a binary that have the package's name.
    const STAGE: &str = "staged";
    let (stage, bundles) = (parent.join(STAGE), parent.join("bundled"));
    let name = PACKAGE.replace('-', "_");
    let library = format!("{DLL_PREFIX}{name}{DLL_SUFFIX}");
    copy(&workspace.output(profile).join(&library), &stage.join(&library))?;
    copy(&workspace.binary(PACKAGE, profile)?, &stage.join(executable(&name)))?;
    remove(&bundles)?;
    nice_plug_xtask::bundle(parent, PACKAGE, &[format!("--profile={STAGE}")], false)?;
    remove(&stage)?;
    Ok(bundles)
}
