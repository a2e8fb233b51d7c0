//! A voice's values in the form that a control tick needs: frames, slopes and linear gains.
//! Every limit on a value is here.

use super::envelope::Shape;
use super::{Setup, Struck};
use crate::bank::Destination::*;
use crate::bank::{Curve, LfoShape, Region, Values};
use crate::midi::cc;
use crate::units::{NO_TIME, cents_to_hz, cents_to_ratio, db_to_gain, time_cents_to_seconds};

/// Left and right for the dry signal, the reverb, the chorus and the delay.
pub(super) type Gains = [f32; 8];

/// The cutoff at which the filter is wide open: 19.9 kHz.
pub(super) const OPEN: f32 = 13_500.0;

/// A quarter of a millisecond.
const SHORTEST_ATTACK: f32 = -14_400.0;
/// 16 ms for the whole span: anything faster clicks.
const SHORTEST_RELEASE: f32 = -7200.0;
/// 31 ms, for a voice that is stolen or cut off and whose bank names no time.
const SHUTDOWN: f32 = -6000.0;
/// 102 s.
const LONGEST_TIME: f32 = 8000.0;
/// A change of gain or cutoff takes this long.
const SMOOTHING_SECONDS: f32 = 0.005;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lfo {
    /// Frames.
    pub delay: f32,
    /// Cycles per frame.
    pub rate: f32,
    pub to_pitch: f32,
    pub to_cutoff: f32,
    pub to_gain: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Articulation {
    pub gains: Gains,
    /// The gain before the pan and the user's mixer, which can change at any time.
    pub level: f32,
    /// Cents from the sample's own pitch.
    pub pitch: f32,
    pub cutoff: f32,
    /// 1 / Q.
    pub damping: f32,
    pub resonant: bool,
    pub volume: Shape,
    pub modulation: Shape,
    pub mod_attack: Curve,
    pub envelope_to_pitch: f32,
    pub envelope_to_cutoff: f32,
    pub lfos: [Lfo; 2],
    pub lfo_shape: LfoShape,
    /// Cents per frame.
    pub slide_speed: f32,
    /// The share of a change that is made per frame.
    pub smoothing: f32,
}

/// As `clamp`, but what is not a number becomes `low`.
#[inline(always)]
pub(super) fn within(value: f32, low: f32, high: f32) -> f32 {
    let value = if value > low { value } else { low };
    if value < high { value } else { high }
}

impl Articulation {
    /// With `dying`, the shutdown time replaces the release.
    pub(super) fn new(
        values: &Values,
        region: &Region,
        note: &Struck,
        dying: bool,
        setup: &Setup,
    ) -> Self {
        let (part, state) = setup.part(note.part);
        let rate = setup.rate;
        let key = f32::from(region.fixed_key.unwrap_or(note.sound_key));
        let by_key = |time, per_key| values[time] + values[per_key] * (60.0 - key);
        let frames = |time: f32| rate * time_cents_to_seconds(within(time, NO_TIME, LONGEST_TIME));
        let slope =
            |time: f32, shortest| cents_to_ratio(-within(time, shortest, LONGEST_TIME)) / rate;
        let cents = |depth| within(values[depth], -24_000.0, 24_000.0);
        let lfo = |[delay, frequency, speed, to_pitch, to_cutoff, to_gain]: [_; 6]| Lfo {
            delay: frames(values[delay]),
            rate: within(cents_to_hz(values[frequency]) + values[speed], 0.0, 110.0) / rate,
            to_pitch: cents(to_pitch),
            to_cutoff: cents(to_cutoff),
            to_gain: within(values[to_gain], -96.0, 96.0),
        };
        let release = match values[VolShutdown] {
            _ if !dying => values[VolRelease],
            time if time > NO_TIME && !note.stolen => time,
            _ => SHUTDOWN,
        };

        let resonance = within(values[Resonance], 0.0, 96.0);
        let db = values[Gain] - within(values[Attenuation], 0.0, 200.0) - resonance / 2.0;
        let level = gain(db) * within(1.0 + values[Level], 0.0, 16.0);
        let fader = if setup.is_heard(part) { gain(part.controls.level) } else { 0.0 };
        let pan = within(values[Pan], -1.0, 1.0);
        let balance = balance(state.fine_controller(cc::BALANCE));
        let sides = [
            quarter_sine(0.5 - 0.5 * pan) * balance[0],
            quarter_sine(0.5 + 0.5 * pan) * balance[1],
        ];
        let send = |send| if setup.controls.effects { within(values[send], 0.0, 1.0) } else { 0.0 };
        let buses = [state.dry_share(), send(ReverbSend), send(ChorusSend), send(DelaySend)];

        let pitch = values[Pitch] + values[ScaleTuning] * (key - f32::from(region.root_key));
        Self {
            gains: std::array::from_fn(|i| level * fader * sides[i % 2] * buses[i / 2]),
            level,
            pitch: within(pitch, -24_000.0, 24_000.0),
            cutoff: cents(Cutoff),
            // No resonance is the flattest response, whose Q is 3.01 dB below 1.
            damping: db_to_gain(3.01 - resonance),
            resonant: resonance > 0.0,
            volume: Shape {
                delay: frames(values[VolDelay]).round(),
                attack: rate
                    * cents_to_ratio(within(values[VolAttack], SHORTEST_ATTACK, LONGEST_TIME)),
                hold: frames(by_key(VolHold, KeyToVolHold)),
                decay_slope: slope(by_key(VolDecay, KeyToVolDecay), NO_TIME),
                sustain: within(values[VolSustain], 0.0, 1.0),
                release_slope: slope(release, SHORTEST_RELEASE),
            },
            modulation: Shape {
                delay: frames(values[ModDelay]),
                attack: frames(values[ModAttack]),
                hold: frames(by_key(ModHold, KeyToModHold)),
                decay_slope: slope(by_key(ModDecay, KeyToModDecay), NO_TIME),
                sustain: within(values[ModSustain], 0.0, 1.0),
                release_slope: slope(values[ModRelease], NO_TIME),
            },
            mod_attack: region.mod_attack,
            envelope_to_pitch: cents(ModEnvToPitch),
            envelope_to_cutoff: cents(ModEnvToCutoff),
            lfos: [
                lfo([
                    ModLfoDelay,
                    ModLfoRate,
                    ModLfoSpeed,
                    ModLfoToPitch,
                    ModLfoToCutoff,
                    ModLfoToGain,
                ]),
                lfo([
                    VibLfoDelay,
                    VibLfoRate,
                    VibLfoSpeed,
                    VibLfoToPitch,
                    VibLfoToCutoff,
                    VibLfoToGain,
                ]),
            ],
            lfo_shape: region.lfo_shape,
            slide_speed: 1200.0 / (state.portamento_seconds_per_octave() * rate),
            smoothing: 1.0 / (SMOOTHING_SECONDS * rate),
        }
    }
}

/// Decibels as a factor: none at all from -140 down, and at most +48 dB.
fn gain(db: f32) -> f32 {
    if db > -140.0 { db_to_gain(db.min(48.0)) } else { 0.0 }
}

/// The left and right gains of a balance control from 0 to 127: the far side fades out.
pub(crate) fn balance(value: f32) -> [f32; 2] {
    [within((127.0 - value) / 63.0, 0.0, 1.0), within(value / 64.0, 0.0, 1.0)]
}

/// sin(πx / 2) for x from 0 to 1, to 2 parts in a million.
fn quarter_sine(x: f32) -> f32 {
    let square = x * x;
    x * (1.570_790_3 + square * (-0.645_886_1 + square * (0.079_418_4 - square * 0.004_322_6)))
}
