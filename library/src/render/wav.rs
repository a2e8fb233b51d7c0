//! A stereo WAV file, written block by block.

use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use crate::error::Error;
use crate::files::AtomicFile;

/// Writes of this size cost the system little more than the copy.
const BUFFER_BYTES: usize = 128 << 10;

/// How a WAV file stores its samples. Integers are rounded and clip at full scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    #[default]
    I16,
    I24,
    F32,
}

impl SampleFormat {
    fn frame_bytes(self) -> usize {
        match self {
            Self::I16 => 4,
            Self::I24 => 6,
            Self::F32 => 8,
        }
    }

    /// The most frames that the 32-bit sizes of a WAV file can count, with room for its header.
    pub(super) fn max_frames(self) -> u64 {
        (u64::from(u32::MAX) - 128) / self.frame_bytes() as u64
    }
}

/// hound makes the header. Its writer takes one sample a call, which costs a good part of what
/// the synth does, so the audio is encoded here a block at a time.
pub(super) struct WavFile {
    atomic: AtomicFile,
    format: SampleFormat,
    header: Vec<u8>,
    buffer: Vec<u8>,
    bytes_written: u64,
}

impl WavFile {
    pub fn create(path: &Path, rate: u32, format: SampleFormat) -> Result<Self, Error> {
        let spec = hound::WavSpec {
            channels: 2,
            sample_rate: rate,
            bits_per_sample: 4 * format.frame_bytes() as u16,
            sample_format: match format {
                SampleFormat::F32 => hound::SampleFormat::Float,
                _ => hound::SampleFormat::Int,
            },
        };
        let header = spec.into_header_for_infinite_file();
        Ok(Self {
            atomic: AtomicFile::new(path)?,
            format,
            buffer: header.clone(),
            header,
            bytes_written: 0,
        })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), Error> {
        let start = self.buffer.len();
        self.buffer.resize(start + left.len() * self.format.frame_bytes(), 0);
        let bytes = &mut self.buffer[start..];
        match self.format {
            SampleFormat::I16 => encode(bytes, left, right, |left, right| {
                (to_i16(left) | to_i16(right) << 16).to_le_bytes()
            }),
            SampleFormat::I24 => encode(bytes, left, right, |left, right| {
                let [a, b, c, d, e, f, ..] = (to_i24(left) | to_i24(right) << 24).to_le_bytes();
                [a, b, c, d, e, f]
            }),
            SampleFormat::F32 => encode(bytes, left, right, |left, right| {
                (u64::from(left.to_bits()) | u64::from(right.to_bits()) << 32).to_le_bytes()
            }),
        }
        if self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        let written = self.atomic.file().write_all(&self.buffer);
        self.bytes_written += self.buffer.len() as u64;
        self.buffer.clear();
        written.map_err(|error| Error::io(self.atomic.target(), error))
    }

    /// Completes the file, which is then ready to commit. In a pipe the sizes stay "unknown".
    pub fn finish(mut self) -> Result<AtomicFile, Error> {
        self.flush()?;
        if self.atomic.is_seekable() {
            let (total, end) = (self.bytes_written as u32, self.header.len());
            self.header[4..8].copy_from_slice(&(total - 8).to_le_bytes());
            self.header[end - 4..].copy_from_slice(&(total - end as u32).to_le_bytes());
            let file = self.atomic.file();
            let written = file.seek(SeekFrom::Start(0)).and_then(|_| file.write_all(&self.header));
            written.map_err(|error| Error::io(self.atomic.target(), error))?;
        }
        Ok(self.atomic)
    }
}

fn encode<const N: usize>(
    bytes: &mut [u8],
    left: &[f32],
    right: &[f32],
    frame: impl Fn(f32, f32) -> [u8; N],
) {
    for (bytes, (&left, &right)) in bytes.as_chunks_mut().0.iter_mut().zip(left.iter().zip(right)) {
        *bytes = frame(left, right);
    }
}

// Adding 1.5 × 2^23 (2^52 for a double) rounds to a whole number and leaves its two's complement in
// the low bits. Unlike a cast, that compiles to vector code on every processor.
fn to_i16(sample: f32) -> u32 {
    ((sample * 32_768.0).clamp(-32_768.0, 32_767.0) + 12_582_912.0).to_bits() & 0xFFFF
}

fn to_i24(sample: f32) -> u64 {
    let scaled = (sample * 8_388_608.0).clamp(-8_388_608.0, 8_388_607.0);
    (f64::from(scaled) + 6_755_399_441_055_744.0).to_bits() & 0xFF_FFFF
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_round_to_the_nearest_step_and_clip() {
        for step in -40_000..40_000 {
            let sample = step as f32 / 31_111.3;
            let exact =
                |full: f64| (f64::from(sample) * full).round_ties_even().clamp(-full, full - 1.0);
            assert_eq!(f64::from(to_i16(sample) as i16), exact(32_768.0));
            assert_eq!(f64::from((to_i24(sample) as i32) << 8 >> 8), exact(8_388_608.0));
        }
    }
}
