use consort_ui::Action;
use egui::{Event, Key, Modifiers, Pos2};

use crate::rig::Rig;

/// The front of a white key, counted from the lowest C.
fn white_key(rig: &Rig, number: u8) -> Pos2 {
    rig.rect("Keyboard").lerp_inside([(f32::from(number) + 0.5) / 75.0, 0.9])
}

#[test]
fn the_mouse_plays_the_selected_part_and_glides() {
    let mut rig = Rig::new("Mixer");
    let (c4, e4) = (white_key(&rig, 35), white_key(&rig, 37));
    assert_eq!(rig.click("Part 2 Preset").button(c4, true).settle().keys(1), [60]);
    rig.0.hover_at(e4);
    assert_eq!(rig.settle().keys(1), [64]);
    assert_eq!(rig.button(e4, false).settle().keys(1), []);
}

#[test]
fn the_computers_keys_play_chords_and_no_note_is_left_hanging() {
    let mut rig = Rig::new("Mixer");
    rig.press(Key::Z);
    [Key::A, Key::E, Key::G, Key::A].into_iter().for_each(|key| rig.0.key_down(key));
    assert_eq!(rig.settle().keys(0), [48, 51, 55]);
    rig.press(Key::X).click("Part 2 Preset").0.key_up(Key::E);
    assert_eq!(rig.settle().keys(0), [48, 55]);
    rig.0.input_mut().focused = false;
    rig.0.event(Event::WindowFocused(false));
    assert_eq!(rig.settle().keys(0), []);
}

#[test]
fn closing_the_window_ends_its_notes() {
    let mut rig = Rig::new("Mixer");
    rig.0.key_down(Key::A);
    assert_eq!(rig.settle().world().editor.close(), [Action::Midi([0x80, 60, 64])]);
}

#[test]
fn incoming_drums_are_named() {
    let mut rig = Rig::new("Mixer");
    assert!(rig.click("Part 10 Preset").midi(&[0x99, 56, 100]).shows("G#3 Cowbell"));
}

#[test]
fn the_space_bar_and_chords_are_the_hosts_except_those_of_a_text_field() {
    let uses = |rig: &mut Rig, key, modifiers| rig.world().editor.uses_key(Some(key), modifiers);
    let (plain, command) = (Modifiers::NONE, Modifiers::COMMAND);
    let keys = [(Key::S, plain), (Key::Space, plain), (Key::S, command), (Key::A, command)];
    let mut rig = Rig::new("Instrument");
    assert_eq!(keys.map(|(key, held)| uses(&mut rig, key, held)), [true, false, false, false]);
    rig.click("Search");
    assert_eq!(keys.map(|(key, held)| uses(&mut rig, key, held)), [true, true, false, true]);
    rig.click("Computer keys").click("Song").press(Key::A).press(Key::Space);
    assert!(Key::ALL.iter().all(|&key| uses(&mut rig, key, plain) == (key == Key::Tab)));
    assert_eq!(rig.actions(), []);
}

#[test]
fn the_bend_wheel_springs_back_and_the_modulation_wheel_stays() {
    let mut rig = Rig::new("Mixer");
    rig.click("Part 3 Preset");
    let [bend, modulation] =
        ["Bend wheel", "Modulation wheel"].map(|name| rig.rect(name).center_top());
    let actions = rig
        .click_at(bend + egui::vec2(0.0, 1.0))
        .click_at(modulation + egui::vec2(0.0, 1.0))
        .actions();
    assert_eq!(actions, [[0xE2, 127, 127], [0xE2, 0, 64], [0xB2, 1, 127]].map(Action::Midi));
}
