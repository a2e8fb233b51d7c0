//! A Wine prefix of the tests' own, apart from the user's.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::workspace::{run, write};

/// Rust's standard library takes random numbers from this DLL, which Wine 8.0 lacks.
const RANDOM_DLL: &str = "drive_c/windows/system32/bcryptprimitives.dll";
const RANDOM_SOURCE: &str = "\
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
";

pub struct Wine {
    prefix: PathBuf,
}

impl Wine {
    /// Makes the prefix if it is not there, and starts Wine's services in it.
    pub fn start(prefix: &Path) -> Result<Self> {
        let wine = Self { prefix: prefix.to_owned() };
        let source = prefix.join("random.c");
        write(&source, RANDOM_SOURCE)?;
        // The services inherit the streams of the program that starts them, and whoever reads
        // those would wait for the services to end.
        for line in [&["wineserver", "--persistent=60"][..], &["wine", "wineboot"]] {
            let mut command = Command::new(line[0]);
            wine.configure(&mut command).args(&line[1..]);
            let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
            let status = status.with_context(|| format!("cannot run {}", line[0]))?;
            // The server fails if it is running already.
            ensure!(status.success() || line[0] == "wineserver", "wineboot failed ({status})");
        }
        let dll = prefix.join(RANDOM_DLL);
        if !dll.exists() {
            let mut gcc = Command::new("x86_64-w64-mingw32-gcc");
            run(gcc.arg("-shared").arg(source).arg("-ladvapi32").arg("-o").arg(dll))?;
        }
        Ok(wine)
    }

    /// Makes a command, and those that it starts, use this prefix.
    pub fn configure<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all");
        // Wine would offer to download .NET and a browser, and add entries to the user's menus.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=");
        // It translates file names through the locale, and needs no display for these tests.
        command.env("LC_ALL", "C.UTF-8").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY")
    }
}

impl Drop for Wine {
    /// Ends the services of this prefix, and of no other.
    fn drop(&mut self) {
        let _ = self.configure(&mut Command::new("wineserver")).arg("--kill").status();
    }
}

/// An absolute path as programs under Wine name it.
pub fn path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', r"\")
}
