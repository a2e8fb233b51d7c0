//! What surrounds every effect: its pre-filter, its level and sends, and its sleep.

use std::f32::consts::TAU;

use super::block::{BIAS, Block, FRAMES, Stereo, any_loud, block};
use super::morph::Morph;

/// A pre-filter at this frequency or above is none.
const OPEN_HZ: f32 = 20_000.0;

/// Input past this (80 dB over full scale), or not a number, is dropped: a loop would keep it.
const WILD: f32 = 1e4;

pub trait Effect {
    /// The settings as coefficients for one sample rate.
    type Tuning: Copy + PartialEq;

    /// Takes the block of input that has just ended and gives the next block of output.
    fn tick(&mut self, tuning: &Morph<Self::Tuning>, input: &Stereo, output: &mut Stereo);

    /// The most frames for which the effect can hold sound while it puts none out.
    fn memory(tuning: &Self::Tuning) -> usize;

    fn clear(&mut self);
}

/// The gains from an effect's output to each place that it can go.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Sends {
    pub output: f32,
    pub reverb: f32,
    pub delay: f32,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Strip {
    pre_filter_pole: f32,
    sends: Sends,
}

impl Strip {
    pub fn new(pre_filter: f32, sends: Sends, rate: f32) -> Self {
        let filtered = pre_filter < OPEN_HZ.min(0.5 * rate);
        let pre_filter_pole = if filtered { pole(pre_filter.max(20.0), rate) } else { 0.0 };
        Self { pre_filter_pole, sends }
    }

    fn is_heard(&self) -> bool {
        self.sends != Sends::default()
    }
}

/// The pole of a first-order low-pass that is 3 dB down at `hz`.
pub fn pole(hz: f32, rate: f32) -> f32 {
    let versine = 2.0 * (0.5 * TAU * hz / rate).sin().powi(2);
    1.0 + versine - (versine * (versine + 2.0)).sqrt()
}

/// A first-order low-pass for both sides.
#[derive(Default)]
pub struct LowPass([f32; 2]);

impl LowPass {
    #[inline(always)]
    pub fn process(&mut self, pole: &Block, input: &Stereo) -> Stereo {
        let gain = Block::splat(1.0) - *pole;
        let mut output = [input[0] * gain, input[1] * gain];
        let [mut left, mut right] = self.0;
        for frame in 0..FRAMES {
            left = left * pole.0[frame] + output[0].0[frame];
            right = right * pole.0[frame] + output[1].0[frame];
            (output[0].0[frame], output[1].0[frame]) = (left, right);
        }
        self.0 = [left, right];
        output
    }
}

/// An effect that runs only while it has something to say.
pub struct Unit<E: Effect> {
    effect: E,
    tuning: Morph<E::Tuning>,
    strip: Morph<Strip>,
    pre_filter: LowPass,
    output: Stereo,
    awake: bool,
    /// Whether the last block of input had sound, which an unheard effect sleeps through.
    fed: bool,
    quiet_frames: usize,
}

impl<E: Effect> Unit<E> {
    pub fn new(effect: E, tuning: E::Tuning, rate: f32) -> Self {
        Self {
            effect,
            tuning: Morph::new(tuning, rate),
            strip: Morph::new(Strip::default(), rate),
            pre_filter: LowPass::default(),
            output: [Block::ZERO; 2],
            awake: false,
            fed: false,
            quiet_frames: 0,
        }
    }

    pub fn set(&mut self, tuning: E::Tuning, strip: Strip) {
        self.tuning.set(tuning);
        self.strip.set(strip);
        self.settle();
    }

    /// Fades the effect out as it is.
    pub fn mute(&mut self) {
        self.strip.set(Strip::default());
        self.settle();
    }

    pub fn clear(&mut self) {
        self.fed = false;
        self.sleep();
    }

    pub fn is_idle(&self) -> bool {
        !self.awake && !self.fed
    }

    /// Takes the block of input that has just ended and prepares the next block of output.
    #[inline(always)]
    pub fn tick(&mut self, input: &Stereo) {
        self.fed = any_loud(&input[0].0) | any_loud(&input[1].0);
        if self.is_idle() {
            return self.settle();
        }
        self.strip.advance();
        if !self.strip.any(Strip::is_heard) {
            return self.sleep();
        }
        self.awake = true;
        self.tuning.advance();

        // An effect that wakes in the middle of a sound must not hear it start with a step.
        let gate = self.strip.get(|strip| f32::from(strip.is_heard()));
        let mut input = [tame(&input[0]) * gate + BIAS, tame(&input[1]) * gate + BIAS];
        if self.strip.any(|strip| strip.pre_filter_pole > 0.0) {
            input = self.pre_filter.process(&self.strip.get(|s| s.pre_filter_pole), &input);
        }
        self.effect.tick(&self.tuning, &input, &mut self.output);

        let busy = self.fed || any_loud(&self.output[0].0) | any_loud(&self.output[1].0);
        self.quiet_frames = if busy { 0 } else { self.quiet_frames + FRAMES };
        if !self.tuning.any(|tuning| self.quiet_frames <= E::memory(tuning) + FRAMES) {
            self.sleep();
        }
    }

    /// Adds the prepared output to a bus.
    #[inline(always)]
    pub fn send(&self, gain: impl Fn(&Sends) -> f32, bus: &mut Stereo) {
        if self.awake && self.strip.any(|strip| gain(&strip.sends) > 0.0) {
            let gain = self.strip.get(|strip| gain(&strip.sends));
            *bus = [bus[0] + self.output[0] * gain, bus[1] + self.output[1] * gain];
        }
    }

    fn sleep(&mut self) {
        if self.awake {
            self.effect.clear();
            self.pre_filter = LowPass::default();
            (self.awake, self.quiet_frames) = (false, 0);
        }
        self.settle();
    }

    /// Skips the fades that nobody would hear.
    fn settle(&mut self) {
        if !self.awake {
            self.tuning.finish();
        }
        if self.is_idle() {
            self.strip.finish();
        }
    }
}

#[inline(always)]
fn tame(input: &Block) -> Block {
    block!(|frame| if input.0[frame].abs() < WILD { input.0[frame] } else { 0.0 })
}
