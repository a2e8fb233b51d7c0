//! The library as the thread that runs the synth sees it.

use std::sync::Arc;

use consort_dsp::bank::{Preset, PresetId, Sample, SoundSet};
use consort_dsp::song::Song;
use consort_dsp::{Loader, Retired};
use triple_buffer::Output;

use crate::dump::Receiver;
use crate::link::{SynthEnd, Wanted};
use crate::reference::{Addresses, Command, FileType, Message, Selection};
use crate::worker::Handle;

/// Room for the addresses of a few of the longest selects.
const MAX_UNCONFIRMED: usize = 512;

/// Gives a synth the sounds of one [`Library`](crate::Library).
///
/// It does not allocate, free, lock or wait, unless the library is offline or
/// [waiting](crate::Library::set_waiting): then each load is finished before the call returns.
pub struct SoundLoader {
    end: SynthEnd,
    generation: u64,
    sent: u64,
    has_just_sent: bool,
    dumps: Receiver,
    /// The addresses of selects that the library has yet to read.
    unconfirmed: Vec<Addresses>,
    /// A bit for each context that holds a WAV file, whose select data has a layout of its own.
    waves: [u128; 128],
    handle: Arc<Handle>,
}

impl SoundLoader {
    pub(crate) fn new(end: SynthEnd, handle: Arc<Handle>) -> Self {
        Self {
            end,
            generation: 0,
            sent: 0,
            has_just_sent: false,
            dumps: Receiver::default(),
            unconfirmed: Vec::with_capacity(MAX_UNCONFIRMED),
            waves: [0; 128],
            handle,
        }
    }

    fn want(&mut self, wanted: Wanted) {
        // The synth holds what it asks for, so dropping a request frees nothing.
        let _ = self.end.wanted.push(wanted);
        self.handle.wake();
    }

    fn anticipate(&mut self, message: Message<'_>) {
        let (waves, bit) =
            (&mut self.waves[usize::from(message.context >> 7)], message.context & 0x7F);
        let select = match message.command {
            Command::Open(open) => {
                *waves = *waves & !(1 << bit) | u128::from(open.file_type == FileType::Wav) << bit;
                open.select
            }
            Command::Select(select) => Some(select),
            Command::Close => None,
        };
        let layout = if *waves >> bit & 1 == 1 { FileType::Wav } else { FileType::Dls };
        if let Some(Ok(selection)) = select.map(|select| Selection::parse(layout, select)) {
            let room = MAX_UNCONFIRMED - self.unconfirmed.len();
            self.unconfirmed.extend(selection.addresses().take(room));
        }
    }
}

impl Loader for SoundLoader {
    fn poll(&mut self) -> Option<Arc<SoundSet>> {
        // A Close and an Open in one block must not be heard apart, however fast the loader thread
        // is: sounds change only between blocks, and only when every message has been read.
        let within_block = std::mem::take(&mut self.has_just_sent);
        if self.handle.is_waiting() {
            self.handle.settle();
        } else if within_block {
            return None;
        }
        self.end.updates.update();
        let update = self.end.updates.output_buffer_mut();
        if update.heard != self.sent {
            return None;
        }
        self.unconfirmed.clear();
        let sounds = update.sounds.take()?;
        if std::mem::replace(&mut self.generation, update.generation) == update.generation {
            self.retire(Retired::Sounds(sounds));
            return None;
        }
        Some(sounds)
    }

    fn need_sample(&mut self, sample: &Arc<Sample>) {
        if self.handle.is_waiting() {
            // A failure stays in the sample, and is reported with its bank.
            let _ = sample.load();
        } else {
            self.want(Wanted::Sample(sample.clone()));
        }
    }

    fn preset_selected(&mut self, preset: &Arc<Preset>) {
        if self.handle.is_live() {
            self.want(Wanted::Preset(preset.clone()));
        }
    }

    fn expects(&self, id: PresetId) -> bool {
        let confirmed = &self.end.updates.output_buffer().expected;
        confirmed.iter().chain(&self.unconfirmed).any(|addresses| addresses.contain(id))
    }

    fn system_exclusive(&mut self, body: &[u8]) -> Option<[u8; 6]> {
        if self.handle.is_waiting() {
            // This makes room in the queue.
            self.handle.settle();
        }
        self.has_just_sent = true;
        if !self.end.send_sysex(body) {
            self.handle.count_lost_message();
            return Receiver::ask_again(body);
        }
        self.sent += 1;
        self.handle.wake();
        if let Some(Ok(message)) = Message::parse(body) {
            self.anticipate(message);
        }
        let held = &self.end.updates.output_buffer().dumps;
        self.dumps.receive(body, |number| held.contains(&number)).1
    }

    fn retire(&mut self, retired: Retired) {
        if self.handle.is_waiting() {
            return;
        }
        // Only a loader thread that is stuck lets the queue fill. A leak is then the lesser harm.
        std::mem::forget(self.end.retired.push(retired));
        self.handle.wake();
    }
}

/// The loaded song, for the thread that plays it. It keeps the same promises as [`SoundLoader`].
pub struct SongFeed {
    songs: Output<Option<Arc<Song>>>,
    handle: Arc<Handle>,
}

impl SongFeed {
    pub(crate) fn new(songs: Output<Option<Arc<Song>>>, handle: Arc<Handle>) -> Self {
        Self { songs, handle }
    }

    /// Moves on to the newest song, and says whether that was a change.
    pub fn update(&mut self) -> bool {
        if self.handle.is_waiting() {
            self.handle.settle();
        }
        self.songs.update()
    }

    pub fn song(&self) -> Option<&Song> {
        self.songs.output_buffer().as_deref()
    }
}
