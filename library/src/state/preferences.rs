//! Keeping up with the user's settings, which other instances change too.

use std::sync::Arc;

use super::State;
use super::job::Failure;
use crate::files::Stamp;
use crate::{Error, Settings};

impl State {
    pub(super) fn read_settings(&mut self) {
        self.settings_stamp = Some(self.stamp_of_settings());
        match Settings::read(&self.environment) {
            Ok(settings) => self.adopt(settings),
            Err(error) => self.report(error),
        }
    }

    pub fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) -> Result<(), Error> {
        if self.live && self.settings_stamp != Some(self.stamp_of_settings()) {
            self.read_settings();
        }
        let mut settings = Settings::clone(&self.settings);
        change(&mut settings);
        self.adopt(settings);
        if self.live {
            // A file that cannot be read is left for its owner to mend.
            Settings::read(&self.environment)?;
            self.settings.write(&self.environment)?;
            self.settings_stamp = Some(self.stamp_of_settings());
        }
        Ok(())
    }

    fn stamp_of_settings(&self) -> Option<Stamp> {
        Stamp::of(&Settings::path(&self.environment)?)
    }

    fn adopt(&mut self, settings: Settings) {
        let old = std::mem::replace(&mut self.settings, Arc::new(settings));
        let new = self.settings.clone();
        let other_hosts = new.allowed_hosts != old.allowed_hosts;
        let other_folders =
            (&new.bank_folders, &new.recent_banks) != (&old.bank_folders, &old.recent_banks);
        for load in self.loads_mut() {
            // A job under way has the old settings, and may be talking to a host that is barred now.
            let running = load.is_pending() && !load.is_due();
            let retry = match load.failure {
                Some(Failure::NotAllowed(_)) => other_hosts,
                Some(Failure::Missing(_)) => other_folders,
                _ => running && (other_hosts || new.bank_folders != old.bank_folders),
            };
            if retry {
                load.reopen(false);
            }
        }
        if other_folders {
            self.song.retry();
        }
        self.touch();
    }
}
