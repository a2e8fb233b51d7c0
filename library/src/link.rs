//! The wait-free channels between the thread that runs the synth and the library.

use std::sync::Arc;

use consort_dsp::Retired;
use consort_dsp::bank::{Preset, Sample, SoundSet};
use consort_dsp::song::Song;
use rtrb::{Consumer, Producer, RingBuffer};
use triple_buffer::{Input, Output, triple_buffer};

use crate::reference::{Addresses, Message};

/// The longest sample dump, of 8.5 MiB, fits even if it all comes in one block, as it does on a
/// seek. The memory is not touched until SysEx passes through it.
const LIVE_SYSEX_BYTES: usize = 9 << 20;
const MAX_WANTED: usize = 4096;
/// Every voice can retire a region at once, twice over.
const MAX_RETIRED: usize = 2 * 8192 + 64;

/// Audio that the synth has asked for.
pub(crate) enum Wanted {
    Sample(Arc<Sample>),
    Preset(Arc<Preset>),
}

/// All that the synth's side knows of the library.
#[derive(Clone, Default)]
pub(crate) struct Update {
    /// The reader takes it out.
    pub sounds: Option<Arc<SoundSet>>,
    /// Counts the sound sets, so that the synth is not given one twice.
    pub generation: u64,
    pub expected: Vec<Addresses>,
    pub dumps: Vec<u16>,
    /// How many SysEx messages this takes into account.
    pub heard: u64,
}

pub(crate) struct SynthEnd {
    sysex: Producer<u8>,
    pub wanted: Producer<Wanted>,
    pub retired: Producer<Retired>,
    pub updates: Output<Update>,
}

pub(crate) struct LibraryEnd {
    sysex: Consumer<u8>,
    pub wanted: Consumer<Wanted>,
    pub retired: Consumer<Retired>,
    updates: Input<Update>,
    songs: Input<Option<Arc<Song>>>,
}

pub(crate) fn link(live: bool) -> (SynthEnd, Output<Option<Arc<Song>>>, LibraryEnd) {
    let sysex = RingBuffer::new(if live { LIVE_SYSEX_BYTES } else { 2 + Message::MAX_BYTES });
    let wanted = RingBuffer::new(MAX_WANTED);
    let retired = RingBuffer::new(MAX_RETIRED);
    let updates = triple_buffer(&Update::default());
    let songs = triple_buffer(&None);
    let synth =
        SynthEnd { sysex: sysex.0, wanted: wanted.0, retired: retired.0, updates: updates.1 };
    let library = LibraryEnd {
        sysex: sysex.1,
        wanted: wanted.1,
        retired: retired.1,
        updates: updates.0,
        songs: songs.0,
    };
    (synth, songs.1, library)
}

impl SynthEnd {
    /// Sends the whole message, or none of it.
    pub fn send_sysex(&mut self, body: &[u8]) -> bool {
        if body.len() > Message::MAX_BYTES {
            return false;
        }
        let bytes = (body.len() as u16).to_le_bytes().into_iter().chain(body.iter().copied());
        let room = self.sysex.write_chunk_uninit(2 + body.len());
        room.map(|room| room.fill_from_iter(bytes)).is_ok()
    }
}

impl LibraryEnd {
    pub fn next_sysex(&mut self) -> Option<Vec<u8>> {
        let length = u16::from_le_bytes([self.sysex.pop().ok()?, self.sysex.pop().ok()?]);
        Some(self.sysex.read_chunk(length.into()).ok()?.into_iter().collect())
    }

    pub fn send_update(&mut self, update: Update) {
        send(&mut self.updates, update);
    }

    pub fn send_song(&mut self, song: Option<Arc<Song>>) {
        send(&mut self.songs, song);
    }
}

/// Also frees what the reader has finished with or has never taken.
fn send<T: Default + Send>(input: &mut Input<T>, value: T) {
    input.write(value);
    *input.input_buffer_mut() = T::default();
}
