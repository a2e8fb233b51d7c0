//! Text whose encoding the file does not state.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};

use crate::limits;

/// The encoding of those texts of a file that are not UTF-8.
#[derive(Clone, Copy)]
pub(crate) struct LegacyEncoding(&'static Encoding);

impl LegacyEncoding {
    /// Judges texts together, since one syllable of a lyric says too little.
    pub fn guess<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let scores =
            texts.into_iter().filter(|text| str::from_utf8(text).is_err()).map(shift_jis_score);
        Self(if scores.sum::<i64>() > 0 { SHIFT_JIS } else { WINDOWS_1252 })
    }

    /// Decodes up to the terminator, if there is one. Control characters remain.
    pub fn decode(self, bytes: &[u8]) -> String {
        let bytes = terminated(bytes);
        match str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(_) => self.0.decode_without_bom_handling(bytes).0.into_owned(),
        }
    }
}

/// Positive when `bytes` read like Japanese in Shift-JIS, negative when they cannot be.
///
/// An accented Latin letter or a curly quote before a plain letter is valid Shift-JIS too, so
/// only what Western text does not produce counts: kana, and runs of common kanji.
fn shift_jis_score(bytes: &[u8]) -> i64 {
    let (text, _) = SHIFT_JIS.decode_without_bom_handling(bytes);
    // A fixed-size field may end in the middle of a character.
    let text = text.strip_suffix('\u{FFFD}').unwrap_or(&text);
    if text.contains('\u{FFFD}') {
        return -1;
    }
    let chars: Vec<char> = text.chars().collect();
    let has_run = |length, low, high| {
        chars.windows(length).any(|run| run.iter().all(|c| (low..=high).contains(c)))
    };
    let common_kanji = bytes.iter().filter(|byte| (0x88..=0x98).contains(*byte)).count();
    let japanese = has_run(1, '\u{3000}', '\u{30FF}')
        || has_run(1, '\u{FF01}', '\u{FF5E}')
        || has_run(3, '\u{FF66}', '\u{FF9F}')
        || has_run(2, '\u{4E00}', '\u{9FFF}') && common_kanji >= 2;
    i64::from(japanese)
}

pub(crate) fn terminated(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// Puts a space for each character that would steer a terminal or reorder the text around it.
pub(crate) fn printable(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(steers, " ")
}

/// A name from a field that may lack its terminator.
pub(crate) fn name(bytes: &[u8]) -> String {
    let bytes = terminated(bytes);
    let text = match bytes.utf8_chunks().next() {
        // The field ends in the middle of a character of UTF-8.
        Some(start) if !start.valid().is_ascii() && start.valid().len() + 4 > bytes.len() => {
            start.valid().to_owned()
        }
        _ => LegacyEncoding::guess([bytes]).decode(bytes),
    };
    printable(&text).trim().chars().take(limits::NAME_CHARS).collect()
}
