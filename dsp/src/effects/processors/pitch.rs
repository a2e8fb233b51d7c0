//! A pitch shifter with two voices. Each has two taps that slide along a line, and take turns to
//! jump back while they are faded out.

use super::lfo::{Phase, fraction, sine};
use super::line::Line;
use super::processor::{Frame, Processor, add, mono};
use crate::effects::fade::Blend;

pub const MAX_SECONDS: f32 = 0.52;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Voice {
    pub cents: f32,
    pub delay: f32,
    pub gains: Frame,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub voices: [Voice; 2],
    /// How far a tap slides. A longer window is smoother and later.
    pub window: f32,
    /// From the first voice.
    pub feedback: f32,
}

pub struct PitchShifter {
    rate: f32,
    line: Line,
    phases: [Phase; 2],
}

impl PitchShifter {
    pub fn new(rate: f32) -> Self {
        Self { rate, line: Line::new(MAX_SECONDS, rate), phases: Default::default() }
    }

    pub fn clear(&mut self) {
        self.line.clear();
        self.phases = Default::default();
    }
}

impl Processor for PitchShifter {
    type Settings = Settings;

    #[inline(always)]
    fn tick(&mut self, settings: Blend<Settings>, input: Frame) -> Frame {
        let (mut output, mut written) = ([0.0; 2], mono(input));
        for n in 0..2 {
            let ratio = crate::units::exp2(settings.to.voices[n].cents / 1200.0);
            let turns = self.phases[n].advance((1.0 - ratio) / settings.to.window, self.rate);
            let share = 0.5 - 0.5 * sine(turns + 0.25);
            let sound = settings.get(|s| {
                let tap =
                    |turns| self.line.read((s.voices[n].delay + s.window * turns) * self.rate);
                tap(turns) * share + tap(fraction(turns + 0.5)) * (1.0 - share)
            });
            output = add(output, sound, settings.each(|s| s.voices[n].gains));
            if n == 0 {
                written += sound * settings.get(|s| s.feedback);
            }
        }
        self.line.write(written);
        output
    }
}
