//! The default bank and the user's.

use std::path::Path;

use super::job::{Opened, Source, Task, Ticket};
use super::load::Load;
use super::{State, start};
use crate::files::Place;

/// Names one of the user's banks for as long as it is in the stack. The default bank has 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BankId(pub u64);

pub(super) const MAX_OFFSET: u16 = 16_383;

pub(crate) struct UserBank {
    pub id: BankId,
    pub(super) place: Place,
    pub(super) offset: u16,
    /// The user has just picked the file, so no other will do, and it joins the recent banks.
    pub(super) picked: bool,
    pub(super) load: Load,
}

impl UserBank {
    pub(super) fn fork(&self) -> Self {
        Self { place: self.place.clone(), load: self.load.fork(), ..*self }
    }
}

impl State {
    pub fn add_bank(&mut self, path: &Path) -> BankId {
        let (id, place) = (BankId(self.tick()), Place::new(path, None, &self.environment));
        self.banks.push(UserBank { id, place, offset: 0, picked: true, load: Load::due() });
        id
    }

    pub fn move_bank(&mut self, id: BankId, index: usize) {
        if let Some(from) = self.banks.iter().position(|bank| bank.id == id) {
            let bank = self.banks.remove(from);
            self.banks.insert(index.min(self.banks.len()), bank);
        }
    }

    pub fn set_bank_offset(&mut self, id: BankId, offset: u16) {
        if let Some(bank) = self.bank(id) {
            bank.offset = offset.min(MAX_OFFSET);
            bank.load.remap();
        }
    }

    pub fn reload_bank(&mut self, id: BankId) {
        let load = match id {
            BankId(0) => self.default_bank.as_mut(),
            _ => self.bank(id).map(|bank| &mut bank.load),
        };
        load.into_iter().for_each(|load| load.reopen(true));
    }

    pub fn relocate_bank(&mut self, id: BankId, path: &Path) {
        let place = Place::new(path, None, &self.environment);
        if let Some(bank) = self.bank(id) {
            (bank.place, bank.picked) = (place, true);
            bank.load.reopen(false);
        }
    }

    pub fn use_default_bank(&mut self, on: bool) {
        self.default_bank = on.then(|| self.default_bank.take().unwrap_or_else(Load::due));
    }

    fn bank(&mut self, id: BankId) -> Option<&mut UserBank> {
        self.banks.iter_mut().find(|bank| bank.id == id)
    }

    pub(super) fn start_bank(&mut self, ticket: &Ticket) -> Option<Task> {
        let user = self.banks.iter_mut().find_map(|UserBank { load, place, picked, .. }| {
            let source = if *picked { Source::Exactly } else { Source::Recalled };
            start(load, ticket, || source(place.clone()))
        });
        user.or_else(|| start(self.default_bank.as_mut()?, ticket, || Source::Default))
    }

    pub(super) fn finish_bank(&mut self, ticket: &Ticket, opened: Opened) {
        if let Some(load) = self.default_bank.as_mut().filter(|load| load.awaits(ticket)) {
            return load.finish(opened);
        }
        let Some(bank) = self.banks.iter_mut().find(|bank| bank.load.awaits(ticket)) else {
            return;
        };
        let mut recent = None;
        if let (Some(_), Some(watch)) = (&opened.file, &opened.watch) {
            bank.place = Place::new(&watch.path, watch.size(), &self.environment);
            recent = std::mem::take(&mut bank.picked).then(|| bank.place.path.clone());
        }
        bank.load.finish(opened);
        if let Some(path) = recent {
            // The list is only a convenience, so a failure to save it is not the bank's.
            let _ = self.change_settings(|settings| settings.add_recent(path));
        }
    }
}
