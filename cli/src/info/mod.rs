//! `consort info`. These types are the JSON, so their fields only ever grow.

mod text;

use std::path::Path;

use consort_dsp::bank::PresetId;
use consort_dsp::names;
use consort_dsp::song::{TextKind, survey};
use consort_library::{BankFile, Environment, FileKind, SongFile, SongReference, printable};
use serde::Serialize;

use crate::args::InfoArgs;
use crate::{Failed, terminal};

pub fn run(args: &InfoArgs) -> Result<(), Failed> {
    let contents = match consort_library::identify(&args.file)? {
        FileKind::Bank => Contents::Bank(BankInfo::new(&*BankFile::open(&args.file)?)),
        _ => Contents::Song(SongInfo::new(&SongFile::open(&args.file)?, args)),
    };
    let info = Info { file: lossy(&args.file), contents };
    let output = match args.json {
        true => json(&info)?,
        false => text::of(&info),
    };
    terminal::print(output.as_bytes())
}

/// JSON itself escapes only some of the characters that steer a terminal.
fn json(info: &Info) -> Result<String, Failed> {
    let mut json = String::new();
    for c in serde_json::to_string_pretty(info).map_err(terminal::refuse)?.chars() {
        if c > '~' && !printable(c).starts_with(c) {
            json += &format!("\\u{:04x}", u32::from(c));
        } else {
            json.push(c);
        }
    }
    Ok(json + "\n")
}

#[derive(Serialize)]
struct Info {
    file: String,
    #[serde(flatten)]
    contents: Contents,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Contents {
    Bank(BankInfo),
    Song(SongInfo),
}

#[derive(Serialize)]
struct BankInfo {
    format: String,
    name: String,
    sample_bytes: u64,
    presets: Vec<PresetInfo>,
    repairs: Vec<String>,
}

#[derive(Serialize)]
struct SongInfo {
    format: String,
    title: String,
    copyright: Option<String>,
    seconds: f64,
    standard: String,
    parts: Vec<PartInfo>,
    bank: Option<BankInfo>,
    references: Vec<ReferenceInfo>,
    repairs: Vec<String>,
}

#[derive(Serialize)]
struct PartInfo {
    /// From 1.
    part: usize,
    notes: u64,
    presets: Vec<PresetInfo>,
}

/// The numbers are those of the MIDI messages, from 0.
#[derive(Serialize)]
struct PresetInfo {
    drum: bool,
    bank_msb: u8,
    bank_lsb: u8,
    program: u8,
    name: String,
}

#[derive(Serialize)]
struct ReferenceInfo {
    seconds: f64,
    context: u16,
    url: String,
    /// Unknown for a download, which `info` does not try.
    resolves: Option<bool>,
    path: Option<String>,
    host: Option<String>,
    error: Option<String>,
}

impl BankInfo {
    fn new(file: &BankFile) -> Self {
        let mut presets: Vec<_> = file.bank.presets.iter().collect();
        presets.sort_by_key(|preset| preset.id);
        Self {
            format: file.format(),
            name: file.bank.name.clone(),
            sample_bytes: file.sample_bytes,
            presets: presets.iter().map(|p| PresetInfo::new(p.id, &p.name)).collect(),
            repairs: file.repairs.clone(),
        }
    }
}

impl SongInfo {
    fn new(file: &SongFile, args: &InfoArgs) -> Self {
        let survey = survey(&file.song);
        let own_presets = || file.bank.iter().flat_map(|file| &file.bank.presets);
        let asked_for = |&id: &PresetId| match own_presets().find(|preset| preset.id == id) {
            Some(preset) => PresetInfo::new(id, &preset.name),
            None if id.drum => PresetInfo::new(id, "Drums"),
            None => PresetInfo::new(id, names::program(id.program)),
        };
        let parts = survey.parts.iter().map(|part| PartInfo {
            part: part.part + 1,
            notes: part.notes,
            presets: part.presets.iter().map(asked_for).collect(),
        });
        let copyright = file.song.texts.iter().find(|text| text.kind == TextKind::Copyright);
        let settings = crate::settings(&Environment::of_user(), &args.search.bank_folders);
        Self {
            format: file.format.clone(),
            title: file.song.title.clone(),
            copyright: copyright.map(|text| text.text.clone()),
            seconds: file.song.length(),
            standard: survey.standard.to_string(),
            parts: parts.collect(),
            bank: file.bank.as_deref().map(BankInfo::new),
            references: file.references(&settings).into_iter().map(ReferenceInfo::new).collect(),
            repairs: file.repairs.clone(),
        }
    }
}

impl PresetInfo {
    fn new(id: PresetId, name: &str) -> Self {
        let PresetId { drum, program, .. } = id;
        Self { drum, bank_msb: id.msb(), bank_lsb: id.lsb(), program, name: name.to_owned() }
    }
}

impl ReferenceInfo {
    fn new(reference: SongReference) -> Self {
        let SongReference { seconds, context, url, host, path, error, .. } = reference;
        let resolves = host.is_none().then_some(path.is_some());
        Self { seconds, context, url, resolves, path: path.as_deref().map(lossy), host, error }
    }
}

fn lossy(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}
