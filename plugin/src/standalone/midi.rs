//! Listens to every MIDI keyboard, including those that are plugged in later.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jack::{Client, ClientOptions, PortFlags};
use midir::{MidiInput, MidiInputConnection, MidiInputPort};

use super::audio::Backend;
use super::options::Options;
use crate::shared::{Command, Shared};

/// The port that nice-plug registers.
const JACK_INPUT: &str = "consort:midi_input";
const JACK_MIDI: &str = "8 bit raw midi";
/// ALSA's loop-back port, which would return what Consort sends.
const THROUGH: &str = "Midi Through";

/// A client of a JACK server that is running.
pub(super) fn jack_client() -> Option<Client> {
    Some(Client::new("consort-patch", ClientOptions::NO_START_SERVER).ok()?.0)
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
        open: BTreeMap<String, (String, MidiInputConnection<()>)>,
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
                let ports = lister.ports();
                open.retain(|id, _| ports.iter().any(|port| port.id() == *id));
                for port in ports {
                    let name = lister.port_name(&port).ok().filter(|name| !name.contains(THROUGH));
                    if let Some(name) = name.filter(|_| !open.contains_key(&port.id())) {
                        open.extend(
                            listen(&port, shared.clone()).map(|link| (port.id(), (name, link))),
                        );
                    }
                }
                open.values().map(|(name, _)| name.clone()).collect()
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
