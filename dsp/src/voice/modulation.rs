//! Sums a region's base values, its routes and what the part adds.

use super::control_signals::ControlSignals;
use super::note_info::NoteInfo;
use crate::bank::Destination::*;
use crate::bank::{Destination, Input, Region, Route, Source, Values};
use crate::midi::{Standard, cc};
use crate::setup::Setup;
use crate::state::{DrumKey, PartState};
use crate::units::{cents_to_ratio, seconds_to_time_cents};

/// The position of the highest 7-bit value.
const TOP: f32 = 127.0 / 128.0;

// What one step of a sound controller or a drum's tone parameter does, away from 64.
const CUTOFF_STEP_CENTS: f32 = 60.0;
const RESONANCE_STEP_DB: f32 = 0.25;
const TIME_STEP_CENTS: f32 = 75.0;
const VIBRATO_RATE_STEP_CENTS: f32 = 25.0;
const VIBRATO_DEPTH_STEP_CENTS: f32 = 1.5;

const SOFT_PEDAL_DB: f32 = -4.0;
const SOFT_PEDAL_CENTS: f32 = -600.0;
/// The shortest release while Hold 2 is down: four seconds.
const HOLD_2_RELEASE: f32 = 2400.0;

/// Whether a route reads something that moves by itself.
pub(super) fn moves(route: &Route) -> bool {
    let moves = |input: Input| {
        matches!(input.source, Source::ModLfo | Source::VibLfo | Source::ModEnv | Source::VolEnv)
    };
    moves(route.source) || moves(route.control)
}

/// Where every destination stands now.
pub(super) fn values(
    region: &Region,
    note: &NoteInfo,
    signals: &ControlSignals,
    setup: &Setup,
) -> Values {
    let (part, state) = setup.part(note.part);
    let mut values = region.values;
    part.generators.apply(&mut values);
    let sources = Sources { region, note, signals, state };
    // Bit n: the region has its own use for controller n.
    let mut routed = 0u128;
    for route in region.routes.iter() {
        let mut output = sources.output(route, &values);
        if let Source::Controller(number) = route.source.source {
            routed |= 1 << (number & 0x7F);
        }
        if matches!(route.destination, ModLfoToPitch | VibLfoToPitch)
            && [route.source.source, route.control.source].contains(&Source::Controller(cc::WHEEL))
        {
            output *= state.wheel_scale();
        }
        values[route.destination] += output;
    }
    for route in &part.routes {
        values[route.destination] += sources.output(route, &values);
    }

    let free = |number: u8| routed >> number & 1 == 0;
    let steps = |number| if free(number) { centred(state.controller(number)) } else { 0.0 };
    let trim = &part.controls;
    let drum = setup.drum(note.part, note.drum_key).copied().unwrap_or_default();
    values[Cutoff] += (steps(cc::CUTOFF) + centred(drum.cutoff)) * CUTOFF_STEP_CENTS
        + trim.cutoff
        + note.brightness * 64.0 * CUTOFF_STEP_CENTS;
    values[Resonance] +=
        (steps(cc::RESONANCE) + centred(drum.resonance)) * RESONANCE_STEP_DB + trim.resonance;
    // A drum's envelope parameters are rates, so more is shorter.
    stretch(
        &mut values[VolAttack],
        (steps(cc::ATTACK) - centred(drum.attack)) * TIME_STEP_CENTS + trim.attack,
    );
    stretch(&mut values[VolDecay], (steps(cc::DECAY) - centred(drum.decay)) * TIME_STEP_CENTS);
    stretch(
        &mut values[VolRelease],
        (steps(cc::RELEASE) - centred(drum.release)) * TIME_STEP_CENTS + trim.release,
    );
    stretch(&mut values[VibLfoDelay], steps(cc::VIBRATO_DELAY) * TIME_STEP_CENTS);
    values[VibLfoRate] += steps(cc::VIBRATO_RATE) * VIBRATO_RATE_STEP_CENTS;
    let depth = values[VibLfoToPitch].abs() + steps(cc::VIBRATO_DEPTH) * VIBRATO_DEPTH_STEP_CENTS;
    values[VibLfoToPitch] = depth.max(0.0).copysign(values[VibLfoToPitch]);
    if note.soft && free(cc::SOFT) {
        values[Gain] += SOFT_PEDAL_DB;
        values[Cutoff] += SOFT_PEDAL_CENTS;
    }
    if state.switch(cc::HOLD_2) && free(cc::HOLD_2) {
        values[VolRelease] = values[VolRelease].max(HOLD_2_RELEASE);
    }
    let transposition = setup.transposition(note.part, note.sound_key, &drum);
    values[Pitch] += (note.tuning + note.expressed_tuning + transposition).0;
    values[Gain] += (note.gain + note.expressed_gain).0;
    values[Pan] += trim.pan + note.expressed_pan + pan(region, note, state, &drum);
    // XG's controller 94 feeds its variation effect, which is not a delay.
    if setup.standard() != Standard::Xg {
        values[DelaySend] += share(state.controller(cc::DELAY_SEND));
    }
    values[ReverbSend] = values[ReverbSend] * share(drum.reverb) + trim.reverb;
    values[ChorusSend] = values[ChorusSend] * share(drum.chorus) + trim.chorus;
    values[DelaySend] *= share(drum.delay);
    values[Level] = (1.0 + values[Level]).max(0.0) * drum.gain() - 1.0;
    values
}

