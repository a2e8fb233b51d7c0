//! Hosts on a bank in which every preset has its own pitch.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use consort_library::{Environment, Library};
use consort_tests::fixtures::sf2::{self, Sample, Zone};
use consort_tests::fixtures::{RATE, Sf2, Smf, Track};
use consort_tests::host::clap::Clap;
use consort_tests::host::vst3::Vst3;
use consort_tests::host::{self, Host, Plugin, Setup, State};
use consort_tests::measure::Audio;

pub const GS_RESET: [u8; 11] = [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x00, 0x7F, 0x00, 0x41, 0xF7];

/// The bank's waveform has this one partial beside its fundamental, 20 dB down.
pub const PARTIAL: f64 = 5.0;
/// The bank's release in seconds.
pub const RELEASE: f64 = 0.2;
/// A4 on the bank's drum kit.
pub const KIT_HZ: f64 = 1760.0;

pub fn hz(cents_above_a4: f64) -> f64 {
    440.0 * (cents_above_a4 / 1200.0).exp2()
}

/// A4 on a program of the default bank. Bank 8 has program 1, an octave lower.
pub fn program_hz(program: u8) -> f64 {
    hz(10.0 * f64::from(program))
}

/// Writes the bank with all its pitches raised by some cents.
pub fn write_bank<P: AsRef<Path>>(path: P, cents: f64) -> P {
    const CUTOFF: u16 = 8;
    const ATTACK: u16 = 34;
    let wave = |frame: u32| {
        let phase = TAU * 440.0 * f64::from(frame) / f64::from(RATE);
        (16_000.0 * phase.sin() + 1_600.0 * (PARTIAL * phase).sin()) as i16
    };
    let time_cents = |seconds: f64| (1200.0 * seconds.log2()) as i16;
    let mut bank = Sf2::new();
    bank.samples.push(Sample::new("Tone", (0..1200).map(wave).collect()));
    // The filter is at 8.8 kHz.
    let zone = Zone::looping(0).set(CUTOFF, 12_086).set(ATTACK, time_cents(0.01));
    bank.instruments.push(vec![zone.set(sf2::RELEASE, time_cents(RELEASE))]);
    let melodic = (0..128).map(|program| (0, program, 10 * program as i16));
    for (number, program, tuning) in melodic.chain([(8, 1, 10 - 1200), (128, 0, 2400)]) {
        let tuning = tuning + cents as i16;
        let zone = Zone::instrument(0).set(sf2::COARSE_TUNE, tuning / 100);
        bank.presets.push((number, program, vec![zone.set(sf2::FINE_TUNE, tuning % 100)]));
    }
    fs::write(&path, bank.bytes()).unwrap();
    path
}

pub fn write_song(path: PathBuf, events: &[(f64, &[u8])]) -> PathBuf {
    let track = events.iter().fold(Track::new(), |track, &(time, bytes)| match bytes[0] {
        0xF0 => track.sysex(time, bytes),
        _ => track.midi(time, bytes),
    });
    fs::write(&path, Smf::new([track]).bytes()).unwrap();
    path
}

/// Makes up the user of every plugin in this process, and gives that user's bank folder.
pub fn user_folder() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugin-user");
        let banks = home.join("banks");
        let _ = fs::remove_dir_all(&home);
        fs::create_dir_all(&banks).unwrap();
        let default_bank = write_bank(home.join("default.sf2"), 0.0);
        #[allow(unsafe_code)]
        // SAFETY: every test comes through here before it loads a plugin.
        unsafe {
            host::isolate(&home, &default_bank);
        }
        let (library, ..) = Library::live(Environment::of_user());
        library.change_settings(|settings| settings.bank_folders.push(banks.clone())).unwrap();
        library.allow_host("127.0.0.1").unwrap();
        banks
    })
}

pub type Open = fn(Setup) -> Host;
pub const FORMATS: [Open; 2] = [clap, vst3];

fn in_bundle<P>(name: &str, open: fn(&Path) -> P) -> Box<P> {
    user_folder();
    Box::new(open(&host::bundle(name)))
}

pub fn clap(setup: Setup) -> Host {
    Host::<dyn Plugin>::new(in_bundle::<Clap>("Consort.clap", Clap::open), setup)
}

pub fn vst3(setup: Setup) -> Host {
    Host::<dyn Plugin>::new(in_bundle::<Vst3>("Consort.vst3", Vst3::open), setup)
}

pub fn clap_host(setup: Setup) -> Host<Clap> {
    Host::new(in_bundle::<Clap>("Consort.clap", Clap::open), setup)
}

pub fn vst3_host(setup: Setup) -> Host<Vst3> {
    Host::new(in_bundle::<Vst3>("Consort.vst3", Vst3::open), setup)
}

/// A live host with the effects off.
pub fn dry(open: Open) -> Host {
    let mut host = open(Setup::default());
    host.set("Effects", "Off").go_live();
    host
}

/// Plays A4 to the end of its release, and gives its steady part.
pub fn note<P: Plugin + ?Sized>(host: &mut Host<P>, channel: u8) -> Audio {
    let audio = host.send(&[0x90 | channel, 69, 100]).render(0.4).slice(0.1..);
    host.send(&[0x80 | channel, 69, 0]).send(&[0xB0 | channel, 123, 0]).render(2.0 * RELEASE);
    audio
}

/// Sets a registered parameter, and closes with the null number.
pub fn rpn(host: &mut Host, channel: u8, number: u8, value: u8) {
    for (controller, value) in [(101, 0), (100, number), (6, value), (101, 127), (100, 127)] {
        host.send(&[0xB0 | channel, controller, value]);
    }
}

/// A Roland message: 0x11 requests data and 0x12 sets it.
pub fn gs(command: u8, address: [u8; 3], data: &[u8]) -> Vec<u8> {
    let sum = address.iter().chain(data).fold(0_u8, |sum, byte| sum.wrapping_sub(*byte));
    [&[0xF0, 0x41, 0x10, 0x42, command], &address[..], data, &[sum & 0x7F, 0xF7]].concat()
}

/// Gives the plugin the banks and the song that `arrange` loads, by way of its saved state.
pub fn set_library(host: &mut Host, arrange: impl FnOnce(&Library)) {
    let mut state = host.save();
    state.set_library(arrange);
    host.load(&state);
}

/// A project on a bank that has since been moved into the user's bank folder.
pub fn state_with_moved_bank(name: &str, cents: f64) -> State {
    let folder = tempfile::tempdir().unwrap();
    let bank = write_bank(folder.path().join(name), cents);
    let mut host = dry(clap);
    set_library(&mut host, |library| _ = library.add_bank(&bank));
    assert!(note(host.go_live(), 0).rms_db() > -60.0);
    fs::copy(&bank, user_folder().join(name)).unwrap();
    host.save()
}

pub fn sum(buses: &[Audio]) -> Audio {
    let side = |pick: fn(&Audio) -> &[f32]| {
        (0..buses[0].frames()).map(|frame| buses.iter().map(|bus| pick(bus)[frame]).sum()).collect()
    };
    Audio { rate: buses[0].rate, left: side(|bus| &bus.left), right: side(|bus| &bus.right) }
}

/// From interleaved samples at 48 kHz.
pub fn stereo(samples: &[f32]) -> Audio {
    let side = |first| samples.iter().copied().skip(first).step_by(2).collect();
    Audio { rate: 48_000, left: side(0), right: side(1) }
}
