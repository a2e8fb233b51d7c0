//! The plugin's parameters under the editor's names.

use consort_ui::{Param as Name, Parameter, Parameters, PartParam};
use nice_plug::prelude::Param;

use crate::params::{ConsortParams, ParamEntry, ParamTable};

impl Parameter for &ParamEntry {
    fn label(&self) -> &str {
        self.name()
    }

    fn position(&self) -> f32 {
        ParamEntry::position(self)
    }

    fn default_position(&self) -> f32 {
        ParamEntry::default_position(self)
    }

    fn steps(&self) -> Option<usize> {
        ParamEntry::steps(self)
    }

    fn text(&self, position: f32) -> String {
        ParamEntry::text(self, position)
    }

    fn parse(&self, text: &str) -> Option<f32> {
        ParamEntry::parse(self, text)
    }
}

impl Parameters for ParamTable {
    fn get(&self, name: Name) -> Box<dyn Parameter + '_> {
        Box::new(self.named(name))
    }
}

impl ParamTable {
    pub(super) fn named(&self, name: Name) -> &ParamEntry {
        let ConsortParams { master, reverb, chorus, parts, .. } = &**self;
        self.entry(match name {
            Name::MasterLevel => master.level.as_ptr(),
            Name::MasterTuning => master.tuning.as_ptr(),
            Name::Limiter => master.limiter.as_ptr(),
            Name::Effects => master.effects.as_ptr(),
            Name::Quality => master.quality.as_ptr(),
            Name::BounceQuality => master.bounce_quality.as_ptr(),
            Name::VoiceLimit => master.voice_limit.as_ptr(),
            Name::Standard => master.standard.as_ptr(),
            Name::Routing => master.routing.as_ptr(),
            Name::DeviceId => master.device_id.as_ptr(),
            Name::ReceiveNrpn => master.receive_nrpn.as_ptr(),
            Name::ReverbType => reverb.kind.as_ptr(),
            Name::ReverbLevel => reverb.level.as_ptr(),
            Name::ReverbTime => reverb.time.as_ptr(),
            Name::ReverbPreDelay => reverb.pre_delay.as_ptr(),
            Name::ChorusType => chorus.kind.as_ptr(),
            Name::ChorusLevel => chorus.level.as_ptr(),
            Name::ChorusRate => chorus.rate.as_ptr(),
            Name::ChorusDepth => chorus.depth.as_ptr(),
            Name::ChorusFeedback => chorus.feedback.as_ptr(),
            Name::Part(index, name) => {
                let part = &parts[index];
                match name {
                    PartParam::Lock => part.lock.as_ptr(),
                    PartParam::Level => part.level.as_ptr(),
                    PartParam::Pan => part.pan.as_ptr(),
                    PartParam::Mute => part.mute.as_ptr(),
                    PartParam::Solo => part.solo.as_ptr(),
                    PartParam::Reverb => part.reverb.as_ptr(),
                    PartParam::Chorus => part.chorus.as_ptr(),
                    PartParam::Transpose => part.transpose.as_ptr(),
                    PartParam::FineTune => part.fine_tune.as_ptr(),
                    PartParam::Cutoff => part.cutoff.as_ptr(),
                    PartParam::Resonance => part.resonance.as_ptr(),
                    PartParam::Attack => part.attack.as_ptr(),
                    PartParam::Release => part.release.as_ptr(),
                    PartParam::Output => part.output.as_ptr(),
                }
            }
        })
    }
}
