//! What a render tells the user: warnings of what can change the sound, and the rest on request.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use consort_library::{Rendered, SongFile};

use crate::args::RenderArgs;
use crate::terminal;

#[derive(Default)]
pub struct Warnings {
    verbose: bool,
    uses_default_bank: bool,
    // The advice that some song has called for, which is given once at the end.
    needs_host: AtomicBool,
    needs_default_bank: AtomicBool,
    has_details: AtomicBool,
}

impl Warnings {
    pub fn new(args: &RenderArgs) -> Self {
        Self {
            verbose: args.verbose,
            uses_default_bank: args.uses_default_bank(),
            ..Self::default()
        }
    }

    pub fn of_repairs(&self, path: &Path, repairs: &[String], audible: &[String]) {
        for repair in repairs {
            if audible.contains(repair) {
                terminal::warn(format_args!("{}: {repair}", path.display()));
            } else if self.verbose {
                terminal::note(format_args!("{}: {repair}", path.display()));
            }
        }
    }

    pub fn of_song(&self, path: &Path, song: &SongFile, rendered: &Rendered) {
        self.of_repairs(path, &song.repairs, &song.audible_repairs);
        if let Some(bank) = &song.bank {
            self.of_repairs(path, &bank.repairs, &bank.audible_repairs);
        }
        let Rendered { warnings, details, .. } = rendered;
        for warning in warnings {
            terminal::warn(format_args!("{}: {warning}", path.display()));
        }
        for detail in details.iter().filter(|line| self.verbose && !warnings.contains(line)) {
            terminal::note(format_args!("{}: {detail}", path.display()));
        }
        let sums_up = warnings.iter().any(|warning| warning.contains(" presets are in no bank"));
        self.has_details.fetch_or(sums_up && !self.verbose, Relaxed);
        let is_barred = warnings.iter().any(|warning| warning.ends_with(" is not allowed"));
        self.needs_host.fetch_or(is_barred, Relaxed);
        self.needs_default_bank.fetch_or(rendered.lacks_most_presets, Relaxed);
    }

    /// Names the options that would help.
    pub fn advise(&self) {
        if self.has_details.load(Relaxed) {
            terminal::note("--verbose names each missing preset and what plays for it");
        }
        if self.needs_host.load(Relaxed) {
            terminal::note("--allow-host HOST lets a song download from a host that you trust");
        }
        if self.needs_default_bank.load(Relaxed) && !self.uses_default_bank {
            terminal::note(
                "most of a song's presets are not in the banks that you named; \
                 --over-default lays them over the default bank, which then plays the rest",
            );
        }
    }
}
