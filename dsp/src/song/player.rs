use std::ops::Range;

use super::Song;
use super::checkpoints::{Checkpoints, replay};
use crate::synth::{Block, Synth};

/// Recorded into a song by mistake, it would cut every long note short.
const ACTIVE_SENSING: &[u8] = &[0xFE];

/// A position in a song, from which it sends each event to a synth at the event's own frame.
///
/// It does not hold the song, so that the audio thread never owns one. After a change of song,
/// [`seek`](Self::seek).
#[derive(Clone, Debug)]
pub struct Player {
    rate: f64,
    frame: u64,
    /// The next event to send.
    next: usize,
}

impl Player {
    /// At the start of the song.
    pub fn new(rate: u32) -> Self {
        Self { rate: rate.max(1).into(), frame: 0, next: 0 }
    }

    /// Seconds from the start of the song.
    pub fn position(&self) -> f64 {
        self.frame as f64 / self.rate
    }

    /// Whether every event has been sent and the song's length has passed.
    pub fn is_finished(&self, song: &Song) -> bool {
        self.next >= song.events.len() && self.frame >= self.frame_of(song.length)
    }

    /// Sends the events that fall in the block, and moves on by its length.
    pub fn play(&mut self, song: &Song, block: &mut Block) {
        self.play_range(song, block, 0..block.frames());
    }

    /// As [`play`](Self::play), for some of the block's frames.
    pub fn play_range(&mut self, song: &Song, block: &mut Block, frames: Range<usize>) {
        let end = self.frame.saturating_add(frames.len() as u64);
        while let Some(event) = song.events.get(self.next).map(|stored| song.unpack(stored)) {
            let frame = self.frame_of(event.time);
            if frame >= end {
                break;
            }
            let offset = frame.saturating_sub(self.frame) as usize;
            if event.bytes != ACTIVE_SENSING {
                block.at(frames.start + offset).midi(event.port, event.bytes);
            }
            self.next += 1;
        }
        self.frame = end;
    }

    /// Moves to `seconds` and gives the synth the programs, controllers and SysEx set-up that the
    /// song has there. Notes that began earlier do not sound.
    ///
    /// This replays the whole song up to there. On an audio thread, use
    /// [`seek_with`](Self::seek_with).
    pub fn seek(&mut self, song: &Song, synth: &mut Synth, seconds: f64) {
        self.seek_with(song, None, synth, seconds);
    }

    /// As [`seek`](Self::seek), but it replays only from the last of the song's `checkpoints`.
    /// Those that were made for other [`ReceiveSettings`](crate::ReceiveSettings) than the synth's
    /// are not used.
    pub fn seek_with(
        &mut self,
        song: &Song,
        checkpoints: Option<&Checkpoints>,
        synth: &mut Synth,
        seconds: f64,
    ) {
        self.frame = self.frame_of(seconds);
        self.next = song.events.partition_point(|event| self.frame_of(event.time) < self.frame);
        synth.reset_for_replay();
        let checkpoints = checkpoints.filter(|checkpoints| checkpoints.are_valid_for(song, synth));
        synth.without_reports(|synth| match checkpoints {
            Some(checkpoints) => checkpoints.restore(song, synth, self.next),
            None => replay(song, synth, 0..self.next),
        });
        synth.forget_portamento();
    }

    fn frame_of(&self, seconds: f64) -> u64 {
        (seconds * self.rate).round() as u64
    }
}
