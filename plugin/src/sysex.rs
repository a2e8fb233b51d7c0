//! System Exclusive messages of any real length, without allocation and in a small event.
//!
//! nice-plug builds a message from the host's bytes with no plugin instance at hand, often on the
//! audio thread, and sizes every note event to fit it. So the bytes go into one ring that all
//! instances share, and the message is their place there. It is read within the same block.

use std::sync::atomic::{AtomicU8, AtomicU64, Ordering, fence};

use consort_dsp::Reply;
use nice_plug::prelude::SysExMessage;

/// The longest message that is taken. The longest in use, a File Reference, has 16,393 bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 15;

const RING_LENGTH: u64 = 1 << 22;

static RING: [AtomicU8; RING_LENGTH as usize] = [const { AtomicU8::new(0) }; RING_LENGTH as usize];
/// The bytes claimed since the plugin was loaded.
static CLAIMED: AtomicU64 = AtomicU64::new(0);

/// A system message: SysEx with or without its F0 and F7, or a short one such as the clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SysEx {
    start: u64,
    length: u16,
}

impl SysEx {
    fn cells(self) -> impl Iterator<Item = &'static AtomicU8> {
        (self.start..).take(self.length.into()).map(|place| &RING[(place % RING_LENGTH) as usize])
    }

    /// Copies the message out. `None` if it does not fit, or if the ring has come round since.
    pub(crate) fn read(self, buffer: &mut [u8]) -> Option<&[u8]> {
        let bytes = buffer.get_mut(..self.length.into())?;
        for (byte, cell) in bytes.iter_mut().zip(self.cells()) {
            *byte = cell.load(Ordering::Relaxed);
        }
        // With the writer's fence: if a byte was overwritten, its claim shows below.
        fence(Ordering::Acquire);
        (CLAIMED.load(Ordering::Relaxed) - self.start <= RING_LENGTH).then_some(bytes)
    }
}

impl SysExMessage for SysEx {
    /// Only replies are sent.
    type Buffer = [u8; Reply::MAX];

    fn from_buffer(bytes: &[u8]) -> Option<Self> {
        let bytes = match bytes.first()? {
            0x00..=0x7F | 0xF0 if bytes.len() <= MAX_LENGTH => bytes,
            // CLAP pads these to three bytes.
            0xF8 | 0xFA..=0xFC | 0xFE | 0xFF => &bytes[..1],
            0xF1 | 0xF3 => bytes.get(..2)?,
            0xF2 => bytes.get(..3)?,
            _ => return None,
        };
        let start = CLAIMED.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        fence(Ordering::Release);
        let message = Self { start, length: bytes.len() as u16 };
        for (byte, cell) in bytes.iter().zip(message.cells()) {
            cell.store(*byte, Ordering::Relaxed);
        }
        Some(message)
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        let mut buffer = [0; Reply::MAX];
        let length = self.read(&mut buffer).map_or(0, <[u8]>::len);
        (buffer, length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_read_whole_or_not_at_all() {
        let long: Vec<u8> = (0..16_393).map(|place| (place % 127) as u8).collect();
        let mut buffer = vec![0; MAX_LENGTH];
        let first = SysEx::from_buffer(&long).unwrap();
        for _ in 0..=RING_LENGTH as usize / long.len() {
            assert_eq!(SysEx::from_buffer(&long).unwrap().read(&mut buffer), Some(&long[..]));
        }
        assert_eq!(first.read(&mut buffer), None);
        assert_eq!(SysEx::from_buffer(&[0; MAX_LENGTH + 1]), None);
    }
}
