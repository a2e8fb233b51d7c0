//! Local URLs as old songs write them.

use consort_tests::loading::*;

use crate::instance::*;

#[track_caller]
fn resolves(instance: &mut Instance, url: &str, hz: u32) {
    instance.send(&open_and_select(0, "SF2 ", url, WHOLE)).hears(FIRST, hz).send(&close(0));
}

#[test]
fn a_named_path_comes_before_a_file_beside_the_song() {
    let mut instance = Instance::offline();
    let path = instance.machine.write("far away/my bank.sf2", sf2(400));
    instance.machine.beside("my bank.sf2", sf2(500));
    let path = path.to_str().unwrap().replace('\\', "/");
    let rooted = path.trim_start_matches('/');
    let urls = [
        path.clone(),
        path.replace('/', "\\"),
        format!("file:///{rooted}"),
        format!("file:/{rooted}"),
        format!("FILE://LocalHost/{rooted}"),
        format!("file:///{}", rooted.replace(' ', "%20")),
        "../far away/my bank.sf2".into(),
        r"..\FAR%20AWAY\My Bank.SF2".into(),
        "file://../far away/my bank.sf2".into(),
    ];
    urls.iter().for_each(|url| resolves(&mut instance, url, 400));
}

#[test]
fn a_path_that_is_not_there_gives_way_to_its_name_beside_the_song() {
    let mut instance = Instance::offline();
    instance.machine.beside("My Bank.sf2", sf2(400));
    let urls = [
        "My Bank.sf2",
        "./my bank.sf2",
        "file:MY%20BANK.SF2",
        "file://my bank.sf2",
        r"Q:\SOUNDS\MY BANK.SF2",
        r"file://Q:\SOUNDS\MY BANK.SF2",
        "file:///Q|/Sounds/My%20Bank.sf2",
        "file:///Q:/Sounds%5CMy%20Bank.sf2",
        "/no/such/folder/my bank.sf2",
        "sounds/my bank.sf2",
    ];
    urls.iter().for_each(|url| resolves(&mut instance, url, 400));
}

#[test]
fn percent_signs_may_be_escapes_or_part_of_the_name() {
    let mut instance = Instance::offline();
    instance.machine.beside("100%25.sf2", sf2(400));
    instance.machine.beside("flüte #1.sf2", sf2(500));
    resolves(&mut instance, "100%25.sf2", 400);
    resolves(&mut instance, "fl%C3%BCte #1.sf2", 500);
    resolves(&mut instance, "FL%DCTE%20%231.sf2", 500);
}

#[test]
fn bank_folders_are_searched_after_the_songs_own() {
    let mut instance = Instance::offline();
    instance.machine.write("banks/old/games/A.SF2", sf2(400));
    instance.send(&open_and_select(0, "SF2 ", r"Q:\a.sf2", WHOLE)).hears(FIRST, BASE);
    let folder = instance.machine.path("banks");
    instance.change(|settings| settings.bank_folders.push(folder)).wait();
    instance.hears(FIRST, 400);
    instance.machine.beside("a.sf2", sf2(500));
    resolves(&mut instance, r"R:\a.sf2", 500);
}

#[test]
fn a_path_in_the_form_of_a_share_is_not_opened() {
    let mut instance = Instance::offline();
    let path = instance.machine.write("share/a.sf2", sf2(400));
    // Unix would read two slashes as one, and find the file.
    let share = format!("//{}", path.to_str().unwrap().trim_start_matches('/'));
    let mut urls = vec![share.clone(), share.replace('/', "\\"), format!("file://{share}")];
    // On Windows that would be `file://C:/`, which is how old songs name a local drive.
    urls.extend(cfg!(unix).then(|| format!("file:{share}")));
    for url in urls {
        resolves(&mut instance, &url, BASE);
        instance.reports(&[&url, "network shares"]);
    }
}

#[test]
fn only_regular_files_and_known_schemes_are_opened() {
    let mut instance = Instance::offline();
    instance.machine.beside("folder.sf2/inside", vec![1]);
    instance.machine.beside("empty.sf2", Vec::new());
    let mut cases = vec![
        ("folder.sf2", "not a regular file"),
        ("empty.sf2", "empty"),
        ("ftp:a.sf2", "only file"),
    ];
    if cfg!(unix) {
        let made = std::process::Command::new("mkfifo")
            .arg(instance.machine.path("songs/pipe.sf2"))
            .status();
        assert!(made.unwrap().success());
        cases.extend([
            ("pipe.sf2", "not a regular file"),
            ("file:///dev/zero", "not a regular file"),
        ]);
    }
    for (url, cause) in cases {
        resolves(&mut instance, url, BASE);
        instance.reports(&[url, cause]);
    }
}

#[test]
fn a_url_cannot_steer_a_terminal() {
    let mut instance = Instance::offline();
    instance.send(&open(0, "SF2 ", "\x1B[2Ja.sf2")).reports(&["\u{FFFD}[2Ja.sf2"]);
    assert!(!format!("{:?}", instance.library.status().contexts).contains("\\u{1b}"));
}
