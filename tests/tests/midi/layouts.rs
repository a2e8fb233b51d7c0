//! XG SoundFonts, the MT-32 map, and XG songs that have no reset.

use consort_dsp::bank::{PresetId, SoundSet};
use consort_dsp::song::{Song, survey};
use consort_dsp::{InlineLoader, Notice, Standard, Status};
use consort_tests::rig::{self, RATE, Rig};

use crate::banks::{PitchedPresets, id};
use crate::probe::{A440, keys};
use crate::script::*;

#[test]
fn an_xg_soundfont_has_variations_by_cc32_and_kits_in_banks_126_and_127() {
    let names = ["0:0:0", "41:0:0", "64:0:0", "126:0:1", "127:0:0", "127:0:24", "kit 0:0:0"];
    PitchedPresets::new(&names).check_after(
        XG_ON,
        &[
            ("bank 0 41 0", "41:0:0"),
            ("bank 0 40 0", "0:0:0"),
            ("bank 0 64 0", "0:0:0"),
            ("bank 0 127 0", "0:0:0"),
            ("channel 10", "127:0:0"),
            ("bank 127 0 24", "127:0:24"),
            ("bank 127 0 25", "127:0:24"),
            ("bank 127 0 40", "127:0:0"),
            ("bank 126 0 1", "126:0:1"),
        ],
    );
    PitchedPresets::new(&names)
        .check_after(GS_RESET, &[("channel 10", "kit 0:0:0"), ("bank 0 41 0", "0:0:0")]);
    PitchedPresets::new(&names[..6]).check(&[("channel 10, program 24", "127:0:24")]);
    PitchedPresets::new(&["0:0:0", "65:0:0", "96:0:0"])
        .check_after(XG_ON, &[("bank 0 96 0", "96:0:0")]);
}

#[test]
fn a_gs_bank_is_not_read_as_xg() {
    for (other, kit) in [("0:0:1", "kit 0:0:0"), ("127:0:12", "kit 0:0:0"), ("1:0:122", "127:0:0")]
    {
        let mut names = vec!["0:0:0", "8:0:0", "kit 0:0:0", other];
        names.extend((other != "0:0:1").then_some("127:0:0"));
        PitchedPresets::new(&names)
            .check_after(XG_ON, &[("bank 0 8 0", "0:0:0"), ("bank 127 0 0", kit)]);
    }
}

#[test]
fn each_layer_has_its_own_layout_and_the_newest_kit_plays() {
    let module = PitchedPresets::new(&["0:0:0", "8:0:0", "kit 0:0:0", "41:0:0", "127:0:0"]);
    let sounds: Vec<_> = module.bank.sounds(0).collect();
    let (gs, xg) = (&sounds[..3], &sounds[3..]);
    for (layers, kit) in [([gs, xg], "127:0:0"), ([xg, gs], "kit 0:0:0")] {
        let mut rig =
            Rig::with_loader(InlineLoader::new(SoundSet::new(layers.map(Vec::from))), RATE);
        rig.run(XG_ON);
        for (select, name) in [("0 8 0", "0:0:0"), ("0 41 0", "41:0:0"), ("127 0 0", kit)] {
            rig.run(&format!("bank {select}"));
            assert_eq!(module.playing(&mut rig), Some(id(name)), "{select}");
        }
    }
}

fn general_midi() -> PitchedPresets {
    let programs = (0..128).map(|program| PresetId::melodic(0, program));
    PitchedPresets::of(programs.chain([0, 25].map(PresetId::kit)))
}

