//! Where each system's hosts expect the files of a bundle, as paths within the folder of bundles.

use crate::target::{System, Target};

const NAME: &str = "Consort";
/// The plugin's CLAP id.
const ID: &str = "org.consort-synth.consort";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bundle {
    Clap,
    Vst3,
    Standalone,
}

impl Bundle {
    pub const ALL: [Self; 3] = [Self::Clap, Self::Vst3, Self::Standalone];

    /// The file or folder that a user installs.
    pub fn name(self, system: System) -> String {
        match (self, system) {
            (Self::Clap, _) => format!("{NAME}.clap"),
            (Self::Vst3, _) => format!("{NAME}.vst3"),
            (Self::Standalone, System::MacOs) => format!("{NAME}.app"),
            (Self::Standalone, _) => system.executable(NAME),
        }
    }

    /// The library or the program itself.
    pub fn binary(self, target: &Target) -> String {
        let name = self.name(target.system);
        match (self, target.system) {
            (_, System::MacOs) => format!("{name}/Contents/MacOS/{NAME}"),
            (Self::Vst3, System::Linux) => {
                format!("{name}/Contents/{}-linux/{NAME}.so", vst3_arch(target))
            }
            (Self::Vst3, System::Windows) => {
                format!("{name}/Contents/{}-win/{name}", vst3_arch(target))
            }
            _ => name,
        }
    }

    /// The other files, with their text.
    pub fn metadata(self, system: System) -> Vec<(String, String)> {
        if system != System::MacOs {
            return Vec::new();
        }
        let kind = if self == Self::Standalone { "APPL" } else { "BNDL" };
        let name = self.name(system);
        vec![
            (format!("{name}/Contents/Info.plist"), self.property_list(kind)),
            (format!("{name}/Contents/PkgInfo"), format!("{kind}????")),
        ]
    }

    fn property_list(self, kind: &str) -> String {
        // macOS finds a loaded bundle by its id, and a host may load both formats.
        let id = match self {
            Self::Clap => "clap",
            Self::Vst3 => "vst3",
            Self::Standalone => "standalone",
        };
        let version = env!("CARGO_PKG_VERSION");
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
    <key>CFBundleExecutable</key> <string>{NAME}</string>
    <key>CFBundleIdentifier</key> <string>{ID}.{id}</string>
    <key>CFBundleInfoDictionaryVersion</key> <string>6.0</string>
    <key>CFBundleName</key> <string>{NAME}</string>
    <key>CFBundlePackageType</key> <string>{kind}</string>
    <key>CFBundleShortVersionString</key> <string>{version}</string>
    <key>CFBundleVersion</key> <string>{version}</string>
    <key>NSHighResolutionCapable</key> <true/>
</dict>
</plist>
"#
        )
    }
}

/// The processor as the VST3 specification's "Plug-in Format Structure" names it.
fn vst3_arch(target: &Target) -> &str {
    match (target.system, target.arch.as_str()) {
        (System::Windows, "aarch64") => "arm64",
        (System::Linux, "x86") => "i386",
        (_, arch) => arch,
    }
}
