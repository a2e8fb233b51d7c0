//! Loads a bundle's module once for all its instances, and unloads it after the last.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, ptr};

use libloading::Library;
use vst3::ComPtr;
use vst3::Steinberg::IPluginFactory;

/// Each loaded module with the number of its users.
static LOADED: Mutex<BTreeMap<PathBuf, (Library, usize)>> = Mutex::new(BTreeMap::new());

/// The functions that a host calls after loading and before unloading.
const ENTRY_AND_EXIT: [&[u8]; 2] = if cfg!(windows) {
    [b"InitDll", b"ExitDll"]
} else if cfg!(target_os = "macos") {
    [b"bundleEntry", b"bundleExit"]
} else {
    [b"ModuleEntry", b"ModuleExit"]
};

pub(super) struct Module(PathBuf);

fn path_in(bundle: &Path) -> PathBuf {
    let platform = match (env::consts::OS, env::consts::ARCH) {
        ("macos", _) => "MacOS".to_owned(),
        ("windows", "aarch64") => "arm64-win".to_owned(),
        ("windows", arch) => format!("{arch}-win"),
        (os, arch) => format!("{arch}-{os}"),
    };
    let mut files = fs::read_dir(bundle.join("Contents").join(platform)).expect("a VST3 bundle");
    files.next().expect("the bundle has a module").expect("it can be listed").path()
}

impl Module {
    pub(super) fn load(bundle: &Path) -> (Self, ComPtr<IPluginFactory>) {
        type Entry = extern "system" fn(*mut c_void) -> bool;
        type GetFactory = extern "system" fn() -> *mut IPluginFactory;
        let path = path_in(bundle);
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the bundle is trusted to be a VST3 plugin, whose functions have these types.
        // `InitDll` has no parameter, and ignores the register that one is passed in.
        unsafe {
            let (library, users) = loaded.entry(path.clone()).or_insert_with(|| {
                let library = Library::new(&path).expect("the module loads");
                assert!(
                    library.get::<Entry>(ENTRY_AND_EXIT[0]).expect("an entry")(ptr::null_mut())
                );
                (library, 0)
            });
            *users += 1;
            let factory = library.get::<GetFactory>(b"GetPluginFactory").expect("an entry")();
            (Self(path), ComPtr::from_raw(factory).expect("a factory"))
        }
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((library, users)) = loaded.get_mut(&self.0) else { return };
        *users -= 1;
        if *users == 0 {
            // SAFETY: the function has this type, and no object of the module is left.
            let exit = unsafe { library.get::<extern "system" fn() -> bool>(ENTRY_AND_EXIT[1]) };
            exit.expect("an exit")();
            loaded.remove(&self.0);
        }
    }
}