#[test]
fn the_mt_32_map_plays_the_nearest_general_midi_sounds() {
    general_midi().check_after(
        GS_RESET,
        &[
            // Piano, synth brass and bass, violin, flute, trumpet, timpani and orchestra hit.
            ("bank 127 0 0", "0:0:0"),
            ("bank 127 0 25", "0:0:63"),
            ("bank 127 1 28", "0:0:38"),
            ("bank 127 0 52", "0:0:40"),
            ("bank 127 0 72", "0:0:73"),
            ("bank 127 0 88", "0:0:56"),
            ("bank 127 0 112", "0:0:47"),
            ("bank 127 0 122", "0:0:55"),
            // The CM-32P's fretless bass and trombone.
            ("bank 126 0 27", "0:0:35"),
            ("bank 126 0 48", "0:0:57"),
        ],
    );
    PitchedPresets::new(&["0:0:56", "127:0:88"]).check(&[("bank 127 1 88", "127:0:88")]);
    // There, an XG SoundFont has a kit.
    PitchedPresets::new(&["0:0:0", "0:0:62", "41:0:0", "126:0:1", "127:0:0", "127:0:24"])
        .check_after(GS_RESET, &[("bank 127 0 24", "0:0:62")]);
}

#[test]
fn the_mt_32_kit_has_its_own_keys() {
    // An open hi-hat, the quijada and a dog, which only the kit of effects has.
    for (kits, expected) in [(&[0, 56][..], &[46, 58, 76][..]), (&[0], &[46, 58])] {
        let bank = rig::bank(kits.iter().map(|&kit| (PresetId::kit(kit), vec![A440.clone()])));
        let mut rig = Rig::new(&bank);
        let audio = rig.run("channel 10, program 127, on 44, on 73, on 100, wait 250");
        assert_eq!(keys(&audio), expected);
        let missing = (Notice::Missing(PresetId::kit(56)), 1);
        assert_eq!(rig.synth.notices().any(|it| it == missing), kits.len() == 1);
    }
}

#[test]
fn bank_selects_that_are_plainly_xg_stand_for_its_reset() {
    use Standard::*;
    let module = general_midi();
    let kit = "channel 10, bank 127 0 0";
    for (first, then, standard, name) in [
        (kit, "channel 2, bank 127 0 25", Xg, "kit 0:0:25"),
        (kit, "bank 0 0 25", Xg, "kit 0:0:25"),
        ("bank 0 41 0", "channel 2, bank 64 0 48", Xg, "0:0:123"),
        ("bank 127 0 25", "channel 2, bank 0 41 0, channel 1", Xg, "kit 0:0:25"),
        ("bank 127 0 25", "", Gs, "kit 0:0:25"),
        // These are GS, or an MT-32 song.
        ("bank 0 3 0", "", Gs, "0:0:0"),
        ("bank 8 0 0", "bank 0 41 0", Gs, "0:0:0"),
        (GS_RESET, "channel 10, bank 127 0 0, channel 1, bank 127 0 25", Gs, "0:0:63"),
        ("bank 127 0 25", "channel 2, bank 127 0 88, channel 1", Gs, "0:0:63"),
        (kit, "channel 1, bank 127 0 25, channel 2, bank 127 0 88, channel 1", Gs, "0:0:63"),
        (GM_ON, "bank 0 41 0", Gm, "0:0:0"),
    ] {
        let (mut rig, mut status) = (Rig::new(&module.bank), Status::default());
        rig.run(&format!("{first}, {then}"));
        rig.synth.status(&mut status);
        let heard = (status.standard, module.playing(&mut rig));
        assert_eq!(heard, (standard, Some(id(name))), "`{first}, {then}`");
    }
    PitchedPresets::new(&["127:0:0", "127:0:12", "kit 0:0:0"])
        .check(&[("bank 127 0 0", "127:0:0")]);
}

#[test]
fn a_survey_names_xg_from_its_bank_selects() {
    for (lsb, standard) in [(41, Standard::Xg), (1, Standard::Gm)] {
        let mut song = Song::default();
        song.push(0.0, 0, &[0xB0, 32, lsb]);
        song.push(0.0, 0, &[0xC0, 0]);
        assert_eq!(survey(&song).standard, standard);
    }
}
