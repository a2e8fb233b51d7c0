//! The source's side of a drag, in version 5 of the XDND protocol.

use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndActionCopy,
        XdndAware,
        XdndDrop,
        XdndEnter,
        XdndFinished,
        XdndPosition,
        XdndSelection,
        XdndStatus,
        UriList: b"text/uri-list",
    }
}

pub struct Drag {
    server: RustConnection,
    atoms: Atoms,
    source: Window,
    target: Window,
    uri_list: String,
    dropped: bool,
}

impl Drag {
    /// Brings a file over the middle of a window.
    pub fn start(file: &Path, target: Window) -> Self {
        let (server, screen) = x11rb::connect(None).unwrap();
        let atoms = Atoms::new(&server).unwrap().reply().unwrap();
        let aware = server.get_property(false, target, atoms.XdndAware, AtomEnum::ATOM, 0, 1);
        assert_eq!(aware.unwrap().reply().unwrap().value_len, 1, "the window takes drops");
        let (source, root) = (server.generate_id().unwrap(), server.setup().roots[screen].root);
        let (class, values) = (WindowClass::INPUT_ONLY, CreateWindowAux::new());
        server.create_window(0, source, root, 0, 0, 1, 1, 0, class, 0, &values).unwrap();
        server.set_selection_owner(source, atoms.XdndSelection, CURRENT_TIME).unwrap();
        let uri_list = format!("file://{}\r\n", file.to_str().unwrap().replace(' ', "%20"));
        let drag = Self { server, atoms, source, target, uri_list, dropped: false };
        drag.send(atoms.XdndEnter, [5 << 24, atoms.UriList, NONE, NONE]);
        drag.send_position();
        drag
    }

    fn send(&self, kind: Atom, [a, b, c, d]: [u32; 4]) {
        let message = ClientMessageEvent::new(32, self.target, kind, [self.source, a, b, c, d]);
        let sent = self.server.send_event(false, self.target, EventMask::NO_EVENT, message);
        sent.unwrap().check().unwrap();
    }

    fn send_position(&self) {
        let place = 600 << 16 | 400;
        self.send(self.atoms.XdndPosition, [0, place, CURRENT_TIME, self.atoms.XdndActionCopy]);
    }

    fn give_file(&self, request: SelectionRequestEvent) {
        let SelectionRequestEvent { time, requestor, selection, target, property, .. } = request;
        let list = self.uri_list.as_bytes();
        self.server.change_property8(PropMode::REPLACE, requestor, property, target, list).unwrap();
        let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
        let notice = SelectionNotifyEvent {
            response_type,
            sequence,
            time,
            requestor,
            selection,
            target,
            property,
        };
        let sent = self.server.send_event(false, requestor, EventMask::NO_EVENT, notice);
        sent.unwrap().check().unwrap();
    }

    /// Answers the target, drops the file once it accepts, and tells whether it has finished.
    pub fn advance(&mut self) -> bool {
        while let Some(event) = self.server.poll_for_event().unwrap() {
            match event {
                Event::SelectionRequest(request) => self.give_file(request),
                Event::ClientMessage(message) if message.type_ == self.atoms.XdndFinished => {
                    return true;
                }
                Event::ClientMessage(message)
                    if message.type_ == self.atoms.XdndStatus && !self.dropped =>
                {
                    self.dropped = message.data.as_data32()[1] & 1 == 1;
                    if self.dropped {
                        self.send(self.atoms.XdndDrop, [0, CURRENT_TIME, 0, 0]);
                    } else {
                        self.send_position();
                    }
                }
                _ => {}
            }
        }
        false
    }
}
