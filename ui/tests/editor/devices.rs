use consort_ui::{Action, DeviceAction, Devices};
use egui::{Key, Modifiers};

use crate::rig::Rig;

fn standalone() -> Rig {
    let mut rig = Rig::new("Mixer");
    rig.change(|snapshot| {
        snapshot.devices = Some(Devices {
            outputs: vec!["Automatic".into(), "USB Audio".into()],
            chosen: Some(0),
            playing: Some("Speakers".into()),
            rate: 48_000,
            buffer: 480,
            rates: vec![44_100, 48_000],
            buffers: vec![128, 256],
            midi_inputs: vec![("Keys".into(), true), ("Pads".into(), false)],
        });
    });
    rig
}

#[test]
fn the_panel_stays_open_while_each_device_setting_is_chosen() {
    let mut rig = standalone();
    rig.click("Devices");
    assert!(rig.shows("Playing on Speakers") && rig.shows("480 frames, 10.0 ms"));
    for name in ["USB Audio", "44.1 kHz", "128 frames", "Keys", "Pads"] {
        rig.click(name);
    }
    let expected = [
        DeviceAction::Refresh,
        DeviceAction::Output(1),
        DeviceAction::Rate(44_100),
        DeviceAction::Buffer(128),
        DeviceAction::MidiInput("Keys".into(), false),
        DeviceAction::MidiInput("Pads".into(), true),
    ];
    assert_eq!(rig.actions(), expected.map(Action::Device));
}

#[test]
fn a_plugin_has_no_devices_and_leaves_space_to_its_host() {
    let takes_space =
        |rig: &mut Rig| rig.world().editor.uses_key(Some(Key::Space), Modifiers::NONE);
    let mut plugin = Rig::new("Mixer");
    assert!(!plugin.shows("Devices") && !takes_space(&mut plugin));
    assert!(takes_space(&mut standalone()));
}

#[test]
fn the_standalone_undoes_with_the_keys_and_no_view_of_it_speaks_of_a_host() {
    let mut rig = standalone();
    rig.0.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.0.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(rig.settle().actions(), [Action::Undo, Action::Redo]);
    for view in ["Instrument", "Mixer", "Banks", "Effects", "Song", "Monitor"] {
        assert!(!rig.click(view).shows("host") && !rig.shows("HOST"), "{view}");
    }
}
