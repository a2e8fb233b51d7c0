//! The standalone's audio devices: choosing one, and losing it.

use std::fs::{self, File};
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use consort_tests::fixtures::{Smf, Track};
use consort_tests::measure::Audio;

use crate::app::{App, Place, hear};
use crate::desktop::{Desktop, is_at, wait_until};
use crate::jack::Jack;

const DEVICES: Place = [1144, 760];
/// With JACK playing and no MIDI input, the third of three outputs.
const CARD: Place = [900, 608];
/// With the card playing.
const RATE_22050: Place = [765, 633];

/// An ALSA device that writes to a pipe, and the other end, which takes a piece of its sound
/// at a time.
struct Card {
    heard: Receiver<Vec<f32>>,
    unplugged: Arc<AtomicBool>,
}

impl Card {
    const FRAMES: usize = 16_384;

    fn plug_in(desktop: &Desktop) -> Self {
        desktop.run("mkfifo card.raw").unwrap();
        let pipe = desktop.path("card.raw");
        let config = format!(
            r#"pcm.card {{ type file; file "{}"; format raw; slave.pcm {{ type null }}
               hint {{ show on; description "Test Card" }} }}"#,
            pipe.display()
        );
        desktop.write("alsa.conf", config.into_bytes());
        let ((sender, heard), unplugged) = (mpsc::sync_channel(0), Arc::<AtomicBool>::default());
        let done = Arc::clone(&unplugged);
        // Open for writing too, so that it outlasts the standalone's closing it.
        let mut pipe = File::options().read(true).write(true).open(pipe).unwrap();
        thread::spawn(move || {
            let mut bytes = vec![0; 8 * Self::FRAMES];
            while !done.load(Relaxed) && pipe.read_exact(&mut bytes).is_ok() {
                let left = bytes.as_chunks::<4>().0.iter().step_by(2);
                let _ = sender.try_send(left.map(|bytes| f32::from_ne_bytes(*bytes)).collect());
                thread::sleep(Duration::from_millis(400));
            }
        });
        Self { heard, unplugged }
    }

    #[track_caller]
    fn hear(&self, hz: f64, rate: u32) {
        wait_until(&format!("{hz} Hz at a rate of {rate}"), || {
            let heard = self.heard.recv_timeout(Duration::from_secs(1));
            heard.is_ok_and(|samples| is_at(&Audio::from_mono(rate, samples), hz))
        });
    }
}

impl Drop for Card {
    fn drop(&mut self) {
        self.unplugged.store(true, Relaxed);
    }
}

/// A change of device ends the notes that sound, so A4 is struck again and again.
fn write_song(desktop: &Desktop) {
    let notes = (0..300).fold(Track::new(), |it, at| it.note(2.0 * f64::from(at), 1.99, 0, 69));
    desktop.write("song.mid", Smf::new([notes]).bytes());
}

#[test]
fn sound_returns_with_its_device_and_space_pauses_the_song() {
    let Some(desktop) = Desktop::start() else { return };
    let Some(jack) = Jack::start(&desktop) else { return };
    write_song(&desktop);
    let app = App::start(&desktop, &["song.mid"]);
    hear(&jack, 440.0);
    drop(jack);
    let jack = Jack::start(&desktop).unwrap();
    hear(&jack, 440.0);

    app.input("key space");
    wait_until("silence", || jack.record().rms_db() < -80.0);
    app.input("key space");
    hear(&jack, 440.0);
    assert!(desktop.run("xdotool search --class ^Consort$").is_some());
    app.end();
}

#[test]
fn a_device_and_a_rate_are_chosen_in_the_window_and_remembered() {
    let Some(desktop) = Desktop::start() else { return };
    let Some(jack) = Jack::start(&desktop) else { return };
    let card = Card::plug_in(&desktop);
    write_song(&desktop);
    let app = App::start(&desktop, &["song.mid"]);
    hear(&jack, 440.0);
    app.click(DEVICES).click(CARD);
    card.hear(440.0, 48_000);
    app.click(RATE_22050);
    card.hear(440.0, 22_050);
    app.end();

    // The remembered device is waited for, though JACK runs.
    let plugged_in = fs::read(desktop.path("alsa.conf")).unwrap();
    desktop.write("alsa.conf", Vec::new());
    let app = App::start(&desktop, &["song.mid"]);
    desktop.write("alsa.conf", plugged_in);
    card.hear(440.0, 22_050);
    assert!(app.end().contains("Test Card is not connected"));
}
