//! Bank numbers, rhythm parts and what plays for a preset that is missing.

use consort_dsp::Standard;
use consort_dsp::bank::Destination::{Pitch, ScaleTuning};
use consort_dsp::bank::{Bank, PresetId, Region, Span};
use consort_tests::measure::{Audio, cents, key_hz};
use consort_tests::rig::{self, Rig};

use crate::probe::{A440, frequency, keys, with};
use crate::script::*;

/// A bank in which each preset has a pitch of its own, on every key.
pub struct PitchedPresets {
    pub bank: Bank,
}

const STEP_CENTS: f64 = 3.0;

/// `msb:lsb:program`, with `kit ` before it for a kit.
pub fn id(name: &str) -> PresetId {
    let numbers: Vec<u16> =
        name.trim_start_matches("kit ").split(':').map(|n| n.parse().unwrap()).collect();
    PresetId {
        drum: name.starts_with("kit"),
        bank: numbers[0] * 128 + numbers[1],
        program: numbers[2] as u8,
    }
}

impl PitchedPresets {
    pub fn new(names: &[&str]) -> Self {
        Self::of(names.iter().copied().map(id))
    }

    pub fn of(ids: impl IntoIterator<Item = PresetId>) -> Self {
        let region =
            |index| with(&A440, &[(ScaleTuning, 0.0), (Pitch, (index as f64 * STEP_CENTS) as f32)]);
        Self {
            bank: rig::bank(
                ids.into_iter().enumerate().map(|(index, id)| (id, vec![region(index)])),
            ),
        }
    }

    /// The preset that sounds in the audio.
    pub fn identify(&self, audio: &Audio) -> Option<PresetId> {
        let index = cents(frequency(&audio.slice(0.005..)), 440.0) / STEP_CENTS;
        index.is_finite().then(|| self.bank.presets[index.round() as usize].id)
    }

    pub fn playing(&self, rig: &mut Rig) -> Option<PresetId> {
        let audio = rig.run("on 60, wait 30");
        rig.run("cc 120 0, wait 40");
        self.identify(&audio)
    }

    /// Asserts which preset plays after each script. An empty name is silence.
    #[track_caller]
    pub fn check(&self, rows: &[(&str, &str)]) {
        self.check_after("", rows);
    }

    #[track_caller]
    pub fn check_after(&self, reset: &str, rows: &[(&str, &str)]) {
        for &(script, name) in rows {
            let mut rig = Rig::new(&self.bank);
            rig.run(&format!("{reset}, {script}"));
            assert_eq!(self.playing(&mut rig), (!name.is_empty()).then(|| id(name)), "`{script}`");
        }
    }
}

fn module() -> PitchedPresets {
    PitchedPresets::new(&[
        "0:0:0",
        "0:0:4",
        "8:0:4",
        "9:0:4",
        "16:0:4",
        "0:3:4",
        "120:0:4",
        "121:2:4",
        "0:0:48",
        "0:0:123",
        "1:0:123",
        "0:0:125",
        "64:0:0",
        "kit 0:0:0",
        "kit 0:0:8",
        "kit 0:0:25",
        "kit 0:0:56",
    ])
}

#[test]
fn bank_select_waits_for_the_program_change() {
    module().check(&[
        ("", "0:0:0"),
        ("channel 10", "kit 0:0:0"),
        ("program 4, cc 0 8", "0:0:4"),
        ("cc 0 8, program 0, program 4", "8:0:4"),
        ("bank 0 3 4", "0:3:4"),
        ("gs 40 11 00 08 04", "8:0:4"),
        ("xg 08 00 01 00 03 04", "0:3:4"),
    ]);
}

#[test]
fn general_midi_1_ignores_bank_select() {
    module().check_after(
        GM_ON,
        &[
            ("bank 8 0 4", "0:0:4"),
            ("bank 120 0 0", "0:0:0"),
            ("channel 10, bank 121 0 8", "kit 0:0:8"),
            ("sysex 7E 7F 09 02, bank 8 0 4", "8:0:4"),
        ],
    );
}

#[test]
fn gs_falls_back_on_the_sub_capital_and_the_capital_tone() {
    module().check_after(
        GS_RESET,
        &[
            ("bank 9 0 4", "9:0:4"),
            ("bank 10 0 4", "8:0:4"),
            ("bank 24 0 4", "0:0:4"),
            ("bank 8 2 4", "8:0:4"),
            ("bank 100 0 4", "0:0:4"),
            ("program 50", "0:0:48"),
            ("program 60", "0:0:0"),
        ],
    );
}

