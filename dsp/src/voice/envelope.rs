//! The six-stage envelope, for both volume and modulation.

use crate::units::{db_to_gain, gain_to_db};

/// The decibels between level 1 and level 0 of the volume envelope.
const SPAN_DB: f32 = 96.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    #[default]
    Delay,
    Attack,
    Hold,
    /// Includes the sustain.
    Decay,
    Release,
}

/// Durations are in frames, and slopes in levels per frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub delay: f32,
    pub attack: f32,
    pub hold: f32,
    pub decay_slope: f32,
    pub sustain: f32,
    pub release_slope: f32,
}

/// It takes its shape afresh at every step, so a change reaches a note that is sounding.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Envelope {
    pub stage: Stage,
    /// 0 to 1.
    pub level: f32,
    /// Frames spent in the delay or the hold.
    waited: f32,
}

impl Envelope {
    #[inline(always)]
    pub(super) fn advance(&mut self, shape: &Shape, mut frames: f32) {
        while self.stage < Stage::Decay {
            let left = self.frames_left(shape);
            if frames < left {
                match self.stage {
                    Stage::Attack => self.level += frames / shape.attack,
                    _ => self.waited += frames,
                }
                return;
            }
            frames -= left;
            self.waited = 0.0;
            (self.stage, self.level) = match self.stage {
                Stage::Delay => (Stage::Attack, 0.0),
                Stage::Attack => (Stage::Hold, 1.0),
                _ => (Stage::Decay, 1.0),
            };
        }
        let (slope, floor) = match self.stage {
            Stage::Decay => (shape.decay_slope, shape.sustain.min(self.level)),
            _ => (shape.release_slope, 0.0),
        };
        self.level = (self.level - slope * frames).max(floor);
    }

    /// The frames to the end of the delay, the attack or the hold.
    #[inline(always)]
    pub(super) fn frames_left(&self, shape: &Shape) -> f32 {
        match self.stage {
            Stage::Delay => shape.delay - self.waited,
            Stage::Attack => (1.0 - self.level) * shape.attack,
            _ => shape.hold - self.waited,
        }
        .max(0.0)
    }

    /// Falls from `level`.
    pub(super) fn release(&mut self, level: f32) {
        (self.stage, self.level) = (Stage::Release, level);
    }

    /// As a volume envelope: linear in the attack, and in decibels after it.
    #[inline(always)]
    pub(super) fn amplitude(&self) -> f32 {
        if self.stage <= Stage::Hold || self.level <= 0.0 {
            self.level
        } else {
            db_to_gain((self.level - 1.0) * SPAN_DB)
        }
    }

    /// As a volume envelope: the share of the span in decibels, in any stage.
    pub(super) fn share(&self) -> f32 {
        match self.stage {
            Stage::Attack => (1.0 + gain_to_db(self.level) / SPAN_DB).max(0.0),
            _ => self.level,
        }
    }
}
