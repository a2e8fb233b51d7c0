//! When the editor draws, measured as the software renderer's processor time.

use std::process;

use crate::child::in_each_format;
use crate::daw::{Daw, as_vst3};
use crate::desktop::{painting, rests};

/// Plays notes that keep the meters and the keyboard moving, until the condition holds.
#[track_caller]
fn play_until(daw: &mut Daw, what: &str, mut condition: impl FnMut() -> bool) {
    let mut keys = (48..84).cycle();
    daw.run_until(what, |daw| {
        daw.host.send(&[0xB0, 123, 0]).send(&[0x90, keys.next().unwrap(), 100]);
        condition()
    });
}

#[track_caller]
fn play_until_repaint(daw: &mut Daw) {
    let before = painting(process::id());
    play_until(daw, "a repaint", || painting(process::id()) > before + 1_000_000);
}

#[test]
fn an_idle_editor_does_not_repaint_until_a_note_plays() {
    in_each_format(|| {
        let (mut daw, mut is_at_rest) = (Daw::with_editor(), rests(process::id(), 1.5));
        daw.run_until("the editor to rest", |_| is_at_rest());
        play_until_repaint(&mut daw);
    });
}

#[test]
fn a_hidden_editor_draws_nothing_until_it_is_shown() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        daw.window.set_mapped(false);
        play_until(&mut daw, "a minimised editor to rest", rests(process::id(), 1.0));
        daw.window.set_mapped(true);
        play_until_repaint(&mut daw);

        if as_vst3(&mut *daw.host.plugin).is_none() {
            daw.host.plugin.set_editor_visible(false);
            play_until(&mut daw, "a hidden editor to rest", rests(process::id(), 1.0));
            daw.host.plugin.set_editor_visible(true);
            play_until_repaint(&mut daw);
        }
    });
}
