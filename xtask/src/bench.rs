//! The benchmarks, which live in the tests crate with the fixtures and measurements they use.

use anyhow::Result;

use crate::build::Build;
use crate::target::{System, Target};
use crate::workspace::{Profile, Workspace, cargo, run};
use crate::{bundle, packages};

pub fn bench(workspace: &Workspace, sections: &[&str]) -> Result<()> {
    packages::install(&[packages::TEST])?;
    Build::compile(workspace, &["consort"], &Target::host(), Profile::Release)?;
    let consort = workspace.output(None, Profile::Release).join(System::HOST.executable("consort"));
    if sections.is_empty() || sections.contains(&"plugin") {
        bundle::build(workspace, &Target::host(), Profile::Release)?;
    }
    let bench = ["run", "--release", "--package", "consort-tests", "--bin", "bench", "--"];
    run(cargo().args(bench).arg(consort).args(sections))
}
