//! File Reference messages and sample dumps, through the bundles.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use consort_tests::host::{Event, Output, Setup};
use consort_tests::loading::{self, Dump, WHOLE, close, open_and_select, with_offset};
use consort_tests::measure::assert_pitch;
use consort_tests::server::{Server, stall};

use crate::support::*;

fn url(path: &Path) -> String {
    format!("file://{}", path.display())
}

pub fn load(context: u16, bank: &Path, select: &[u8]) -> Vec<u8> {
    open_and_select(context, "SF2 ", &url(bank), select)
}

#[test]
fn the_newest_selection_plays_and_a_close_uncovers_the_one_below() {
    let folder = tempfile::tempdir().unwrap();
    let older = write_bank(folder.path().join("older.sf2"), 100.0);
    let newer = write_bank(folder.path().join("newer.sf2"), 200.0);
    for open in FORMATS {
        let mut host = open(Setup::default());
        host.set("Effects", "Off").send(&loading::open(1, "SF2 ", &url(&older)));
        assert_pitch(&note(&mut host, 0), 440.0);
        assert_pitch(&note(host.send(&loading::select(1, WHOLE)), 0), hz(100.0));
        assert_pitch(&note(host.send(&load(2, &newer, WHOLE)), 0), hz(200.0));
        assert_pitch(&note(host.send(&close(2)), 0), hz(100.0));
        assert_pitch(&note(host.send(&close(1)), 0), 440.0);
    }
}

#[test]
fn a_map_and_an_offset_place_the_sounds_and_are_recalled() {
    let folder = tempfile::tempdir().unwrap();
    let bank = write_bank(folder.path().join("bank.sf2"), 100.0);
    for open in FORMATS {
        let mut first = dry(open);
        // Program 31 of the file goes to program 1.
        first.send(&load(1, &bank, &[1, 0, 0, 0, 0, 0, 30, 0, 0x7F]));
        first.send(&load(2, &bank, &with_offset(5, 0, 0)));
        first.send(&[0xB1, 0, 5]).send(&[0xC1, 10]).render(0.01);
        let mut host = open(Setup::default());
        host.load(&first.save());
        assert_pitch(&note(&mut host, 0), hz(400.0));
        assert_pitch(&note(&mut host, 1), hz(200.0));
    }
}

#[test]
fn the_longest_message_loads_live() {
    let folder = tempfile::tempdir().unwrap();
    let bank = write_bank(folder.path().join("bank.sf2"), 100.0);
    // An extension that nobody knows fills the rest.
    let length = 16_393 - load(1, &bank, &[0; 5]).len();
    let header = [0, 0x7F, 0x7F, length as u8 & 0x7F, (length >> 7) as u8];
    let longest = load(1, &bank, &[&header[..], &vec![0; length]].concat());
    assert_eq!(longest.len(), 16_393);
    for open in FORMATS {
        let mut host = dry(open);
        host.send(&longest).render(0.01);
        assert_pitch(&note(host.go_live(), 0), hz(100.0));
    }
}

#[test]
fn a_stalled_download_delays_nothing() {
    for open in FORMATS {
        let (asked, requests) = mpsc::channel();
        let server = Server::new(move |_, stream| {
            let _ = asked.send(());
            stall(stream)
        });
        let mut host = dry(open);
        let address = server.url("stalled.sf2");
        host.send(&open_and_select(1, "SF2 ", &address, &with_offset(5, 0, 0))).render(0.01);
        requests.recv_timeout(Duration::from_secs(30)).expect("the plugin asks for the file");

        let mut plain = dry(open);
        plain.render(0.01);
        let [during, expected] = [&mut host, &mut plain]
            .map(|host| host.at(123, Event::Midi(vec![0x90, 69, 100])).render(0.5));
        assert!(during == expected && during.rms_db() > -40.0);
    }
}

#[test]
fn a_sample_dump_is_acknowledged_played_and_recalled() {
    let messages = Dump::sine(3, 1000).messages();
    for open in FORMATS {
        let mut first = dry(open);
        for (index, message) in messages.iter().enumerate() {
            first.at(index * 16, Event::Midi(message.clone()));
        }
        first.render(0.5);
        let is_ack = |(_, output): &&(usize, Output)| matches!(output, Output::SysEx(bytes) if matches!(bytes[..], [0xF0, 0x7E, _, 0x7F, _, 0xF7]));
        assert_eq!(first.outputs.iter().filter(is_ack).count(), messages.len());
        first.send(&[0xB0, 0, 100]).send(&[0xC0, 3]).render(0.01);
        let mut host = open(Setup::default());
        host.load(&first.save()).send(&[0x90, 60, 100]);
        assert_pitch(&host.render(0.4).slice(0.1..), 1000.0);
    }
}
