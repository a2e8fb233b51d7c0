//! Which of a song's ports each track plays on.

use std::collections::HashMap;

use consort_dsp::song::Song;

use super::track::{Event, Track};
use crate::bytes::find;
use crate::repairs::Repairs;
use crate::text::terminated;

const DEVICE_NAME: u8 = 0x09;
const PORT: u8 = 0x21;

/// The numbers and names in a file are those of the interfaces in the author's studio. So only
/// their order matters, and one that has no channel message takes no parts.
pub(super) struct Ports<'a> {
    /// The kind of meta event that chooses a port in this song.
    kind: u8,
    ports: HashMap<&'a [u8], u8>,
}

impl<'a> Ports<'a> {
    /// Port numbers count where they tell ports apart, and otherwise device names.
    pub fn new(tracks: &[&'a [u8]], repairs: &mut Repairs) -> Self {
        let mut numbers = in_use(tracks, PORT, Some(&[0]));
        numbers.sort_unstable();
        let (kind, used) = match numbers.len() {
            0 | 1 => (DEVICE_NAME, in_use(tracks, DEVICE_NAME, None)),
            _ => (PORT, numbers),
        };
        if used.len() > Song::MAX_PORTS.into() {
            repairs.note(
                "the song uses more than 4 ports; the later ones share the first ones' parts",
            );
        }
        Self { kind, ports: used.into_iter().zip((0..Song::MAX_PORTS).cycle()).collect() }
    }

    /// The port that a meta event moves its track to, if it does. Tracks start on the first.
    pub fn chosen_by(&self, kind: u8, bytes: &[u8]) -> Option<u8> {
        let label = label(kind, bytes).filter(|_| kind == self.kind)?;
        Some(self.ports.get(label).copied().unwrap_or(0))
    }
}

/// What tells one port from another in a meta event.
fn label(kind: u8, bytes: &[u8]) -> Option<&[u8]> {
    match (kind, bytes) {
        (PORT, [_]) => Some(bytes),
        (DEVICE_NAME, _) => Some(terminated(bytes).trim_ascii()).filter(|name| !name.is_empty()),
        _ => None,
    }
}

/// The labels in events of one kind that channel messages follow, in order of first use. `start` is
/// that of a track before any such event.
fn in_use<'a>(tracks: &[&'a [u8]], kind: u8, start: Option<&'a [u8]>) -> Vec<&'a [u8]> {
    let mut used = Vec::new();
    if !tracks.iter().any(|track| find(track, &[0xFF, kind]).is_some()) {
        return used;
    }
    for track in tracks {
        let mut unused = start;
        for (_, event) in Track::new(track) {
            match event {
                Event::Meta(its, bytes) if its == kind => unused = label(kind, bytes).or(unused),
                Event::Channel(..) => {
                    // There are 256 numbers, and names past as many play on the first port.
                    let new = unused.take().filter(|it| used.len() < 256 && !used.contains(it));
                    used.extend(new);
                }
                _ => {}
            }
        }
    }
    used
}
