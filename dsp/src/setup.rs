//! Everything that a voice reads: the MIDI state, the user's controls and the sample rate.

use crate::controls::Controls;
use crate::kernel::{Interpolator, MAX_RUN, Quality};
use crate::midi::{CHANNELS, DRUM_MAPS, Standard};
use crate::part::Part;
use crate::state::{DrumKey, MidiState, PartState};
use crate::units::{Cents, Frames, Hertz};

pub(crate) struct Setup {
    pub midi: MidiState,
    pub parts: Vec<Part>,
    pub controls: Controls,
    /// Some part is soloed.
    pub soloing: bool,
    pub rate: f32,
    pub interpolator: Interpolator,
    /// The frames in the longest control tick, a multiple of 64.
    pub max_tick: u32,
    /// The frames over which a voice's movement is judged when the length of its tick is chosen.
    pub movement_window: Frames,
}

impl Setup {
    pub(crate) fn new(ports: usize, rate: f32) -> Self {
        let controls = Controls::default();
        let mut setup = Self {
            midi: MidiState::new(ports),
            parts: (0..ports * CHANNELS).map(|_| Part::default()).collect(),
            controls,
            soloing: false,
            rate,
            interpolator: Interpolator::new(controls.quality),
            max_tick: 0,
            movement_window: Frames(0.0),
        };
        setup.apply_quality();
        setup
    }

    /// Follows a change of the quality or the rate. A tick lasts up to about 5 ms; the better the
    /// quality, the less movement it takes to shorten it.
    pub(crate) fn apply_quality(&mut self) {
        let ticks = match self.controls.quality {
            Quality::Eco => 0.25,
            Quality::Standard => 1.0,
            Quality::Best => 2.0,
        };
        self.interpolator = Interpolator::new(self.controls.quality);
        self.max_tick = ((self.rate / 187.5) as u32).next_multiple_of(64).clamp(64, MAX_RUN as u32);
        self.movement_window = Frames(self.max_tick as f32 * ticks);
    }

    #[inline]
    pub(crate) fn part(&self, part: u8) -> (&Part, &PartState) {
        (&self.parts[usize::from(part)], &self.midi.parts[usize::from(part)])
    }

    #[inline(always)]
    pub(crate) fn dry_bus(&self, part: u8) -> usize {
        self.parts[usize::from(part)].bus
    }

    pub(crate) fn standard(&self) -> Standard {
        self.controls.standard.unwrap_or(self.midi.standard)
    }

    pub(crate) fn is_audible(&self, part: &Part) -> bool {
        !part.controls.mute && (part.controls.solo || !self.soloing)
    }

    /// The index in the MIDI state of a rhythm part's drum map.
    pub(crate) fn drum_map(&self, part: u8) -> Option<usize> {
        let map = self.part(part).1.rhythm.checked_sub(1)?;
        Some(usize::from(part) / CHANNELS * DRUM_MAPS + usize::from(map) % DRUM_MAPS)
    }

    pub(crate) fn drum(&self, part: u8, key: u8) -> Option<&DrumKey> {
        Some(&self.midi.drums[self.drum_map(part)?][usize::from(key & 0x7F)])
    }

    /// The key that sounds for one that is received. A song's key shifts leave drums alone.
    pub(crate) fn sound_key(&self, part: u8, key: u8) -> Option<u8> {
        let (part, state) = self.part(part);
        let shift = i32::from(state.key_shift) + i32::from(self.midi.master.key_shift) - 128;
        let key = i32::from(key)
            + i32::from(part.controls.transpose)
            + if state.preset.drum { 0 } else { shift };
        u8::try_from(key).ok().filter(|&key| key < 128)
    }

    /// The cents that the scale and the tuning program add to one key.
    pub(crate) fn key_tuning(&self, part: u8, key: u8) -> Cents {
        let state = self.part(part).1;
        if state.preset.drum {
            return Cents(0.0);
        }
        let scale = f32::from(state.scale[usize::from(key % 12)]) / 128.0;
        Cents(scale + self.midi.tunings.cents(state.tuning_program, key))
    }

    /// The cents that every other tuning of the part and the master adds.
    pub(crate) fn transposition(&self, part: u8, key: u8, drum: &DrumKey) -> Cents {
        let (part, state) = self.part(part);
        let master = &self.midi.master;
        let mut cents = self.controls.tuning
            + part.controls.fine_tune
            + master.cents()
            + state.fine_tuning.cents();
        if state.preset.drum {
            cents += drum.cents();
        } else {
            cents += master.melodic_cents() + 100.0 * (f32::from(state.coarse_tuning) - 64.0);
        }
        let mut cents = Cents(cents);
        if state.detune() != Hertz(0.0) {
            let ratio = 1.0 + state.detune() / Cents::of_keys(key.into()).to_hertz();
            cents += Cents::from_ratio(ratio.max(0.25));
        }
        cents
    }
}
