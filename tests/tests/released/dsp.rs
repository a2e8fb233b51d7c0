use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Deref, IndexMut, Range};
use std::sync::Arc;

use consort_dsp::bank::{
    Bank, Curve, Destination, Input, LfoShape, LoopMode, Pcm, Preset, PresetId, Region, Route,
    Sample, Sound, SoundSet, Source, Span, Transform, Values,
};
use consort_dsp::effects::{
    ChorusSettings, DelaySettings, ReverbCharacter, ReverbSettings, Settings,
};
use consort_dsp::song::{Event, PartUse, Player, Song, Survey, Text, TextKind, survey};
use consort_dsp::{
    Block, ChorusControls, Controls, DisplayText, Expression, Heard, InlineLoader, Loader,
    MidiState, Note, NoteFilter, Notice, PartControls, PartStatus, Quality, Reply, Report, Retired,
    ReverbControls, Standard, Status, Synth, builtin_bank, names, units,
};

fields! { Bank { name: String, presets: Vec<Arc<Preset>> } }
fields! { PresetId { drum: bool, bank: u16, program: u8 } }
fields! { Preset { id: PresetId, name: String, regions: Vec<Arc<Region>> } }
fields! { Span { low: u8, high: u8 } }
fields! {
    Region { keys: Span, velocities: Span, sample: Arc<Sample>, frames: Range<u32>,
        loop_frames: Range<u32>, loop_mode: LoopMode, root_key: u8, fixed_key: Option<u8>,
        fixed_velocity: Option<u8>, key_group: u16, self_exclusive: bool, lfo_shape: LfoShape,
        mod_attack: Curve, values: Values, routes: Arc<[Route]> }
}
fields! { Input { source: Source, curve: Curve, bipolar: bool, inverted: bool } }
fields! {
    Route { source: Input, control: Input, amount: f32, transform: Transform,
        destination: Destination }
}
fields! { Sound { id: PresetId, preset: Arc<Preset>, gain: f32 } }
fields! {
    ReverbSettings { character: ReverbCharacter, pre_filter: f32, level: f32, time: f32,
        delay_feedback: f32, pre_delay: f32 }
}
fields! {
    ChorusSettings { pre_filter: f32, level: f32, feedback: f32, delay: f32, rate: f32, depth: f32,
        to_reverb: f32, to_delay: f32 }
}
fields! {
    DelaySettings { pre_filter: f32, times: [f32; 3], levels: [f32; 3], level: f32, feedback: f32,
        to_reverb: f32 }
}
fields! { Settings { reverb: ReverbSettings, chorus: ChorusSettings, delay: DelaySettings } }
fields! { Event { time: f64, port: u8, bytes: &[u8] } }
fields! { Text { time: f64, kind: TextKind, text: String } }
fields! { Note { part: u8, key: u8, id: Option<i32> } }
fields! { NoteFilter { part: Option<u8>, key: Option<u8>, id: Option<i32> } }
fields! { Song { title: String, texts: Vec<Text> } .. }
fields! { Survey { standard: Standard, parts: Vec<PartUse> } .. }
fields! { PartUse { part: usize, notes: u64, presets: Vec<PresetId> } .. }
fields! { Heard { seconds: f64, ignored: Option<Notice> } .. }
fields! {
    Controls { gain: f32, tuning: f32, limiter: bool, effects: bool, quality: Quality,
        voices: usize, standard: Option<Standard>, device_id: u8, receive_nrpn: bool,
        reverb: ReverbControls, chorus: ChorusControls, effects_output: usize } ..
}
fields! {
    ReverbControls { character: Option<ReverbCharacter>, level: Option<f32>, time: Option<f32>,
        pre_delay: Option<f32> } ..
}
fields! {
    ChorusControls { kind: Option<u8>, level: Option<f32>, rate: Option<f32>, depth: Option<f32>,
        feedback: Option<f32> } ..
}
fields! {
    PartControls { lock: bool, level: f32, pan: f32, mute: bool, solo: bool, reverb: f32,
        chorus: f32, transpose: i8, fine_tune: f32, cutoff: f32, resonance: f32, attack: f32,
        release: f32, output: usize } ..
}
fields! {
    Status { voices: usize, standard: Standard, peak: [f32; 2], effects: Settings, chorus_kind: u8,
        display: DisplayText, parts: [PartStatus; 16] } ..
}
fields! {
    PartStatus { asked: PresetId, playing: Option<PresetId>, substituted: bool, keys: u128,
        voices: usize, peak: [f32; 2], volume: u8, expression: u8, pan: u8, reverb: u8, chorus: u8 }
        ..
}

