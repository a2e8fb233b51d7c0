//! Registered and non-registered parameters.

use super::Synth;
use crate::midi::nrpn::Nrpn;
use crate::midi::{DrumSetting, Notice, PartSetting, ReceiveSwitch, cc};
use crate::state::{FourteenBits, PartState};

const NULL: [u8; 2] = [127, 127];

/// What a data entry message does to a parameter of fourteen bits.
#[derive(Clone, Copy)]
enum Entry {
    /// Sets the high seven bits and clears the low.
    High(u8),
    Low(u8),
    Step(i32),
}

impl Entry {
    /// The new value of a parameter with `base` values in its low half, stepped by `unit`.
    fn apply(self, value: u16, base: u16, unit: i32) -> u16 {
        match self {
            Self::High(high) => u16::from(high) * base,
            Self::Low(low) => (value / base * base).saturating_add(u16::from(low).min(base - 1)),
            Self::Step(steps) => {
                (i32::from(value) + steps * unit).clamp(0, 128 * i32::from(base) - 1) as u16
            }
        }
    }

    /// The new value of a parameter that has only the high half.
    fn coarse(self, value: u8) -> u8 {
        (self.apply(u16::from(value) * 128, 128, 128) / 128) as u8
    }
}

impl Synth {
    /// Takes controllers 6, 38 and 96 to 101.
    pub(super) fn data_entry(&mut self, part: u8, number: u8, value: u8) {
        self.revision += 1;
        let state = &mut self.setup.midi.parts[usize::from(part)];
        state.set_controller(number, value);
        let entry = match number {
            cc::DATA => Entry::High(value),
            cc::DATA_LSB => Entry::Low(value),
            cc::INCREMENT => Entry::Step(1),
            cc::DECREMENT => Entry::Step(-1),
            _ => {
                state.nrpn_selected = number <= cc::NRPN_MSB;
                state.set_controller(cc::DATA, 64);
                return state.set_controller(cc::DATA_LSB, 0);
            }
        };
        let nrpn = state.nrpn_selected;
        let selector = if nrpn { [cc::NRPN_MSB, cc::NRPN_LSB] } else { [cc::RPN_MSB, cc::RPN_LSB] };
        let parameter = selector.map(|number| state.controller(number));
        if parameter == NULL
            || !self.accepts(part, if nrpn { ReceiveSwitch::Nrpn } else { ReceiveSwitch::Rpn })
        {
            return;
        }
        if !nrpn {
            self.registered(part, parameter, entry);
        } else if !self.setup.controls.receive_nrpn {
            self.reports.notice(Notice::NrpnOff);
        } else if let Some(nrpn) = Nrpn::of(parameter) {
            self.non_registered(part, nrpn, entry);
        } else {
            self.reports.notice(Notice::UnknownNrpn(parameter));
        }
    }

    fn registered(&mut self, part: u8, parameter: [u8; 2], entry: Entry) {
        let [0, number @ 0..=5] = parameter else {
            return self.reports.notice(Notice::UnknownRpn(parameter));
        };
        self.before_change(part);
        let state = &mut self.setup.midi.parts[usize::from(part)];
        match number {
            0 => {
                state.bend_range =
                    entry.apply(state.bend_range.unsigned_abs().min(12_799), 100, 1) as i16
            }
            1 => {
                state.fine_tuning = FourteenBits::of(entry.apply(state.fine_tuning.value(), 128, 1))
            }
            2 => state.coarse_tuning = entry.coarse(state.coarse_tuning),
            3 => {
                state.tuning_program[1] = entry.coarse(state.tuning_program[1]);
                self.retune(part);
            }
            4 => state.tuning_program[0] = entry.coarse(state.tuning_program[0]),
            _ => state.wheel_range = entry.apply(state.wheel_range, 128, 1),
        }
    }

    fn non_registered(&mut self, part: u8, nrpn: Nrpn, entry: Entry) {
        let index = usize::from(part);
        match nrpn {
            Nrpn::Tone(number) => {
                let value = entry.coarse(self.setup.part(part).1.controller(number));
                self.store_controller(part, number, value);
            }
            Nrpn::PartTone(which) => {
                let value = entry.coarse(self.setup.part(part).1.tone[which]);
                self.set_part(part, PartSetting::Tone(which), value);
            }
            // A drum's values have one byte. SoundFont sends the low byte first, and acts on the
            // high.
            Nrpn::Drum(..) | Nrpn::Generator(_) if matches!(entry, Entry::Low(_)) => {}
            Nrpn::Drum(key, setting) => {
                let value = self.setup.drum(part, key).map_or(0, |drum| drum.get(setting));
                self.set_drum_of(part, key, setting, entry.coarse(value));
                // XG's one decay NRPN sets both stages, and most kits ring out in their release.
                if setting == DrumSetting::Decay && self.setup.drum_map(part).is_some() {
                    self.set_drum_of(part, key, DrumSetting::Release, entry.coarse(value));
                }
            }
            Nrpn::Generator(number) => {
                self.before_change(part);
                let state = &mut self.setup.midi.parts[index];
                let now = state.generators[number].clamp(-8192, 8191) + 8192;
                state.generators[number] = both_bytes(state, entry, now as u16) as i16 - 8192;
                self.setup.parts[index].follow_state(state);
            }
            // The card acts on the low byte. Acting before that has come would drop a sweep to 0.
            Nrpn::Awe(_)
                if matches!(entry, Entry::High(_))
                    && self.setup.part(part).1.controller(cc::DATA_LSB) == 0 => {}
            Nrpn::Awe(number) => {
                self.before_change(part);
                let state = &mut self.setup.midi.parts[index];
                state.awe[number] =
                    Some(both_bytes(state, entry, state.awe[number].unwrap_or(8192)));
                self.setup.parts[index].follow_state(state);
            }
        }
    }
}

/// The two data bytes as they stand, in whichever order they came, or a step from `value`.
fn both_bytes(state: &PartState, entry: Entry, value: u16) -> u16 {
    match entry {
        Entry::Step(_) => entry.apply(value, 128, 1),
        _ => FourteenBits([state.controller(cc::DATA), state.controller(cc::DATA_LSB)]).value(),
    }
}
