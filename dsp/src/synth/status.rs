//! A snapshot for a display.

use super::Synth;
use crate::bank::PresetId;
use crate::effects::Settings;
use crate::midi::{DisplayText, EffectSetting, Standard, cc};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Status {
    pub voices: usize,
    pub standard: Standard,
    /// Left and right, before the limiter, since the last snapshot.
    pub peak: [f32; 2],
    /// The song's settings under the user's.
    pub effects: Settings,
    /// The GS chorus macro: see [`ChorusControls::kind`](crate::ChorusControls::kind).
    pub chorus_kind: u8,
    pub display: DisplayText,
    /// Of the first port.
    pub parts: [PartStatus; 16],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PartStatus {
    pub asked: PresetId,
    /// The address in the sound set that plays for it.
    pub playing: Option<PresetId>,
    pub substituted: bool,
    /// Bit n: a note on key n is sounding and has not been released.
    pub keys: u128,
    pub voices: usize,
    /// Left and right, dry and before the master level, since the last snapshot.
    pub peak: [f32; 2],
    /// Controllers 7, 11, 10, 91 and 93.
    pub volume: u8,
    pub expression: u8,
    pub pan: u8,
    pub reverb: u8,
    pub chorus: u8,
}

impl Synth {
    /// Fills a snapshot and restarts the meters, which run from the first call on.
    pub fn status(&mut self, status: &mut Status) {
        let peaks = self.mixer.peaks.replace(Default::default()).unwrap_or_default();
        let setup = &self.setup;
        let part = |index: usize| {
            let (part, state) = setup.part(index as u8);
            PartStatus {
                asked: state.preset,
                playing: part.resolved.map(|resolved| resolved.id),
                substituted: part.resolved.is_some_and(|resolved| resolved.substituted),
                keys: 0,
                voices: 0,
                peak: peaks.parts[index],
                volume: state.controller(cc::VOLUME),
                expression: state.controller(cc::EXPRESSION),
                pan: state.controller(cc::PAN),
                reverb: state.controller(cc::REVERB_SEND),
                chorus: state.controller(cc::CHORUS_SEND),
            }
        };
        let chorus_kind =
            setup.controls.chorus.kind.unwrap_or(setup.midi.effects.get(EffectSetting::ChorusType));
        *status = Status {
            voices: self.voices(),
            standard: setup.standard(),
            peak: peaks.mix,
            effects: self.mixer.settings,
            chorus_kind: chorus_kind.min(7),
            display: setup.midi.master.display,
            parts: std::array::from_fn(part),
        };
        for voice in self.pool.all() {
            if let Some(part) = status.parts.get_mut(usize::from(voice.note.part)) {
                part.voices += 1;
                part.keys |= u128::from(!voice.is_released()) << (voice.note.key & 0x7F);
            }
        }
    }
}
