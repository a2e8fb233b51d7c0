//! Which keys the editor keeps, and which the host gets.

use consort_tests::host::x11::{HostWindow, KeyPress};

use crate::child::in_each_format;
use crate::daw::{Daw, as_vst3, write_bank};
use crate::desktop::is_at;

/// An editor that has been clicked once, on the row of part 5.
fn clicked_editor() -> Daw {
    let mut daw = Daw::with_editor();
    daw.click([280, 211]);
    daw.wait_for_amber("part 5 to be selected", [10, 211], [12, 1]);
    daw
}

/// The letters and spaces that the host has been given, with whether Ctrl was down.
fn host_keys(daw: &Daw) -> Vec<(char, bool)> {
    let printable = |key: KeyPress| Some((u8::try_from(key.symbol).ok()?.into(), key.control));
    daw.window.key_presses().into_iter().filter_map(printable).collect()
}

#[test]
fn the_host_gets_space_and_ctrl_chords_but_not_the_computer_keys() {
    in_each_format(|| {
        let mut daw = clicked_editor();
        daw.input("key h space ctrl+s ctrl+z");
        let mut keys = Vec::new();
        daw.run_until("the keys", |daw| {
            keys.extend(host_keys(daw));
            keys.len() >= 3
        });
        assert_eq!(keys, [(' ', false), ('s', true), ('z', true)]);

        if let Some(vst3) = as_vst3(&mut *daw.host.plugin) {
            const SPACE: i16 = vst3::Steinberg::VirtualKeyCodes_::KEY_SPACE as i16;
            const COMMAND: i16 = vst3::Steinberg::KeyModifier_::kCommandKey as i16;
            assert!(!vst3.offer_key(' ', SPACE, 0) && !vst3.offer_key('s', 0, COMMAND));
        }
    });
}

#[test]
fn losing_the_focus_lifts_a_computer_key() {
    in_each_format(|| {
        let mut daw = clicked_editor();
        daw.input("keydown h");
        daw.run_until("A4", |daw| is_at(&daw.host.render(0.3), 440.0));
        let other = HostWindow::open();
        other.focus();
        daw.input("keyup h");
        daw.run_until("silence", |daw| daw.host.render(0.3).rms_db() < -80.0);
    });
}

#[test]
fn fast_typing_loses_no_letter_and_sends_none_to_the_host() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        write_bank("my new bank.sf2", 800);
        daw.type_bank("my new bank.sf2");
        daw.wait_for_preset(800.0);
        assert_eq!(host_keys(&daw), []);
    });
}

#[test]
fn typing_works_after_a_ctrl_that_came_up_in_another_window() {
    in_each_format(|| {
        let mut daw = clicked_editor();
        write_bank("Bank_2.sf2", 800);
        daw.input("keydown ctrl");
        let other = HostWindow::open();
        other.focus();
        daw.input("mousemove 1300 900 keyup ctrl");
        drop(other);
        daw.type_bank("Bank_2.sf2");
        daw.wait_for_preset(800.0);
    });
}
