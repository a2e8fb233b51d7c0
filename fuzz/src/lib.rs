//! What every fuzz target does with its input.

use std::io::Cursor;
use std::panic;
use std::sync::Once;

use consort_formats::{BankFile, Format, identify, insert_sysex, limits, read_bank, read_song};
use libfuzzer_sys::Corpus;

/// Reads a file and all its samples. One of another format is kept out of the corpus.
pub fn read(bytes: &[u8], formats: &[Format]) -> Corpus {
    pass_decoder_panics();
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

/// libFuzzer's hook aborts at any panic, even the Vorbis decoder's, which the reader catches. One
/// that it failed to catch would still end the run.
fn pass_decoder_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let abort = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !info.location().is_some_and(|place| place.file().contains("symphonia")) {
                abort(info);
            }
        }));
    });
}

fn load(file: &BankFile) {
    let loaded = file.samples.iter().filter_map(|sample| sample.load().ok());
    assert!(loaded.map(|pcm| pcm.bytes() as u64).sum::<u64>() <= file.sample_bytes);
}
