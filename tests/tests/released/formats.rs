use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Cursor};
use std::sync::Arc;

use consort_dsp::bank::{Bank, Preset, Sample, Span};
use consort_dsp::song::Song;
use consort_formats::{
    BankFile, Error, Format, SongFile, identify, insert_sysex, limits, read_bank, read_song,
    remap_wav,
};

fields! {
    BankFile { bank: Bank, format: Format, samples: Vec<Arc<Sample>>, sample_bytes: u64,
        repairs: Vec<String> } ..
}
fields! { SongFile { song: Song, format: Format, bank: Option<BankFile>, repairs: Vec<String> } .. }

variants! {
    Format { Sf2, Sf3, Dls, Wav, Smf, Rmid, Xmf, MobileXmf, _ }
    Error { Io(io::Error { .. }), Empty, Unknown, Unsupported(""), NotABank(Format::Smf),
        NotASong(Format::Sf2), Damaged(String { .. }), Limit(String { .. }), _ }
}

traits! { BankFile, SongFile => Clone + Debug + Send + Sync }
traits! { Format => Copy + Debug + Display + Eq + Hash + Send + Sync }
traits! { Error => std::error::Error + From<io::Error> + Send + Sync }

typed! {
    limits::SONG_SECONDS => u32;
    limits::SONG_BYTES => u64;
    Format::is_bank => fn(Format) -> bool;
    |bytes| identify(Cursor::new(bytes)) => fn(&[u8]) -> Result<Format, Error>;
    read_bank => fn(std::fs::File) -> Result<BankFile, Error>;
    read_song => fn(std::fs::File) -> Result<SongFile, Error>;
    insert_sysex => fn(&[u8], &[u8]) -> Result<Vec<u8>, Error>;
    remap_wav => fn(&Preset, u8, Span, f32) -> Preset;
}

#[test]
fn a_bank_and_a_song_are_read_from_memory() {
    let bank = read_bank(Cursor::new(crate::wav())).unwrap();
    assert_eq!((bank.format, bank.samples[0].load().unwrap().frames()), (Format::Wav, 8000));
    let song = read_song(Cursor::new(crate::SONG)).unwrap().song;
    assert_eq!((song.events().len(), song.length()), (2, 0.5));
    assert!(matches!(read_bank(Cursor::new(crate::SONG)), Err(Error::NotABank(Format::Smf))));
}
