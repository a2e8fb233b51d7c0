//! The plugin's parameters under the editor's names.

use consort_dsp::effects;
use consort_ui::{InsertionParam, Param as Name, Parameter, Parameters, PartParam};
use nice_plug::prelude::Param;

use crate::params::{ConsortParams, Control, ControlId, ParamTable, SONG};

struct Plain<'a> {
    control: Control<'a>,
    name: String,
}

impl Parameter for Plain<'_> {
    fn label(&self) -> &str {
        &self.name
    }

    fn position(&self) -> f32 {
        self.control.position()
    }

    fn default_position(&self) -> f32 {
        self.control.default_position()
    }

    fn steps(&self) -> Option<usize> {
        self.control.steps()
    }

    fn text(&self, position: f32) -> String {
        self.control.text(position)
    }

    fn parse(&self, text: &str) -> Option<f32> {
        self.control.parse(text)
    }
}

/// A numbered parameter of an effect block, with the name, the values and the unit that it has in
/// one type. Its position is the share of the range that the synth is given.
struct OfType<'a> {
    entry: Plain<'a>,
    parameter: effects::Parameter,
}

impl Parameter for OfType<'_> {
    fn label(&self) -> &str {
        self.entry.label()
    }

    fn position(&self) -> f32 {
        self.entry.position()
    }

    fn default_position(&self) -> f32 {
        self.entry.default_position()
    }

    fn steps(&self) -> Option<usize> {
        Some(self.parameter.choices().unwrap_or(self.parameter.range().len()))
    }

    fn text(&self, position: f32) -> String {
        if position > 0.0 {
            self.parameter.text(self.parameter.value_at(position))
        } else {
            SONG.to_owned()
        }
    }

    fn parse(&self, text: &str) -> Option<f32> {
        let share = self.parameter.parse(text).map(|value| self.parameter.share_of(value));
        share.or(text.eq_ignore_ascii_case(SONG).then_some(0.0))
    }
}

impl Parameters for ParamTable {
    fn get(&self, name: Name) -> Box<dyn Parameter + '_> {
        let control = self.control(self.named(name));
        let entry = Plain { control, name: control.name() };
        if let Name::Insertion(_, InsertionParam::Value(kind, index)) = name
            && let Some(parameter) = kind.parameters().find(|it| it.index() == index)
        {
            return Box::new(OfType { entry, parameter });
        }
        Box::new(entry)
    }

    fn controller(&self, name: Name) -> Option<(u8, u8)> {
        let id = self.named(name);
        let assignment = self.learn.assignments().into_iter().find(|it| it.control == id)?;
        Some((assignment.channel, assignment.controller))
    }
}

