//! The outside clocks that can run the song, of which the parameter "Sync" picks one.

use consort_dsp::song::{MidiClock, Mtc, Pace, Song};
use nice_plug::prelude::Transport;

use crate::params::SyncMode;

/// How far a host's position may stray from ours before it counts as a jump, in seconds. Positions
/// are rounded, and a seek ends every note.
const TOLERANCE: f64 = 0.002;

/// Where a running host is at the start of a block.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct HostPosition {
    frame: i64,
    /// The beat and the frames of one, if the host has a tempo.
    beats: Option<(f64, f64)>,
    /// The beats between which the host loops, if it does.
    cycle: Option<(f64, f64)>,
}

impl HostPosition {
    pub(super) fn of(transport: &Transport) -> Option<Self> {
        let tempo = transport.tempo.filter(|tempo| tempo.is_normal() && *tempo > 0.0);
        let frames_per_beat = tempo.map(|tempo| 60.0 * f64::from(transport.sample_rate) / tempo);
        let beats = transport.pos_beats().filter(|beat| beat.is_finite()).zip(frames_per_beat);
        Some(Self { frame: transport.pos_samples()?, beats, cycle: transport.loop_range_beats() })
    }

    fn after(self, frames: i64) -> Self {
        let beats = self.beats.map(|(beat, length)| (beat + frames as f64 / length, length));
        Self { frame: self.frame.saturating_add(frames), beats, ..self }
    }

    /// The frames since the start of the host's loop, if it went back there inside the last block
    /// instead of coming to `expected`. Not every host ends a block at its loop's end.
    fn frames_since_wrap(self, expected: Self, tolerance: f64) -> Option<i64> {
        let ((start, end), (beat, length)) = self.cycle.zip(self.beats)?;
        let overrun = expected.beats.map(|(beat, length)| (beat - end) * length)?;
        let frames = (beat - start) * length;
        // One more, since a position in frames has been rounded.
        let is_wrap = frames > 0.0 && (frames - overrun).abs() <= tolerance;
        is_wrap.then(|| (frames.ceil() as i64).saturating_add(1))
    }
}

pub(super) struct Clock {
    rate: f64,
    mode: SyncMode,
    /// Of the song, against the host's time.
    speed: f64,
    /// The frames before this block, and in it.
    now: u64,
    frames: usize,
    /// What the host gave for this block, and the same with the frame counted on since it jumped.
    given: Option<HostPosition>,
    host: Option<HostPosition>,
    /// Both listen in every mode, so that a change of mode finds them in step.
    midi_clock: MidiClock,
    mtc: Mtc,
    has_jumped: bool,
    /// The frames by which this block tells late of the host's going round its loop.
    lateness: i64,
}

impl Clock {
    pub(super) fn new(rate: u32) -> Self {
        Self {
            rate: rate.into(),
            mode: SyncMode::default(),
            speed: 1.0,
            now: 0,
            frames: 0,
            given: None,
            host: None,
            midi_clock: MidiClock::new(rate),
            mtc: Mtc::new(rate),
            has_jumped: false,
            lateness: 0,
        }
    }

    /// Starts a block of so many frames.
    pub(super) fn begin(
        &mut self,
        mode: SyncMode,
        speed: f64,
        given: Option<HostPosition>,
        frames: usize,
    ) {
        let passed = std::mem::replace(&mut self.frames, frames);
        (self.now, self.lateness) = (self.now + passed as u64, 0);
        self.has_jumped |= std::mem::replace(&mut self.mode, mode) != mode;
        let is_rescaled = std::mem::replace(&mut self.speed, speed) != speed;
        let last_given = std::mem::replace(&mut self.given, given);
        let last = std::mem::replace(&mut self.host, given);
        let expected = last.map(|host| host.after(passed as i64));
        let (Some(given), Some(expected)) = (given, expected) else { return };

        let tolerance = TOLERANCE * self.rate;
        self.lateness = given.frames_since_wrap(expected, tolerance).unwrap_or(0);
        // A CLAP host that gives no tempo has one position for all slices of a block.
        let is_steady = last_given.is_some_and(|last| last.frame == given.frame)
            || given.frame.abs_diff(expected.frame) as f64 <= tolerance;
        if is_steady {
            self.host = Some(HostPosition { frame: expected.frame, ..given });
        }
        self.has_jumped |= match (mode, given.beats, expected.beats) {
            (SyncMode::MidiClock | SyncMode::Mtc, ..) => false,
            // Some hosts tell of a change of tempo a block late, and others move their frames at one.
            (SyncMode::HostTempo, Some((beat, length)), Some((expected, _))) => {
                (beat - expected).abs() > if is_steady { 1.0 } else { tolerance / length }
            }
            (SyncMode::HostTempo, Some(_), None) | (SyncMode::HostTempo, None, Some(_)) => true,
            _ => is_rescaled || !is_steady,
        };
    }

    /// Takes a system message at a frame of the block.
    pub(super) fn receive(&mut self, frame: usize, bytes: &[u8]) {
        let frame = self.now + frame as u64;
        self.has_jumped |=
            self.midi_clock.receive(frame, bytes) & (self.mode == SyncMode::MidiClock);
        self.has_jumped |= self.mtc.receive(frame, bytes) & (self.mode == SyncMode::Mtc);
    }

    pub(super) fn mode(&self) -> SyncMode {
        self.mode
    }

    /// Whether it has moved to another place since the last call.
    pub(super) fn take_jump(&mut self) -> bool {
        std::mem::take(&mut self.has_jumped)
    }

    /// At a frame of the block, if the clock is running.
    pub(super) fn pace(&self, frame: usize, song: &Song) -> Option<Pace> {
        self.pace_behind(frame, 0, song)
    }

    /// As [`pace`](Self::pace), for a song to join it. The first notes of a host's loop are better
    /// late than lost.
    pub(super) fn pace_to_join(&self, frame: usize, song: &Song) -> Option<Pace> {
        self.pace_behind(frame, if frame == 0 { self.lateness } else { 0 }, song)
    }

    fn pace_behind(&self, frame: usize, behind_host: i64, song: &Song) -> Option<Pace> {
        match (self.mode, self.host.map(|host| host.after(frame as i64 - behind_host))) {
            (SyncMode::MidiClock, _) => self.midi_clock.pace(self.now + frame as u64),
            (SyncMode::Mtc, _) => self.mtc.pace(self.now + frame as u64, song),
            (SyncMode::HostTempo, Some(HostPosition { beats: Some((beat, length)), .. })) => {
                Some(Pace::in_beats(beat, length))
            }
            (_, host) => Some(Pace::in_frames(host?.frame, self.rate / self.speed)),
        }
    }

    /// The second of the song from which a clock that has stopped will go on, if it tells.
    pub(super) fn cue(&self, song: &Song) -> Option<f64> {
        match self.mode {
            SyncMode::MidiClock => Some(song.tempo_map.seconds_at(self.midi_clock.cue())),
            SyncMode::Mtc => Some(self.mtc.cue(song)),
            SyncMode::HostTime | SyncMode::HostTempo => None,
        }
    }
}
