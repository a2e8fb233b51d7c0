//! Rendering a live library's song, as the editor does.

use std::fs;
use std::ops::ControlFlow;

use consort_library::{Error, RenderOptions, SampleFormat};
use consort_tests::loading::*;
use consort_tests::measure::{Audio, assert_pitch};

use crate::instance::*;

fn options(instance: &Instance) -> RenderOptions {
    let mut options = RenderOptions::default();
    options.output = Some(instance.machine.write("out/song.wav", b"precious".to_vec()));
    options.format = SampleFormat::F32;
    options.controls.effects = false;
    options
}

#[test]
fn an_export_takes_the_callers_presets_and_trims_and_leaves_the_library_alone() {
    let mut instance = Instance::live();
    instance.machine.beside("a.sf2", sf2(400));
    instance.send(&open_and_select(0, "SF2 ", "a.sf2", WHOLE)).wait();
    let mut options = options(&instance);
    options.presets[0] = Some(at(0, 0, 1));
    options.parts[0].transpose = 12;
    let song = instance.library.song().unwrap();
    instance.library.render(&song, &options, |_| ControlFlow::Continue(())).unwrap();

    let bytes = fs::read(options.output.unwrap()).unwrap();
    let frames = bytes[68..].as_chunks::<8>().0.iter();
    let left = frames.map(|&[a, b, c, d, ..]| f32::from_le_bytes([a, b, c, d])).collect();
    assert_pitch(&Audio::from_mono(48_000, left).slice(0.02..0.2), 2.0 * f64::from(BASE_1));
    instance.hears(FIRST, 400);
}

#[test]
fn a_cancelled_export_leaves_the_old_file_and_nothing_else() {
    let instance = Instance::live();
    let options = options(&instance);
    let halfway =
        |share| if share < 0.4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let result = instance.library.render(&instance.library.song().unwrap(), &options, halfway);
    assert_eq!(result.unwrap_err(), Error::Cancelled);
    assert_eq!(fs::read(options.output.unwrap()).unwrap(), b"precious");
    assert_eq!(fs::read_dir(instance.machine.path("out")).unwrap().count(), 1);
}
