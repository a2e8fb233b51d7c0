//! Dropping a library, or cancelling a render, whatever the network is doing.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use consort_library::{Error, RenderOptions, SongFile};
use consort_tests::fixtures::{Smf, Track};
use consort_tests::loading::*;
use consort_tests::server::{Server, stall};

use crate::instance::*;

fn allowing(host: &str) -> Instance {
    let mut instance = Instance::live();
    instance.change(|settings| settings.timeout_seconds = 60).library.allow_host(host).unwrap();
    instance
}

/// The bank goes only when every thread of the library has ended. The bound on the time is far
/// from both the time-out and what a busy machine needs.
#[track_caller]
fn ends_when_dropped(instance: Instance) {
    let (sample, start) = (instance.sample(FIRST), Instant::now());
    drop(instance);
    println!("dropped in {:?}", start.elapsed());
    Instance::offline().until(|_| sample.strong_count() == 0);
    assert!(start.elapsed() < Duration::from_secs(10));
}

/// Linux leaves a connect unanswered while the listener's queue is full.
#[cfg(target_os = "linux")]
#[test]
fn a_connect_that_is_not_answered_ends_with_the_library() {
    use std::net::{TcpListener, TcpStream};

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let connect = || TcpStream::connect_timeout(&address, Duration::from_millis(100)).ok();
    let _queued: Vec<_> = std::iter::from_fn(connect).collect();

    let mut instance = allowing(&address.to_string());
    instance.send(&open(0, "SF2 ", &format!("http://{address}/a.sf2")));
    std::thread::sleep(Duration::from_millis(200));
    assert!(instance.library.status().busy);
    ends_when_dropped(instance);
}

#[test]
fn a_tls_handshake_that_is_not_answered_ends_with_the_library() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let mut instance = allowing(&address.to_string());
    instance.send(&open(0, "SF2 ", &format!("https://{address}/a.sf2")));
    let (stream, _) = listener.accept().unwrap();
    stream.peek(&mut [0]).unwrap();
    ends_when_dropped(instance);
}

#[test]
fn a_body_that_stops_ends_with_the_library() {
    let server = Server::new(|_, stream| {
        write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nRIFF")?;
        stall(stream)
    });
    let mut instance = allowing(&server.host());
    instance.send(&open(0, "SF2 ", &server.url("a.sf2"))).until(|_| server.requests().len() == 1);
    ends_when_dropped(instance);
}

#[test]
fn a_render_that_waits_for_a_download_can_be_cancelled() {
    let mut options = RenderOptions::default();
    let cancel = options.cancel.clone();
    let server = Server::new(move |_, stream| {
        cancel.store(true, Relaxed);
        stall(stream)
    });
    let instance = allowing(&server.host());
    let track = Track::new().sysex(0.0, &open(0, "SF2 ", &server.url("a.sf2")));
    let song = SongFile::open(&instance.machine.beside("a.mid", Smf::new([track]).bytes()));
    let (output, start) = (instance.machine.path("a.wav"), Instant::now());
    options.output = Some(output.clone());
    let rendered =
        instance.library.render(&Arc::new(song.unwrap()), &options, |_| ControlFlow::Continue(()));
    assert_eq!(rendered.err(), Some(Error::Cancelled));
    assert!(start.elapsed() < Duration::from_secs(10) && !output.exists());
}
