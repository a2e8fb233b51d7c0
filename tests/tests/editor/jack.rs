//! A JACK server with no sound card, and a keyboard and a recorder on it.

use std::ffi::{CString, c_char, c_int, c_ulong, c_void};
use std::mem::ManuallyDrop;
use std::process::Stdio;
use std::ptr;

use consort_tests::data;
use consort_tests::measure::Audio;
use libloading::Library;

use crate::desktop::{Desktop, Process, wait_for};

/// Not the rate that the engine starts with.
pub const RATE: u32 = 44_100;

pub struct Jack<'a> {
    desktop: &'a Desktop,
    _server: Process,
}

impl<'a> Jack<'a> {
    pub fn start(desktop: &'a Desktop) -> Option<Self> {
        let mut jackd = desktop.command(data::program("jackd")?);
        // A long period, so that a busy machine does not tear a recording.
        let line = format!("--no-realtime -t 5000 -n {} -d dummy -r {RATE} -p 4096", desktop.jack);
        jackd.args(line.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
        let server = Process(jackd.spawn().unwrap());
        wait_for("JACK", || desktop.run("jack_lsp"));
        Some(Self { desktop, _server: server })
    }

    /// Plays A4 over and over from the port "player:out".
    pub fn player(&self) -> Process {
        let mut player = self.desktop.command("jack_midiseq");
        player
            .args("player 22050 0 69 22000".split(' '))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        Process(player.spawn().unwrap())
    }

    /// A second of what Consort sends to the left speaker.
    pub fn record(&self) -> Audio {
        let ports = wait_for("Consort's output", || {
            let ports = self.desktop.run("jack_lsp -c system:playback_1")?;
            ports.split_whitespace().nth(1).map(str::to_owned)
        });
        self.desktop.run(&format!("jack_rec -f heard.wav -d 1 -b 16 {ports}")).unwrap();
        read_wav(self.desktop, "heard.wav")
    }

    /// Runs `test` while the server has a hardware MIDI port, "keyboard:out". No tool makes one.
    #[allow(unsafe_code)]
    pub fn with_keyboard(&self, test: impl FnOnce()) {
        const NO_START_ON_NAMED_SERVER: c_int = 0x01 | 0x04;
        const PHYSICAL_OUTPUT: c_ulong = 0x02 | 0x04;
        type Handle = *mut c_void;
        type Open = unsafe extern "C" fn(*const c_char, c_int, *mut c_int, ...) -> Handle;
        type Register =
            unsafe extern "C" fn(Handle, *const c_char, *const c_char, c_ulong, c_ulong) -> Handle;
        type Call = unsafe extern "C" fn(Handle) -> c_int;
        let server = CString::new(self.desktop.jack.as_str()).unwrap();
        // SAFETY: the signatures are those of jack.h, and the client is used only while it is open.
        unsafe {
            // Its threads outlive a test that fails, so it is never unloaded.
            let jack = ManuallyDrop::new(Library::new("libjack.so.0").unwrap());
            let open = jack.get::<Open>(b"jack_client_open").unwrap();
            let client = open(
                c"keyboard".as_ptr(),
                NO_START_ON_NAMED_SERVER,
                ptr::null_mut(),
                server.as_ptr(),
            );
            assert!(!client.is_null());
            let register = jack.get::<Register>(b"jack_port_register").unwrap();
            register(client, c"out".as_ptr(), c"8 bit raw midi".as_ptr(), PHYSICAL_OUTPUT, 0);
            jack.get::<Call>(b"jack_activate").unwrap()(client);
            test();
            jack.get::<Call>(b"jack_client_close").unwrap()(client);
        }
    }
}

/// The first channel of a file of whole-numbered samples.
pub fn read_wav(desktop: &Desktop, name: &str) -> Audio {
    let mut wav = hound::WavReader::open(desktop.path(name)).unwrap();
    let spec = wav.spec();
    let scale = 0.5_f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples = wav.samples::<i32>().step_by(spec.channels.into());
    Audio::from_mono(
        spec.sample_rate,
        samples.map(|sample| sample.unwrap() as f32 * scale).collect(),
    )
}
