//! All of a voice that moves by itself: envelopes, LFOs, portamento and smoothing.

use super::articulation::{Articulation, Lfo};
use super::envelope::{Envelope, Stage};
use crate::bank::LfoShape;

/// The most that a straight line through one tick may take off a vibrato's peak.
const PEAK_LOSS_CENTS: f32 = 1.5;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Motion {
    pub volume: Envelope,
    modulation: Envelope,
    /// The modulation LFO's and the vibrato LFO's, in cycles.
    phases: [f32; 2],
    /// Frames since the note began.
    age: f32,
    /// The cents that portamento has yet to cover.
    pub slide: f32,
    /// The share of the last change of gain or cutoff that is yet to be made.
    pub lag: f32,
    /// 0 to 1.
    pub mod_envelope: f32,
    /// -1 to 1.
    pub lfos: [f32; 2],
}

impl Motion {
    #[inline(always)]
    pub(super) fn advance(&mut self, how: &Articulation, frames: f32) {
        self.volume.advance(&how.volume, frames);
        self.modulation.advance(&how.modulation, frames);
        self.mod_envelope = match self.modulation.stage {
            Stage::Attack => how.mod_attack.apply(self.modulation.level),
            _ => self.modulation.level,
        };
        self.age += frames;
        for (index, lfo) in how.lfos.iter().enumerate() {
            let phase = self.phases[index] + lfo.rate * frames.min(self.age - lfo.delay).max(0.0);
            self.phases[index] = phase - phase as i32 as f32;
            self.lfos[index] = wave(how.lfo_shape, self.phases[index]);
        }
        self.slide = (self.slide.abs() - how.slide_speed * frames).max(0.0).copysign(self.slide);
        self.lag = (self.lag - how.smoothing * frames).max(0.0);
    }

    #[inline(always)]
    pub(super) fn stages(&self) -> [Stage; 2] {
        [self.volume.stage, self.modulation.stage]
    }

    /// Shortens a tick that would cut the peak off a deep vibrato, so that it ends on the peak.
    #[inline(always)]
    pub(super) fn until_peak(&self, how: &Articulation, mut frames: u32) -> u32 {
        for (lfo, phase) in how.lfos.iter().zip(self.phases) {
            let cycles = lfo.rate * frames as f32;
            let left = if phase < 0.25 {
                0.25
            } else if phase < 0.75 {
                0.75
            } else {
                1.25
            } - phase;
            if left < cycles && 2.0 * cycles * lfo.to_pitch.abs() > PEAK_LOSS_CENTS {
                frames = frames.min((left / lfo.rate) as u32 + 1);
            }
        }
        frames
    }

    pub(super) fn has_begun(&self) -> bool {
        self.age > 0.0
    }

    pub(super) fn release(&mut self) {
        self.volume.release(self.volume.share());
        self.modulation.release(self.mod_envelope);
    }

    /// Cents.
    #[inline(always)]
    pub(super) fn pitch(&self, how: &Articulation) -> f32 {
        self.slide + self.mod_envelope * how.envelope_to_pitch + self.sum(how, |lfo| lfo.to_pitch)
    }

    /// Cents.
    #[inline(always)]
    pub(super) fn cutoff(&self, how: &Articulation) -> f32 {
        self.mod_envelope * how.envelope_to_cutoff + self.sum(how, |lfo| lfo.to_cutoff)
    }

    /// Decibels.
    #[inline(always)]
    pub(super) fn tremolo(&self, how: &Articulation) -> f32 {
        self.sum(how, |lfo| lfo.to_gain)
    }

    #[inline(always)]
    fn sum(&self, how: &Articulation, depth: impl Fn(&Lfo) -> f32) -> f32 {
        self.lfos[0] * depth(&how.lfos[0]) + self.lfos[1] * depth(&how.lfos[1])
    }
}

#[inline(always)]
fn wave(shape: LfoShape, phase: f32) -> f32 {
    let centred = if phase < 0.75 { phase - 0.25 } else { phase - 1.25 };
    let triangle = 1.0 - 4.0 * centred.abs();
    match shape {
        LfoShape::Triangle => triangle,
        LfoShape::Sine => {
            // sin(πx / 2) to 1 part in 10,000.
            let square = triangle * triangle;
            triangle * (1.570_302 + square * (-0.641_984 + square * 0.071_682))
        }
    }
}
