//! Hosts that load the built bundles, as a DAW does.
//!
//! The bundles are those in `CONSORT_BUNDLES`, or else in `target/bundled`: build them first with
//! `cargo xtask bundle --debug`. A dev build aborts if it allocates or frees in a live block.

#![allow(unsafe_code, reason = "plugins are called through C interfaces")]

pub mod clap;
pub mod clap_editor;
mod state;
pub mod vst3;

use std::collections::VecDeque;
use std::env;
use std::path::{Path, PathBuf};

use consort_dsp::song::Song;

pub use state::State;

use crate::data;
use crate::measure::Audio;

/// The plugin's output buses: the main one, sixteen parts and the effects.
pub const ALL_BUSES: usize = 18;

/// `Consort.clap`, `Consort.vst3` or the standalone `Consort`.
pub fn bundle(name: &str) -> PathBuf {
    let folder = env::var_os("CONSORT_BUNDLES").map(PathBuf::from);
    let path = folder.unwrap_or_else(|| data::root().join("target/bundled")).join(name);
    assert!(path.exists(), "{} is absent: run `cargo xtask bundle --debug`", path.display());
    path
}

/// Keeps the plugins of this process away from the user's settings, cache and default bank.
///
/// # Safety
/// No plugin has been loaded, and no other thread is reading the environment outside `std::env`.
pub unsafe fn isolate(folder: &Path, default_bank: &Path) {
    // SAFETY: as the caller promises.
    unsafe {
        env::set_var("CONSORT_CONFIG_DIR", folder.join("config"));
        env::set_var("CONSORT_CACHE_DIR", folder.join("cache"));
        env::set_var("CONSORT_BANK", default_bank);
    }
}

/// How a host runs its plugin.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub rate: u32,
    pub block: usize,
    /// A bounce, in which the plugin waits for its banks.
    pub offline: bool,
    /// The buses that are switched on: 1 or [`ALL_BUSES`].
    pub buses: usize,
    /// How many of those a faulty host leaves out of each block.
    pub missing_buses: usize,
}

impl Default for Setup {
    fn default() -> Self {
        Self { rate: 48_000, block: 512, offline: true, buses: 1, missing_buses: 0 }
    }
}

/// Names notes as CLAP does, with -1 for any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notes {
    pub channel: i16,
    pub key: i16,
    pub id: i32,
}

/// In CLAP's units.
#[derive(Clone, Copy, Debug)]
pub enum Expression {
    /// An amplitude factor.
    Volume(f64),
    /// 0 to 1.
    Pan(f64),
    /// Semitones.
    Tuning(f64),
    /// 0 to 1.
    Brightness(f64),
}

#[derive(Clone, Debug)]
pub enum Event {
    /// One whole message.
    Midi(Vec<u8>),
    NoteOn(Notes),
    NoteOff(Notes),
    Choke(Notes),
    Express(Notes, Expression),
    /// A parameter's id and its value as the format counts it.
    Param(u32, f64),
}

/// What a plugin sends back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    SysEx(Vec<u8>),
    NoteEnd(Notes),
}

#[derive(Clone, Debug)]
pub struct Param {
    pub id: u32,
    pub name: String,
    pub group: String,
    pub default: f64,
}

/// One call to a plugin's `process`.
pub struct Block<'a> {
    pub buses: &'a mut [[Vec<f32>; 2]],
    pub frames: usize,
    pub events: &'a [(usize, Event)],
    /// The transport's frame, while it runs.
    pub position: Option<i64>,
}

/// A loaded plugin in one format.
pub trait Plugin {
    /// Deactivates first, if need be.
    fn activate(&mut self, setup: Setup);
    fn process(&mut self, block: Block) -> Vec<(usize, Output)>;
    fn reset(&mut self);
    /// Frames.
    fn tail(&mut self) -> u32;
    fn params(&mut self) -> Vec<Param>;
    fn value(&mut self, id: u32) -> f64;
    fn value_to_text(&mut self, id: u32, value: f64) -> String;
    fn text_to_value(&mut self, id: u32, text: &str) -> Option<f64>;
    /// The state's JSON, without any framing.
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> bool;
}

/// A plugin on a time line.
pub struct Host<P: ?Sized = dyn Plugin> {
    pub plugin: Box<P>,
    /// The transport's frame, while it runs. Assign to start, stop or jump.
    pub position: Option<i64>,
    /// All that the plugin has sent, by frames since the host was made.
    pub outputs: Vec<(usize, Output)>,
    setup: Setup,
    params: Vec<Param>,
    now: usize,
    queue: VecDeque<(usize, Event)>,
}

