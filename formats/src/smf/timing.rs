//! Turns ticks into seconds.

use crate::repairs::Repairs;

const DEFAULT_TEMPO: f64 = 500_000.0;

pub(super) struct Timing {
    /// False under SMPTE timing.
    follows_tempo: bool,
    /// `ticks` last `microseconds`. Dividing last keeps round times exact.
    microseconds: f64,
    ticks: f64,
    /// The tick and the time of the last change of tempo.
    tempo_change: (u64, f64),
}

impl Timing {
    /// A clock whose tick 0 is at `start` seconds.
    pub fn new(division: [u8; 2], start: f64, repairs: &mut Repairs) -> Self {
        let tempo_change = (0, start);
        let metrical =
            |ticks| Self { follows_tempo: true, microseconds: DEFAULT_TEMPO, ticks, tempo_change };
        match division {
            [0, 0] | [0x80..=0xFF, 0] => {
                repairs.note("the header gives no time base; 96 ticks a beat were assumed");
                metrical(96.0)
            }
            [0..0x80, _] => metrical(u16::from_be_bytes(division).into()),
            [frames, ticks_per_frame] => {
                let (frames, microseconds) = match frames.wrapping_neg() {
                    29 => (30, 1_001_000.0),
                    frames => (frames, 1_000_000.0),
                };
                let ticks = f64::from(frames) * f64::from(ticks_per_frame);
                Self { follows_tempo: false, microseconds, ticks, tempo_change }
            }
        }
    }

    pub fn seconds(&self, tick: u64) -> f64 {
        self.tempo_change.1
            + (tick - self.tempo_change.0) as f64 * self.microseconds / (self.ticks * 1e6)
    }

    /// A song in SMPTE time has no beats of its own, and is given the default tempo's.
    pub fn seconds_per_beat(&self) -> f64 {
        (if self.follows_tempo { self.microseconds } else { DEFAULT_TEMPO }) / 1e6
    }

    pub fn set_tempo(&mut self, tick: u64, tempo: &[u8], repairs: &mut Repairs) {
        match *tempo {
            _ if !self.follows_tempo => {}
            [a, b, c, ..] if a | b | c != 0 => {
                self.tempo_change = (tick, self.seconds(tick));
                self.microseconds = u32::from_be_bytes([0, a, b, c]).into();
            }
            _ => repairs.note("a tempo of zero was ignored"),
        }
    }
}
