//! Samples as bytes.

/// How a WAV or FLAC file stores its samples. Integers are rounded and clip at full scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    #[default]
    I16,
    I24,
    F32,
}

impl SampleFormat {
    pub(super) fn frame_bytes(self) -> usize {
        match self {
            Self::I16 => 4,
            Self::I24 => 6,
            Self::F32 => 8,
        }
    }

    /// Appends the frames interleaved, each sample with its low byte first.
    pub(super) fn append(self, buffer: &mut Vec<u8>, [left, right]: [&[f32]; 2]) {
        let start = buffer.len();
        buffer.resize(start + left.len() * self.frame_bytes(), 0);
        let bytes = &mut buffer[start..];
        match self {
            Self::I16 => encode(bytes, left, right, |left, right| {
                (to_i16(left) | to_i16(right) << 16).to_le_bytes()
            }),
            Self::I24 => encode(bytes, left, right, |left, right| {
                let [a, b, c, d, e, f, ..] = (to_i24(left) | to_i24(right) << 24).to_le_bytes();
                [a, b, c, d, e, f]
            }),
            Self::F32 => encode(bytes, left, right, |left, right| {
                (u64::from(left.to_bits()) | u64::from(right.to_bits()) << 32).to_le_bytes()
            }),
        }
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
