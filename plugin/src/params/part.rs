use consort_dsp::PartControls;
use consort_dsp::bank::PresetId;
use nice_plug::prelude::*;

use super::changes;
use super::units::{self, CENTS, DECIBELS, PERCENT, SEMITONES};
use crate::buses;
use crate::parts::DRUM_PART;

/// One part's choice of preset, and its trims on top of what MIDI has set.
#[derive(Params)]
pub struct PartParams {
    #[id = "bank"]
    pub bank: IntParam,
    #[id = "bank_lsb"]
    pub bank_lsb: IntParam,
    /// 1 to 128.
    #[id = "program"]
    pub program: IntParam,
    #[id = "drums"]
    pub drums: BoolParam,
    #[id = "lock"]
    pub lock: BoolParam,
    #[id = "level"]
    pub level: FloatParam,
    #[id = "pan"]
    pub pan: FloatParam,
    #[id = "mute"]
    pub mute: BoolParam,
    #[id = "solo"]
    pub solo: BoolParam,
    #[id = "reverb"]
    pub reverb: FloatParam,
    #[id = "chorus"]
    pub chorus: FloatParam,
    #[id = "transpose"]
    pub transpose: IntParam,
    #[id = "fine_tune"]
    pub fine_tune: FloatParam,
    #[id = "cutoff"]
    pub cutoff: FloatParam,
    #[id = "resonance"]
    pub resonance: FloatParam,
    #[id = "attack"]
    pub attack: FloatParam,
    #[id = "release"]
    pub release: FloatParam,
    /// "Auto", then the buses.
    #[id = "output"]
    pub output: IntParam,
}

impl PartParams {
    pub(super) fn new(part: usize) -> Self {
        let name = |what: &str| format!("Part {} {what}", part + 1);
        let outputs = [&["Auto"], &buses::NAMES[..buses::EFFECTS]].concat();
        Self {
            bank: units::whole(name("Bank"), 0, 0..=127),
            bank_lsb: units::whole(name("Bank LSB"), 0, 0..=127),
            program: units::whole(name("Program"), 1, 1..=128),
            drums: changes::switch(name("Drums"), part == DRUM_PART),
            lock: changes::switch(name("Lock"), false),
            level: units::trim(name("Level"), -60.0..=12.0, DECIBELS),
            pan: units::pan(name("Pan")),
            mute: changes::switch(name("Mute"), false),
            solo: changes::switch(name("Solo"), false),
            reverb: units::trim(name("Reverb Send"), -100.0..=100.0, PERCENT),
            chorus: units::trim(name("Chorus Send"), -100.0..=100.0, PERCENT),
            transpose: units::whole(name("Transpose"), 0, -48..=48).with_unit(" st"),
            fine_tune: units::trim(name("Fine Tune"), -100.0..=100.0, CENTS),
            cutoff: units::trim(name("Cutoff"), -96.0..=96.0, SEMITONES),
            resonance: units::trim(name("Resonance"), -24.0..=24.0, DECIBELS),
            attack: units::time_scale(name("Attack")),
            release: units::time_scale(name("Release")),
            output: units::choice(name("Output"), 0, &outputs),
        }
    }

    /// What the bank, program and drum parameters name. MIDI may have chosen another since.
    pub fn preset(&self) -> PresetId {
        let seven_bits = |value: i32| value.clamp(0, 127) as u8;
        PresetId {
            drum: self.drums.value(),
            bank: u16::from(seven_bits(self.bank.value())) << 7
                | u16::from(seven_bits(self.bank_lsb.value())),
            program: seven_bits(self.program.value() - 1),
        }
    }

    pub(super) fn controls(&self, auto_output: usize) -> PartControls {
        let mut controls = PartControls::default();
        controls.lock = self.lock.value();
        controls.level = self.level.value();
        controls.pan = self.pan.value() / 100.0;
        controls.mute = self.mute.value();
        controls.solo = self.solo.value();
        controls.reverb = self.reverb.value() / 100.0;
        controls.chorus = self.chorus.value() / 100.0;
        controls.transpose = self.transpose.value() as i8;
        controls.fine_tune = self.fine_tune.value();
        controls.cutoff = self.cutoff.value() * 100.0;
        controls.resonance = self.resonance.value();
        controls.attack = self.attack.value();
        controls.release = self.release.value();
        controls.output = units::chosen(&self.output).unwrap_or(auto_output);
        controls
    }
}
