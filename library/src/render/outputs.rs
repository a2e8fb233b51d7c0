//! The buses of a render, and the files that they go to.

use std::fs;
use std::path::{Path, PathBuf};

use consort_formats::Format;

use super::options::RenderOptions;
use super::wav::WavFile;
use crate::error::Error;
use crate::files::{AtomicFile, is_same_file, open_regular};

pub(super) const BLOCK_FRAMES: usize = 4096;

type Bus = [Vec<f32>; 2];

pub(super) struct Outputs {
    mix: Bus,
    mix_file: Option<WavFile>,
    /// The parts and then the effects. With none, the synth plays straight into the mix.
    stems: Vec<(Bus, WavFile)>,
    peak: f32,
    /// That of the last block alone.
    pub last_peak: f32,
    /// After the files, so that it is dropped when they have gone.
    _folder: Option<NewFolder>,
}

/// A folder made for stems, which goes again if it is left empty.
struct NewFolder(PathBuf);

impl Drop for NewFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir(&self.0);
    }
}

impl Outputs {
    pub fn create(
        options: &RenderOptions,
        parts: usize,
        inputs: &[PathBuf],
    ) -> Result<Self, Error> {
        let create = |path: &Path| {
            if inputs.iter().any(|input| is_same_file(path, input)) || holds_other_music(path) {
                return Err(Error::file(path, "the output would replace a song or a bank"));
            }
            WavFile::create(path, options.rate, options.format)
        };
        let bus = || [vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]];
        let mut outputs = Self {
            mix: bus(),
            mix_file: None,
            stems: Vec::new(),
            peak: 0.0,
            last_peak: 0.0,
            _folder: None,
        };
        if let Some(folder) = &options.stems {
            outputs._folder = (!folder.exists()).then(|| NewFolder(folder.clone()));
            fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
            let names = (1..=parts).map(|part| format!("part-{part:02}.wav"));
            for name in names.chain(["effects.wav".to_owned()]) {
                if let Some(mix) = options.output.as_deref().filter(|mix| is_in(folder, &name, mix))
                {
                    return Err(Error::file(mix, "the mix and a stem would both go to this file"));
                }
                outputs.stems.push((bus(), create(&folder.join(name))?));
            }
        }
        outputs.mix_file = options.output.as_deref().map(create).transpose()?;
        Ok(outputs)
    }

    pub fn buses(&mut self, frames: usize) -> Vec<[&mut [f32]; 2]> {
        let mix = self.stems.is_empty().then_some(&mut self.mix);
        let buses = mix.into_iter().chain(self.stems.iter_mut().map(|(bus, _)| bus));
        buses.map(|bus| bus.each_mut().map(|side| &mut side[..frames])).collect()
    }

    pub fn write(&mut self, frames: usize) -> Result<(), Error> {
        if !self.stems.is_empty() {
            self.mix.iter_mut().for_each(|side| side.fill(0.0));
        }
        for (bus, file) in &mut self.stems {
            file.write(&bus[0][..frames], &bus[1][..frames])?;
            for (mix, stem) in self.mix.iter_mut().zip(bus) {
                mix.iter_mut().zip(stem).for_each(|(mix, stem)| *mix += *stem);
            }
        }
        let [left, right] = self.mix.each_ref().map(|side| &side[..frames]);
        self.last_peak = peak(left).max(peak(right));
        self.peak = self.peak.max(self.last_peak);
        self.mix_file.as_mut().map_or(Ok(()), |file| file.write(left, right))
    }

    /// Puts the files in place once all are complete, and gives the peak of the mix.
    pub fn commit(self) -> Result<f32, Error> {
        let files = self.stems.into_iter().map(|(_, file)| file).chain(self.mix_file);
        let files = files.map(WavFile::finish).collect::<Result<Vec<_>, _>>()?;
        files.into_iter().try_for_each(AtomicFile::commit)?;
        Ok(self.peak)
    }
}

/// A render replaces an earlier render, but a song or a bank there means a slip such as `-o *.mid`.
fn holds_other_music(path: &Path) -> bool {
    let format = open_regular(path).ok().and_then(|(file, _)| consort_formats::identify(file).ok());
    format.is_some_and(|format| format != Format::Wav)
}

/// Whether `path`, which need not exist, is the file called `name` in `folder`.
fn is_in(folder: &Path, name: &str, path: &Path) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
        && is_same_file(folder, &path.with_file_name("."))
}

/// Magnitudes order as their bits do, and a maximum of integers compiles to vector code.
fn peak(samples: &[f32]) -> f32 {
    let bits = samples.iter().map(|sample| sample.abs().to_bits() as i32).fold(0, i32::max);
    f32::from_bits(bits as u32)
}