variants! {
    LoopMode { Once, Continuous, UntilRelease }
    LfoShape { Triangle, Sine }
    Curve { Linear, Concave, Convex, Switch }
    Transform { None, Absolute, Curve(self::Curve::Linear), Curve(_) }
    Pcm { I16(_), F32(_) }
    Quality { Eco, Standard, Best }
    Standard { Gm, Gm2, Gs, Xg }
    ReverbCharacter { Room1, Room2, Room3, Hall1, Hall2, Plate, Delay, PanningDelay }
    Retired { Sounds(_), Region(_) }
    TextKind { Comment, Copyright, TrackName, Lyric, Marker, _ }
    Expression { Tuning(0f32), Gain(0f32), Pan(0f32), Brightness(0f32), _ }
    Report { Reply { frame: 0usize, bytes: self::Reply { .. } }, NoteEnd { frame: 0usize, note: Note
        { .. } }, Heard(self::Heard { .. }), _ }
    Source { One, Velocity, Key, KeyPressure, ChannelPressure, Controller(0u8), Bend, BendRange,
        FineTuning, CoarseTuning, ModLfo, VibLfo, ModEnv, VolEnv, Link(0u8), _ }
    Notice { Substituted { asked: PresetId { .. }, playing: PresetId { .. } }, Missing(PresetId
        { .. }), Malformed(""), Unsupported(""), Foreign(0u8), OtherDevice(0u8), WrongChecksum,
        UnknownAddress(Standard::Gs, [0u8, _, _]), OutOfRange, InsertionEffect(Standard::Gs),
        UnknownRpn([0u8, _]), UnknownNrpn([0u8, _]), NrpnOff, BankSelectInGm, NotReceived(0u8),
        Locked(0u8), NoteStolen, Others, _ }
    Destination { Pitch, ScaleTuning, Attenuation, Gain, Level, Pan, ReverbSend, ChorusSend,
        DelaySend, Cutoff, Resonance, ModLfoDelay, ModLfoRate, VibLfoDelay, VibLfoRate, ModLfoSpeed,
        VibLfoSpeed, ModLfoToPitch, ModLfoToCutoff, ModLfoToGain, VibLfoToPitch, VibLfoToCutoff,
        VibLfoToGain, ModEnvToPitch, ModEnvToCutoff, VolDelay, VolAttack, VolHold, VolDecay,
        VolSustain, VolRelease, VolShutdown, KeyToVolHold, KeyToVolDecay, ModDelay, ModAttack,
        ModHold, ModDecay, ModSustain, ModRelease, KeyToModHold, KeyToModDecay, StartOffset,
        EndOffset, LoopStartOffset, LoopEndOffset, Link0, Link1, Link2, Link3, _ }
}

traits! {
    PresetId, LoopMode, LfoShape, Curve, Transform, Values, Quality, Standard, DisplayText,
        ReverbCharacter, ReverbSettings, ChorusSettings, DelaySettings, Settings, NoteFilter,
        Controls, ReverbControls, ChorusControls, PartControls, Status, PartStatus => Copy + Debug +
        Default + PartialEq + Send + Sync
}
traits! {
    Span, Source, Input, Route, Destination, Event, TextKind, Note, Expression, Notice => Copy +
        Debug + PartialEq + Send + Sync
}
traits! {
    Span, LoopMode, LfoShape, Quality, Standard, DisplayText, ReverbCharacter, TextKind, Note,
        NoteFilter, Notice => Eq
}
traits! { Bank, Preset, SoundSet, Song, MidiState => Clone + Debug + Default + Send + Sync }
traits! { Region, Sound, Pcm, Player, Text, Survey, PartUse => Clone + Debug + Send + Sync }
traits! { Song, MidiState, Pcm, Text, Survey, PartUse => PartialEq }
traits! { Report, Reply, Heard => Copy + Debug + Send + Sync }
traits! { Sample, Retired, InlineLoader => Debug + Send + Sync }
traits! { Source, Curve, Input, Transform => Eq + Hash }
traits! { PresetId, Destination => Ord + Hash }
traits! { PresetId, Standard, Notice, Heard => Display }
traits! { Values => IndexMut<Destination, Output = f32> }
traits! { Reply => Deref<Target = [u8]> }
traits! { Synth => Send }
traits! { InlineLoader => Loader }

