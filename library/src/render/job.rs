//! One render, which has a library and a synth of its own.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use consort_dsp::Synth;
use consort_dsp::song::Player;

use super::options::RenderOptions;
use super::outputs::{BLOCK_FRAMES, Outputs};
use super::warnings::{details, lacks_most_presets, summary};
use super::wav::SampleFormat;
use crate::channels::{LoaderEnd, channels};
use crate::error::{Error, printable};
use crate::files::SongFile;
use crate::job_runner::JobRunner;
use crate::sound_loader::SoundLoader;
use crate::state::Coordinator;

const RATES: RangeInclusive<u32> = 8_000..=192_000;
/// How long notes and effects may ring on after the song's end.
const MAX_TAIL_SECONDS: u64 = 30;
/// A tail that is cut off below this level, -80 dB, needs no warning.
const UNHEARD_CUT: f32 = 1e-4;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rendered {
    pub seconds: f64,
    /// Of the mix, where 1 is full scale.
    pub peak: f32,
    /// What failed to load, and a line for each kind of thing that the synth ignored or
    /// substituted and that can change the sound. Safe to show.
    pub warnings: Vec<String>,
    /// A line for each thing that the synth ignored or substituted. Safe to show.
    pub details: Vec<String>,
    /// The banks have no sound of the right kind for most of the presets that the song plays.
    pub lacks_most_presets: bool,
}

pub(crate) struct RenderJob<'a> {
    song: &'a SongFile,
    options: &'a RenderOptions,
    runner: Arc<JobRunner>,
    end: LoaderEnd,
}

impl<'a> RenderJob<'a> {
    /// Takes over the banks and the settings of `source`, and nothing else.
    pub fn new(source: &Coordinator, song: &'a Arc<SongFile>, options: &'a RenderOptions) -> Self {
        let (end, _, library_end) = channels(false);
        let coordinator = source.for_render(song.clone(), library_end, options.cancel.clone());
        Self { song, options, runner: JobRunner::new(coordinator), end }
    }

    pub fn run(self, progress: impl FnMut(f32) -> ControlFlow<()>) -> Result<Rendered, Error> {
        let Self { song, options, runner, end } = self;
        let inputs = runner.lock().input_paths();
        let loader = SoundLoader::new(end, runner.clone());
        let mut rendered = render(song, loader, &inputs, options, progress)?;
        rendered.warnings.splice(0..0, runner.lock().warnings());
        Ok(rendered)
    }
}

fn render(
    file: &SongFile,
    loader: SoundLoader,
    inputs: &[PathBuf],
    options: &RenderOptions,
    mut progress: impl FnMut(f32) -> ControlFlow<()>,
) -> Result<Rendered, Error> {
    let song = &*file.song;
    let length = Length::new(file, options)?;
    let parts = 16 * usize::from(song.ports());
    let mut outputs = Outputs::create(options, parts, inputs)?;
    let mut synth = synth(loader, song.ports(), options);
    let mut player = Player::new(options.rate);

    let mut done = 0;
    let mut released = false;
    while done < length.limit && !(released && synth.is_silent()) {
        if progress((done as f32 / length.song as f32).min(1.0)).is_break() {
            return Err(Error::Cancelled);
        }
        let end = if done < length.song { length.song.min(length.limit) } else { length.limit };
        let frames = (end - done).min(BLOCK_FRAMES as u64) as usize;
        player.play(song, &mut synth.block(&mut outputs.buses(frames)));
        // A cancelled load has left its sounds out of this block.
        if options.cancel.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        while synth.next_report().is_some() {}
        outputs.write(frames)?;
        done += frames as u64;
        if !released && done >= length.song && player.is_finished(song) {
            synth.release_all();
            released = true;
        }
    }

    let seconds = done as f64 / f64::from(options.rate);
    let notices: Vec<_> = synth.notices().collect();
    let mut warnings = summary(&notices);
    if !length.is_users && !synth.is_silent() && outputs.last_peak > UNHEARD_CUT {
        warnings.push(format!("the sound had not died away, and is cut off at {seconds:.1} s"));
    }
    let peak = outputs.commit()?;
    if peak > 1.0 && options.format != SampleFormat::F32 {
        let over = consort_dsp::units::gain_to_db(peak);
        warnings.push(format!("the mix clips by {over:.1} dB; lower the gain or use the limiter"));
    }
    let details = details(&notices, synth.sounds()).iter().map(printable).collect();
    let lacks_most_presets = lacks_most_presets(&notices, song, synth.sounds());
    Ok(Rendered { seconds, peak, warnings, details, lacks_most_presets })
}

fn synth(loader: SoundLoader, ports: u8, options: &RenderOptions) -> Synth {
    let mut synth = Synth::new(options.rate, ports, loader);
    synth.set_threads(options.threads.max(1));
    let parts = 16 * usize::from(ports);
    let bus = |stem: usize| if options.stems.is_some() { stem } else { 0 };
    let mut controls = options.controls;
    controls.effects_output = bus(parts);
    synth.set_controls(&controls);
    for part in 0..parts {
        let mut controls = options.parts.get(part).copied().unwrap_or_default();
        controls.output = bus(part);
        synth.set_part_controls(part as _, &controls);
        if let Some(&Some(preset)) = options.presets.get(part) {
            synth.select(part as _, preset);
        }
    }
    synth
}

/// In frames.
struct Length {
    /// Up to and including the frame of the song's end.
    song: u64,
    limit: u64,
    /// The limit is the one that the user set.
    is_users: bool,
}

impl Length {
    fn new(file: &SongFile, options: &RenderOptions) -> Result<Self, Error> {
        if !RATES.contains(&options.rate) {
            return Err(Error::file(&file.path, "the rate must be from 8000 to 192000 Hz"));
        }
        let frames = |seconds: f64| (seconds * f64::from(options.rate)).round() as u64;
        let song = frames(file.song.length()).saturating_add(1);
        let users = options.max_seconds.map_or(u64::MAX, frames);
        let room = options.format.max_frames();
        if song.min(users) > room {
            let seconds = room / u64::from(options.rate);
            let cause = format!(
                "a WAV file holds 4 GiB, which is {seconds} s at this rate and format, and the \
                 song lasts {:.0} s; choose a lower rate, a smaller format or a shorter length",
                file.song.length()
            );
            return Err(Error::file(&file.path, cause));
        }
        let ours = song.saturating_add(MAX_TAIL_SECONDS * u64::from(options.rate)).min(room);
        Ok(Self { song, limit: ours.min(users), is_users: users <= ours })
    }
}
