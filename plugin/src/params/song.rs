use consort_dsp::song::Player;
use nice_plug::prelude::*;

use super::changes;
use super::units;

/// What the song follows while that runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SyncMode {
    #[default]
    HostTime,
    HostTempo,
    MidiClock,
    Mtc,
}

impl SyncMode {
    const ALL: [Self; 4] = [Self::HostTime, Self::HostTempo, Self::MidiClock, Self::Mtc];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::HostTime => "Host Time",
            Self::HostTempo => "Host Tempo",
            Self::MidiClock => "MIDI Clock",
            Self::Mtc => "MTC",
        }
    }

    /// Whether MIDI messages run the song, rather than the host.
    pub(crate) fn is_midi(self) -> bool {
        matches!(self, Self::MidiClock | Self::Mtc)
    }
}

/// The parameters of the song player.
#[derive(Params)]
pub struct SongParams {
    #[id = "sync"]
    pub sync: IntParam,
    #[id = "song_loop"]
    pub looping: BoolParam,
    #[id = "song_tempo"]
    pub tempo: FloatParam,
    #[id = "song_key"]
    pub key: IntParam,
}

impl SongParams {
    pub(super) fn new() -> Self {
        let (slowest, fastest) = Player::SPEEDS.into_inner();
        let (lowest, highest) = Player::TRANSPOSITIONS.into_inner();
        Self {
            sync: units::choice("Sync".into(), 0, &SyncMode::ALL.map(SyncMode::name)),
            looping: changes::switch("Song Loop", false),
            tempo: units::factor("Song Tempo", 100.0 * slowest as f32..=100.0 * fastest as f32),
            key: units::whole("Song Key".into(), 0, lowest.into()..=highest.into())
                .with_unit(" st"),
        }
    }

    pub(crate) fn sync_mode(&self) -> SyncMode {
        SyncMode::ALL.get(self.sync.value() as usize).copied().unwrap_or_default()
    }

    pub(crate) fn speed(&self) -> f64 {
        f64::from(self.tempo.value()) / 100.0
    }

    pub(crate) fn transposition(&self) -> i8 {
        self.key.value() as i8
    }
}
