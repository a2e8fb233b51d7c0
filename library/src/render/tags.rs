//! What a file says about its audio.

use std::ops::Range;

/// An empty text is left out.
#[derive(Default)]
pub(super) struct Tags {
    pub title: String,
    pub copyright: String,
    pub loop_frames: Option<Range<u64>>,
}

impl Tags {
    /// For Ogg and FLAC. The loop has the names that RPG Maker began and game engines read.
    pub fn vorbis_comments(&self) -> Vec<(&'static str, String)> {
        let mut all = vec![("TITLE", self.title.clone()), ("COPYRIGHT", self.copyright.clone())];
        if let Some(Range { start, end }) = self.loop_frames {
            all.push(("LOOPSTART", start.to_string()));
            all.push(("LOOPLENGTH", (end - start).to_string()));
        }
        all.retain(|(_, text)| !text.is_empty());
        all
    }
}
