//! The loaded song.

use std::path::Path;
use std::sync::Arc;

use super::State;
use super::job::{Claim, Source, Task, Ticket};
use super::load::Load;
use crate::files::Place;
use crate::{Error, SongFile};

#[derive(Default)]
pub(crate) struct SongSlot {
    file: Option<Arc<SongFile>>,
    pub(super) bank: Load,
    /// The song that was asked for last, until it has loaded.
    pub(super) request: Option<Request>,
}

pub(super) struct Request {
    pub place: Place,
    pub bytes: Option<Arc<[u8]>>,
    /// It comes from a saved state, which also has its contexts and dumps.
    pub recalled: bool,
    pub error: Option<Error>,
    claim: Option<Claim>,
}

impl Request {
    pub fn new(place: Place, bytes: Option<Arc<[u8]>>, recalled: bool) -> Self {
        Self { place, bytes, recalled, error: None, claim: None }
    }
}

impl SongSlot {
    pub fn file(&self) -> Option<Arc<SongFile>> {
        self.file.clone()
    }

    pub(super) fn is_pending(&self) -> bool {
        self.request.as_ref().is_some_and(|request| request.error.is_none())
    }

    pub(super) fn start(&mut self, ticket: &Ticket) -> Option<Task> {
        let request = self.request.as_mut().filter(|r| r.error.is_none() && r.claim.is_none())?;
        request.claim = Some(ticket.claim());
        let source = if request.recalled { Source::Recalled } else { Source::Exactly };
        Some(Task::Song { source: source(request.place.clone()), bytes: request.bytes.clone() })
    }

    /// Looks again for a saved song that was missing.
    pub(super) fn retry(&mut self) {
        if let Some(request) = self.request.as_mut().filter(|request| request.recalled) {
            request.error = None;
        }
    }
}

impl State {
    pub fn load_song(&mut self, path: &Path) {
        let place = Place::new(path, None, &self.environment);
        self.song.request = Some(Request::new(place, None, false));
    }

    pub fn unload_song(&mut self) {
        self.song.request = None;
        self.replace_song(None);
    }

    pub(super) fn finish_song(&mut self, ticket: &Ticket, song: Result<SongFile, Error>) {
        let awaited =
            |request: &mut Request| request.claim.as_ref().is_some_and(|c| c.ticket() == ticket);
        let Some(request) = self.song.request.take_if(awaited) else { return };
        match song {
            Ok(song) if request.recalled => self.set_song(Some(Arc::new(song))),
            Ok(song) => self.replace_song(Some(Arc::new(song))),
            Err(error) => {
                self.song.request = Some(Request { error: Some(error), claim: None, ..request });
            }
        }
    }

    /// The sounds that one song loaded must not play in the next.
    fn replace_song(&mut self, song: Option<Arc<SongFile>>) {
        if self.song.file.is_some() {
            self.contexts.close_all();
            self.dumps.held.clear();
        }
        self.set_song(song);
    }

    pub(super) fn set_song(&mut self, song: Option<Arc<SongFile>>) {
        if song.is_some() || self.song.file.is_some() {
            self.end.send_song(song.as_ref().map(|file| file.song.clone()));
        }
        self.song.bank = Load::ready(song.as_ref().and_then(|file| file.bank.clone()));
        self.song.file = song;
    }
}