impl ParamTable {
    pub(super) fn named(&self, name: Name) -> ControlId {
        let ConsortParams { master, reverb, chorus, delay, parts, .. } = &**self;
        self.id_of(match name {
            Name::Drum(part, key, kind) => return self.id_of_drum(part, key, kind),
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
            Name::Sync => self.song.sync.as_ptr(),
            Name::SongLoop => self.song.looping.as_ptr(),
            Name::SongTempo => self.song.tempo.as_ptr(),
            Name::SongKey => self.song.key.as_ptr(),
            Name::ReverbType => reverb.kind.as_ptr(),
            Name::ReverbLevel => reverb.level.as_ptr(),
            Name::ReverbTime => reverb.time.as_ptr(),
            Name::ReverbPreDelay => reverb.pre_delay.as_ptr(),
            Name::ChorusType => chorus.kind.as_ptr(),
            Name::ChorusLevel => chorus.level.as_ptr(),
            Name::ChorusRate => chorus.rate.as_ptr(),
            Name::ChorusDepth => chorus.depth.as_ptr(),
            Name::ChorusFeedback => chorus.feedback.as_ptr(),
            Name::DelayType => delay.kind.as_ptr(),
            Name::DelayLevel => delay.level.as_ptr(),
            Name::DelayTime => delay.time.as_ptr(),
            Name::DelayFeedback => delay.feedback.as_ptr(),
            Name::DelayToReverb => delay.to_reverb.as_ptr(),
            Name::BandGain(band) => self.equalisers.bands[band].gain.as_ptr(),
            Name::BandFrequency(band) => self.equalisers.bands[band].frequency.as_ptr(),
            Name::Insertion(block, name) => {
                let block = &self.insertions[block];
                match name {
                    InsertionParam::Type => block.kind.as_ptr(),
                    InsertionParam::Part(part) => block.parts[part].switch.as_ptr(),
                    InsertionParam::Value(_, index) => block.values[index].share.as_ptr(),
                }
            }
            Name::Part(index, name) => {
                let (part, playing) = (&parts[index], &self.playing[index]);
                match name {
                    PartParam::Lock => part.lock.as_ptr(),
                    PartParam::Level => part.level.as_ptr(),
                    PartParam::Pan => part.pan.as_ptr(),
                    PartParam::Mute => part.mute.as_ptr(),
                    PartParam::Solo => part.solo.as_ptr(),
                    PartParam::Reverb => part.reverb.as_ptr(),
                    PartParam::Chorus => part.chorus.as_ptr(),
                    PartParam::Delay => self.delay_sends[index].trim.as_ptr(),
                    PartParam::Transpose => part.transpose.as_ptr(),
                    PartParam::FineTune => part.fine_tune.as_ptr(),
                    PartParam::Cutoff => part.cutoff.as_ptr(),
                    PartParam::Resonance => part.resonance.as_ptr(),
                    PartParam::Attack => part.attack.as_ptr(),
                    PartParam::Release => part.release.as_ptr(),
                    PartParam::Output => part.output.as_ptr(),
                    PartParam::Channel => playing.channel.as_ptr(),
                    PartParam::LowestKey => playing.lowest_key.as_ptr(),
                    PartParam::HighestKey => playing.highest_key.as_ptr(),
                    PartParam::LowestVelocity => playing.lowest_velocity.as_ptr(),
                    PartParam::HighestVelocity => playing.highest_velocity.as_ptr(),
                    PartParam::Decay => playing.decay.as_ptr(),
                    PartParam::Vibrato => playing.vibrato.as_ptr(),
                    PartParam::VibratoRate => playing.vibrato_rate.as_ptr(),
                    PartParam::BendRange => playing.bend_range.as_ptr(),
                    PartParam::Mono => playing.mono.as_ptr(),
                    PartParam::Glide => playing.glide.as_ptr(),
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use consort_dsp::effects::EffectType;

    use super::*;

    #[test]
    fn every_value_that_the_editor_shows_for_a_type_is_the_one_that_the_synth_gets() {
        let table = ParamTable::new();
        for (place, kind) in (1..).zip(EffectType::all()) {
            let menu = table.control(table.named(Name::Insertion(2, InsertionParam::Type)));
            menu.set_position(place as f32 / menu.steps().unwrap() as f32);
            assert_eq!(menu.parse(&kind.to_string()), Some(menu.position()), "{kind}");
            assert_eq!(table.controls(false).insertions[2].kind, Some(kind));

            for parameter in kind.parameters() {
                let name = Name::Insertion(2, InsertionParam::Value(kind, parameter.index()));
                let shown = table.get(name);
                let (lowest, highest) = parameter.range().into_inner();
                for text in
                    [lowest, parameter.default_value(), highest].map(|it| parameter.text(it))
                {
                    table.control(table.named(name)).set_position(shown.parse(&text).unwrap());
                    let share = table.controls(false).insertions[2].parameters[parameter.index()];
                    assert_eq!(parameter.text(parameter.value_at(share.unwrap())), text, "{kind}");
                    assert_eq!(shown.text(shown.position()), text, "{kind}");
                }
            }
        }
    }
}
