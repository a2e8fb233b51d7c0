//! What the editor tells the host of an edit. The hosts check each call's thread and order.

use std::fs;

use consort_tests::host::Edit;
use serde_json::json;

use crate::child::in_each_format;
use crate::daw::{Daw, write_bank};

/// One notch of the wheel on a knob that no banner moves.
const TRANSPOSE_UP: &str = "mousemove 605 608 click 4";

/// Leaves part 1's fader held, to the left of where it was, and gives its parameter.
fn hold_fader(daw: &mut Daw) -> u32 {
    daw.input("mousemove 684 95 mousedown 1");
    // Every place is on the fader, so it does not matter which of them a frame sees first.
    let mut places = (620..680).rev().step_by(10).cycle();
    daw.run_until("the fader to move", |daw| {
        daw.input(&format!("mousemove {} 95", places.next().unwrap()));
        daw.edits().iter().any(|edit| matches!(edit, Edit::Set(..)))
    });
    daw.input("mousemove 600 95");
    daw.run_until("a lower level", |daw| daw.host.shown("Part 1 Level").starts_with('-'));
    daw.host.id("Part 1 Level")
}

#[track_caller]
fn assert_one_gesture(edits: &[Edit], id: u32) {
    let [Edit::Begin(first), values @ .., Edit::End(last)] = edits else { panic!("{edits:?}") };
    let is_ours = |edit: &Edit| matches!(edit, Edit::Set(set, _) if *set == id);
    assert!([*first, *last] == [id; 2] && !values.is_empty(), "{edits:?}");
    assert!(values.iter().all(is_ours), "{edits:?}");
}

#[test]
fn a_fader_drag_is_one_gesture_that_reaches_the_processor() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let id = hold_fader(&mut daw);
        daw.input("mouseup 1");
        daw.run_until("the gesture's end", |daw| daw.edits().contains(&Edit::End(id)));
        assert_one_gesture(&daw.edits(), id);
    });
}

#[test]
fn closing_the_window_in_a_drag_ends_the_gesture() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let id = hold_fader(&mut daw);
        daw.host.plugin.close_editor();
        daw.host.plugin.idle();
        assert_one_gesture(&daw.edits(), id);
    });
}

#[test]
fn an_edit_reaches_a_host_that_is_not_processing() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        daw.host.plugin.deactivate();
        let id = daw.host.id("Part 1 Transpose");
        daw.input(TRANSPOSE_UP);
        daw.run_until("the gesture's end", |daw| daw.edits().contains(&Edit::End(id)));
        assert_one_gesture(&daw.edits(), id);
        assert_eq!(daw.host.shown("Part 1 Transpose"), "1 st");
    });
}

#[test]
fn adding_a_bank_marks_the_project_as_modified_and_looking_does_not() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let (calls, state) = (daw.host.plugin.calls(), daw.host.save());
        daw.host.load(&state);
        daw.open_dialog();
        daw.wait_for_preset(440.0);
        assert_eq!((calls.dirty_marks(), calls.edits()), (0, vec![]));

        fs::write("choice", format!("{}\n", write_bank("added.sf2", 800).display())).unwrap();
        daw.wait_for_preset(800.0);
        daw.run_until("the mark", |_| calls.dirty_marks() > 0);
        // Some hosts ignore the mark, and none ignores a gesture.
        daw.run_until("a gesture", |_| matches!(calls.edits().last(), Some(Edit::End(_))));
        let mut reopened = Daw::new();
        reopened.host.load(&daw.host.save());
        reopened.wait_for_preset(800.0);
    });
}

#[test]
fn a_refused_state_is_kept_until_the_user_edits() {
    in_each_format(|| {
        let mut daw = Daw::new();
        let mut newer = daw.host.save();
        newer.session["version"] = json!(1000);
        assert!(!daw.host.plugin.load(&newer.to_bytes()));
        daw.open_editor(None);
        daw.host.render(0.1);
        assert!(daw.host.plugin.save() == newer.to_bytes(), "the refused state was lost");

        daw.input(TRANSPOSE_UP);
        daw.run_until("the edit", |daw| daw.host.shown("Part 1 Transpose") == "1 st");
        let mut reopened = Daw::new();
        reopened.host.load(&daw.host.save());
        assert_eq!(reopened.host.shown("Part 1 Transpose"), "1 st");
    });
}
