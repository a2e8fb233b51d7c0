//! JACK clients of the tests' own, on a server that is named to them.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_ulong, c_void};
use std::sync::{LazyLock, Mutex};
use std::{ptr, slice};

use libloading::Library;

const NO_START_ON_NAMED_SERVER: c_int = 0x01 | 0x04;
const INPUT: c_ulong = 0x01;
const OUTPUT: c_ulong = 0x02;
const PHYSICAL: c_ulong = 0x04;
const MIDI: &CStr = c"8 bit raw midi";
const AUDIO: &CStr = c"32 bit float mono audio";

type Handle = *mut c_void;

// SAFETY: loading it runs nothing that needs care. Its threads outlive a test that fails, so it is
// never unloaded.
static JACK: LazyLock<Library> = LazyLock::new(|| unsafe { Library::new("libjack.so.0") }.unwrap());

/// Calls a function of jack.h, given the types of its arguments and its result.
macro_rules! call {
    ($name:ident($($argument:expr => $kind:ty),*) -> $result:ty) => {
        JACK.get::<unsafe extern "C" fn($($kind),*) -> $result>(stringify!($name).as_bytes())
            .unwrap()($($argument),*)
    };
}

pub struct Client(Handle);

impl Client {
    pub fn keyboard(server: &str) -> Self {
        let client = Self::open(server, c"keyboard");
        client.port(c"out", MIDI, OUTPUT | PHYSICAL);
        client.activate();
        client
    }

    fn open(server: &str, name: &CStr) -> Self {
        type Open = unsafe extern "C" fn(*const c_char, c_int, *mut c_int, ...) -> Handle;
        let server = CString::new(server).unwrap();
        // SAFETY: the signature is that of jack.h, and the option asks for the server's name.
        let client = unsafe {
            let open = JACK.get::<Open>(b"jack_client_open").unwrap();
            open(name.as_ptr(), NO_START_ON_NAMED_SERVER, ptr::null_mut(), server.as_ptr())
        };
        assert!(!client.is_null());
        Self(client)
    }

    fn port(&self, name: &CStr, kind: &CStr, flags: c_ulong) -> Handle {
        // SAFETY: the signature is that of jack.h, and the client is open.
        unsafe {
            call!(jack_port_register(self.0 => Handle, name.as_ptr() => *const c_char,
                kind.as_ptr() => *const c_char, flags => c_ulong, 0 => c_ulong) -> Handle)
        }
    }

    fn activate(&self) {
        // SAFETY: as in `port`.
        assert_eq!(unsafe { call!(jack_activate(self.0 => Handle) -> c_int) }, 0);
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // SAFETY: as in `port`.
        unsafe { call!(jack_client_close(self.0 => Handle) -> c_int) };
    }
}

/// Sends MIDI from "sequencer:out" while it records "sequencer:in".
pub struct Sequencer {
    /// First, so that its callbacks end before the rest goes.
    _client: Client,
    state: Box<State>,
}

struct State {
    output: Handle,
    input: Handle,
    take: Mutex<Option<Take>>,
}

struct Take {
    /// In order, each with its frame.
    messages: Vec<(usize, Vec<u8>)>,
    heard: Vec<f32>,
}

impl Sequencer {
    pub fn open(server: &str) -> Self {
        type Process = unsafe extern "C" fn(u32, *const State) -> c_int;
        let client = Client::open(server, c"sequencer");
        let (output, input) = (client.port(c"out", MIDI, OUTPUT), client.port(c"in", AUDIO, INPUT));
        let state = Box::new(State { output, input, take: Mutex::default() });
        // SAFETY: the signature is that of jack.h, and the state outlives the client.
        unsafe {
            call!(jack_set_process_callback(client.0 => Handle, process => Process,
                &raw const *state => *const State) -> c_int)
        };
        client.activate();
        Self { _client: client, state }
    }

    pub fn play(&self, messages: Vec<(usize, Vec<u8>)>) {
        *self.state.take.lock().unwrap() = Some(Take { messages, heard: Vec::new() });
    }

    /// The first frames since it began to play, once there are so many.
    pub fn recording(&self, frames: usize) -> Option<Vec<f32>> {
        Some(self.state.take.lock().unwrap().as_ref()?.heard.get(..frames)?.to_vec())
    }
}

unsafe extern "C" fn process(frames: u32, state: *const State) -> c_int {
    // SAFETY: JACK passes the state that it was given, and each buffer holds this cycle's frames.
    unsafe {
        let State { output, input, take } = &*state;
        let [output, input] = [*output, *input]
            .map(|port| call!(jack_port_get_buffer(port => Handle, frames => u32) -> Handle));
        call!(jack_midi_clear_buffer(output => Handle) -> ());
        let Some(Take { messages, heard }) = &mut *take.lock().unwrap() else { return 0 };
        let cycle = heard.len()..heard.len() + frames as usize;
        for (frame, bytes) in messages.iter().filter(|(frame, _)| cycle.contains(frame)) {
            call!(jack_midi_event_write(output => Handle, (frame - cycle.start) as u32 => u32,
                bytes.as_ptr() => *const u8, bytes.len() => usize) -> c_int);
        }
        heard.extend(slice::from_raw_parts(input.cast::<f32>(), frames as usize));
    }
    0
}
