//! Standard MIDI Files, as they are found.

mod assembler;
mod layout;
mod texts;
mod timing;
mod track;

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};

use consort_dsp::song::Song;

use crate::bytes::{Fields, find};
use crate::error::Error;
use crate::extent::Extent;
use crate::limits;
use crate::repairs::Repairs;
use assembler::MessageAssembler;
use layout::Layout;
pub(crate) use layout::find_header;
use texts::Texts;
use timing::Timing;
use track::{Event, Track};

const PORT: u8 = 0x21;
const TEMPO: u8 = 0x51;

pub(crate) fn read(file: &Extent, repairs: &mut Repairs) -> Result<Song, Error> {
    let bytes = file.read("the song", limits::SONG_BYTES)?;
    let layout = Layout::find(&bytes, repairs)?;
    let tracks: Vec<&[u8]> = layout.tracks.iter().map(|track| &bytes[track.clone()]).collect();
    let ports = number_ports(&tracks, repairs);
    let mut merger = Merger { song: Song::default(), texts: Texts::default(), ports, repairs };
    // The tracks of format 2 are patterns that play one after another.
    for together in tracks.chunks(if layout.sequential { 1 } else { tracks.len() }) {
        let timing = Timing::new(layout.division, merger.song.length(), merger.repairs);
        merger.merge(together, timing)?;
    }
    let Merger { mut song, texts, .. } = merger;
    texts.add_to(&mut song);
    Ok(song)
}

pub(crate) fn insert_sysex(file: &[u8], message: &[u8]) -> Result<Vec<u8>, Error> {
    let body = message.strip_prefix(&[0xF0]).unwrap_or(message);
    let body = body.strip_suffix(&[0xF7]).unwrap_or(body);
    let count = body.len() + 1;
    let mut event = vec![0, 0xF0];
    let groups = (1..4).rev().map(|group| count >> (7 * group)).skip_while(|high| *high == 0);
    event.extend(groups.map(|high| high as u8 | 0x80));
    event.push(count as u8 & 0x7F);
    event.extend(body);
    event.push(0xF7);

    let start = Layout::find(file, &mut Repairs::default())?.tracks[0].start;
    let size = u32::from_be_bytes(file.array_at(start - 4)).saturating_add(event.len() as u32);
    Ok([&file[..start - 4], &size.to_be_bytes(), &event, &file[start..]].concat())
}

/// The song's port for each port number in the file. Those are the interfaces of the author's
/// studio, so only their order matters, and one that has no channel message takes no parts.
fn number_ports(tracks: &[&[u8]], repairs: &mut Repairs) -> [u8; 256] {
    let mut used = [false; 256];
    if tracks.iter().any(|track| find(track, &[0xFF, PORT, 1]).is_some()) {
        for track in tracks {
            let mut port = 0;
            for (_, event) in Track::new(track) {
                match event {
                    Event::Meta(PORT, &[number]) => port = number,
                    Event::Channel(..) => used[usize::from(port)] = true,
                    _ => {}
                }
            }
        }
    }
    let mut ports = [0; 256];
    for (rank, number) in (0..=u8::MAX).zip((0..256).filter(|&number| used[number])) {
        ports[number] = rank % Song::MAX_PORTS;
        if rank == Song::MAX_PORTS {
            repairs.note(
                "the song uses more than 4 ports; the later ones share the first ones' parts",
            );
        }
    }
    ports
}

struct Merger<'a, 'r> {
    song: Song,
    texts: Texts<'a>,
    ports: [u8; 256],
    repairs: &'r mut Repairs,
}

/// A track while it is being merged.
struct MergingTrack<'a> {
    track: Track<'a>,
    next: Event<'a>,
    port: u8,
    assembler: MessageAssembler,
}

impl<'a> Merger<'a, '_> {
    /// Appends the events of tracks that play together. At one tick the earlier track goes first.
    fn merge(&mut self, tracks: &[&'a [u8]], mut timing: Timing) -> Result<(), Error> {
        let merging = |bytes| {
            let (next, port) = (Event::Meta(0, &[]), self.ports[0]);
            MergingTrack {
                track: Track::new(bytes),
                next,
                port,
                assembler: MessageAssembler::default(),
            }
        };
        let mut unmerged: Vec<MergingTrack> = tracks.iter().copied().map(merging).collect();
        let mut due: BinaryHeap<_> = (0..unmerged.len()).map(|index| Reverse((0, index))).collect();
        while let Some(mut first) = due.peek_mut() {
            let Reverse((tick, index)) = *first;
            let time = timing.seconds(tick);
            if time > limits::SONG_SECONDS.into() {
                let hours = limits::SONG_SECONDS / 3600;
                return Err(Error::Limit(format!("the song is longer than {hours} hours")));
            }
            self.song.extend_to(time);
            let merging = &mut unmerged[index];
            match merging.next {
                Event::Channel(bytes, length) => {
                    self.song.push(time, merging.port, &bytes[..length.into()]);
                }
                Event::Exclusive(_) | Event::Escape(_) => self.push_exclusive(merging, time),
                Event::Meta(PORT, &[number]) => merging.port = self.ports[usize::from(number)],
                Event::Meta(TEMPO, tempo) => timing.set_tempo(tick, tempo, self.repairs),
                Event::Meta(kind, text) => self.texts.add(time, index, kind, text, self.repairs),
            }
            if let Some((tick, event)) = merging.track.next() {
                merging.next = event;
                *first = Reverse((tick, index));
            } else {
                merging.track.faults().for_each(|fault| self.repairs.note(fault));
                PeekMut::pop(first);
            }
        }
        Ok(())
    }

    /// Passes on the messages that a SysEx or escape event completes.
    fn push_exclusive(&mut self, merging: &mut MergingTrack, time: f64) {
        let (start, bytes): (&[u8], _) = match merging.next {
            Event::Exclusive(bytes) => (&[0xF0], bytes),
            Event::Escape(bytes) => (&[], bytes),
            _ => return,
        };
        let mut send = |byte, assembler: &mut MessageAssembler| {
            if let Some(message) = assembler.receive(byte) {
                self.song.push(time, merging.port, message);
            }
        };
        start.iter().chain(bytes).for_each(|&byte| send(byte, &mut merging.assembler));
        if merging.assembler.in_exclusive() && !merging.track.has_continuation() {
            self.repairs.note("a SysEx message has no F7; it was ended with its last byte");
            send(0xF7, &mut merging.assembler);
        }
    }
}
