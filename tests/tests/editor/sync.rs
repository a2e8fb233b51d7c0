//! The standalone on a MIDI Clock that comes through JACK.

use std::fs;

use consort_tests::fixtures::{Smf, Track};
use consort_tests::measure::Audio;
use serde_json::{Value, json};

use crate::app::App;
use crate::desktop::{Desktop, is_at, wait_for, wait_until};
use crate::jack::{Jack, RATE};

const BEATS: usize = 6;
/// The frames before the first tick, and between two: 147 beats a minute.
const FIRST_TICK: usize = RATE as usize / 2;
const TICK: usize = 750;

/// Song Select, Start, ticks that are up to a millisecond off, and Stop.
fn clock() -> Vec<(usize, Vec<u8>)> {
    let jittered = |tick| FIRST_TICK + TICK * tick + (tick * 37 + 20) % 89 - 44;
    let ticks = (0..24 * BEATS - 2).map(|tick| (jittered(tick), vec![0xF8]));
    let start = [(0, vec![0xFC]), (1, vec![0xF3, 1]), (FIRST_TICK - 200, vec![0xFA])];
    start.into_iter().chain(ticks).chain([(jittered(24 * BEATS - 2), vec![0xFC])]).collect()
}

/// The most milliseconds by which a note misses its beat, if every beat has one of the right song.
fn worst_miss(heard: &Audio) -> Option<f64> {
    let (lead, rate) = (RATE as usize / 20, f64::from(RATE));
    let miss = |beat| {
        let due = FIRST_TICK + 24 * TICK * beat;
        let note = heard.slice_frames(due - lead..due + 2 * lead);
        let onset = note.onset_above(-80.0).filter(|_| is_at(&note.slice(0.06..), 880.0))?;
        Some(1000.0 * onset.abs_diff(lead) as f64 / rate)
    };
    (0..BEATS).map(miss).try_fold(0.0, |worst, miss| Some(miss?.max(worst)))
}

#[test]
fn song_select_picks_from_the_playlist_and_the_song_follows_the_clock() {
    let Some(desktop) = Desktop::start() else { return };
    let Some(jack) = Jack::start(&desktop) else { return };
    for (name, key) in [("low.mid", 69), ("high.mid", 81)] {
        let note = |track: Track, beat| track.note(0.5 * f64::from(beat), 0.15, 0, key);
        desktop.write(name, Smf::new([(0..200).fold(Track::new(), note)]).bytes());
    }
    let app = App::start(&desktop, &["low.mid", "high.mid"]);
    let list = || fs::read_to_string(desktop.path("config/playlist.json")).unwrap_or_default();
    wait_until("the playlist", || list().contains("high.mid"));
    app.end();

    let saved = desktop.path("config/standalone.json");
    let mut state: Value = serde_json::from_slice(&fs::read(&saved).unwrap()).unwrap();
    state["params"]["sync"] = json!({ "i32": 2 });
    state["params"]["effects"] = json!({ "bool": false });
    fs::write(saved, state.to_string()).unwrap();
    let app = App::start(&desktop, &[]);
    // A busy machine may drop a cycle, which spoils a take.
    let worst = wait_for("notes within 5 ms of the clock's beats", || {
        let heard = jack.exchange(clock(), FIRST_TICK + 24 * TICK * BEATS);
        worst_miss(&heard).filter(|&worst| worst < 5.0)
    });
    println!("the worst note missed its beat by {worst:.2} ms");
    app.end();
}
