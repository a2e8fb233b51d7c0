//! Prints the memory that one and twenty instances of the CLAP bundle take, each playing a chord
//! on every part. `CONSORT_BANK` names the bank. Linux only.

use consort_tests::host::clap::Clap;
use consort_tests::host::{Host, Setup, bundle};

fn resident_mib() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux has this file");
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kib = line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok());
    kib.expect("the status has the resident size") / 1024.0
}

fn playing() -> Host<Clap> {
    let mut host = Host::new(Box::new(Clap::open(&bundle("Consort.clap"))), Setup::default());
    for channel in 0..16 {
        host.send(&[0xC0 | channel, channel * 8]).send(&[0xB0 | channel, 93, 40]);
        for key in [48, 60, 64, 67] {
            host.send(&[0x90 | channel, key, 100]);
        }
    }
    assert!(host.render(2.0).rms_db() > -60.0, "the instance is silent");
    host.save();
    host
}

fn main() {
    let before = resident_mib();
    let mut hosts = vec![playing()];
    // Live, the rest of the bank goes on loading behind the sounding presets.
    std::thread::sleep(std::time::Duration::from_secs(5));
    let one = resident_mib() - before;
    hosts.resize_with(20, playing);
    let twenty = resident_mib() - before;
    println!("one: {one:.0} MiB, twenty: {twenty:.0} MiB, ratio: {:.2}", twenty / one);
}
