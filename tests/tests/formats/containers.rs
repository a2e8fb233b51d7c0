//! Songs that bring their own bank: RMID and XMF.

use consort_dsp::bank::SoundSet;
use consort_formats::{Format, SongFile};
use consort_tests::data;
use consort_tests::fixtures::dls::DRUM;
use consort_tests::fixtures::{self, Dls, Sf2, Smf, Track, rmid, xmf};
use consort_tests::measure::{Audio, assert_pitch};

use crate::play::*;

/// The pitch of program 0 and of the kit in the bank under the song's.
const BELOW: u32 = 300;

/// A note of program 0 in this bank, then a drum.
fn song_in_bank(bank: u8) -> Vec<u8> {
    let track = Track::new().midi(0.0, &[0xB0, 0, bank]).midi(0.0, &[0xC0, 0]);
    Smf::new([track.note(0.0, 0.2, 0, 69).note(0.3, 0.2, 9, 69)]).bytes()
}

fn own_dls() -> Vec<u8> {
    Dls::new().sine(480, 0, 0).sine(960, DRUM, 0).bytes()
}

fn render(file: &SongFile, seconds: f64) -> Audio {
    let below = fixtures::bank(Sf2::new().sine(BELOW, 0, 0).sine(BELOW, 128, 0).bytes());
    let layers = [&below].into_iter().chain(&file.bank).map(|file| file.bank.sounds(0));
    perform(SoundSet::new(layers), &file.song, seconds, false)
}

#[track_caller]
fn assert_plays(file: &SongFile, melody: u32, drum: u32) {
    let audio = render(file, 0.5);
    assert_pitch(&audio.slice(..0.2), melody.into());
    assert_pitch(&audio.slice(0.3..), drum.into());
}

#[test]
fn dbnk_moves_the_melodic_presets_and_leaves_the_kits() {
    for bank in [own_dls(), Sf2::new().sine(480, 0, 0).sine(960, 128, 0).bytes()] {
        let file = fixtures::song(rmid(&song_in_bank(5), &bank, Some(5)));
        assert_eq!((file.format, file.repairs.len()), (Format::Rmid, 0));
        assert_plays(&file, 480, 960);
        assert_plays(&fixtures::song(rmid(&song_in_bank(0), &bank, Some(5))), BELOW, 960);
    }
}

#[test]
fn without_dbnk_the_offset_is_the_one_that_the_song_selects() {
    for offset in [0, 1] {
        let file = fixtures::song(rmid(&song_in_bank(offset), &own_dls(), None));
        assert_plays(&file, 480, 960);
    }
}

#[test]
fn no_bank_means_no_offset_and_a_broken_bank_is_left_out() {
    let file = fixtures::song(rmid(&song_in_bank(0), &[], Some(5)));
    assert_plays(&file, BELOW, BELOW);
    let file = fixtures::song(rmid(&song_in_bank(0), &Dls::new().bytes(), Some(5)));
    assert_plays(&file, BELOW, BELOW);
    assert_one_repair(&file.repairs, &["bank was left out"]);
}

#[test]
fn xmf_resources_may_be_nested_and_packed() {
    let nodes = [xmf::folder(&[], &[xmf::packed(&own_dls())]), xmf::packed(&song_in_bank(0))];
    let file = fixtures::song(xmf::file(&xmf::folder(&xmf::text(8, "Tune"), &nodes)));
    assert_eq!((file.format, &*file.song.title, file.repairs.len()), (Format::Xmf, "Tune", 0));
    assert_plays(&file, 480, 960);
}

#[test]
fn xmf_plays_its_autostart_song_on_all_its_banks() {
    let nodes = [
        xmf::resource(&[], &own_dls()),
        xmf::resource(&[], &Dls::new().sine(600, 2 << 8, 0).bytes()),
        xmf::resource(&xmf::text(1, "First"), &song_in_bank(0)),
        xmf::resource(&xmf::text(1, "Second"), &song_in_bank(2)),
    ];
    assert_plays(
        &fixtures::song(xmf::file(&xmf::folder(&xmf::text(11, "Second"), &nodes))),
        600,
        960,
    );
}

#[test]
fn the_mobile_xmf_sample_plays_with_its_own_bank() {
    let Some(path) = data::shared("sonivox/testmxmf.mxmf") else { return };
    let file = open_song(&path);
    assert_eq!((file.format, file.repairs.len()), (Format::MobileXmf, 0));
    let audio = render(&file, 5.0);
    let alone = perform((&file.bank.as_ref().unwrap().bank).into(), &file.song, 5.0, false);
    assert!(audio.rms_db() > -50.0 && audio == alone);
}
