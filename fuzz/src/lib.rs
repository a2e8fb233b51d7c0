//! What every fuzz target does with its input.

use std::io::Cursor;

use consort_formats::{BankFile, Format, identify, insert_sysex, limits, read_bank, read_song};
use libfuzzer_sys::Corpus;

/// Reads a file and all its samples. One of another format is kept out of the corpus.
pub fn read(bytes: &[u8], formats: &[Format]) -> Corpus {
    let format = identify(Cursor::new(bytes)).ok().filter(|format| formats.contains(format));
    let reader = Cursor::new(bytes.to_vec());
    match format {
        None => return Corpus::Reject,
        Some(format) if format.is_bank() => read_bank(reader).iter().for_each(load),
        Some(_) => {
            if let Ok(file) = read_song(reader) {
                assert!(file.song.length() <= limits::SONG_SECONDS.into());
                file.bank.iter().for_each(load);
            }
            let _ = insert_sysex(bytes, &[0x7E, 0x7F, 0x09, 0x01]);
        }
    }
    Corpus::Keep
}

fn load(file: &BankFile) {
    let loaded = file.samples.iter().filter_map(|sample| sample.load().ok());
    assert!(loaded.map(|pcm| pcm.bytes() as u64).sum::<u64>() <= file.sample_bytes);
}
