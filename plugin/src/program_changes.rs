//! What hosts make of Program Changes: signs that one drops them, and a choice in its preset menu.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU16};

use consort_dsp::Status;
use consort_dsp::bank::PresetId;

use crate::parts::PARTS;

/// Nobody writes for this many channels that all play the first piano.
const SUSPICIOUS_CHANNELS: usize = 3;

#[derive(Default)]
pub(crate) struct ProgramChanges {
    /// Bit n is set once the host has sent a note on channel n.
    channels_played: AtomicU16,
    received: AtomicBool,
    lost: AtomicBool,
}

impl ProgramChanges {
    pub(crate) fn note_played(&self, channel: u8) {
        self.channels_played.fetch_or(1 << (channel & 15), Relaxed);
    }

    pub(crate) fn one_received(&self) {
        self.received.store(true, Relaxed);
    }

    /// The host has passed one on without its channel and its number.
    pub(crate) fn one_lost(&self) {
        self.lost.store(true, Relaxed);
    }

    pub(crate) fn seem_dropped(&self, status: &Status) -> bool {
        let played = self.channels_played.load(Relaxed);
        let pianos = (0..PARTS).filter(|&part| {
            played >> part & 1 == 1 && status.parts[part].asked == PresetId::default()
        });
        self.lost.load(Relaxed)
            || (!self.received.load(Relaxed) && pianos.count() >= SUSPICIOUS_CHANNELS)
    }
}

/// A choice in the host's own preset menu. It is made by hand, so a locked part follows it.
#[derive(Default)]
pub(crate) struct MenuChoice(AtomicU16);

impl MenuChoice {
    const MADE: u8 = 0x80;

    pub(crate) fn set(&self, channel: u8, program: u8) {
        self.0.store(u16::from_be_bytes([Self::MADE | channel, program]), Relaxed);
    }

    /// The channel and the program.
    pub(crate) fn take(&self) -> Option<(u8, u8)> {
        let [channel, program] = self.0.swap(0, Relaxed).to_be_bytes();
        (channel != 0).then_some((channel & 15, program))
    }
}
