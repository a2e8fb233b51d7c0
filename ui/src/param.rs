//! The parameters, as far as a control needs to know them.

use consort_dsp::effects::EffectType;

/// The parts that the editor shows, one for each MIDI channel.
pub(crate) const PARTS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Param {
    MasterLevel,
    MasterTuning,
    Limiter,
    Effects,
    Quality,
    BounceQuality,
    VoiceLimit,
    Standard,
    Routing,
    DeviceId,
    ReceiveNrpn,
    Sync,
    SongLoop,
    SongTempo,
    SongKey,
    ReverbType,
    ReverbLevel,
    ReverbTime,
    ReverbPreDelay,
    ChorusType,
    ChorusLevel,
    ChorusRate,
    ChorusDepth,
    ChorusFeedback,
    DelayType,
    DelayLevel,
    DelayTime,
    DelayFeedback,
    DelayToReverb,
    /// Of GS's two shelves and then XG's five bands, 0 to 6.
    BandGain(usize),
    BandFrequency(usize),
    /// Of the effect block with this index, 0 to 5.
    Insertion(usize, InsertionParam),
    /// Of the part with this index, 0 to 15.
    Part(usize, PartParam),
    /// Of one key of a part's kit.
    Drum(usize, u8, DrumParam),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DrumParam {
    Level,
    Pan,
    Tuning,
    Reverb,
    Chorus,
    Mute,
}

impl DrumParam {
    pub const ALL: [Self; 6] =
        [Self::Level, Self::Pan, Self::Tuning, Self::Reverb, Self::Chorus, Self::Mute];

    fn help(self) -> &'static str {
        match self {
            Self::Level => "Added to this drum's level.",
            Self::Pan => "Added to this drum's pan.",
            Self::Tuning => "Tunes this drum.",
            Self::Reverb | Self::Chorus => "Added to this drum's send.",
            Self::Mute => "Silences this drum.",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InsertionParam {
    /// "Song", then [`EffectType::all`].
    Type,
    /// "Song", "Off" or "On".
    Part(usize),
    /// The parameter with this index, with the steps and the texts that it has in this type.
    Value(EffectType, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PartParam {
    Lock,
    Level,
    Pan,
    Mute,
    Solo,
    Reverb,
    Chorus,
    Delay,
    Transpose,
    FineTune,
    Cutoff,
    Resonance,
    Attack,
    Release,
    Output,
    /// "Song", 1 to 16, "All" and "Off".
    Channel,
    LowestKey,
    HighestKey,
    LowestVelocity,
    HighestVelocity,
    Decay,
    Vibrato,
    VibratoRate,
    BendRange,
    Mono,
    Glide,
}

/// One parameter. All values are normalised to 0..=1.
pub trait Parameter {
    /// Such as "Part 3 Level".
    fn label(&self) -> &str;
    fn position(&self) -> f32;
    fn default_position(&self) -> f32;
    /// One less than the number of values, unless it is continuous.
    fn steps(&self) -> Option<usize>;
    /// With its unit.
    fn text(&self, position: f32) -> String;
    fn parse(&self, text: &str) -> Option<f32>;
}

pub trait Parameters {
    fn get(&self, param: Param) -> Box<dyn Parameter + '_>;
    /// The channel, from 0, and the MIDI controller that it has learned.
    fn controller(&self, param: Param) -> Option<(u8, u8)>;
}

impl Param {
    /// What it does, for a tooltip.
    pub(crate) fn help(self) -> &'static str {
        match self {
            Self::MasterLevel => "The level of all outputs.",
            Self::MasterTuning => "Tunes every part.",
            Self::Limiter => "Keeps the main output from clipping.",
            Self::Effects => "Switches every effect and equaliser on or off.",
            Self::Quality => "How samples are interpolated. Eco uses the least CPU.",
            Self::BounceQuality => "The quality of a bounce and of an export.",
            Self::VoiceLimit => "The most voices that sound at once.",
            Self::Standard => "What bank numbers mean. \"Song\" follows the song's reset.",
            Self::Routing => "Whether parts on \"Auto\" share the main output or have their own.",
            Self::DeviceId => "The SysEx device id. 127 receives every id.",
            Self::ReceiveNrpn => "Whether NRPN messages may change the sound.",
            Self::Sync => {
                "What runs the song: a transport's time or beats, MIDI Clock or time code."
            }
            Self::SongLoop => "Repeats between your points, else the song's marks, else its ends.",
            Self::SongTempo => "Scales the song's tempo, unless it follows beats or time code.",
            Self::SongKey => "Shifts the song's notes by semitones, except the drums.",
            Self::ReverbType
            | Self::ChorusType
            | Self::DelayType
            | Self::Insertion(_, InsertionParam::Type) => "\"Song\" follows the song's choice.",
            Self::ReverbLevel
            | Self::ReverbTime
            | Self::ReverbPreDelay
            | Self::ChorusLevel
            | Self::ChorusRate
            | Self::ChorusDepth
            | Self::ChorusFeedback
            | Self::DelayLevel
            | Self::DelayTime
            | Self::DelayFeedback
            | Self::DelayToReverb
            | Self::BandGain(_)
            | Self::BandFrequency(_)
            | Self::Insertion(_, InsertionParam::Value(..)) => {
                "Follows the song until you move it, and again once reset."
            }
            Self::Insertion(_, InsertionParam::Part(_)) => {
                "Click to put the part in or take it out, and again to follow the song."
            }
            Self::Part(_, param) => param.help(),
            Self::Drum(_, _, param) => param.help(),
        }
    }

    /// The travel of one notch of the wheel on a continuous parameter.
    pub(crate) fn notch(self) -> f32 {
        match self {
            // One decibel, and one semitone.
            Self::MasterLevel | Self::Part(_, PartParam::Level) => 1.0 / 72.0,
            Self::Drum(_, _, DrumParam::Level) => 1.0 / 72.0,
            Self::Drum(_, _, DrumParam::Tuning) => 1.0 / 48.0,
            Self::Part(_, PartParam::Resonance) => 1.0 / 48.0,
            Self::Part(_, PartParam::Cutoff) => 1.0 / 192.0,
            Self::BandGain(_) => 1.0 / 24.0,
            Self::SongTempo => 1.0 / 375.0,
            _ => 0.01,
        }
    }
}

impl PartParam {
    /// Those that make up the mix.
    pub const MIX: [Self; 7] =
        [Self::Level, Self::Pan, Self::Reverb, Self::Chorus, Self::Delay, Self::Mute, Self::Solo];

    fn help(self) -> &'static str {
        match self {
            Self::Lock => {
                "Keeps this preset through program changes, seeks and resets. Choosing a preset \
                 switches it on. Switch it off to hand the part back to the song."
            }
            Self::Level => "Added to the song's volume, which is shown in blue.",
            Self::Pan => "Added to the song's pan, which is shown in blue.",
            Self::Mute => "Silences this part.",
            Self::Solo => "Silences every part that is not soloed.",
            Self::Reverb | Self::Chorus | Self::Delay => {
                "Added to the song's send, which is shown in blue."
            }
            Self::Transpose => "Shifts new notes by semitones.",
            Self::FineTune => "Tunes this part.",
            Self::Cutoff => "Shifts the filter. Lower is darker.",
            Self::Resonance => "Adds to the filter's peak.",
            Self::Attack => "Scales the time in which a note rises.",
            Self::Release => "Scales the time in which a released note fades.",
            Self::Output => "The output that this part plays on.",
            Self::Channel => "The MIDI channel that it plays. \"Song\" is its own number at first.",
            Self::LowestKey | Self::HighestKey => "It plays only the keys in this range.",
            Self::LowestVelocity | Self::HighestVelocity => "It plays only these velocities.",
            Self::Decay => "Scales the time in which a held note falls.",
            Self::Vibrato => "Added to the depth of the preset's vibrato.",
            Self::VibratoRate => "Scales the speed of the preset's vibrato.",
            Self::BendRange => "How far the bend wheel reaches. \"Song\" follows MIDI.",
            Self::Mono => "Whether it plays one note at a time. \"Song\" follows MIDI.",
            Self::Glide => "The time in which a note slides an octave. \"Song\" follows MIDI.",
        }
    }
}
