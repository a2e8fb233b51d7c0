use std::fmt;
use std::sync::{Mutex, OnceLock, PoisonError};

/// One channel of audio. It needs no guard frames.
#[derive(Clone, Debug, PartialEq)]
pub enum Pcm {
    /// The fastest to play.
    I16(Box<[i16]>),
    /// For anything finer than 16 bits. Full scale is 1.
    F32(Box<[f32]>),
}

impl Pcm {
    pub fn frames(&self) -> usize {
        match self {
            Self::I16(frames) => frames.len(),
            Self::F32(frames) => frames.len(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::I16(frames) => size_of_val(&**frames),
            Self::F32(frames) => size_of_val(&**frames),
        }
    }

    /// Silences what is not a number and holds the rest within 24 dB above full scale.
    fn sanitised(mut self) -> Self {
        if let Self::F32(frames) = &mut self {
            for frame in frames {
                *frame = if frame.is_normal() { frame.clamp(-16.0, 16.0) } else { 0.0 };
            }
        }
        self
    }
}

type Fetch = Box<dyn FnOnce() -> Result<Pcm, String> + Send>;

/// A mono recording whose audio may arrive later than its description, and then never changes.
pub struct Sample {
    name: String,
    rate: u32,
    audio: OnceLock<Result<Pcm, String>>,
    fetch: Mutex<Option<Fetch>>,
}

impl Sample {
    pub fn new(name: impl Into<String>, rate: u32, pcm: Pcm) -> Self {
        let audio = OnceLock::from(Ok(pcm.sanitised()));
        Self { name: name.into(), rate, audio, fetch: Mutex::new(None) }
    }

    /// A sample whose audio `fetch` gives on the first [`load`](Self::load). Whatever `fetch`
    /// holds, such as an open file, is let go then.
    pub fn deferred(
        name: impl Into<String>,
        rate: u32,
        fetch: impl FnOnce() -> Result<Pcm, String> + Send + 'static,
    ) -> Self {
        let fetch = Mutex::new(Some(Box::new(fetch) as Fetch));
        Self { name: name.into(), rate, audio: OnceLock::new(), fetch }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Frames per second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The audio, or why there is none; `None` until a load has finished. Never waits.
    pub fn loaded(&self) -> Option<Result<&Pcm, &str>> {
        self.audio.get().map(|audio| audio.as_ref().map_err(String::as_str))
    }

    /// Fetches the audio unless that has been done. Blocks, so it is not for the audio thread.
    pub fn load(&self) -> Result<&Pcm, &str> {
        let audio = self.audio.get_or_init(|| {
            let fetch = self.fetch.lock().unwrap_or_else(PoisonError::into_inner).take();
            fetch.ok_or("its reader failed")?().map(Pcm::sanitised)
        });
        audio.as_ref().map_err(String::as_str)
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frames = self.loaded().map(|audio| audio.map(Pcm::frames));
        write!(f, "Sample({:?}, {} Hz, {frames:?})", self.name, self.rate)
    }
}
