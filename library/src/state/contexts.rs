//! File Reference contexts: the files that a song has opened, and what it has selected of them.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use consort_formats::Format;

use super::job::{Failure, Opened, Source, Task, Ticket, is_download};
use super::load::Load;
use super::{Layer, State, start};
use crate::files::Place;
use crate::reference::{Addresses, Command, FileType, Message, Open, Selection};
use crate::settings::mib;

pub(super) const MAX_CONTEXTS: usize = 256;

/// A closed file is kept this long, for a song that closes it at its end and opens it at its start.
const GRACE: Duration = Duration::from_secs(1);
const MAX_CLOSED: usize = 16;

/// The rate of opens: a burst, then so many a second. A download counts as several.
const OPEN_BURST: f64 = 1024.0;
const OPENS_PER_SECOND: f64 = 32.0;
const DOWNLOAD_COST: f64 = 16.0;

pub(super) struct Context {
    pub number: u16,
    pub file_type: FileType,
    pub url: String,
    pub song_folder: Option<PathBuf>,
    /// Where the URL last led.
    pub place: Option<Place>,
    /// When it arrived, and select data that parses.
    pub selection: Option<(u64, Vec<u8>)>,
    pub load: Load,
}

impl Context {
    fn selection(&self) -> Option<Selection<'_>> {
        Selection::parse(self.file_type, &self.selection.as_ref()?.1).ok()
    }

    fn is_of(&self, open: &Open<'_>, song_folder: &Option<PathBuf>) -> bool {
        (self.file_type, &*self.url, &self.song_folder) == (open.file_type, open.url, song_folder)
    }
}

pub(crate) struct Contexts {
    pub(super) open: Vec<Context>,
    closed: VecDeque<(Instant, Context)>,
    /// What was left of the burst, and when.
    allowance: (f64, Instant),
}

impl Default for Contexts {
    fn default() -> Self {
        Self { open: Vec::new(), closed: VecDeque::new(), allowance: (OPEN_BURST, Instant::now()) }
    }
}

impl Contexts {
    pub fn close(&mut self, number: u16) {
        let closing = self.open.extract_if(.., |context| context.number == number);
        let loaded =
            closing.filter(|context| context.load.file.is_some() && !context.load.is_pending());
        self.closed.extend(loaded.map(|context| (Instant::now(), context)));
        if self.closed.len() > MAX_CLOSED {
            self.closed.pop_front();
        }
    }

    pub(super) fn close_all(&mut self) {
        self.open.clear();
        self.closed.clear();
    }

    pub(super) fn forget_closed(&mut self) {
        self.closed.retain(|(since, _)| since.elapsed() < GRACE);
    }

    /// Where loads under way will put sounds.
    pub(super) fn expected(&self) -> Vec<Addresses> {
        let loading = self.open.iter().filter(|c| c.load.is_pending() && c.load.file.is_none());
        loading.filter_map(Context::selection).flat_map(|selection| selection.addresses()).collect()
    }

    fn get(&mut self, number: u16) -> Option<&mut Context> {
        self.open.iter_mut().find(|context| context.number == number)
    }

    fn open(
        &mut self,
        number: u16,
        open: &Open<'_>,
        song_folder: Option<PathBuf>,
    ) -> Result<(), String> {
        // The same file again keeps playing, since a looping song sends it at every pass.
        if let Some(context) = self.get(number).filter(|context| context.is_of(open, &song_folder))
        {
            let load = &mut context.load;
            let hopeful = !matches!(load.failure, Some(Failure::NotAllowed(_)));
            if load.file.is_none() && !load.is_pending() && hopeful {
                load.reopen(false);
            }
            return Ok(());
        }
        self.close(number);
        if self.open.len() >= MAX_CONTEXTS {
            return Err(format!("more than {MAX_CONTEXTS} contexts would be open"));
        }
        let kept = self.closed.iter().position(|(_, context)| {
            context.is_of(open, &song_folder)
                && context.load.file.as_ref().is_some_and(|file| file.is_unchanged())
        });
        let (place, load) = match kept.and_then(|index| self.closed.remove(index)) {
            Some((_, kept)) => (kept.place, kept.load),
            None => (None, Load::due()),
        };
        let (file_type, url) = (open.file_type, open.url.to_owned());
        self.open.push(Context {
            number,
            file_type,
            url,
            song_folder,
            place,
            selection: None,
            load,
        });
        Ok(())
    }

    fn spend(&mut self, cost: f64) -> bool {
        let (left, since) = self.allowance;
        let left = (left + since.elapsed().as_secs_f64() * OPENS_PER_SECOND).min(OPEN_BURST);
        self.allowance = (if left >= cost { left - cost } else { left }, Instant::now());
        left >= cost
    }
}

