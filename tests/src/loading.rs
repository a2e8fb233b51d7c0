//! File Reference and Sample Dump messages, written from their specifications. Each has its F0
//! and F7 and goes to every device.

/// The select data for all of a file, at its own addresses.
pub const WHOLE: &[u8] = &[0];

pub fn file_reference(command: u8, context: u16, data: &[u8]) -> Vec<u8> {
    let (context, length) = (low_first::<2>(context.into()), low_first::<2>(data.len() as u32));
    [&[0xF0, 0x7E, 0x7F, 0x0B, command][..], &context, &length, data, &[0xF7]].concat()
}

/// `file_type` is four letters, such as `"DLS "`.
pub fn open(context: u16, file_type: &str, url: &str) -> Vec<u8> {
    file_reference(1, context, &[file_type.as_bytes(), url.as_bytes(), &[0]].concat())
}

pub fn select(context: u16, data: &[u8]) -> Vec<u8> {
    file_reference(2, context, data)
}

pub fn open_and_select(context: u16, file_type: &str, url: &str, data: &[u8]) -> Vec<u8> {
    file_reference(3, context, &[file_type.as_bytes(), url.as_bytes(), &[0], data].concat())
}

pub fn close(context: u16) -> Vec<u8> {
    file_reference(4, context, &[])
}

/// The select data for all of a file with extension 00-01.
pub fn with_offset(cc0: u8, cc32: u8, flags: u8) -> Vec<u8> {
    vec![0, 0, 1, 3, 0, cc0, cc32, flags]
}

/// A sample to dump.
#[derive(Clone)]
pub struct Dump {
    pub number: u16,
    pub bits: u8,
    /// Nanoseconds.
    pub period: u32,
    /// Full scale is that of an `i32`.
    pub words: Vec<i32>,
    /// The type, the first word and the last.
    pub sustain: (u8, u32, u32),
}

impl Dump {
    /// Looped whole, in 16 bits at 50 kHz, where the period is exact.
    pub fn new(number: u16, words: Vec<i32>) -> Self {
        Self { number, bits: 16, period: 20_000, sustain: (0, 0, words.len() as u32 - 1), words }
    }

    /// One second of a sine at half of full scale.
    pub fn sine(number: u16, hz: u32) -> Self {
        let step = std::f64::consts::TAU * f64::from(hz) / 50_000.0;
        let word = |frame| ((f64::from(frame) * step).sin() * f64::from(1 << 30)) as i32;
        Self::new(number, (0..50_000).map(word).collect())
    }

    pub fn header(&self) -> Vec<u8> {
        let (kind, first, last) = self.sustain;
        let fields =
            [self.period, self.words.len() as u32, first, last].map(low_first::<3>).concat();
        let number = low_first::<2>(self.number.into());
        [&[0xF0, 0x7E, 0x7F, 1][..], &number, &[self.bits], &fields, &[kind, 0xF7]].concat()
    }

    pub fn packets(&self) -> Vec<Vec<u8>> {
        let word_bytes = |&word: &i32| {
            let unsigned = (word as u32 ^ 1 << 31) & u32::MAX << (32 - self.bits);
            (0..self.bits.div_ceil(7)).map(move |byte| (unsigned >> (25 - 7 * byte)) as u8 & 0x7F)
        };
        let data: Vec<u8> = self.words.iter().flat_map(word_bytes).collect();
        let packet = |(index, data): (usize, &[u8])| {
            let mut packet = [&[0xF0, 0x7E, 0x7F, 2, index as u8 & 0x7F], data].concat();
            packet.resize(125, 0);
            packet.extend([packet[1..].iter().fold(0, |sum, byte| sum ^ byte), 0xF7]);
            packet
        };
        data.chunks(120).enumerate().map(packet).collect()
    }

    pub fn messages(&self) -> Vec<Vec<u8>> {
        [vec![self.header()], self.packets()].concat()
    }
}

pub fn low_first<const N: usize>(value: u32) -> [u8; N] {
    std::array::from_fn(|byte| (value >> (7 * byte)) as u8 & 0x7F)
}