#[test]
fn a_missing_kit_is_never_a_melodic_sound() {
    module().check(&[
        ("channel 10, program 25", "kit 0:0:25"),
        ("channel 10, program 11", "kit 0:0:8"),
        ("channel 10, program 4", "kit 0:0:0"),
        ("channel 10, bank 8 0 48", "kit 0:0:0"),
    ]);
    PitchedPresets::new(&["0:0:0"]).check(&[("channel 10", "")]);
    PitchedPresets::new(&["5:0:77"]).check(&[("", "5:0:77")]);
}

#[test]
fn any_part_becomes_drums_at_once() {
    module().check(&[
        ("gs 40 11 15 01", "kit 0:0:0"),
        ("gs 40 11 15 02, bank 0 0 25", "kit 0:0:25"),
        ("gs 40 10 15 00, channel 10", "0:0:0"),
        ("gs 40 11 15 02, gs 40 00 7F 00", "0:0:0"),
    ]);
}

#[test]
fn gm2_banks_pick_kits_and_find_their_gs_equivalents() {
    for reset in ["", GM2_ON] {
        module().check_after(
            reset,
            &[
                ("bank 120 0 25", "kit 0:0:25"),
                ("channel 10, bank 121 0 4", "0:0:4"),
                ("bank 121 1 4", "8:0:4"),
                ("bank 121 2 4", "121:2:4"),
                ("bank 121 3 4", "0:0:4"),
                ("bank 121 1 123", "1:0:123"),
            ],
        );
    }
}

#[test]
fn xg_banks_pick_kits_variations_and_effects() {
    module().check_after(
        XG_ON,
        &[
            ("bank 127 0 25", "kit 0:0:25"),
            ("channel 10, program 8", "kit 0:0:8"),
            ("channel 10, cc 32 0, program 8", "kit 0:0:8"),
            ("channel 10, bank 0 0 4", "0:0:4"),
            ("bank 0 3 4", "0:3:4"),
            ("bank 0 8 4", "0:0:4"),
            ("bank 64 0 0", "64:0:0"),
            ("bank 64 0 48", "1:0:123"),
            ("bank 64 0 84", "0:0:125"),
            ("bank 64 0 4", ""),
            ("xg 08 00 07 01", "kit 0:0:0"),
            ("xg 08 00 07 03, cc 32 0, program 8", "kit 0:0:8"),
            ("xg 08 09 07 00, channel 10, program 4", "0:0:4"),
        ],
    );
}

#[test]
fn xg_effects_kits_play_the_keys_of_the_gs_one() {
    let kit = Region { keys: Span { low: 39, high: 84 }, ..A440.clone() };
    let bank = rig::bank([(PresetId::kit(56), vec![kit])]);
    for (script, expected) in [
        // A dog, a machine gun, a sound that GS lacks, and the dog under its XG key's set-up.
        ("bank 126 0 0, on 84", &[76][..]),
        ("bank 126 0 1, on 84", &[73]),
        ("bank 126 0 0, on 73", &[]),
        ("bank 126 0 0, nrpn 18 54 42, on 84", &[78]),
        ("bank 126 0 0, on 84, off 84", &[]),
    ] {
        assert_eq!(
            keys(&Rig::new(&bank).run(&format!("{XG_ON}, {script}, wait 250"))),
            expected,
            "{script}"
        );
    }
}

#[test]
fn the_low_keys_of_an_xg_kit_play_their_sounds_in_a_gs_kit() {
    // Surdo, castanets, soft snare and rim shot, an octave down in the last row.
    let hits = "channel 10, on 13, on 30, on 31, on 34, on 60, wait 1000";
    for (reset, low, pitch, expected) in [
        (XG_ON, 27, 1200.0, &[50, 52, 72][..]),
        (XG_ON, 13, 1200.0, &[42, 43, 46, 72]),
        (GS_RESET, 27, 1200.0, &[42, 43, 46, 72]),
        (XG_ON, 27, -1200.0, &[48, 73, 74]),
    ] {
        let kit = Region { keys: Span { low, high: 87 }, ..with(&A440, &[(Pitch, pitch)]) };
        let audio =
            Rig::new(&rig::bank([(PresetId::kit(0), vec![kit])])).run(&format!("{reset}, {hits}"));
        let heard = |&key: &u8| audio.tone_db(key_hz(key)) > -25.0;
        assert_eq!((36..=96).filter(heard).collect::<Vec<_>>(), expected, "{reset} from key {low}");
    }
}

#[test]
fn a_pinned_standard_outlasts_resets() {
    let module = module();
    let mut rig = Rig::new(&module.bank);
    rig.controls(|controls| controls.standard = Some(Standard::Xg));
    rig.run(&format!("{GM_ON}, bank 127 0 25"));
    assert_eq!(module.playing(&mut rig), Some(PresetId::kit(25)));
    rig.run("channel 10, cc 32 0, program 8");
    assert_eq!(module.playing(&mut rig), Some(PresetId::kit(8)));
}
