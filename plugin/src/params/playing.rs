//! Which notes a part plays, and how.

use consort_dsp::bank::Span;
use consort_dsp::{PartControls, ReceiveChannel};
use nice_plug::prelude::*;

use super::units::{self, CENTS, MILLISECONDS};

const CHANNELS: usize = 16;

#[derive(Params)]
pub struct PlayingParams {
    /// "Song", 1 to 16, "All" and "Off".
    #[id = "channel"]
    pub channel: IntParam,
    #[id = "lowest_key"]
    pub lowest_key: IntParam,
    #[id = "highest_key"]
    pub highest_key: IntParam,
    #[id = "lowest_velocity"]
    pub lowest_velocity: IntParam,
    #[id = "highest_velocity"]
    pub highest_velocity: IntParam,
    #[id = "decay"]
    pub decay: FloatParam,
    #[id = "vibrato"]
    pub vibrato: FloatParam,
    #[id = "vibrato_rate"]
    pub vibrato_rate: FloatParam,
    #[id = "bend_range"]
    pub bend_range: IntParam,
    #[id = "mono"]
    pub mono: IntParam,
    #[id = "glide"]
    pub glide: FloatParam,
}

impl PlayingParams {
    pub(super) fn new(part: usize) -> Self {
        let name = |what: &str| format!("Part {} {what}", part + 1);
        let numbers = Vec::from_iter((1..=CHANNELS).map(|number| number.to_string()));
        let channels = Vec::from_iter(numbers.iter().map(String::as_str).chain(["All", "Off"]));
        Self {
            channel: units::choice_or_song(&name("Channel"), &channels),
            lowest_key: units::key(name("Lowest Key"), 0),
            highest_key: units::key(name("Highest Key"), 127),
            lowest_velocity: units::whole(name("Lowest Velocity"), 1, 1..=127),
            highest_velocity: units::whole(name("Highest Velocity"), 127, 1..=127),
            decay: units::time_scale(name("Decay")),
            vibrato: units::trim(name("Vibrato"), -100.0..=100.0, CENTS),
            vibrato_rate: units::scale(name("Vibrato Rate"), 2400.0),
            bend_range: units::semitones_or_song(name("Bend Range"), 48),
            mono: units::choice_or_song(&name("Mono"), &["Poly", "Mono"]),
            glide: units::setting_or_song(&name("Glide"), 0.0..=4000.0, 0.4, MILLISECONDS),
        }
    }

    pub(super) fn apply(&self, controls: &mut PartControls) {
        let span = |low: &IntParam, high: &IntParam| Span {
            low: low.value() as u8,
            high: high.value() as u8,
        };
        controls.channel = match units::chosen(&self.channel) {
            None => ReceiveChannel::Song,
            Some(number @ ..CHANNELS) => ReceiveChannel::Number(number as u8),
            Some(CHANNELS) => ReceiveChannel::All,
            Some(_) => ReceiveChannel::Off,
        };
        controls.keys = span(&self.lowest_key, &self.highest_key);
        controls.velocities = span(&self.lowest_velocity, &self.highest_velocity);
        controls.decay = self.decay.value();
        controls.vibrato = self.vibrato.value();
        controls.vibrato_rate = self.vibrato_rate.value();
        controls.bend_range = units::chosen(&self.bend_range).map(|semitones| semitones as u8);
        controls.mono = units::chosen(&self.mono).map(|index| index == 1);
        controls.glide = units::setting(&self.glide, MILLISECONDS).map(|time| time / 1000.0);
    }
}
