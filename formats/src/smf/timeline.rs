//! Puts messages into a song, which ends with its music wherever its tracks end.

use consort_dsp::song::Song;

use crate::limits;
use crate::repairs::Repairs;

/// The longest rest that may close a song, in seconds: four bars of a slow one.
const CLOSING_REST: f64 = 20.0;

/// A controller that lifts keys or pedals this many seconds after the last sound only tidies up.
const LONGEST_HOLD: f64 = 600.0;

const CHANNELS: usize = 16 * Song::MAX_PORTS as usize;

pub(super) struct Timeline {
    pub song: Song,
    /// The messages past the closing rest. They play only if something is heard after them.
    late: Song,
    /// The time of the last message that could be heard.
    last_heard: f64,
    /// The time of the last event of any kind.
    reached: f64,
    has_notes: bool,
    channels: [Channel; CHANNELS],
    /// Bit n: channel n has a note that has not been ended.
    sounding: u64,
}

#[derive(Clone, Copy, Default)]
struct Channel {
    /// Bit n: key n is down.
    keys: u128,
    /// Bit 0 is the hold pedal and bit 1 the sostenuto.
    pedals: u8,
    /// A key came up under a pedal that is still down.
    held: bool,
}

impl Default for Timeline {
    fn default() -> Self {
        Self {
            song: Song::default(),
            late: Song::default(),
            last_heard: 0.0,
            reached: 0.0,
            has_notes: false,
            channels: [Channel::default(); CHANNELS],
            sounding: 0,
        }
    }
}

impl Timeline {
    /// To be called with the time of every event.
    pub fn reach(&mut self, time: f64) {
        self.reached = time;
        if time <= self.latest_end() {
            self.song.extend_to(time);
        }
    }

    pub fn push(&mut self, time: f64, port: u8, bytes: &[u8]) {
        let in_time = time <= self.latest_end();
        let tidies = time > self.last_heard + LONGEST_HOLD && matches!(bytes, [0xB0..=0xBF, ..]);
        // A note that is never ended may be shaped by controllers for any length of time. A song
        // without notes is there for its other messages.
        let heard =
            !tidies && self.follow(port, bytes) || in_time && self.sounding != 0 || !self.has_notes;
        if heard {
            self.last_heard = time;
            if self.late.events().len() > 0 {
                for event in std::mem::take(&mut self.late).events() {
                    self.song.push(event.time, event.port, event.bytes);
                }
            }
        }
        if heard || in_time { &mut self.song } else { &mut self.late }.push(time, port, bytes);
    }

    /// Ends the song, or a pattern of one.
    pub fn end(&mut self, repairs: &mut Repairs) {
        if self.reached > self.latest_end() {
            repairs
                .note_harmless("a track ends long after the music; the song ends with the music");
            if self.sounding != 0 {
                self.song.extend_to(self.latest_end());
            }
        }
        self.late = Song::default();
        self.last_heard = self.song.length();
    }

    fn latest_end(&self) -> f64 {
        (self.last_heard + CLOSING_REST).min(limits::SONG_SECONDS.into())
    }

    /// Keeps track of the notes. Returns whether the message starts or ends one.
    fn follow(&mut self, port: u8, bytes: &[u8]) -> bool {
        let &[status @ 0..0xF0, number, value] = bytes else { return false };
        let index = usize::from(port * 16 + status % 16);
        let channel = &mut self.channels[index];
        let before = (channel.keys, channel.held);
        let starts = status & 0xF0 == 0x90 && value > 0;
        let mut pedal = |bit: u8| {
            channel.pedals = if value >= 64 { channel.pedals | bit } else { channel.pedals & !bit }
        };
        match (status & 0xF0, number) {
            (0xB0, 64) => pedal(1),
            (0xB0, 66) => pedal(2),
            (0xB0, 121) => channel.pedals = 0,
            (0xB0, 120 | 123..) => channel.keys = 0,
            _ if starts => channel.keys |= 1 << number,
            (0x80 | 0x90, _) => channel.keys &= !(1 << number),
            _ => return false,
        }
        channel.held = channel.pedals != 0 && (channel.held || before.0 & !channel.keys != 0);
        let sounds = channel.keys != 0 || channel.held;
        self.sounding = self.sounding & !(1 << index) | u64::from(sounds) << index;
        self.has_notes |= starts;
        starts || before != (channel.keys, channel.held)
    }
}