/// What the part and the drum set-up add to the pan. A drum's own pan replaces the kit's.
fn pan(region: &Region, note: &NoteInfo, state: &PartState, drum: &DrumKey) -> f32 {
    let of_part = if state.random_pan { note.random } else { 0.0 };
    match drum.pan {
        None => of_part,
        Some(0) => note.random - region.values[Pan],
        Some(pan) => of_part + centred(pan) / 63.0 - region.values[Pan],
    }
}

fn centred(value: u8) -> f32 {
    f32::from(value) - 64.0
}

fn share(value: u8) -> f32 {
    f32::from(value) / 127.0
}

/// Lengthens or shortens a time. Many sounds have next to no attack or release, and no multiple
/// of that would be heard, so lengthening by a factor f gives at least (f - 1) × 30 ms.
fn stretch(time: &mut f32, by: f32) {
    *time += by;
    if by > 0.0 {
        let least = 0.03 * (cents_to_ratio(by) - 1.0);
        *time = time.max(seconds_to_time_cents(least));
    }
}

struct Sources<'a> {
    region: &'a Region,
    note: &'a NoteInfo,
    signals: &'a ControlSignals,
    state: &'a PartState,
}

impl Sources<'_> {
    #[inline(always)]
    fn output(&self, route: &Route, values: &Values) -> f32 {
        route.output(self.read(route.source, values) * self.read(route.control, values))
    }

    #[inline(always)]
    fn read(&self, input: Input, values: &Values) -> f32 {
        let Self { region, note, signals, state } = *self;
        let seven_bits = |value: u8| (f32::from(value) / 128.0, TOP);
        let fourteen_bits = |value: u16| (f32::from(value) / 16_384.0, 16_383.0 / 16_384.0);
        let (position, top) = match input.source {
            Source::One => return 1.0,
            Source::Velocity => seven_bits(region.fixed_velocity.unwrap_or(note.velocity)),
            Source::Key => seven_bits(region.fixed_key.unwrap_or(note.sound_key)),
            Source::KeyPressure => seven_bits(state.key_pressure[usize::from(note.key & 0x7F)]),
            Source::ChannelPressure => seven_bits(state.pressure),
            Source::Controller(number) => (state.fine_controller(number) / 128.0, TOP),
            Source::Bend => fourteen_bits(state.bend),
            Source::BendRange => (f32::from(state.bend_range) / 12_700.0, 1.0),
            Source::FineTuning => fourteen_bits(state.fine_tuning.value()),
            Source::CoarseTuning => seven_bits(state.coarse_tuning),
            Source::ModLfo => (0.5 + 0.5 * signals.lfos[0], 1.0),
            Source::VibLfo => (0.5 + 0.5 * signals.lfos[1], 1.0),
            Source::ModEnv => (signals.mod_envelope, 1.0),
            Source::VolEnv => (signals.volume.position(), 1.0),
            Source::Link(link) => {
                (Destination::LINKS.get(usize::from(link)).map_or(0.0, |&link| values[link]), 1.0)
            }
        };
        input.shape(position, top)
    }
}
