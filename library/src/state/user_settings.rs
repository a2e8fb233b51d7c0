//! Keeping up with the user's settings, which other instances change too.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use super::bank_slot::BankSlot;
use super::problems::Problems;
use crate::environment::Environment;
use crate::error::{Error, Failure};
use crate::files::FileStamp;
use crate::settings::Settings;

pub(crate) struct UserSettings {
    pub current: Arc<Settings>,
    /// The hosts that this library does not ask for again.
    pub refused_hosts: BTreeSet<String>,
    /// `None` offline, where the file is left alone.
    environment: Option<Arc<Environment>>,
    /// The file as it was last read; `None` before that.
    stamp: Option<Option<FileStamp>>,
}

impl UserSettings {
    /// Without `given` settings, it follows the user's file.
    pub(super) fn new(given: Option<Settings>, environment: &Arc<Environment>) -> Self {
        Self {
            environment: given.is_none().then(|| environment.clone()),
            current: Arc::new(given.unwrap_or_default()),
            refused_hosts: BTreeSet::new(),
            stamp: None,
        }
    }

    pub(super) fn path(&self) -> Option<PathBuf> {
        Settings::path(self.environment.as_ref()?)
    }

    pub(super) fn is_unread(&self) -> bool {
        self.environment.is_some() && self.stamp.is_none()
    }

    pub(super) fn differs_from(&self, stamp: Option<FileStamp>) -> bool {
        self.stamp != Some(stamp)
    }

    /// Reads the file if it has changed.
    pub(super) fn refresh(&mut self, problems: &mut Problems) {
        let stamp = self.stamp_of_file();
        if let Some(environment) = self.environment.as_ref().filter(|_| self.differs_from(stamp)) {
            self.stamp = Some(stamp);
            match Settings::read_with_faults(environment) {
                Ok((settings, faults)) => {
                    self.current = Arc::new(settings);
                    faults.into_iter().for_each(|fault| problems.report(fault));
                }
                Err(error) => problems.report(error),
            }
        }
    }

    /// The change holds even if it cannot be saved.
    pub(super) fn change(
        &mut self,
        change: impl FnOnce(&mut Settings),
        problems: &mut Problems,
    ) -> Result<(), Error> {
        self.refresh(problems);
        change(Arc::make_mut(&mut self.current));
        if let Some(environment) = &self.environment {
            self.current.write(environment)?;
            self.stamp = Some(self.stamp_of_file());
        }
        Ok(())
    }

    fn stamp_of_file(&self) -> Option<FileStamp> {
        FileStamp::of(&self.path()?)
    }
}

/// What differs between two settings that matters to the opening of a file.
pub(super) struct SettingsChange {
    hosts: bool,
    bank_folders: bool,
    recent_banks: bool,
}

impl SettingsChange {
    pub fn between(old: &Settings, new: &Settings) -> Self {
        Self {
            hosts: old.allowed_hosts != new.allowed_hosts,
            bank_folders: old.bank_folders != new.bank_folders,
            recent_banks: old.recent_banks != new.recent_banks,
        }
    }

    /// Whether a file that was missing or not allowed may open.
    pub fn may_help(&self) -> bool {
        self.hosts || self.bank_folders || self.recent_banks
    }

    pub fn calls_for_reopening(&self, slot: &BankSlot) -> bool {
        // A job under way has the old settings, and may be talking to a host that they bar.
        let is_running = slot.is_pending() && !slot.is_due();
        match slot.failure {
            Some(Failure::NotAllowed(_) | Failure::Missing(_)) => self.may_help(),
            _ => is_running && (self.hosts || self.bank_folders),
        }
    }
}