impl<P: Plugin + ?Sized> Host<P> {
    pub fn new(mut plugin: Box<P>, setup: Setup) -> Self {
        plugin.activate(setup);
        let (params, queue) = (plugin.params(), VecDeque::new());
        Self { plugin, position: None, outputs: Vec::new(), setup, params, now: 0, queue }
    }

    pub fn restart(&mut self, setup: Setup) {
        self.setup = setup;
        self.plugin.activate(setup);
    }

    /// Lets the plugin load all that it needs in a bounce, and goes on live.
    pub fn go_live(&mut self) -> &mut Self {
        self.restart(Setup { offline: true, ..self.setup });
        self.render_frames(1);
        self.restart(Setup { offline: false, ..self.setup });
        self
    }

    /// Queues an event for this many frames from now, after those already there.
    pub fn at(&mut self, frame: usize, event: Event) -> &mut Self {
        let frame = self.now + frame;
        let place = self.queue.partition_point(|(queued, _)| *queued <= frame);
        self.queue.insert(place, (frame, event));
        self
    }

    pub fn send(&mut self, bytes: &[u8]) -> &mut Self {
        self.at(0, Event::Midi(bytes.to_vec()))
    }

    /// Queues a song's messages from now on.
    pub fn queue_song(&mut self, song: &Song) -> &mut Self {
        for event in song.events() {
            let frame = (event.time * f64::from(self.setup.rate)).round();
            self.at(frame as usize, Event::Midi(event.bytes.to_vec()));
        }
        self
    }

    fn id(&self, name: &str) -> u32 {
        let param = self.params.iter().find(|param| param.name == name);
        param.unwrap_or_else(|| panic!("no parameter is named {name}")).id
    }

    /// Automates a parameter to a typed value, this many frames from now.
    pub fn set_at(&mut self, frame: usize, name: &str, text: &str) -> &mut Self {
        let id = self.id(name);
        let value = self.plugin.text_to_value(id, text);
        self.at(frame, Event::Param(id, value.unwrap_or_else(|| panic!("{name} refuses {text}"))))
    }

    pub fn set(&mut self, name: &str, text: &str) -> &mut Self {
        self.set_at(0, name, text)
    }

    /// A parameter's value as the host would show it.
    pub fn shown(&mut self, name: &str) -> String {
        let id = self.id(name);
        let value = self.plugin.value(id);
        self.plugin.value_to_text(id, value)
    }

    pub fn save(&mut self) -> State {
        State::parse(&self.plugin.save())
    }

    #[track_caller]
    pub fn load(&mut self, state: &State) -> &mut Self {
        assert!(self.plugin.load(&state.to_bytes()), "the plugin refused the state");
        self
    }

    /// The main output.
    pub fn render(&mut self, seconds: f64) -> Audio {
        self.render_buses(seconds).swap_remove(0)
    }

    pub fn render_buses(&mut self, seconds: f64) -> Vec<Audio> {
        self.render_frames((seconds * f64::from(self.setup.rate)).round() as usize)
    }

    pub fn render_frames(&mut self, frames: usize) -> Vec<Audio> {
        let count = self.setup.buses - self.setup.missing_buses;
        let mut audio = vec![Audio { rate: self.setup.rate, ..Audio::default() }; count];
        let end = self.now + frames;
        while self.now < end {
            let (start, frames) = (self.now, self.setup.block.min(end - self.now));
            let due = self.queue.partition_point(|(frame, _)| *frame < start + frames);
            let events: Vec<_> =
                self.queue.drain(..due).map(|(frame, event)| (frame - start, event)).collect();
            // A host's buffers come with anything in them.
            let mut buses = vec![[vec![f32::NAN; frames], vec![f32::NAN; frames]]; count];
            let block =
                Block { buses: &mut buses, frames, events: &events, position: self.position };
            let sent = self.plugin.process(block);
            self.outputs.extend(sent.into_iter().map(|(frame, output)| (start + frame, output)));
            for (audio, [left, right]) in audio.iter_mut().zip(buses) {
                audio.left.extend(left);
                audio.right.extend(right);
            }
            self.now += frames;
            self.position = self.position.map(|position| position + frames as i64);
        }
        audio
    }
}
