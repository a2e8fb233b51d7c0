use consort_ui::{Action, BankState};

use crate::rig::{Rig, bank};

const VIEWS: [&str; 6] = ["Mixer", "Presets", "Banks", "Effects", "Song", "Monitor"];

#[test]
fn at_the_smallest_size_no_text_is_cut_short_and_an_idle_view_asks_for_no_repaint() {
    for view in VIEWS {
        let mut rig = Rig::new(view);
        rig.change(|snapshot| {
            snapshot.song = Some(crate::song::song());
            snapshot.banks.user = vec![bank(1, "Piano", BankState::Ready)];
            snapshot.no_audio = Some("No audio device was found.".to_owned());
        });
        let cut: Vec<_> = rig.texts().into_iter().filter(|(_, elided)| *elided).collect();
        assert_eq!(cut, [], "{view}");
        rig.0.remove_cursor();
        rig.0.run_steps(40);
        assert!(!rig.0.ctx.has_requested_repaint(), "{view}: {:?}", rig.0.ctx.repaint_causes());
    }
}

#[test]
fn a_first_start_names_the_bank_and_leads_to_loading_one() {
    let mut rig = Rig::new("Mixer");
    rig.change(|snapshot| snapshot.banks.default = Some(bank(0, "TimGM6mb", BankState::Ready)));
    assert!(rig.shows("You are playing TimGM6mb"));
    assert!(rig.click("Show banks").shows("Add bank…") && !rig.shows("You are playing"));
}

#[test]
fn an_error_shows_in_every_view_and_can_be_dismissed() {
    let mut rig = Rig::new("Mixer");
    let error = "a.sf2: the file is cut short. Choose another file.".to_owned();
    rig.change(|snapshot| snapshot.errors = vec![error.clone()]);
    assert!(VIEWS.iter().all(|view| rig.click(view).shows(&error)));
    assert_eq!(rig.click("Dismiss").actions(), [Action::Dismiss(error)]);
}
