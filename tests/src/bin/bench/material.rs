//! The generated banks and songs.

use consort_tests::fixtures::sf2::Sample;
use consort_tests::fixtures::{ROOT_KEY, Sf2, Smf, Track};
use consort_tests::rig;

pub const DENSE_VOICES: usize = 240;
pub const DENSE_SECONDS: f64 = 30.0;

/// Every channel but the drums'.
pub fn melodic_channels() -> impl Iterator<Item = u8> + Clone {
    (0..16).filter(|&channel| channel != 9)
}

/// A looped sample at 44.1 kHz, with the frames round the loop that SoundFont asks for.
pub fn guarded(cycle: &[i16]) -> Sample {
    let frames = [&cycle[cycle.len() - 8..], cycle, &cycle[..8], &[0; 46]].concat();
    Sample {
        rate: 44_100,
        loop_frames: Some(8..8 + cycle.len() as u32),
        ..Sample::new("Loop", frames)
    }
}

/// RustySynth refuses a bank whose last sample in use ends where the data does.
pub fn bytes(mut bank: Sf2) -> Vec<u8> {
    bank.samples.push(Sample::new("Unused", vec![0; 46]));
    bank.bytes()
}

/// A second of noise for each channel, low-passed at 9500 cents with 4 dB of resonance, and with
/// 15 cents of vibrato.
pub fn dense_bank() -> Vec<u8> {
    let preset = |bank: Sf2, channel: u8| {
        let sample = guarded(&rig::noise_frames(channel.into(), 44_100));
        bank.preset(0, channel.into(), sample, |zone| zone.set(8, 9500).set(9, 40).set(6, 15))
    };
    bytes(melodic_channels().fold(Sf2::new(), preset))
}

/// The channel and key of each of the Dense notes, from ten semitones below the root to five above.
pub fn dense_notes() -> impl Iterator<Item = (u8, u8)> + Clone {
    (ROOT_KEY - 10..=ROOT_KEY + 5)
        .flat_map(|key| melodic_channels().map(move |channel| (channel, key)))
}

/// A song of format 1 with a track more, which puts every part through Guitar Multi 3. Of the
/// types that take more than one part, that runs the most instructions.
pub fn with_insertion(mut song: Vec<u8>) -> Vec<u8> {
    let set = |track: Track, body: &[u8]| {
        let sum = body.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)) & 0x7F;
        track.sysex(0.0, &[&[0xF0, 0x41, 0x10, 0x42, 0x12], body, &[sum, 0xF7]].concat())
    };
    let track = set(Track::new(), &[0x40, 0x03, 0x00, 0x04, 0x02]);
    let track = (0x40..0x50).fold(track, |track, part| set(track, &[0x40, part, 0x22, 0x01]));
    // The low byte of the number of tracks.
    song[11] += 1;
    [song, track.bytes()].concat()
}

/// The notes start ten frames apart, so that no synth gains from their sharing a grid.
pub fn dense_song() -> Vec<u8> {
    let mut track = melodic_channels()
        .fold(Track::new(), |track, channel| track.midi(0.0, &[0xC0 | channel, channel]));
    for (index, (channel, key)) in dense_notes().enumerate() {
        let start = index as f64 / 4800.0;
        track = track
            .midi(start, &[0x90 | channel, key, 50])
            .midi(start + DENSE_SECONDS, &[0x80 | channel, key, 0]);
    }
    Smf::new([track]).bytes()
}
