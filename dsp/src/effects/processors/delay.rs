//! Two long lines, with four taps to the output and two that feed back.

use super::lfo::{Phase, sine};
use super::line::Line;
use super::processor::{Frame, Glide, OnePole, Processor, add};
use crate::effects::fade::Blend;

pub const MAX_SECONDS: f32 = 1.5;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tap {
    /// 0 for the left line and 1 for the right.
    pub line: usize,
    pub delay: f32,
    /// To each side of the output, or to each line.
    pub gains: Frame,
}

impl Tap {
    pub fn new(line: usize, delay: f32, gains: Frame) -> Self {
        Self { line, delay, gains }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub taps: [Tap; 4],
    pub feedback: [Tap; 2],
    /// The corner of a low-pass in the feedback.
    pub damping_hz: f32,
    /// The share of the feedback that goes through it.
    pub damping: f32,
    pub lfo_hz: f32,
    /// What the sweep adds to each delay at most.
    pub depth: f32,
    /// The turns by which the right line's sweep is ahead, from 0.
    pub spread: f32,
    /// Above 0, every tap glides to the first one's delay with this time constant, and bends the
    /// pitch on its way. A type always glides or never does.
    pub glide: f32,
}

pub struct Delay {
    rate: f32,
    lines: [Line; 2],
    low_passes: [OnePole; 2],
    phase: Phase,
    time: Glide,
}

impl Delay {
    pub fn new(rate: f32) -> Self {
        let (low_passes, phase, time) = Default::default();
        let lines = [(); 2].map(|()| Line::new(MAX_SECONDS, rate));
        Self { rate, lines, low_passes, phase, time }
    }

    pub fn clear(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        (self.low_passes, self.phase, self.time) = Default::default();
    }

    #[inline(always)]
    fn sum(&self, taps: &[Tap], settings: &Settings, turns: f32, time: Option<f32>) -> Frame {
        taps.iter().filter(|tap| tap.gains != [0.0; 2]).fold([0.0; 2], |sum, tap| {
            let line = &self.lines[tap.line % 2];
            let sound = if let Some(time) = time {
                line.read(time * self.rate)
            } else if settings.depth == 0.0 {
                line.tap(tap.delay * self.rate)
            } else {
                let wave = sine(turns + settings.spread * tap.line as f32);
                line.read((tap.delay + settings.depth * (0.5 + 0.5 * wave)) * self.rate)
            };
            add(sum, sound, tap.gains)
        })
    }
}

impl Processor for Delay {
    type Settings = Settings;

    #[inline(always)]
    fn tick(&mut self, settings: Blend<Settings>, input: Frame) -> Frame {
        let turns = self.phase.advance(settings.to.lfo_hz, self.rate);
        let Settings { taps: [Tap { delay, .. }, ..], glide, .. } = *settings.to;
        let time = (glide > 0.0).then(|| self.time.follow(delay, glide, self.rate));
        let output = settings.each(|s| self.sum(&s.taps, s, turns, time));
        let feedback = settings.each(|s| self.sum(&s.feedback, s, turns, time));
        let [hz, damping] = settings.each(|s| [s.damping_hz, s.damping]);
        let speed = OnePole::corner(hz.max(1.0), self.rate);
        for (side, line) in self.lines.iter_mut().enumerate() {
            let dull = self.low_passes[side].follow(feedback[side], speed);
            line.write(input[side] + feedback[side] + (dull - feedback[side]) * damping);
        }
        output
    }
}
