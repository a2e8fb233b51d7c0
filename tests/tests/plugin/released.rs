//! What version 0.1.0 stored opens whole. Both files here were written by that release.

use std::fs;
use std::path::PathBuf;

use consort_library::{Environment, Settings};
use consort_tests::host::{Setup, State};
use consort_tests::measure::assert_pitch;

use crate::support::*;

const PROJECT: &[u8] = include_bytes!("project-1.json");

/// The project has a bank, another at an offset of 3, a File Reference at an offset of 5, a sample
/// dump of 1 kHz on part 4, and a song that plays A4 in program 31 on part 5. Its files have moved.
#[test]
fn a_project_with_banks_a_reference_a_dump_and_a_song_opens_whole() {
    for (name, cents) in [("stacked.sf2", 100.0), ("offset.sf2", 200.0), ("referred.sf2", 300.0)] {
        write_bank(user_folder().join(name), cents);
    }
    for open in FORMATS {
        let mut host = open(Setup::default());
        assert!(host.plugin.load(PROJECT));
        let (saved, released) = (host.save(), State::parse(PROJECT));
        for (id, value) in released.params.as_object().unwrap() {
            assert_eq!(saved.params[id], *value, "{id}");
        }
        assert_eq!(host.shown("Part 2 Level"), "-6.00 dB");
        for (channel, cents) in [(0, 100.0 + 200.0), (1, 200.0), (2, 300.0)] {
            assert_pitch(&note(&mut host, channel), hz(cents));
        }
        assert_pitch(&host.send(&[0x93, 60, 100]).render(0.4).slice(0.1..), 1000.0);
        host.plugin.reset();
        host.position = Some(0);
        assert_pitch(&host.render(0.5).slice(0.1..), hz(100.0 + 300.0));
    }
}

#[test]
fn a_settings_file_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("settings.json"), include_bytes!("settings-1.json")).unwrap();
    let mut environment = Environment::default();
    environment.config_dir = Some(folder.path().to_owned());
    let settings = Settings::read(&environment).unwrap();
    assert_eq!(settings.bank_folders, ["/banks", "/more/bänke"].map(PathBuf::from));
    assert_eq!(settings.recent_banks, ["/banks/new.sf2", "/banks/old.dls"].map(PathBuf::from));
    assert_eq!(settings.allowed_hosts, ["example.org", "example.net:8080"]);
    assert_eq!([settings.download_mib, settings.cache_mib, settings.reference_mib], [10, 20, 30]);
    assert_eq!(settings.timeout_seconds, 40);
}
