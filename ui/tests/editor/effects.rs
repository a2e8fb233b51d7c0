use consort_ui::{Action, Param};
use egui::vec2;

use crate::rig::Rig;

#[test]
fn an_effect_knob_moves_on_from_the_value_of_the_song() {
    let mut rig = Rig::new("Effects");
    assert_eq!(rig.drag("ReverbLevel", vec2(0.0, -22.0)).value(Param::ReverbLevel), "120.0 %");
}

#[test]
fn the_standard_and_the_display_text_follow_the_song() {
    let mut rig = Rig::new("Effects");
    rig.midi(&[0xF0, 0x41, 0x10, 0x45, 0x12, 0x10, 0, 0, b'H', b'e', b'y', 0x4A, 0xF7]);
    assert!(rig.shows("Hey"));
    assert!(rig.midi(&[0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7]).shows("XG"));
}

#[test]
fn the_clip_light_holds_an_overload_and_the_meters_come_to_rest() {
    let mut rig = Rig::new("Mixer");
    let snapshot = &mut rig.world().snapshot;
    snapshot.status.peak = [0.2, 1.1];
    assert!(snapshot.meters.advance(Some(&snapshot.status), 0.03));
    let moving = (0..100).take_while(|_| snapshot.meters.advance(None, 0.1)).count();
    assert!((17..30).contains(&moving) && snapshot.meters.clipped);
    rig.click("Clip light").click("Panic").click("Effects").click("Reset");
    assert_eq!(rig.actions(), [Action::ClearClip, Action::Panic, Action::Reset]);
}
