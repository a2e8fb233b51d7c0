//! Listens to every MIDI keyboard, including those that are plugged in later.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jack::{Client, PortFlags};
use midir::{MidiInput, MidiInputConnection, MidiInputPort};

use super::backend::{Backend, jack_client};
use super::options::Options;
use crate::shared::{Command, Shared};

/// The port that nice-plug registers.
const JACK_INPUT: &str = "consort:midi_input";
const JACK_MIDI: &str = "8 bit raw midi";
/// ALSA's loop-back port, which would return what Consort sends.
const THROUGH: &str = "Midi Through";

/// Core MIDI tells of new devices only on the thread that made the process's first client, and only
/// while that runs a run loop. So the main thread calls this first, and keeps what it gets.
pub(super) fn first_client() -> Option<MidiInput> {
    cfg!(target_os = "macos").then(|| MidiInput::new("Consort").ok())?
}

pub(super) enum Inputs {
    /// The user has named one, and nice-plug has connected it.
    Named(String),
    /// Each hardware port is connected once, so that the user can take the connection away.
    Jack {
        client: Client,
        connected: BTreeSet<String>,
    },
    System {
        lister: MidiInput,
        /// By id and name: on Windows all the ports of a device have one id.
        open: BTreeMap<(String, String), MidiInputConnection<()>>,
    },
    Unavailable,
}

impl Inputs {
    pub(super) fn new(backend: Backend, options: &Options) -> Self {
        let option =
            if backend == Backend::Jack { "--connect-jack-midi-input" } else { "--midi-input" };
        let inputs = match (options.value("", option), backend) {
            (Some(name), _) => Some(Self::Named(name.to_owned())),
            (None, Backend::Jack) => {
                jack_client().map(|client| Self::Jack { client, connected: BTreeSet::new() })
            }
            (None, _) => MidiInput::new("Consort")
                .ok()
                .map(|lister| Self::System { lister, open: BTreeMap::new() }),
        };
        inputs.unwrap_or(Self::Unavailable)
    }

    /// Connects the devices that are new, and says in words what is connected.
    pub(super) fn connect(&mut self, shared: &Arc<Shared>) -> String {
        let names = match self {
            Self::Named(name) => vec![name.clone()],
            Self::Jack { client, connected } => {
                let hardware = PortFlags::IS_OUTPUT | PortFlags::IS_PHYSICAL;
                let ports = client.ports(None, Some(JACK_MIDI), hardware);
                connected.retain(|port| ports.contains(port));
                for port in ports.into_iter().filter(|port| !port.contains(THROUGH)) {
                    if !connected.contains(&port)
                        && client.connect_ports_by_name(&port, JACK_INPUT).is_ok()
                    {
                        connected.insert(port);
                    }
                }
                if connected.is_empty() {
                    return format!(
                        "No MIDI keyboard found. JACK programs can connect to {JACK_INPUT}."
                    );
                }
                connected.iter().cloned().collect()
            }
            Self::System { lister, open } => {
                let key = |port: &MidiInputPort| Some((port.id(), lister.port_name(port).ok()?));
                let ports: BTreeMap<_, _> = lister
                    .ports()
                    .into_iter()
                    .filter_map(|port| Some((key(&port)?, port)))
                    .collect();
                open.retain(|key, _| ports.contains_key(key));
                for (key, port) in ports {
                    if !key.1.contains(THROUGH) && !open.contains_key(&key) {
                        open.extend(
                            listen(&port, shared.clone()).map(|connection| (key, connection)),
                        );
                    }
                }
                open.keys().map(|(_, name)| name.clone()).collect()
            }
            Self::Unavailable => return "This system has no MIDI input.".to_owned(),
        };
        if names.is_empty() {
            return "No MIDI keyboard found. Plug one in at any time.".to_owned();
        }
        format!("Listening to {}", names.join(", "))
    }
}

/// Passes on a port's channel messages.
fn listen(port: &MidiInputPort, shared: Arc<Shared>) -> Option<MidiInputConnection<()>> {
    let receive = move |_, bytes: &[u8], _: &mut ()| {
        match *bytes {
            [status @ 0x80..0xF0, first] => shared.send(Command::Midi([status, first, 0])),
            [status @ 0x80..0xF0, first, second] => {
                shared.send(Command::Midi([status, first, second]))
            }
            _ => false,
        };
    };
    MidiInput::new("Consort").ok()?.connect(port, "Keyboard", receive, ()).ok()
}
