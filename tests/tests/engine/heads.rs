//! Notes that start on a sample's head.

use std::sync::Arc;

use consort_dsp::bank::{Pcm, PresetId, Region, Sample, SoundSet};
use consort_dsp::{Loader, Retired};
use consort_tests::measure::assert_near;
use consort_tests::rig::{self, A4, RATE, Rig};

/// Loads nothing, as if its thread were busy.
struct Busy(Option<Arc<SoundSet>>);

impl Loader for Busy {
    fn poll(&mut self) -> Option<Arc<SoundSet>> {
        self.0.take()
    }

    fn need_sample(&mut self, _: &Arc<Sample>) {}

    fn retire(&mut self, _: Retired) {}
}

/// A second of looped noise with only its head loaded, and a note on it.
fn playing(rest_fails: bool) -> (Arc<Sample>, Rig) {
    let frames = rig::noise_frames(1, RATE as usize);
    let region = rig::looped(RATE, frames.clone(), A4);
    let sample = Arc::new(Sample::with_head("Noise", RATE, frames.len(), move |count| {
        let is_whole = count >= frames.len();
        let pcm = Pcm::I16(frames[..count.min(frames.len())].into());
        if is_whole && rest_fails { Err("gone".into()) } else { Ok(pcm) }
    }));
    sample.load_head();
    let region = Region { sample: sample.clone(), ..region };
    let sounds = SoundSet::from(&rig::bank([(PresetId::default(), vec![region])]));
    let mut rig = Rig::with_loader(Busy(Some(Arc::new(sounds))), RATE);
    rig.render(0.01);
    rig.note_on(A4, 127);
    (sample, rig)
}

#[test]
fn a_voice_is_silent_past_its_head_and_goes_on_when_the_rest_arrives() {
    let (sample, mut rig) = playing(false);
    let audio = rig.render(1.5);
    let level = audio.slice(0.02..0.1).rms_db();
    assert!(level > -40.0 && audio.slice(0.14..0.99).onset().is_none());
    sample.load().unwrap();
    assert_near(rig.render(0.3).slice(0.02..0.3).rms_db(), level, 0.5);
}

#[test]
fn a_voice_ends_if_the_rest_cannot_be_read() {
    let (sample, mut rig) = playing(true);
    assert!(rig.render(0.05).rms_db() > -40.0);
    assert!(sample.load().is_err());
    rig.render(0.1);
    assert!(rig.synth.is_silent());
}
