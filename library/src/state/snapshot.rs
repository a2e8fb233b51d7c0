//! What a project keeps of a library. It holds no setting, so it cannot allow a host.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::banks::{MAX_OFFSET, UserBank};
use super::contexts::{Context, MAX_CONTEXTS};
use super::dumps::{MAX_DUMP_BYTES, MAX_DUMPS};
use super::load::Load;
use super::song::Request;
use super::{BankId, State};
use crate::Error;
use crate::dump::Header;
use crate::files::Place;
use crate::reference::{FileType, Open, Selection};

const VERSION: u32 = 1;
const MAX_BANKS: usize = 4096;

/// A library's banks, song, File Reference contexts and sample dumps. It is versioned, and meant
/// for a self-describing format such as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    version: u32,
    default_bank: bool,
    /// The lowest first.
    banks: Vec<SavedBank>,
    song: Option<SavedSong>,
    /// The oldest first.
    received: Vec<Received>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedBank {
    place: Place,
    offset: u16,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedSong {
    place: Place,
    bytes: Option<Bytes>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Received {
    Context(SavedContext),
    Dump { header: Header, data: Bytes },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedContext {
    number: u16,
    file_type: FileType,
    url: String,
    song_folder: Option<String>,
    place: Option<Place>,
    select: Option<Bytes>,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            version: VERSION,
            default_bank: true,
            banks: Vec::new(),
            song: None,
            received: Vec::new(),
        }
    }
}

impl Snapshot {
    /// Whether [`Library::restore`](crate::Library::restore) will take it. It is held to the same
    /// limits as the messages that it stands for.
    pub fn check(&self) -> Result<(), Error> {
        if self.version > VERSION {
            return Err(Error::State("it was saved by a newer version of Consort".into()));
        }
        let (mut contexts, mut dumps, mut dump_bytes) = (HashSet::new(), HashSet::new(), 0);
        let sound = self.received.iter().all(|received| match received {
            Received::Context(saved) => {
                let parses = |Bytes(data): &Bytes| {
                    data.is_ascii() && Selection::parse(saved.file_type, data).is_ok()
                };
                saved.number < 1 << 14
                    && contexts.insert(saved.number)
                    && saved.url.len() <= Open::MAX_URL
                    && saved.select.as_ref().is_none_or(parses)
            }
            Received::Dump { header, data } => {
                dump_bytes += data.0.len();
                header.is_valid()
                    && header.data_bytes() == data.0.len()
                    && dumps.insert(header.number)
            }
        });
        let within_limits = self.banks.len() <= MAX_BANKS
            && self.banks.iter().all(|bank| bank.offset <= MAX_OFFSET)
            && contexts.len() <= MAX_CONTEXTS
            && dumps.len() <= MAX_DUMPS
            && dump_bytes <= MAX_DUMP_BYTES;
        if sound && within_limits { Ok(()) } else { Err(Error::State("it is damaged".into())) }
    }
}

impl State {
    pub fn snapshot(&self) -> Snapshot {
        let contexts = self.contexts.open.iter().map(|context| {
            let selection = context.selection.as_ref();
            let saved = SavedContext {
                number: context.number,
                file_type: context.file_type,
                url: context.url.clone(),
                song_folder: context.song_folder.as_ref().map(|f| f.to_string_lossy().into_owned()),
                place: context.place.clone(),
                select: selection.map(|(_, data)| Bytes(data[..].into())),
            };
            (selection.map_or(0, |&(arrival, _)| arrival), Received::Context(saved))
        });
        let dumps = self.dumps.held.iter().map(|(arrival, dump)| {
            (*arrival, Received::Dump { header: dump.header, data: Bytes(dump.data.clone()) })
        });
        let mut received: Vec<_> = contexts.chain(dumps).collect();
        received.sort_by_key(|&(arrival, _)| arrival);

        let banks = self.banks.iter();
        Snapshot {
            version: VERSION,
            default_bank: self.default_bank.is_some(),
            banks: banks.map(|b| SavedBank { place: b.place.clone(), offset: b.offset }).collect(),
            song: self.saved_song(),
            received: received.into_iter().map(|(_, received)| received).collect(),
        }
    }

    /// A song that is on its way counts, and so does a saved one that is missing.
    fn saved_song(&self) -> Option<SavedSong> {
        let (place, bytes) = match &self.song.request {
            Some(request) if request.recalled || request.error.is_none() => {
                (request.place.clone(), request.bytes.clone())
            }
            _ => {
                let song = self.song.file()?;
                (Place::new(&song.path, Some(song.size), &self.environment), song.bytes.clone())
            }
        };
        Some(SavedSong { place, bytes: bytes.map(Bytes) })
    }

    /// The snapshot has been checked. Files that are open already stay open.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.use_default_bank(snapshot.default_bank);
        let mut old_banks = std::mem::take(&mut self.banks);
        for SavedBank { place, offset } in &snapshot.banks {
            let same = |old: &UserBank| old.place.path == place.path && old.load.file.is_some();
            let mut bank = match old_banks.iter().position(same) {
                Some(index) => old_banks.remove(index),
                None => {
                    let (id, place) = (BankId(self.tick()), place.clone());
                    UserBank { id, place, offset: *offset, picked: false, load: Load::due() }
                }
            };
            if std::mem::replace(&mut bank.offset, *offset) != *offset {
                bank.load.remap();
            }
            self.banks.push(bank);
        }

        if self.song.request.is_some() || self.saved_song() != snapshot.song {
            self.set_song(None);
            self.song.request = snapshot.song.clone().map(|SavedSong { place, bytes }| {
                Request::new(place, bytes.map(|bytes| bytes.0), true)
            });
        }

        let mut old_contexts = std::mem::take(&mut self.contexts.open);
        let is_saved = |number| {
            let mut all = snapshot.received.iter();
            all.any(|r| matches!(r, Received::Dump { header, .. } if header.number == number))
        };
        self.dumps.held.retain(|(_, dump)| is_saved(dump.header.number));
        for received in &snapshot.received {
            match received {
                Received::Context(saved) => self.restore_context(saved, &mut old_contexts),
                Received::Dump { header, data } => self.keep_dump(*header, data.0.clone()),
            }
        }
    }

    fn restore_context(&mut self, saved: &SavedContext, old: &mut Vec<Context>) {
        let SavedContext { number, file_type, url, song_folder, place, select } = saved.clone();
        let song_folder = song_folder.map(PathBuf::from);
        let same = |old: &Context| {
            (old.file_type, &old.url, &old.song_folder) == (file_type, &url, &song_folder)
                && old.load.file.is_some()
        };
        let mut load =
            old.iter().position(same).map_or_else(Load::due, |index| old.remove(index).load);
        load.remap();
        let selection = select.map(|select| (self.tick(), select.0.to_vec()));
        self.contexts.open.push(Context {
            number,
            file_type,
            url,
            song_folder,
            place,
            selection,
            load,
        });
    }
}

/// Stored as Base64.
#[derive(Clone, PartialEq)]
struct Bytes(Arc<[u8]>);

impl std::fmt::Debug for Bytes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.0.len())
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = STANDARD.decode(String::deserialize(deserializer)?);
        Ok(Self(bytes.map_err(serde::de::Error::custom)?.into()))
    }
}
