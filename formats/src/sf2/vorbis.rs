//! The Ogg Vorbis stream that an SF3 bank has for each sample.

use std::io;

use consort_dsp::bank::Pcm;
use symphonia_codec_vorbis::VorbisDecoder;
use symphonia_core::audio::{Audio, GenericAudioBufferRef};
use symphonia_core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia_core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia_core::packet::PacketRef;
use symphonia_core::units::{Duration, Timestamp};

use crate::bytes::{Fields, Scanner};
use crate::extent::Extent;

const PAGE_START: &[u8] = b"OggS\0";
const PAGE_HEADER: u32 = 27;

/// Pages are usually just over 4 KiB, and never over 64 KiB.
const TAIL_BYTES: [u64; 2] = [5 << 10, 65 << 10];

/// A packet takes at least two bytes of a page and gives at most 4096 frames.
const FRAMES_PER_BYTE: u64 = 2048;

/// The stream's length in frames, which its last page states.
pub(super) fn frames(stream: &Extent) -> io::Result<Option<u32>> {
    for count in TAIL_BYTES {
        let tail = stream.skip(stream.len().saturating_sub(count)).head(count)?;
        if let Some(page) =
            tail.windows(14).rfind(|page| page[0] == b'O' && page.starts_with(PAGE_START))
        {
            let frames = u64::from_le_bytes(page.array_at(6));
            let possible = (1..=stream.len() * FRAMES_PER_BYTE).contains(&frames);
            return Ok(frames.try_into().ok().filter(|_| possible));
        }
    }
    Ok(None)
}

/// Decodes up to `count` frames of the first channel.
pub(super) fn decode(stream: &Extent, count: u32) -> io::Result<Pcm> {
    let bytes = stream.head(stream.len())?;
    // The decoder is not ours, and a fault of its own should cost one sample, not the host.
    let frames = std::panic::catch_unwind(|| decode_packets(packets(&bytes), count as usize));
    let frames = frames.ok().flatten().filter(|frames| !frames.is_empty());
    let damaged = || io::Error::new(io::ErrorKind::InvalidData, "its Vorbis data is damaged");
    frames.map(|frames| Pcm::I16(frames.into())).ok_or_else(damaged)
}

fn decode_packets(mut packets: impl Iterator<Item = Vec<u8>>, count: usize) -> Option<Vec<i16>> {
    let (identification, _comments, setup) = (packets.next()?, packets.next()?, packets.next()?);
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(CODEC_ID_VORBIS).with_extra_data([identification, setup].concat().into());
    let options = AudioDecoderOptions::default().gapless(true);
    let mut decoder = VorbisDecoder::try_new(&parameters, &options).ok()?;

    let mut frames = Vec::with_capacity(count);
    while frames.len() < count
        && let Some(packet) = packets.next()
    {
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::ZERO, &packet);
        if let Ok(GenericAudioBufferRef::F32(audio)) = decoder.decode_ref(&packet) {
            let block = audio.plane(0)?.iter().take(count - frames.len());
            frames.extend(block.map(|frame| (frame * 32_768.0 + 0.5f32.copysign(*frame)) as i16));
        }
    }
    Some(frames)
}

/// The packets of the pages up to the first broken one. A page lists the sizes of its segments,
/// and a segment shorter than 255 bytes ends a packet.
fn packets(stream: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let (mut pages, mut sizes) = (Scanner(stream), Scanner(&[]));
    std::iter::from_fn(move || {
        let mut packet = Vec::new();
        loop {
            let Some(size) = sizes.byte() else {
                let header = pages.take(PAGE_HEADER).filter(|page| page.starts_with(PAGE_START))?;
                sizes = Scanner(pages.take(header[26].into())?);
                continue;
            };
            packet.extend(pages.take(size.into())?);
            if size < 255 {
                return Some(packet);
            }
        }
    })
}
