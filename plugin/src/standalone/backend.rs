//! The choice of an audio back end. nice-plug's own falls back to silence without a word in the
//! window, and asks every device for 48 kHz.

use cpal::SupportedBufferSize;
use cpal::traits::{DeviceTrait, HostTrait};
use jack::{Client, ClientOptions};

use super::options::Options;

const SYSTEM: &str = if cfg!(windows) {
    "wasapi"
} else if cfg!(target_os = "macos") {
    "core-audio"
} else {
    "alsa"
};

/// Frames.
const PERIOD: u32 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backend {
    Jack,
    /// ALSA, Core Audio or WASAPI.
    System,
    Dummy,
}

impl Backend {
    /// What to try, in order. What the user names is not replaced by something else.
    pub(super) fn candidates(options: &Options) -> Vec<Self> {
        let names_device = options.has("", "--output-device") || options.has("", "--midi-input");
        match options.backend() {
            Some("jack") => vec![Self::Jack],
            Some("dummy") => vec![Self::Dummy],
            Some(_) => vec![Self::System],
            None if names_device => vec![Self::System],
            None => {
                let jack = jack_client().map(|_| Self::Jack);
                jack.into_iter().chain([Self::System, Self::Dummy]).collect()
            }
        }
    }

    /// The command line for nice-plug.
    pub(super) fn arguments(self, options: &Options) -> Vec<String> {
        let name = options.backend().unwrap_or(match self {
            Self::Jack => "jack",
            Self::System => SYSTEM,
            Self::Dummy => "dummy",
        });
        let mut arguments = vec!["Consort".to_owned(), format!("--backend={name}")];
        let others = options.passed.iter().filter(|(name, _)| name != "-b" && name != "--backend");
        arguments.extend(others.map(|(name, value)| format!("{name}={value}")));

        // nice-plug tells the plugin the rate of the command line, even on JACK.
        let (rate, period) = match self {
            Self::Jack => jack_client().map(|jack| (jack.sample_rate(), PERIOD)),
            Self::System if !options.has("", "--output-device") => default_device(),
            _ => None,
        }
        .unzip();
        for (short, long, value) in [("-r", "--sample-rate", rate), ("-p", "--period-size", period)]
        {
            let value = value.filter(|_| !options.has(short, long));
            arguments.extend(value.map(|value| format!("{long}={value}")));
        }
        arguments
    }
}

/// The default output's own rate, and a period that it takes.
fn default_device() -> Option<(u32, u32)> {
    let config = cpal::default_host().default_output_device()?.default_output_config().ok()?;
    let period = match *config.buffer_size() {
        SupportedBufferSize::Range { min, max } => PERIOD.max(min).min(max),
        SupportedBufferSize::Unknown => PERIOD,
    };
    Some((config.sample_rate(), period))
}

/// A client of a JACK server that is running.
pub(super) fn jack_client() -> Option<Client> {
    Some(Client::new("consort-patch", ClientOptions::NO_START_SERVER).ok()?.0)
}
