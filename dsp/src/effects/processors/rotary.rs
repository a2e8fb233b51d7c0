//! A rotary speaker: a drum for the bass and a horn for the treble, heard by two microphones. A
//! rotor that faces a microphone is louder there, and nearer.

use super::lfo::{Phase, sine};
use super::line::Line;
use super::processor::{Frame, Glide, OnePole, Processor, mono};
use crate::effects::fade::Blend;

/// For the drum and the horn: the time that sound takes over the rotor's width, and the share of
/// the level that is lost when it faces away.
const ROTORS: [(f32, f32); 2] = [(0.0003, 0.5), (0.0009, 0.75)];

#[derive(Clone, Copy, PartialEq)]
pub struct Rotor {
    pub hz: f32,
    /// The time constant of a change of speed.
    pub inertia: f32,
    pub level: f32,
    /// 0 to 1.
    pub depth: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    /// The drum and the horn.
    pub rotors: [Rotor; 2],
    pub crossover: f32,
    /// The turns between the microphones, up to a half.
    pub spread: f32,
}

pub struct Rotary {
    rate: f32,
    crossover: OnePole,
    lines: [Line; 2],
    angles: [Phase; 2],
    speeds: [Glide; 2],
}

impl Rotary {
    pub fn new(rate: f32) -> Self {
        let (crossover, angles, speeds) = Default::default();
        Self { rate, crossover, lines: ROTORS.map(|it| Line::new(it.0, rate)), angles, speeds }
    }

    pub fn clear(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        (self.crossover, self.angles, self.speeds) = Default::default();
    }
}

impl Processor for Rotary {
    type Settings = Settings;

    #[inline(always)]
    fn tick(&mut self, settings: Blend<Settings>, input: Frame) -> Frame {
        let [crossover, spread] = settings.each(|s| [s.crossover, s.spread]);
        let bass = self.crossover.follow(mono(input), OnePole::corner(crossover, self.rate));
        let mut output = [0.0; 2];
        for (n, sound) in [bass, mono(input) - bass].into_iter().enumerate() {
            let (Rotor { hz, inertia, .. }, (width, shadow)) = (settings.to.rotors[n], ROTORS[n]);
            let speed = self.speeds[n].follow(hz, inertia, self.rate);
            let angle = self.angles[n].advance(speed, self.rate);
            let [level, depth] = settings.each(|s| [s.rotors[n].level, s.rotors[n].depth]);
            // The mean level is the same at any depth.
            let gain = level / (1.0 - 0.5 * shadow * depth);
            for (output, microphone) in output.iter_mut().zip([0.0, spread]) {
                let away = depth * (0.5 + 0.5 * sine(angle + microphone));
                let heard = self.lines[n].read(2.0 + away * width * self.rate);
                *output += heard * gain * (1.0 - shadow * away);
            }
            self.lines[n].write(sound);
        }
        output
    }
}
