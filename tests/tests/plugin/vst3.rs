//! What VST3 makes hard: Program Change, the order of one frame's messages, replies and buses.

use consort_tests::host::vst3::ProgramRoute;
use consort_tests::host::{ALL_BUSES, Block, Event, Output, Plugin, Setup};
use consort_tests::measure::{assert_near, assert_pitch, key_hz};

use crate::support::*;

#[test]
fn sixteen_channels_end_on_sixteen_presets_by_every_route() {
    for route in [ProgramRoute::Units, ProgramRoute::Controller130, ProgramRoute::LegacyEvent] {
        let mut host = vst3_host(Setup { buses: ALL_BUSES, ..Setup::default() });
        host.plugin.set_program_route(route);
        host.go_live().set("Routing", "Separate").set("Part 10 Drums", "Off");
        for channel in 0..16 {
            host.send(&[0xC0 | channel, 127 - channel * 8]).send(&[0x90 | channel, 69, 100]);
        }
        let buses = host.render_buses(0.4);
        for channel in 0..16 {
            assert_pitch(&buses[channel + 1].slice(0.1..), program_hz(127 - channel as u8 * 8));
        }
    }
}

#[test]
fn a_program_change_acts_at_its_frame() {
    let mut host = dry(vst3);
    let midi = |bytes: &[u8]| Event::Midi(bytes.to_vec());
    host.at(99, midi(&[0x90, 57, 100])).at(100, midi(&[0xC0, 50])).at(100, midi(&[0x90, 69, 100]));
    let audio = host.render(0.5).slice(0.1..);
    assert_near(audio.pitch_between(100.0..400.0), 220.0, 0.1);
    assert_near(audio.pitch_between(400.0..900.0), program_hz(50), 0.1);
}

#[test]
fn a_repeated_program_number_still_takes_the_new_bank() {
    let mut host = dry(vst3);
    assert_pitch(&note(host.send(&[0xC0, 1]), 0), program_hz(1));
    assert_pitch(&note(host.send(&[0xB0, 0, 8]).send(&[0xC0, 1]), 0), program_hz(1) / 2.0);
}

#[test]
fn a_reset_does_not_wipe_the_set_up_that_came_with_it() {
    let mut host = dry(vst3);
    host.send(&GS_RESET).send(&[0xB0, 121, 0]).send(&[0xB0, 0, 8]).send(&[0xC0, 1]);
    rpn(&mut host, 0, 0, 12);
    rpn(&mut host, 0, 2, 64 + 3);
    host.send(&[0xE0, 0, 0]);
    assert_pitch(&note(&mut host, 0), key_hz(69.1 - 12.0 - 12.0 + 3.0));
}

#[test]
fn sysex_is_heard_without_its_f0_and_f7() {
    let mut host = dry(vst3);
    let coarse_tuning = [0x7F, 0x7F, 0x04, 0x04, 0x00, 64 + 7];
    assert_pitch(&note(host.send(&coarse_tuning), 0), key_hz(76));
}

#[test]
fn controllers_in_an_empty_block_are_not_lost() {
    let mut host = dry(vst3);
    let events = [(0, Event::Midi(vec![0xC0, 33]))];
    host.plugin.process(Block {
        buses: &mut [],
        frames: 0,
        events: &events,
        position: None,
        beat: 0.0,
        tempo: 120.0,
    });
    assert_pitch(&note(&mut host, 0), program_hz(33));
}

#[test]
fn a_bus_that_is_switched_on_while_active_has_no_stale_samples() {
    let mut host = vst3_host(Setup::default());
    host.go_live().send(&[0x90, 69, 100]).render(0.1);
    host.plugin.switch_bus(3, true);
    let mut buses = vec![[vec![0.5; 256], vec![0.5; 256]]; ALL_BUSES];
    host.plugin.process(Block {
        buses: &mut buses,
        frames: 256,
        events: &[],
        position: None,
        beat: 0.0,
        tempo: 120.0,
    });
    assert!(buses[3].iter().flatten().all(|sample| *sample == 0.0));
    assert!(buses[0].iter().flatten().any(|sample| sample.abs() > 0.01));
}

#[test]
fn the_hosts_preset_menu_changes_the_part_that_was_last_played() {
    let mut host = vst3_host(Setup::default());
    host.set("Effects", "Off").go_live();
    let menu = host.plugin.preset_menu_param();
    let choose = |program: u8| Event::Param(menu, f64::from(program) / 127.0);
    assert_pitch(&note(host.at(0, choose(40)), 0), program_hz(40));
    assert_pitch(&note(&mut host, 4), 440.0);
    assert_pitch(&note(host.at(0, choose(20)), 4), program_hz(20));
    assert_pitch(&note(&mut host, 0), program_hz(40));
    assert_pitch(&note(&mut host, 15), 440.0);
}

#[test]
fn every_reply_in_a_block_is_whole_when_the_block_has_ended() {
    let mut host = dry(vst3);
    let master_volume = [0x40, 0x00, 0x04];
    for value in 0..8 {
        let frame = 10 * usize::from(value);
        host.at(frame, Event::Midi(gs(0x12, master_volume, &[value])));
        host.at(frame + 1, Event::Midi(gs(0x11, master_volume, &[0, 0, 1])));
    }
    host.render(0.1);
    let expected = (0..8).map(|value| Output::SysEx(gs(0x12, master_volume, &[value])));
    let replies = host.outputs.drain(..).map(|(_, reply)| reply);
    assert_eq!(Vec::from_iter(replies), Vec::from_iter(expected));
}
