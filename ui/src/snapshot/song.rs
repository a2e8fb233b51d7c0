//! The loaded song, its player and its export.

use std::path::PathBuf;

use consort_dsp::song::{Song, TextKind};

use crate::param::PARTS;

/// The steps in which the overview shows a song.
const SLICES: usize = 240;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// Seconds.
    pub position: f64,
    pub playing: bool,
    pub looping: bool,
    /// The host's transport runs the song, so the editor cannot.
    pub follows_host: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Export {
    #[default]
    Idle,
    /// 0 to 1.
    Running(f32),
    /// What was written, in words.
    Done(String),
}

/// A line of lyrics, or a marker.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub time: f64,
    pub text: String,
    /// When each syllable starts, and where in the text it ends.
    pub syllables: Vec<(f64, usize)>,
}

#[derive(Clone, Debug)]
pub struct SongInfo {
    pub(crate) path: PathBuf,
    pub(crate) title: String,
    pub(crate) format: String,
    pub(crate) repairs: Vec<String>,
    pub(crate) length: f64,
    pub(crate) lyrics: Vec<Line>,
    pub(crate) markers: Vec<Line>,
    /// Track names, copyright and comments.
    pub(crate) remarks: Vec<Line>,
    /// The notes that start in each slice of the song, for each part.
    pub(crate) activity: Vec<[u32; SLICES]>,
}

impl SongInfo {
    /// Goes through the whole song, so call it off the GUI thread.
    pub fn new(song: &Song, path: PathBuf, format: String, repairs: Vec<String>) -> Self {
        let mut activity = vec![[0; SLICES]; PARTS];
        for event in song.events() {
            if let &[status @ 0x90..=0x9F, _, 1..=127] = event.bytes {
                let slice = (event.time / song.length() * SLICES as f64) as usize;
                activity[usize::from(status & 0x0F)][slice.min(SLICES - 1)] += 1;
            }
        }
        let (mut lyrics, mut markers, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
        for text in &song.texts {
            let line = || Line { time: text.time, text: one_line(&text.text), syllables: vec![] };
            match text.kind {
                TextKind::Lyric => add_syllable(&mut lyrics, text.time, &text.text),
                _ if text.text.trim().is_empty() => {}
                TextKind::Marker => markers.push(line()),
                _ => remarks.push(line()),
            }
        }
        let title = match song.title.trim() {
            "" => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            title => title.to_owned(),
        };
        let length = song.length();
        Self { path, title, format, repairs, length, lyrics, markers, remarks, activity }
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn add_syllable(lines: &mut Vec<Line>, time: f64, syllable: &str) {
    // Some songs never break a line.
    const LONGEST: usize = 44;
    let is_full = |line: &Line| {
        let between_words = line.text.ends_with(' ') || syllable.starts_with(' ');
        line.text.len() > if between_words { LONGEST } else { 2 * LONGEST }
    };
    if syllable.starts_with('\n') || lines.last().is_none_or(is_full) {
        lines.push(Line { time, text: String::new(), syllables: Vec::new() });
    }
    if let Some(line) = lines.last_mut() {
        line.text += &one_line(if line.text.is_empty() { syllable.trim_start() } else { syllable });
        line.syllables.push((time, line.text.len()));
    }
}
