//! The benchmarks, which live in the tests crate with the fixtures and measurements they use.

use anyhow::Result;

use crate::packages;
use crate::workspace::{Profile, Workspace, cargo, executable, run};

pub fn bench(workspace: &Workspace, sections: &[&str]) -> Result<()> {
    packages::install(&[packages::TEST])?;
    workspace.build("consort", Profile::Release)?;
    let consort = workspace.output(Profile::Release).join(executable("consort"));
    let bench = ["run", "--release", "--package", "consort-tests", "--bin", "bench", "--"];
    run(cargo().args(bench).arg(consort).args(sections))
}
