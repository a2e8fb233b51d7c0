//! A sample of the comparison that `cargo xtask bench levels` makes on every song.

use std::fs;
use std::path::Path;

use consort_tests::peer::{LevelMatch, match_levels, render_with_fluidsynth};
use consort_tests::rig::Rig;
use consort_tests::{data, fixtures};

fn compare(bank: &Path, song: &Path) -> LevelMatch {
    let reference = render_with_fluidsynth(bank, song);
    let bank = fixtures::bank(fs::read(bank).unwrap()).bank;
    let song = fixtures::song(fs::read(song).unwrap()).song;
    match_levels(&Rig::new(&bank).song(&song, reference.seconds(), 1024), &reference)
}

#[test]
fn the_spec_test_is_as_loud_as_in_fluidsynth() {
    let Some((folder, _)) = data::shared("soundfont-spec-test").zip(data::program("fluidsynth"))
    else {
        return;
    };
    let levels = compare(&folder.join("sf_spec_test.sf2"), &folder.join("sf_spec_test.mid"));
    println!("{levels:?}");
    assert!(levels.mean <= 0.5 && levels.within_2_db >= 0.95, "{levels:?}");
}

#[test]
fn a_real_song_is_as_loud_as_in_fluidsynth() {
    let Some((song, _)) = data::song("tttheme2.mid").zip(data::program("fluidsynth")) else {
        return;
    };
    for bank in [data::timgm6mb(), data::fluid_gm()].into_iter().flatten() {
        let levels = compare(&bank, &song);
        assert!(levels.mean <= 0.5, "{}: {levels:?}", bank.display());
    }
}
