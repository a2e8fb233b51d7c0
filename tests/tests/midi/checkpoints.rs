//! A seek from checkpoints, against one that replays the whole song.

use std::sync::{Arc, Mutex};

use consort_dsp::bank::{PresetId, Sample, SoundSet};
use consort_dsp::song::{Checkpoints, Player, Song};
use consort_dsp::{Controls, InlineLoader, Loader, PartControls, Standard, Synth};
use consort_tests::measure::Audio;
use consort_tests::rig::{self, RATE, Rig};
use consort_tests::{alloc, loading};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::random_messages::messages;

type Received = Arc<Mutex<Vec<Vec<u8>>>>;

/// Keeps the File Reference and Sample Dump messages that it is given.
struct Recording(InlineLoader, Received);

impl Loader for Recording {
    fn poll(&mut self) -> Option<Arc<SoundSet>> {
        self.0.poll()
    }

    fn need_sample(&mut self, _: &Arc<Sample>) {}

    fn system_exclusive(&mut self, body: &[u8]) -> Option<[u8; 6]> {
        self.1.lock().unwrap().push(body.to_vec());
        None
    }
}

/// Random messages of every kind, a millisecond apart.
fn random_song(seed: u64, ports: u8) -> Song {
    let mut song = Song::default();
    for (index, bytes) in messages(seed, 3000).into_iter().enumerate() {
        let (time, port) = (index as f64 / 1000.0, (index / 7) as u8 % ports);
        song.push(time, port, &bytes);
        if index % 41 == 0 {
            let mut close = loading::close(index as u16);
            close[2] = [0x7F, 0x10, 0x11][index % 3];
            song.push(time, port, &close);
        }
    }
    song
}

fn synth(ports: u8, controls: &Controls, locks: u16) -> (Synth, Received) {
    let ids = [PresetId::default(), PresetId::melodic(8, 4), PresetId::kit(0)];
    let bank = rig::bank(ids.map(|id| (id, vec![rig::sine(440)])));
    let received = Received::default();
    let loader = Recording(InlineLoader::new(SoundSet::from(&bank)), received.clone());
    let mut synth = Synth::new(RATE, ports, loader);
    synth.set_controls(controls);
    for part in (0..16).filter(|part| locks >> part & 1 == 1) {
        let mut controls = PartControls::default();
        controls.lock = true;
        synth.select(part, ids[part % 3]);
        synth.set_part_controls(part, &controls);
    }
    (synth, received)
}

fn controls() -> impl Strategy<Value = Controls> {
    let standard = prop::sample::select(&[None, None, Some(Standard::Gm), Some(Standard::Xg)][..]);
    (standard, 0x10..=0x11u8, any::<bool>()).prop_map(|receive| {
        let mut controls = Controls::default();
        (controls.standard, controls.device_id, controls.receive_nrpn) = receive;
        controls.effects = false;
        controls
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_seek_from_checkpoints_is_the_same_as_a_full_replay(
        seed: u64,
        ports in 1..=2u8,
        controls in controls(),
        locks in prop_oneof![Just(0), any::<u16>()],
        made_for_this_synth in prop::bool::weighted(0.8),
        times in prop::collection::vec(0.0..3.1, 4),
    ) {
        let song = random_song(seed, ports);
        let mut synths = [(); 2].map(|()| synth(ports, &controls, locks));
        let settings =
            if made_for_this_synth { synths[0].0.receive_settings() } else { Default::default() };
        let checkpoints = Checkpoints::new(&song, settings, || false);
        for seconds in times {
            let mut ways = [checkpoints.as_ref(), None].into_iter();
            let [short, full] = synths.each_mut().map(|(synth, received)| {
                let mut player = Player::new(RATE);
                synth.silence();
                player.seek_with(&song, ways.next().unwrap(), synth, seconds);
                let state = (synth.state().clone(), received.lock().unwrap().clone());
                let mut audio = Audio::from_mono(RATE, vec![0.0; 2400]);
                player.play(&song, &mut synth.block(&mut [[&mut audio.left, &mut audio.right]]));
                (state, audio)
            });
            prop_assert!(short.0 == full.0, "the state at {seconds} s");
            prop_assert!(short.1.difference_db(&full.1) < -120.0, "the sound at {seconds} s");
        }
    }
}

#[test]
fn a_seek_replays_no_more_of_a_long_song_than_of_a_short_one() {
    for controllers in [10_000, 300_000] {
        let mut song = Song::default();
        for index in 0..controllers {
            song.push(f64::from(index), 0, &[0xB0, 11, (index % 128) as u8]);
        }
        let mut synth = Rig::sine().synth;
        let checkpoints = Checkpoints::new(&song, synth.receive_settings(), || false);
        for back in (0..10_000).step_by(500) {
            let (mut player, before) = (Player::new(RATE), synth.state_revision());
            let seconds = f64::from(controllers - back);
            alloc::assert_none(|| {
                player.seek_with(&song, checkpoints.as_ref(), &mut synth, seconds);
            });
            // The revision rises by two for each controller that changes.
            assert!(synth.state_revision() - before < 2 * 4200, "{controllers} less {back}");
        }
    }
}