impl State {
    pub(super) fn apply_reference(&mut self, Message { context, command }: Message<'_>) {
        match command {
            Command::Open(open) => {
                if let Err(cause) = self.open_context(context, &open) {
                    self.report(format!("{}: {cause}", open.url));
                }
            }
            Command::Select(data) => {
                if let Err(cause) = self.select(context, data) {
                    self.report(format!("a select for context {context} is ignored: {cause}"));
                }
            }
            Command::Close => self.contexts.close(context),
        }
    }

    fn open_context(&mut self, number: u16, open: &Open<'_>) -> Result<(), String> {
        // A message that is wrong in part changes nothing.
        open.select.map(|data| Selection::parse(open.file_type, data)).transpose()?;
        self.contexts.open(number, open, self.song.file().and_then(|song| song.folder()))?;
        Ok(open.select.map_or(Ok(()), |data| self.select(number, data))?)
    }

    fn select(&mut self, number: u16, data: &[u8]) -> Result<(), &'static str> {
        let now = self.tick();
        let context = self.contexts.get(number).ok_or("no file is open there")?;
        Selection::parse(context.file_type, data)?;
        if context.selection.as_ref().is_none_or(|(_, old)| old != data) {
            context.load.remap();
        }
        context.selection = Some((now, data.to_owned()));
        Ok(())
    }

    pub(super) fn start_reference(&mut self, ticket: &Ticket, may_download: bool) -> Option<Task> {
        loop {
            let ready = |c: &Context| c.load.is_due() && (may_download || !is_download(&c.url));
            let index = self.contexts.open.iter().position(ready)?;
            let cost =
                if is_download(&self.contexts.open[index].url) { DOWNLOAD_COST } else { 1.0 };
            if self.contexts.spend(cost) {
                let Context { load, url, song_folder, place, .. } = &mut self.contexts.open[index];
                let (url, song_folder, last) = (url.clone(), song_folder.clone(), place.clone());
                return start(load, ticket, || Source::Reference { url, song_folder, last });
            }
            let failure = Failure::Refused("files are being opened too fast".into());
            self.settle_context(index, failure.into());
            self.touch();
        }
    }

    pub(super) fn finish_reference(&mut self, ticket: &Ticket, mut opened: Opened) {
        let open = &self.contexts.open;
        let Some(index) = open.iter().position(|context| context.load.awaits(ticket)) else {
            return;
        };
        if let Some(file) = &opened.file {
            let others = open.iter().filter(|context| !context.load.awaits(ticket));
            let mut files: Vec<_> =
                others.filter_map(|context| context.load.file.as_ref()).collect();
            files.push(file);
            files.sort_by_key(|file| Arc::as_ptr(file));
            files.dedup_by_key(|file| Arc::as_ptr(file));
            let bytes: u64 = files.iter().map(|file| file.sample_bytes).sum();
            let limit = self.settings.reference_mib;

            if open[index].file_type == FileType::Wav && file.format != Some(Format::Wav) {
                opened = Failure::Refused(format!("it is {}, not WAV", file.format())).into();
            } else if bytes > mib(limit) {
                let cause = format!("the open files would take more than {limit} MiB of memory");
                opened = Failure::Refused(cause).into();
            } else {
                // Closed files give way rather than pass the limit.
                let mut total = bytes;
                self.contexts.closed.retain(|(_, closed)| {
                    total += closed.load.file.as_ref().map_or(0, |file| file.sample_bytes);
                    total <= mib(limit)
                });
            }
        }
        self.settle_context(index, opened);
    }

    fn settle_context(&mut self, index: usize, opened: Opened) {
        let context = &mut self.contexts.open[index];
        let repairs = opened.file.iter().flat_map(|file| file.repairs.iter().cloned());
        let notes = repairs.chain(opened.failure.as_ref().map(Failure::to_string));
        let notes: Vec<_> = notes.map(|note| format!("{}: {note}", context.url)).collect();
        context.load.finish(opened);
        if let Some(watch) = context.load.watch().filter(|_| context.load.failure.is_none()) {
            context.place = Some(Place::new(&watch.path, watch.size(), &self.environment));
        }
        notes.into_iter().for_each(|note| self.report(note));
    }

    /// Each selection's sounds, with the time of its arrival.
    pub(super) fn reference_layers(&mut self) -> Vec<(u64, Layer)> {
        let mut problems = Vec::new();
        let layers = self.contexts.open.iter_mut().filter_map(|context| {
            let (arrival, data) = context.selection.as_ref()?;
            let selection = Selection::parse(context.file_type, data).ok()?;
            let layer = context.load.layer(|file| {
                let is_soundfont = matches!(file.format, Some(Format::Sf2 | Format::Sf3));
                let (sounds, lacking) = selection.sounds(&file.bank, is_soundfont);
                problems
                    .extend(lacking.last().map(|id| format!("{}: it has no {id}", context.url)));
                sounds
            })?;
            Some((*arrival, layer))
        });
        let layers = layers.collect();
        problems.into_iter().for_each(|problem| self.report(problem));
        layers
    }
}
