//! The `consort` command.

mod args;
mod info;
mod render;
mod terminal;
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use consort_library::{Environment, Error, Settings};

use crate::args::{Args, AttachArgs, Command};

fn main() -> ExitCode {
    match run(Args::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failed::Refused) => ExitCode::FAILURE,
        // As a shell reports a process that SIGINT ended.
        Err(Failed::Interrupted) => ExitCode::from(130),
    }
}

fn run(mut command: Command) -> Result<(), Failed> {
    if cfg!(windows) {
        wildcards::expand(&mut command)?;
    }
    match command {
        Command::Render(args) => render::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Attach(args) => attach(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "consort", &mut script);
            terminal::print(&script)
        }
    }
}

/// A failure that the user has been told of.
enum Failed {
    Refused,
    Interrupted,
}

impl From<Error> for Failed {
    fn from(error: Error) -> Self {
        match error {
            Error::Cancelled => Self::Interrupted,
            error => terminal::refuse(error),
        }
    }
}

fn attach(args: &AttachArgs) -> Result<(), Failed> {
    let AttachArgs { song, bank, output, offset, url } = args;
    let url = consort_library::attach(song, bank, url.as_deref(), *offset, output)?;
    terminal::print(format!("{} opens {url}\n", terminal::path(output)).as_bytes())
}

/// The user's settings with more bank folders in front. The hosts allowed in the plugin do not
/// carry over: a script must name its own.
fn settings(environment: &Environment, bank_folders: &[std::path::PathBuf]) -> Settings {
    let mut settings = Settings::read(environment).unwrap_or_else(|error| {
        terminal::warn(error);
        Settings::default()
    });
    for folder in bank_folders.iter().filter(|folder| !folder.is_dir()) {
        terminal::warn(format_args!("{}: no such folder", folder.display()));
    }
    settings.allowed_hosts.clear();
    settings.bank_folders.splice(0..0, bank_folders.iter().cloned());
    settings
}
