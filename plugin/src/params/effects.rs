//! The send effects' parameters. Each follows the song until it is moved.

use consort_dsp::effects::ReverbCharacter;
use consort_dsp::{ChorusControls, DelayControls, ReverbControls};
use nice_plug::prelude::*;

use super::units::{HERTZ, MILLISECONDS, PERCENT, SECONDS};
use super::units::{choice_or_song, chosen, setting, setting_or_song, trim};

const REVERB_TYPES: [&str; 8] =
    ["Room 1", "Room 2", "Room 3", "Hall 1", "Hall 2", "Plate", "Delay", "Panning Delay"];

const CHORUS_TYPES: [&str; 8] = [
    "Chorus 1",
    "Chorus 2",
    "Chorus 3",
    "Chorus 4",
    "Feedback Chorus",
    "Flanger",
    "Short Delay",
    "Short Delay FB",
];

const DELAY_TYPES: [&str; 10] = [
    "Delay 1",
    "Delay 2",
    "Delay 3",
    "Delay 4",
    "Pan Delay 1",
    "Pan Delay 2",
    "Pan Delay 3",
    "Pan Delay 4",
    "Delay to Reverb",
    "Pan Repeat",
];

fn fraction(param: &FloatParam) -> Option<f32> {
    setting(param, PERCENT).map(|percent| percent / 100.0)
}

fn seconds(param: &FloatParam) -> Option<f32> {
    setting(param, MILLISECONDS).map(|milliseconds| milliseconds / 1000.0)
}

#[derive(Params)]
pub struct ReverbParams {
    #[id = "reverb_type"]
    pub kind: IntParam,
    #[id = "reverb_level"]
    pub level: FloatParam,
    #[id = "reverb_time"]
    pub time: FloatParam,
    #[id = "reverb_pre_delay"]
    pub pre_delay: FloatParam,
}

impl ReverbParams {
    pub(super) fn new() -> Self {
        Self {
            kind: choice_or_song("Reverb Type", &REVERB_TYPES),
            level: setting_or_song("Reverb Level", 0.0..=200.0, 1.0, PERCENT),
            time: setting_or_song("Reverb Time", 0.1..=30.0, 0.3, SECONDS),
            pre_delay: setting_or_song("Reverb Pre-Delay", 0.0..=127.0, 1.0, MILLISECONDS),
        }
    }

    pub(super) fn controls(&self) -> ReverbControls {
        let mut controls = ReverbControls::default();
        controls.character =
            chosen(&self.kind).and_then(|index| ReverbCharacter::ALL.get(index).copied());
        controls.level = fraction(&self.level);
        controls.time = setting(&self.time, SECONDS);
        controls.pre_delay = seconds(&self.pre_delay);
        controls
    }
}

#[derive(Params)]
pub struct ChorusParams {
    #[id = "chorus_type"]
    pub kind: IntParam,
    #[id = "chorus_level"]
    pub level: FloatParam,
    #[id = "chorus_rate"]
    pub rate: FloatParam,
    #[id = "chorus_depth"]
    pub depth: FloatParam,
    #[id = "chorus_feedback"]
    pub feedback: FloatParam,
}

impl ChorusParams {
    pub(super) fn new() -> Self {
        Self {
            kind: choice_or_song("Chorus Type", &CHORUS_TYPES),
            level: setting_or_song("Chorus Level", 0.0..=200.0, 1.0, PERCENT),
            rate: setting_or_song("Chorus Rate", 0.0..=16.0, 0.4, HERTZ),
            depth: setting_or_song("Chorus Depth", 0.0..=40.0, 0.5, MILLISECONDS),
            feedback: setting_or_song("Chorus Feedback", 0.0..=97.0, 1.0, PERCENT),
        }
    }

    pub(super) fn controls(&self) -> ChorusControls {
        let mut controls = ChorusControls::default();
        controls.kind = chosen(&self.kind).map(|index| index as u8);
        controls.level = fraction(&self.level);
        controls.rate = setting(&self.rate, HERTZ);
        controls.depth = seconds(&self.depth);
        controls.feedback = fraction(&self.feedback);
        controls
    }
}

#[derive(Params)]
pub struct DelayParams {
    #[id = "delay_type"]
    pub kind: IntParam,
    #[id = "delay_level"]
    pub level: FloatParam,
    #[id = "delay_time"]
    pub time: FloatParam,
    #[id = "delay_feedback"]
    pub feedback: FloatParam,
    #[id = "delay_to_reverb"]
    pub to_reverb: FloatParam,
}

impl DelayParams {
    pub(super) fn new() -> Self {
        Self {
            kind: choice_or_song("Delay Type", &DELAY_TYPES),
            level: setting_or_song("Delay Level", 0.0..=200.0, 1.0, PERCENT),
            time: setting_or_song("Delay Time", 1.0..=1000.0, 0.7, MILLISECONDS),
            feedback: setting_or_song("Delay Feedback", -98.0..=98.0, 1.0, PERCENT),
            to_reverb: setting_or_song("Delay to Reverb", 0.0..=100.0, 1.0, PERCENT),
        }
    }

    pub(super) fn controls(&self) -> DelayControls {
        let mut controls = DelayControls::default();
        controls.kind = chosen(&self.kind).map(|index| index as u8);
        controls.level = fraction(&self.level);
        controls.time = seconds(&self.time);
        controls.feedback = fraction(&self.feedback);
        controls.to_reverb = fraction(&self.to_reverb);
        controls
    }
}

/// A part's trim of controller 94.
#[derive(Params)]
pub struct DelaySend {
    #[id = "delay_send"]
    pub trim: FloatParam,
}

impl DelaySend {
    pub(super) fn new(part: usize) -> Self {
        Self { trim: trim(format!("Part {} Delay Send", part + 1), -100.0..=100.0, PERCENT) }
    }
}