typed! {
    builtin_bank => fn() -> Bank;
    names::program => fn(u8) -> &'static str;
    names::family => fn(u8) -> &'static str;
    names::drum => fn(u8) -> Option<&'static str>;
    units::NO_TIME => f32;
    [units::cents_to_ratio, units::cents_to_hz, units::hz_to_cents] => [fn(f32) -> f32; 3];
    [units::time_cents_to_seconds, units::seconds_to_time_cents] => [fn(f32) -> f32; 2];
    [units::db_to_gain, units::gain_to_db] => [fn(f32) -> f32; 2];
    units::volume_to_db => fn(u8) -> f32;

    |bank, offset| bank.sounds(offset).collect() => fn(&Bank, u16) -> Vec<Sound>;
    PresetId::melodic(0u8, 0u8) => PresetId;
    PresetId::kit(0u8) => PresetId;
    [PresetId::kit(0).msb(), PresetId::kit(0).lsb()] => [u8; 2];
    Preset::keys => fn(&Preset) -> u128;
    Span::ALL => Span;
    Span::contains => fn(Span, u8) -> bool;
    Region::new => fn(Arc<Sample>) -> Region;
    [Input::linear(Source::Key), Input::bipolar(Source::Key)] => [Input; 2];
    Route::new(Input::volume(Source::Velocity), 0f32, Destination::LINKS[3]) => Route;
    Input::ONE => Input;
    Route::standard => fn() -> Arc<[Route]>;
    Pcm::I16 => fn(Box<[i16]>) -> Pcm;
    Pcm::F32 => fn(Box<[f32]>) -> Pcm;
    [Pcm::frames, Pcm::bytes] => [fn(&Pcm) -> usize; 2];
    Sample::new => fn(&'static str, u32, Pcm) -> Sample;
    Sample::deferred => fn(String, u32, Box<dyn FnOnce() -> Result<Pcm, String> + Send>) -> Sample;
    Sample::name => fn(&Sample) -> &str;
    Sample::rate => fn(&Sample) -> u32;
    Sample::loaded => fn(&Sample) -> Option<Result<&Pcm, &str>>;
    Sample::load => fn(&Sample) -> Result<&Pcm, &str>;
    SoundSet::new => fn(Vec<Vec<Sound>>) -> SoundSet;
    |set, id| set.iter().chain(set.at(id)).collect() => fn(&SoundSet, PresetId) -> Vec<&Sound>;
    SoundSet::for_key => fn(&SoundSet, PresetId, u8) -> Option<&Sound>;

    Song::MAX_PORTS => u8;
    Song::push => fn(&mut Song, f64, u8, &[u8]);
    Song::extend_to => fn(&mut Song, f64);
    Song::length => fn(&Song) -> f64;
    Song::ports => fn(&Song) -> u8;
    |song| (song.events().len(), song.events().next()) => fn(&Song) -> (usize, Option<Event>);
    survey => fn(&Song) -> Survey;
    Player::new => fn(u32) -> Player;
    Player::position => fn(&Player) -> f64;
    Player::is_finished => fn(&Player, &Song) -> bool;
    Player::play => fn(&mut Player, &Song, &mut Block);
    Player::play_range => fn(&mut Player, &Song, &mut Block, Range<usize>);
    Player::seek => fn(&mut Player, &Song, &mut Synth, f64);

    ReverbCharacter::ALL => [ReverbCharacter; 8];
    Quality::prepare => fn(Quality);
    DisplayText::as_str => fn(&DisplayText) -> &str;
    MidiState::copy_from => fn(&mut MidiState, &MidiState);
    Reply::MAX => usize;
    Heard::is_performance => fn(&Heard) -> bool;
    Retired::Sounds => fn(Arc<SoundSet>) -> Retired;
    Retired::Region => fn(Arc<Region>) -> Retired;
    InlineLoader::new => fn(Arc<SoundSet>) -> InlineLoader;
    <dyn Loader>::preset_selected => fn(&mut (dyn Loader + 'static), &Arc<Preset>);
    OwnLoader::expects => fn(&OwnLoader, PresetId) -> bool;
    OwnLoader::system_exclusive => fn(&mut OwnLoader, &[u8]) -> Option<[u8; 6]>;
    OwnLoader::retire => fn(&mut OwnLoader, Retired);

    Synth::new => fn(u32, u8, InlineLoader) -> Synth;
    Synth::set_rate => fn(&mut Synth, u32);
    Synth::set_threads => fn(&mut Synth, usize);
    Synth::set_controls => fn(&mut Synth, &Controls);
    Synth::set_part_controls => fn(&mut Synth, usize, &PartControls);
    Synth::set_monitor => fn(&mut Synth, bool);
    Synth::midi => fn(&mut Synth, u8, &[u8]);
    [Synth::silence, Synth::reset, Synth::release_all, Synth::panic] => [fn(&mut Synth); 4];
    Synth::is_silent => fn(&Synth) -> bool;
    Synth::tail => fn(&Synth) -> f32;
    Synth::voices => fn(&Synth) -> usize;
    Synth::sounds => fn(&Synth) -> &Arc<SoundSet>;
    Synth::state => fn(&Synth) -> &MidiState;
    Synth::state_revision => fn(&Synth) -> u64;
    Synth::restore => fn(&mut Synth, &MidiState);
    Synth::next_report => fn(&mut Synth) -> Option<Report>;
    |synth| synth.notices().collect() => fn(&Synth) -> Vec<(Notice, u32)>;
    Synth::note_on => fn(&mut Synth, Note, u8);
    [Synth::note_off, Synth::choke] => [fn(&mut Synth, NoteFilter); 2];
    Synth::express => fn(&mut Synth, NoteFilter, Expression);
    Synth::select => fn(&mut Synth, usize, PresetId);
    Synth::status => fn(&mut Synth, &mut Status);
    Synth::render => fn(&mut Synth, &mut [f32], &mut [f32]);
}

/// Has only the methods that are required.
struct OwnLoader(Option<Arc<SoundSet>>);

impl Loader for OwnLoader {
    fn poll(&mut self) -> Option<Arc<SoundSet>> {
        self.0.take()
    }

    fn need_sample(&mut self, sample: &Arc<Sample>) {
        sample.load().unwrap();
    }
}

#[test]
fn a_synth_with_a_loader_of_our_own_plays_from_the_given_frame() {
    let sounds = Arc::new(SoundSet::from(&builtin_bank()));
    let mut synth = Synth::new(48_000, 1, OwnLoader(Some(sounds)));
    let (mut left, mut right) = ([0.0; 2000], [0.0; 2000]);
    let mut buses = [[&mut left[..], &mut right[..]]];
    let mut block: Block<'_, '_> = synth.block(&mut buses);
    let half: usize = block.frames() / 2;
    block.at(half).midi(0, &[0x90, 60, 100]);
    drop(block);
    assert!(left[..half].iter().all(|&frame| frame == 0.0));
    assert!(left[half..].iter().any(|&frame| frame.abs() > 0.001));
}

#[test]
fn stored_values_are_read_under_their_names() {
    let stored = r#"{"standard": "Xg", "parts": [{"deaf_to": 32}],
        "drums": [[[35, {"hears_note_on": 0, "hears_note_off": 0}]]]}"#;
    let state = serde_json::to_value(serde_json::from_str::<MidiState>(stored).unwrap()).unwrap();
    assert_eq!(state["standard"], serde_json::to_value(Standard::Xg).unwrap());
    assert_eq!(state["parts"][0]["deaf_to"], 32);
    assert_eq!(state["drums"][0][0][1]["hears_note_on"], 0);
    assert_eq!(state["drums"][0][0][1]["hears_note_off"], 0);
    let id: PresetId = serde_json::from_str(r#"{"drum": true, "bank": 0, "program": 8}"#).unwrap();
    assert_eq!(id, PresetId::kit(8));
}
