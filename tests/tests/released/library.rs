use std::fmt::Debug;
use std::fs;
use std::hash::Hash;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use consort_dsp::bank::{Bank, PresetId, SoundSet};
use consort_dsp::song::Song;
use consort_dsp::{Controls, Loader, PartControls};
use consort_library::{
    BankFile, BankId, BankStatus, ContextStatus, DumpStatus, Environment, Error, FileKind, Library,
    LibraryStatus, LoadState, RenderOptions, Rendered, SampleFormat, Settings, Snapshot, SongFeed,
    SongFile, SongReference, SoundLoader, attach, identify, printable,
};

fields! {
    Environment { config_dir: Option<PathBuf>, cache_dir: Option<PathBuf>,
        home_dir: Option<PathBuf>, named_bank: Option<PathBuf>, system_banks: Vec<PathBuf> } ..
}
fields! { BankFile { bank: Bank, sample_bytes: u64, repairs: Vec<String> } .. }
fields! {
    SongFile { path: PathBuf, song: Arc<Song>, format: String, repairs: Vec<String>,
        bank: Option<Arc<BankFile>> } ..
}
fields! {
    SongReference { seconds: f64, context: u16, url: String, host: Option<String>,
        path: Option<PathBuf>, error: Option<String> } ..
}
fields! {
    RenderOptions { output: Option<PathBuf>, stems: Option<PathBuf>, rate: u32,
        format: SampleFormat, threads: usize, max_seconds: Option<f64>, controls: Controls,
        parts: [PartControls; 16], presets: [Option<PresetId>; 16] } ..
}
fields! { Rendered { seconds: f64, peak: f32, warnings: Vec<String> } .. }
fields! {
    Settings { bank_folders: Vec<PathBuf>, recent_banks: Vec<PathBuf>, allowed_hosts: Vec<String>,
        download_mib: u64, cache_mib: u64, reference_mib: u64, timeout_seconds: u32 } ..
}
fields! {
    LibraryStatus { default_bank: Option<BankStatus>, hint: Option<&'static str>,
        banks: Vec<BankStatus>, song_bank: Option<BankStatus>, song_loading: Option<PathBuf>,
        song_error: Option<String>, contexts: Vec<ContextStatus>, dumps: Vec<DumpStatus>,
        waiting_hosts: Vec<String>, problems: Vec<String>, busy: bool } ..
}
fields! {
    BankStatus { id: BankId, path: Option<PathBuf>, name: String, format: String, offset: u16,
        state: LoadState, presets: usize, memory: u64, on_demand: bool, repairs: Vec<String>,
        error: Option<String> } ..
}
fields! { ContextStatus { context: u16, url: String, selected: bool, bank: BankStatus } .. }
fields! { DumpStatus { number: u16, id: PresetId, frames: usize, rate: u32 } .. }

variants! {
    Error { File { path: PathBuf { .. }, cause: String { .. } }, State(String { .. }), Cancelled,
        _ }
    FileKind { Bank, Song, _ }
    SampleFormat { I16, I24, F32, _ }
    LoadState { Loading(0f32), Ready, Missing, NeedsPermission, Failed, _ }
}

traits! {
    Environment, SongReference, RenderOptions, Rendered, Settings, Snapshot, LibraryStatus,
        BankStatus, ContextStatus => Clone + Debug + Default + Send + Sync
}
traits! { BankId, SampleFormat, LoadState, DumpStatus => Copy + Debug + Default + Send + Sync }
traits! { Error, FileKind, SampleFormat, Settings, BankId => Eq }
traits! { Snapshot, LoadState => PartialEq }
traits! { BankFile, SongFile => Debug + Send + Sync }
traits! { Error => std::error::Error + Clone + Send + Sync }
traits! { FileKind => Copy + Debug }
traits! { BankId => Hash }
traits! { Library => Clone + Send + Sync }
traits! { SoundLoader => Loader }
traits! { SongFeed => Send }

typed! {
    printable => fn(u8) -> String;
    identify => fn(&Path) -> Result<FileKind, Error>;
    attach => fn(&Path, &Path, Option<&str>, u16, &Path) -> Result<String, Error>;
    BankId => fn(u64) -> BankId;
    Environment::of_user => fn() -> Environment;
    BankFile::open => fn(&Path) -> Result<Arc<BankFile>, Error>;
    BankFile::format => fn(&BankFile) -> String;
    SongFile::open => fn(&Path) -> Result<SongFile, Error>;
    SongFile::references => fn(&SongFile, &Settings) -> Vec<SongReference>;
    Settings::read => fn(&Environment) -> Result<Settings, Error>;
    Snapshot::check => fn(&Snapshot) -> Result<(), Error>;
    SongFeed::update => fn(&mut SongFeed) -> bool;
    SongFeed::song => fn(&SongFeed) -> Option<&Song>;

    Library::live => fn(Environment) -> (Library, SoundLoader, SongFeed);
    Library::offline => fn(Environment, Settings) -> (Library, SoundLoader);
    [Library::set_waiting, Library::use_default_bank] => [fn(&Library, bool); 2];
    [Library::wait, Library::unload_song, Library::clear_problems] => [fn(&Library); 3];
    Library::revision => fn(&Library) -> u64;
    Library::status => fn(&Library) -> LibraryStatus;
    Library::sounds => fn(&Library) -> Arc<SoundSet>;
    Library::add_bank => fn(&Library, &'static str) -> BankId;
    [Library::remove_bank, Library::reload_bank] => [fn(&Library, BankId); 2];
    Library::move_bank => fn(&Library, BankId, usize);
    Library::set_bank_offset => fn(&Library, BankId, u16);
    Library::relocate_bank => fn(&Library, BankId, String);
    Library::load_song => fn(&Library, String);
    Library::song => fn(&Library) -> Option<Arc<SongFile>>;
    [Library::close_context, Library::remove_dump] => [fn(&Library, u16); 2];
    Library::settings => fn(&Library) -> Settings;
    Library::change_settings => fn(&Library, Box<dyn FnOnce(&mut Settings)>) -> Result<(), Error>;
    Library::allow_host => fn(&Library, &str) -> Result<(), Error>;
    Library::refuse_host => fn(&Library, &str);
    Library::snapshot => fn(&Library) -> Snapshot;
    Library::restore => fn(&Library, &Snapshot) -> Result<(), Error>;
}

#[test]
fn a_library_that_was_stored_renders_a_song_to_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let [bank, song, output] = ["bank.wav", "song.mid", "out.wav"].map(|it| folder.path().join(it));
    fs::write(&bank, crate::wav()).unwrap();
    fs::write(&song, crate::SONG).unwrap();

    let settings = serde_json::from_value(serde_json::to_value(Settings::default()).unwrap());
    let (first, _) = Library::offline(Environment::default(), settings.unwrap());
    first.use_default_bank(false);
    first.add_bank(&bank);
    let stored = serde_json::to_string(&first.snapshot()).unwrap();
    let (library, _) = Library::offline(Environment::default(), Settings::default());
    library.restore(&serde_json::from_str(&stored).unwrap()).unwrap();

    let mut options = RenderOptions::default();
    options.output = Some(output.clone());
    let (song, mut calls) = (Arc::new(SongFile::open(&song).unwrap()), 0);
    let progress = |_: f32| {
        calls += 1;
        ControlFlow::Continue(())
    };
    let rendered: Rendered = library.render(&song, &options, progress).unwrap();
    assert!(calls > 0 && rendered.seconds >= 0.5 && rendered.peak > 0.01);
    assert_eq!(library.status().banks.len(), 1);
    assert_eq!(identify(&output), Ok(FileKind::Bank));
}
