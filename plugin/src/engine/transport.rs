//! Runs the loaded song: in step with the host's transport while that runs, and else by hand.

use std::ops::Range;

use consort_dsp::song::Player;
use consort_dsp::{Block, Synth};
use consort_library::SongFeed;

use crate::monitor::SongStatus;
use crate::shared::SongCommand;

/// How far a host's position may stray from ours before it counts as a jump, in seconds. Positions
/// are rounded, and a seek ends every note.
const TOLERANCE: f64 = 0.002;

/// The shortest loop in seconds, so that an empty song does not restart at every frame.
const SHORTEST_LOOP: f64 = 0.1;

pub(super) struct SongTransport {
    feed: SongFeed,
    player: Player,
    rate: f64,
    /// The song's next frame. Negative during a host's pre-roll.
    frame: i64,
    /// Whether the player and the synth's MIDI state are as they should be at `frame`.
    in_place: bool,
    /// Whether to put them there even though the song is not running.
    seek_asked: bool,
    /// What the host gave for the block before, if it was running.
    host_frame: Option<i64>,
    play_asked: bool,
    looping: bool,
    running: bool,
}

impl SongTransport {
    pub(super) fn new(feed: SongFeed, rate: u32) -> Self {
        Self {
            feed,
            player: Player::new(rate),
            rate: rate.into(),
            frame: 0,
            in_place: false,
            seek_asked: false,
            host_frame: None,
            play_asked: false,
            looping: false,
            running: false,
        }
    }

    pub(super) fn set_rate(&mut self, rate: u32) {
        let seconds = self.seconds();
        (self.player, self.rate) = (Player::new(rate), rate.into());
        self.move_to(self.frame_at(seconds));
    }

    /// The MIDI state has been replaced, so the song's must be restored before it goes on.
    pub(super) fn require_seek(&mut self) {
        self.in_place = false;
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.feed.song().is_some()
    }

    pub(super) fn status(&self) -> SongStatus {
        SongStatus {
            position: self.seconds().min(self.length()),
            playing: self.running,
            looping: self.looping,
            follows_host: self.host_frame.is_some(),
        }
    }

    pub(super) fn apply(&mut self, command: SongCommand) {
        match command {
            SongCommand::Loop(looping) => self.looping = looping,
            _ if self.host_frame.is_some() => {}
            SongCommand::Play => {
                self.play_asked = true;
                if self.frame >= self.end() {
                    self.move_to(0);
                }
            }
            SongCommand::Pause => self.play_asked = false,
            SongCommand::Seek(seconds) => {
                self.move_to(self.frame_at(seconds).clamp(0, self.end()));
                self.seek_asked = true;
            }
        }
    }

    /// Starts a block. `host_frame` is the host's position, if its transport is running.
    pub(super) fn begin(&mut self, synth: &mut Synth, host_frame: Option<i64>) {
        self.feed.prepare_for(synth.receive_settings());
        let changed = self.feed.update();
        if changed {
            self.move_to(0);
        }
        let mut jumped = false;
        if let Some(host_frame) = host_frame {
            self.play_asked = false;
            // A CLAP host that gives no tempo has one position for all slices of a block.
            let steady = self.host_frame == Some(host_frame)
                || host_frame.abs_diff(self.frame) as f64 <= TOLERANCE * self.rate;
            jumped = !steady;
            if jumped || !self.in_place || !self.running {
                self.move_to(host_frame);
            }
        }
        self.host_frame = host_frame;

        // A song that is still loading starts when it is ready, wherever the host has got to.
        let running = self.feed.is_ready() && (self.play_asked || host_frame.is_some());
        if self.running && (changed || jumped || !running) {
            synth.release_all();
            self.in_place = false;
        }
        self.running = running;
        let is_loading = self.is_loaded() && !self.feed.is_ready();
        if !is_loading && self.feed.can_seek(synth) && std::mem::take(&mut self.seek_asked) {
            self.seek(synth);
        }
    }

    /// Sends the song's events for these frames of the block.
    pub(super) fn play(&mut self, block: &mut Block, mut frames: Range<usize>) {
        while self.running && !frames.is_empty() {
            let stop = match self.host_frame {
                _ if self.frame < 0 => 0,
                Some(_) => i64::MAX,
                None => self.end(),
            };
            let length = stop.saturating_sub(self.frame).clamp(0, frames.len() as i64);
            let span = frames.start..frames.start + length as usize;
            if self.frame >= 0 && !self.in_place {
                self.seek(block.at(span.start));
            }
            if let Some(song) = self.feed.song().filter(|_| self.frame >= 0 && self.in_place) {
                self.player.play_range(song, block, span.clone());
            }
            self.frame += length;
            frames.start = span.end;
            if self.host_frame.is_none() && self.frame >= self.end() {
                self.move_to(0);
                if !self.looping {
                    block.at(span.end).release_all();
                    (self.play_asked, self.running) = (false, false);
                }
            } else if length == 0 {
                return;
            }
        }
    }

    /// Leaves the song silent and out of place for as long as a seek would be slow.
    fn seek(&mut self, synth: &mut Synth) {
        if let Some(song) = self.feed.song().filter(|_| self.feed.can_seek(synth)) {
            self.player.seek_with(song, self.feed.checkpoints(), synth, self.seconds());
            self.in_place = true;
        }
    }

    fn move_to(&mut self, frame: i64) {
        (self.frame, self.in_place) = (frame, false);
    }

    fn seconds(&self) -> f64 {
        self.frame.max(0) as f64 / self.rate
    }

    fn frame_at(&self, seconds: f64) -> i64 {
        (seconds * self.rate).round() as i64
    }

    fn length(&self) -> f64 {
        self.feed.song().map_or(0.0, |song| song.length())
    }

    /// The frame after the song's last event.
    fn end(&self) -> i64 {
        self.frame_at(self.length().max(SHORTEST_LOOP)) + 1
    }
}
