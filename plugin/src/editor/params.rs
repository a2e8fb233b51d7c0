//! The plugin's parameters under the editor's names.

use consort_ui::{Action, Param as Name, Parameter, Parameters, PartParam};
use nice_plug::prelude::*;

use crate::params::ConsortParams;

/// A parameter of any type.
#[derive(Clone, Copy)]
enum Typed<'a> {
    Float(&'a FloatParam),
    Int(&'a IntParam),
    Bool(&'a BoolParam),
}

/// Evaluates an expression with a [`Typed`] parameter as its own type.
macro_rules! with {
    ($typed:expr, |$param:ident| $body:expr) => {
        match $typed {
            Typed::Float($param) => $body,
            Typed::Int($param) => $body,
            Typed::Bool($param) => $body,
        }
    };
}

impl Parameter for Typed<'_> {
    fn label(&self) -> &str {
        with!(self, |param| param.name())
    }

    fn position(&self) -> f32 {
        with!(self, |param| param.unmodulated_normalized_value())
    }

    fn default_position(&self) -> f32 {
        with!(self, |param| param.default_normalized_value())
    }

    fn steps(&self) -> Option<usize> {
        with!(self, |param| param.step_count())
    }

    fn text(&self, position: f32) -> String {
        with!(self, |param| param.normalized_value_to_string(position, true))
    }

    fn parse(&self, text: &str) -> Option<f32> {
        with!(self, |param| param.string_to_normalized_value(text))
    }
}

impl Parameters for ConsortParams {
    fn get(&self, name: Name) -> Box<dyn Parameter + '_> {
        Box::new(self.typed(name))
    }
}

impl ConsortParams {
    /// Passes a step of a gesture to the host.
    pub(super) fn gesture(&self, setter: &ParamSetter, step: &Action) {
        match *step {
            Action::Begin(name) => with!(self.typed(name), |p| setter.begin_set_parameter(p)),
            Action::Set(name, to) => {
                with!(self.typed(name), |p| setter.set_parameter_normalized(p, to))
            }
            Action::End(name) => with!(self.typed(name), |p| setter.end_set_parameter(p)),
            _ => {}
        }
    }

    fn typed(&self, name: Name) -> Typed<'_> {
        use Typed::{Bool, Float, Int};
        let Self { master, reverb, chorus, parts, .. } = self;
        match name {
            Name::MasterLevel => Float(&master.level),
            Name::MasterTuning => Float(&master.tuning),
            Name::Limiter => Bool(&master.limiter),
            Name::Effects => Bool(&master.effects),
            Name::Quality => Int(&master.quality),
            Name::BounceQuality => Int(&master.bounce_quality),
            Name::VoiceLimit => Int(&master.voice_limit),
            Name::Standard => Int(&master.standard),
            Name::Routing => Int(&master.routing),
            Name::DeviceId => Int(&master.device_id),
            Name::ReceiveNrpn => Bool(&master.receive_nrpn),
            Name::ReverbType => Int(&reverb.kind),
            Name::ReverbLevel => Float(&reverb.level),
            Name::ReverbTime => Float(&reverb.time),
            Name::ReverbPreDelay => Float(&reverb.pre_delay),
            Name::ChorusType => Int(&chorus.kind),
            Name::ChorusLevel => Float(&chorus.level),
            Name::ChorusRate => Float(&chorus.rate),
            Name::ChorusDepth => Float(&chorus.depth),
            Name::ChorusFeedback => Float(&chorus.feedback),
            Name::Part(index, name) => {
                let part = &parts[index];
                match name {
                    PartParam::Lock => Bool(&part.lock),
                    PartParam::Level => Float(&part.level),
                    PartParam::Pan => Float(&part.pan),
                    PartParam::Mute => Bool(&part.mute),
                    PartParam::Solo => Bool(&part.solo),
                    PartParam::Reverb => Float(&part.reverb),
                    PartParam::Chorus => Float(&part.chorus),
                    PartParam::Transpose => Int(&part.transpose),
                    PartParam::FineTune => Float(&part.fine_tune),
                    PartParam::Cutoff => Float(&part.cutoff),
                    PartParam::Resonance => Float(&part.resonance),
                    PartParam::Attack => Float(&part.attack),
                    PartParam::Release => Float(&part.release),
                    PartParam::Output => Int(&part.output),
                }
            }
        }
    }
}
