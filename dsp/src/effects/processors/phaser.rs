//! A row of swept all-passes with feedback. Added to the sound, it makes a notch for every two.

use super::lfo::{Phase, triangle};
use super::processor::{Frame, Processor, flushed, tuning};
use crate::effects::fade::Blend;
use crate::units::exp2;

const MAX_STAGES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    /// Where each stage turns the phase by a quarter, in the middle of the sweep.
    pub hz: f32,
    pub stages: usize,
    pub lfo_hz: f32,
    /// Octaves either way.
    pub depth: f32,
    /// The turns by which the right's sweep is ahead, from 0.
    pub spread: f32,
    pub feedback: f32,
}

pub struct Phaser {
    rate: f32,
    phase: Phase,
    states: [Frame; MAX_STAGES],
    output: Frame,
}

impl Phaser {
    pub fn new(rate: f32) -> Self {
        Self { rate, phase: Phase::default(), states: Default::default(), output: [0.0; 2] }
    }
}

impl Processor for Phaser {
    type Settings = Settings;

    #[inline(always)]
    fn tick(&mut self, settings: Blend<Settings>, input: Frame) -> Frame {
        let [hz, depth, spread, feedback] =
            settings.each(|s| [s.hz, s.depth, s.spread, s.feedback]);
        let turns = self.phase.advance(settings.to.lfo_hz, self.rate);
        let tunings = [turns, turns + spread]
            .map(|turns| tuning(hz * exp2(depth * triangle(turns)), self.rate));
        // Each stage is a rotation, which adds no energy however fast it is swept.
        let sin = tunings.map(|tuning| (tuning - 1.0) / (tuning + 1.0));
        let cos = sin.map(|sin| (1.0 - sin * sin).sqrt());

        let mut sound = [0, 1].map(|side| input[side] + self.output[side] * feedback);
        let (mut old, mut new) = (sound, sound);
        let stages = settings.from.stages.max(settings.to.stages);
        for (stage, state) in (1..).zip(self.states.iter_mut().take(stages)) {
            for side in 0..2 {
                let (x, held) = (sound[side], state[side]);
                sound[side] = sin[side] * x + cos[side] * held;
                state[side] = flushed(cos[side] * x - sin[side] * held);
            }
            if stage == settings.from.stages {
                old = sound;
            }
            if stage == settings.to.stages {
                new = sound;
            }
        }
        self.output = Blend { from: &old, to: &new, share: settings.share }.each(|&it| it);
        self.output = self.output.map(flushed);
        // Takes back the power that feedback adds.
        self.output.map(|side| side * (1.0 - feedback * feedback).sqrt())
    }
}
