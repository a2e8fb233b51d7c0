//! Set-up, tests, bundles and benchmarks: `cargo xtask help`.

mod bench;
mod bundle;
mod demo;
mod dist;
mod install;
mod licences;
mod packages;
mod run;
mod test;
mod workspace;

use std::env;
use std::process::ExitCode;

use anyhow::Result;

use workspace::{Profile, Workspace};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  run               Build the bundles and play the demo song
  test [ARGS]...    Run every test; the arguments go to `cargo test`
  bench [NAME]...   Measure Consort beside FluidSynth and RustySynth
  install           Build the plugins and put them in your plugin folders
  dist              Build the bundles and a release archive
  bundle [--debug]  Build only the bundles, into target/bundled
  demo              Write the demo song to target/demo.mid
  setup             Install the system packages that building and testing need

A command that builds first installs the system packages that it lacks.";

fn main() -> ExitCode {
    let args: Vec<_> = env::args_os().skip(1).map(|a| a.to_string_lossy().into_owned()).collect();
    let args: Vec<_> = args.iter().map(String::as_str).collect();
    let in_workspace = |task: &dyn Fn(&Workspace) -> Result<()>| task(&Workspace::enter()?);
    let result = match args[..] {
        ["run"] => in_workspace(&run::run),
        ["test", ref args @ ..] => in_workspace(&|workspace| test::test(workspace, args)),
        ["bench", ref sections @ ..] => {
            in_workspace(&|workspace| bench::bench(workspace, sections))
        }
        ["install"] => in_workspace(&install::install),
        ["dist"] => in_workspace(&dist::dist),
        ["bundle"] => {
            in_workspace(&|workspace| bundle::build(workspace, Profile::Release).map(drop))
        }
        ["bundle", "--debug"] => {
            in_workspace(&|workspace| bundle::build(workspace, Profile::Dev).map(drop))
        }
        ["demo"] => in_workspace(&|workspace| demo::write(workspace).map(drop)),
        ["setup"] => packages::install(&[packages::BUILD, packages::TEST]),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = result {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
