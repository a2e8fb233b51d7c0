//! The delay effect: one line with a centre, a left and a right tap.

use super::DelaySettings;
use super::block::{Block, FRAMES, Stereo};
use super::line::{Line, frames};
use super::morph::{Morph, blend};
use super::unit::Effect;

#[derive(Clone, Copy, PartialEq)]
pub struct Tuning {
    delays: [usize; 3],
    levels: [f32; 3],
    feedback: f32,
}

impl Tuning {
    pub fn new(settings: &DelaySettings, rate: f32) -> Self {
        let delays = settings.times.map(|time| frames(time, rate).max(FRAMES));
        Self { delays, levels: settings.levels, feedback: settings.feedback }
    }
}

pub struct Delay {
    line: Line,
    feedback: Block,
}

impl Delay {
    pub fn new(rate: f32) -> Self {
        Self { line: Line::new(frames(DelaySettings::MAX_TIME, rate)), feedback: Block::ZERO }
    }
}

impl Effect for Delay {
    type Tuning = Tuning;

    #[inline(always)]
    fn tick(&mut self, tuning: &Morph<Tuning>, input: &Stereo, output: &mut Stereo) {
        self.line.write(&((input[0] + input[1]) * 0.5 + self.feedback));
        let mut taps = [Block::ZERO; 3];
        for (index, tap) in taps.iter_mut().enumerate() {
            *tap = blend!(tuning, |t| self.line.read(t.delays[index]) * t.levels[index]);
        }
        self.feedback = blend!(tuning, |t| self.line.read(t.delays[0]) * t.feedback);
        let [centre, left, right] = taps;
        *output = [centre + left, centre + right];
    }

    fn memory(tuning: &Tuning) -> usize {
        tuning.delays.into_iter().fold(0, usize::max)
    }

    fn clear(&mut self) {
        self.line.clear();
        self.feedback = Block::ZERO;
    }
}
