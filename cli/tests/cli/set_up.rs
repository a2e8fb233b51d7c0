use consort_tests::fixtures::{ROOT_KEY, Sf2, Track};
use consort_tests::measure::{assert_near, assert_pitch};

use crate::shell::{Shell, assert_says};

/// The set-up has part 1 on all channels, an octave down, holding program 2 of `winds.sf2`.
fn with_set_up() -> Shell {
    let shell = Shell::new();
    shell.write("mine.consort", include_bytes!("../../../tests/tests/plugin/set-up-1.consort"));
    shell.write("winds.sf2", Sf2::new().sine(800, 0, 0).sine(1200, 0, 1).bytes());
    shell.song("song.mid", Track::new().midi(0.0, &[0xC5, 0]).note(0.0, 0.5, 5, ROOT_KEY));
    shell
}

#[test]
fn a_set_up_gives_its_banks_presets_and_mix_and_other_options_act_on_top() {
    let shell = with_set_up();
    let audio = shell.dry("song.mid --setup mine.consort").slice(0.1..0.4);
    assert_pitch(&audio, 600.0);
    shell.bank("over.sf2", 300);
    let quieter =
        shell.dry("song.mid --setup mine.consort --gain -6 --bank over.sf2").slice(0.1..0.4);
    assert_pitch(&quieter, 600.0);
    assert_near(quieter.rms_db(), audio.rms_db() - 6.0, 0.05);
}

#[test]
fn a_file_that_is_no_set_up_and_a_bank_that_is_missing_are_refused_by_name() {
    let shell = with_set_up();
    let ran = shell.exits(1, "render song.mid --setup song.mid");
    assert_says(&ran.stderr, &["song.mid", "not a Consort set-up"]);
    assert_says(
        &shell.exits(1, "render song.mid --setup mine.consort -o mine.consort").stderr,
        &["mine.consort"],
    );
    std::fs::remove_file(shell.path("winds.sf2")).unwrap();
    assert_says(&shell.exits(1, "render song.mid --setup mine.consort").stderr, &["winds.sf2"]);
}
