use std::env;
use std::path::PathBuf;

use directories::{BaseDirs, ProjectDirs};

/// The places that a library may use. The default has none: no settings file, no download cache,
/// and the built-in bank.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Environment {
    pub config_dir: Option<PathBuf>,
    pub cache_dir: Option<PathBuf>,
    pub home_dir: Option<PathBuf>,
    /// The default bank that the user has named.
    pub named_bank: Option<PathBuf>,
    /// Where the system's General MIDI bank may be, the best first.
    pub system_banks: Vec<PathBuf>,
    /// Where the system and its packages install banks.
    pub system_folders: Vec<PathBuf>,
}

impl Environment {
    /// The current user's places. `CONSORT_CONFIG_DIR`, `CONSORT_CACHE_DIR` and `CONSORT_BANK`
    /// override them.
    pub fn of_user() -> Self {
        let project = ProjectDirs::from("", "", "Consort");
        Self {
            config_dir: variable("CONSORT_CONFIG_DIR")
                .or_else(|| Some(project.as_ref()?.config_dir().to_owned())),
            cache_dir: variable("CONSORT_CACHE_DIR")
                .or_else(|| Some(project.as_ref()?.cache_dir().to_owned())),
            home_dir: BaseDirs::new().map(|base| base.home_dir().to_owned()),
            named_bank: variable("CONSORT_BANK"),
            system_banks: system_banks(),
            system_folders: system_folders(),
        }
    }
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn system_banks() -> Vec<PathBuf> {
    if cfg!(windows) {
        let root = variable("SystemRoot").unwrap_or_else(|| r"C:\Windows".into());
        vec![root.join(r"System32\drivers\gm.dls")]
    } else if cfg!(target_os = "macos") {
        let component = PathBuf::from("/System/Library/Components/CoreAudio.component");
        vec![component.join("Contents/Resources/gs_instruments.dls")]
    } else {
        // Debian's and Fedora's links to the user's choice, then the usual packages' own files.
        let banks = [
            "sounds/sf2/default-GM.sf2",
            "sounds/sf3/default-GM.sf3",
            "soundfonts/default.sf2",
            "sounds/sf2/FluidR3_GM.sf2",
            "soundfonts/FluidR3_GM.sf2",
            "sounds/sf2/TimGM6mb.sf2",
        ];
        banks.iter().map(|bank| PathBuf::from("/usr/share").join(bank)).collect()
    }
}

fn system_folders() -> Vec<PathBuf> {
    let base = BaseDirs::new();
    let (roots, folders): (Vec<PathBuf>, &[&str]) = if cfg!(windows) {
        (Vec::new(), &[])
    } else if cfg!(target_os = "macos") {
        let own = base.map(|base| base.home_dir().join("Library"));
        (own.into_iter().chain(["/Library".into()]).collect(), &["Audio/Sounds/Banks"])
    } else {
        let own = base.map(|base| base.data_dir().to_owned());
        let shared = ["/usr/local/share", "/usr/share"].map(PathBuf::from);
        (own.into_iter().chain(shared).collect(), &["soundfonts", "sounds/sf2", "sounds/sf3"])
    };
    roots.iter().flat_map(|root| folders.iter().map(|folder| root.join(folder))).collect()
}
