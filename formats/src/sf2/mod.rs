//! SoundFont 2.04, and SF3 with its Vorbis samples.
//!
//! Each zone of a preset names an instrument, and each zone of that names a sample. Every such
//! pair of zones whose ranges meet becomes one region.

mod generators;
mod modulators;
mod samples;
mod vorbis;
mod zones;

use std::sync::Arc;

use consort_dsp::bank::{Preset, PresetId};

use crate::builder::Builder;
use crate::bytes::Fields;
use crate::error::Error;
use crate::extent::Extent;
use crate::file::BankFile;
use crate::format::Format;
use crate::repairs::Repairs;
use crate::riff::Chunks;
use modulators::Modulators;
use samples::Samples;
use zones::{Level, Tables};

pub(crate) fn read(file: &Extent, format: Format) -> Result<BankFile, Error> {
    let mut builder = Builder::new(file);
    let chunks = Chunks::of_file(file, &mut builder.repairs)?;
    if format == Format::Sf3 {
        // The tools that write SF3 never pad the sample data, so there it is no fault.
        builder.repairs.forget(crate::riff::MISSING_PAD);
    }
    let info = chunks.list(b"INFO", &mut builder.repairs)?;
    let sdta = chunks.list(b"sdta", &mut builder.repairs)?;
    let pdta = Chunks::of(chunks.require(b"pdta")?, &mut builder.repairs)?;
    let name = builder.info_name(&chunks)?;

    if info.get(b"ISFe").is_some() {
        builder.repairs.note("this is an SFe bank; what SFe adds to SoundFont may be left out");
    }

    let preset_tables = Tables::read(&pdta, Level::Preset)?;
    let instrument_tables = Tables::read(&pdta, Level::Instrument)?;
    let defaults = info.get(b"DMOD").map(|_| info.table(b"DMOD")).transpose()?;
    let mut modulators = Modulators::new(defaults.as_deref())?;
    let mut samples = Samples::new(file, &sdta, &pdta)?;
    let instruments = instrument_tables.zone_lists(&mut modulators, &mut builder)?;

    let mut presets = Vec::new();
    // SpessaSynth keeps the second halves of long names in a second set of tables.
    let more_headers = info.list(b"xdta", &mut builder.repairs)?.table(b"phdr")?;
    let mut more_headers = more_headers.as_chunks::<38>().0.iter();
    for preset in preset_tables.zone_lists(&mut modulators, &mut builder)? {
        let more = more_headers.next().map_or(&[][..], |header| &header[..20]);
        let name = builder.name(&[&preset.header[..20], more].concat());
        let Some(id) = address(preset.header, &name, &mut builder.repairs) else { continue };
        let mut regions = Vec::new();
        for outer in &preset.zones {
            let Some(instrument) = instruments.get(outer.target) else {
                builder.repairs.note_in(&name, "a preset names an instrument that does not exist");
                continue;
            };
            builder.count_memory(instrument.zones.len())?;
            for inner in &instrument.zones {
                let Some(ranges) = outer.generators.overlap(&inner.generators) else { continue };
                let Some(sample) = samples.get(inner.target, &mut builder)? else {
                    builder.repairs.note_in(&name, "a preset needs a sample that does not exist");
                    continue;
                };
                let routes = modulators.routes(outer.lists, inner.lists, &name, &mut builder)?;
                let mut region = inner.generators.region(&outer.generators, sample, &mut builder);
                (region.keys, region.velocities) = ranges;
                region.routes = routes;
                regions.push(builder.region(region)?);
            }
        }
        presets.push(Arc::new(Preset { id, name, regions }));
    }
    builder.finish(format, name, presets)
}

fn address(header: &[u8], name: &str, repairs: &mut Repairs) -> Option<PresetId> {
    let Ok(program @ 0..128) = u8::try_from(header.u16_at(20)) else {
        repairs.note_in(name, "a preset's number is above 127, so it was left out");
        return None;
    };
    // Bank 128 holds the kits. Banks converted from DLS keep CC32 in the high byte.
    let [low, high] = header.array_at(22);
    let bank = u16::from(low & 0x7F) << 7 | u16::from(high & 0x7F);
    Some(PresetId { drum: low >= 0x80, bank, program })
}
