use consort_dsp::{Controls, Quality, Standard};
use nice_plug::prelude::*;

use super::changes;
use super::units::{self, CENTS, DECIBELS};

const QUALITIES: [Quality; 3] = [Quality::Eco, Quality::Standard, Quality::Best];
const QUALITY_NAMES: [&str; 3] = ["Eco", "Standard", "Best"];
const STANDARDS: [Standard; 4] = [Standard::Gm, Standard::Gm2, Standard::Gs, Standard::Xg];

/// The parameters of the whole synth.
#[derive(Params)]
pub struct MasterParams {
    #[id = "master_level"]
    pub level: FloatParam,
    #[id = "master_tuning"]
    pub tuning: FloatParam,
    #[id = "limiter"]
    pub limiter: BoolParam,
    #[id = "effects"]
    pub effects: BoolParam,
    #[id = "quality"]
    pub quality: IntParam,
    #[id = "bounce_quality"]
    pub bounce_quality: IntParam,
    #[id = "voice_limit"]
    pub voice_limit: IntParam,
    #[id = "standard"]
    pub standard: IntParam,
    #[id = "routing"]
    pub routing: IntParam,
    #[id = "device_id"]
    pub device_id: IntParam,
    #[id = "receive_nrpn"]
    pub receive_nrpn: BoolParam,
}

impl MasterParams {
    pub(super) fn new() -> Self {
        let default = Controls::default();
        let bounce_names = [&["Same"], &QUALITY_NAMES[..]].concat();
        Self {
            level: units::trim("Master Level".into(), -60.0..=12.0, DECIBELS),
            tuning: units::trim("Master Tuning".into(), -200.0..=200.0, CENTS),
            limiter: changes::switch("Limiter", default.limiter),
            effects: changes::switch("Effects", default.effects),
            quality: units::choice("Quality".into(), 1, &QUALITY_NAMES),
            bounce_quality: units::choice("Bounce Quality".into(), 0, &bounce_names),
            voice_limit: units::whole("Voice Limit".into(), default.voices as i32, 1..=8192),
            standard: units::choice_or_song("MIDI Standard", &["GM", "GM2", "GS", "XG"]),
            routing: units::choice("Routing".into(), 0, &["Auto", "Mixed", "Separate"]),
            device_id: units::whole("Device ID".into(), default.device_id.into(), 0..=127),
            receive_nrpn: changes::switch("Receive NRPN", default.receive_nrpn),
        }
    }

    /// Whether each part and the effects have their own output, unless the host decides.
    pub(crate) fn separate_outputs(&self) -> Option<bool> {
        units::chosen(&self.routing).map(|index| index == 1)
    }

    pub(super) fn controls(&self, offline: bool) -> Controls {
        let bounce = units::chosen(&self.bounce_quality).filter(|_| offline);
        let quality = bounce.unwrap_or(self.quality.value() as usize);
        let mut controls = Controls::default();
        controls.gain = self.level.value();
        controls.tuning = self.tuning.value();
        controls.limiter = self.limiter.value();
        controls.effects = self.effects.value();
        controls.quality = QUALITIES.get(quality).copied().unwrap_or_default();
        controls.voices = self.voice_limit.value() as usize;
        controls.standard =
            units::chosen(&self.standard).and_then(|index| STANDARDS.get(index).copied());
        controls.device_id = self.device_id.value() as u8;
        controls.receive_nrpn = self.receive_nrpn.value();
        controls
    }
}
