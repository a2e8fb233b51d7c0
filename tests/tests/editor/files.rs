//! Files that come by a drop or from the file dialog.

use std::fs;
use std::path::{self, Path};

use consort_tests::fixtures::{Sf2, Smf, Track};
use serde_json::{Value, json};

use crate::child::in_each_format;
use crate::daw::{Daw, write_bank};
use crate::desktop::is_at;
use crate::xdnd::Drag;

const SETTINGS: &str = "config/settings.json";

fn drop_file(daw: &mut Daw, file: &Path) {
    let mut drag = Drag::start(&path::absolute(file).unwrap(), daw.window.editor().unwrap());
    daw.run_until("the drop", |_| drag.advance());
}

fn settings() -> Value {
    serde_json::from_slice(&fs::read(SETTINGS).unwrap_or_default()).unwrap_or_default()
}

#[test]
fn a_dropped_bank_song_or_folder_opens() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let calls = daw.host.plugin.calls();
        drop_file(&mut daw, &write_bank("dropped bank.sf2", 800));
        daw.wait_for_preset(800.0);
        daw.run_until("the bank's mark", |_| calls.dirty_marks() > 0);

        let marks = calls.dirty_marks();
        fs::write("song.mid", Smf::new([Track::new().note(0.0, 10.0, 0, 57)]).bytes()).unwrap();
        drop_file(&mut daw, Path::new("song.mid"));
        daw.run_until("the song", |daw| {
            daw.host.position = Some(0);
            is_at(&daw.host.render(0.3), 400.0)
        });
        daw.run_until("the song's mark", |_| calls.dirty_marks() > marks);

        fs::create_dir("banks").unwrap();
        drop_file(&mut daw, Path::new("banks"));
        let folders = json!([path::absolute("banks").unwrap()]);
        daw.run_until("the folder", |_| settings()["bank_folders"] == folders);
    });
}

#[test]
fn in_a_new_instance_a_drop_some_letters_and_a_click_choose_a_sound_for_any_channel() {
    in_each_format(|| {
        let mut daw = Daw::fresh();
        daw.open_editor(None);
        let bank = Sf2::new().sine(500, 0, 0).sine(800, 0, 7).named(&["Viola", "Flute"]);
        fs::write("two.sf2", bank).unwrap();
        drop_file(&mut daw, Path::new("two.sf2"));
        daw.run_until("the bank", |_| settings()["recent_banks"][0].is_string());
        daw.wait_for_amber("the search field", [700, 126], [1, 6]);
        daw.input("type flu");
        daw.run_until("the choice", |daw| {
            daw.click([600, 194]);
            daw.host.render(0.1);
            daw.host.shown("Part 1 Program") == "8"
        });
        daw.run_until("the flute", |daw| {
            let audio = daw.host.send(&[0xB4, 120, 0]).send(&[0x94, 69, 100]).render(0.3);
            is_at(&audio, 800.0)
        });
    });
}

#[test]
fn the_file_dialog_belongs_to_the_window_and_closes_with_it() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let dialog = format!("/proc/{}", daw.open_dialog());
        daw.host.plugin.close_editor();
        daw.run_until("the dialog to end", |_| !fs::exists(&dialog).unwrap());
        assert_eq!(fs::read_to_string("owner").unwrap().trim(), daw.window.top_level().to_string());
    });
}

#[test]
fn the_settings_of_version_1_stay_whole_when_the_editor_adds_to_them() {
    in_each_format(|| {
        fs::write(SETTINGS, include_bytes!("../plugin/settings-1.json")).unwrap();
        let (mut expected, bank) = (settings(), write_bank("added.sf2", 800));
        expected["recent_banks"].as_array_mut().unwrap().insert(0, json!(bank));
        expected.as_object_mut().unwrap().remove("version");

        let mut daw = Daw::with_editor();
        daw.open_dialog();
        fs::write("choice", format!("{}\n", bank.display())).unwrap();
        daw.run_until("the recent bank", |_| settings()["recent_banks"][0] == json!(bank));
        for (name, value) in expected.as_object().unwrap() {
            assert_eq!(settings()[name], *value, "{name}");
        }
    });
}
