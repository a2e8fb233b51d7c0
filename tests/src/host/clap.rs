//! The CLAP host, on clack-host.

use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::HostGui;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::events::EventFlags;
use clack_host::events::event_types::*;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

use super::{Block, Event, Expression, Notes, Output, Param, Plugin, Setup};

pub struct Handlers;

#[derive(Default)]
pub struct Requests {
    process: AtomicUsize,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {
        self.process.fetch_add(1, Ordering::Relaxed);
    }

    fn request_callback(&self) {}
}

pub struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

impl HostVoiceInfoImpl for MainThread {
    fn changed(&self) {}
}

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostVoiceInfo>().register::<HostGui>();
    }
}

pub struct Clap {
    pub(super) processor: Option<StartedPluginAudioProcessor<Handlers>>,
    pub instance: PluginInstance<Handlers>,
    /// What the last block returned.
    pub status: Option<ProcessStatus>,
    pub(super) rate: f64,
}

impl Clap {
    pub fn open(bundle: &Path) -> Self {
        // SAFETY: the bundle is trusted to be a CLAP plugin.
        let entry = unsafe { PluginEntry::load(bundle) }.expect("the bundle loads");
        let factory = entry.get_plugin_factory().expect("the bundle has a factory");
        let id = factory.plugin_descriptors().next().and_then(|descriptor| descriptor.id());
        let info = HostInfo::new("Consort tests", "Consort", "", "1").expect("no name has a NUL");
        let instance = PluginInstance::new(
            |_| Requests::default(),
            |_| MainThread,
            &entry,
            id.expect("a plugin"),
            &info,
        );
        Self { processor: None, instance: instance.expect("an instance"), status: None, rate: 0.0 }
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().expect("the plugin has the extension")
    }

    /// How often the plugin has asked to be woken.
    pub fn process_requests(&self) -> usize {
        self.instance.access_shared_handler(|requests| requests.process.load(Ordering::Relaxed))
    }

    /// Each remote-control page's name and parameters.
    pub fn remote_pages(&mut self) -> Vec<(String, Vec<u32>)> {
        let controls = self.extension::<PluginRemoteControls>();
        let plugin = self.instance.plugin_handle();
        let page = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = controls.get(&plugin, index, &mut buffer).expect("the page exists");
            (text(page.page_name), page.param_ids.iter().flatten().map(|id| id.get()).collect())
        };
        (0..controls.count(&plugin)).map(page).collect()
    }

    fn processor(&mut self) -> &mut StartedPluginAudioProcessor<Handlers> {
        self.processor.as_mut().expect("the plugin is active")
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.deactivate();
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn pckn(notes: Notes) -> Pckn {
    Pckn::from_raw(0, notes.channel, notes.key, notes.id)
}

/// The buffer refers to the event's SysEx bytes.
fn push(buffer: &mut EventBuffer, time: u32, event: &Event) {
    match *event {
        Event::Midi(ref bytes) if bytes[0] == 0xF0 => {
            // SAFETY: the block's events outlive the buffer.
            buffer.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) });
        }
        Event::Midi(ref bytes) => {
            let padded = [0, 1, 2].map(|place| bytes.get(place).copied().unwrap_or(0));
            buffer.push(&MidiEvent::new(time, 0, padded));
        }
        Event::NoteOn(notes) => buffer.push(&NoteOnEvent::new(time, pckn(notes), 1.0)),
        Event::NoteOff(notes) => buffer.push(&NoteOffEvent::new(time, pckn(notes), 0.0)),
        Event::Choke(notes) => buffer.push(&NoteChokeEvent::new(time, pckn(notes))),
        Event::Express(notes, expression) => {
            let (kind, value) = match expression {
                Expression::Volume(value) => (NoteExpressionType::Volume, value),
                Expression::Pan(value) => (NoteExpressionType::Pan, value),
                Expression::Tuning(value) => (NoteExpressionType::Tuning, value),
                Expression::Brightness(value) => (NoteExpressionType::Brightness, value),
            };
            buffer.push(&NoteExpressionEvent::new(time, pckn(notes), kind, value));
        }
        Event::Param(id, value) => {
            buffer.push(&ParamValueEvent::new(time, ClapId::new(id), Pckn::match_all(), value));
        }
    }
}

/// Copies each event as it is pushed, since SysEx bytes last no longer than that.
struct Collector(Vec<(usize, Output)>);

impl clack_host::events::io::OutputEventBuffer for Collector {
    fn try_push(
        &mut self,
        event: &UnknownEvent,
    ) -> Result<(), clack_host::events::io::TryPushError> {
        let output = match event.as_core_event() {
            Some(CoreEventSpace::MidiSysEx(sysex)) => {
                // SAFETY: the plugin's bytes are valid during the push.
                Output::SysEx(unsafe { sysex.data() }.to_vec())
            }
            Some(CoreEventSpace::NoteEnd(end)) => {
                let note = end.pckn();
                let (channel, key, id) = (note.raw_channel(), note.raw_key(), note.raw_note_id());
                Output::NoteEnd(Notes { channel, key, id })
            }
            _ => return Ok(()),
        };
        self.0.push((event.header().time() as usize, output));
        Ok(())
    }
}

fn transport(seconds: Option<f64>) -> TransportEvent {
    let mut flags = TransportFlags::HAS_TEMPO | TransportFlags::HAS_SECONDS_TIMELINE;
    flags.set(TransportFlags::IS_PLAYING, seconds.is_some());
    let (no_beats, no_seconds) = (BeatTime::from_int(0), SecondsTime::from_int(0));
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        song_pos_beats: no_beats,
        song_pos_seconds: seconds.map_or(no_seconds, SecondsTime::from_float),
        tempo: 120.0,
        tempo_inc: 0.0,
        loop_start_beats: no_beats,
        loop_end_beats: no_beats,
        loop_start_seconds: no_seconds,
        loop_end_seconds: no_seconds,
        bar_start: no_beats,
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

pub(super) fn process(
    processor: &mut StartedPluginAudioProcessor<Handlers>,
    rate: f64,
    block: Block,
) -> (ProcessStatus, Vec<(usize, Output)>) {
    let mut events = EventBuffer::new();
    block.events.iter().for_each(|(frame, event)| push(&mut events, *frame as u32, event));
    let mut ports = AudioPorts::with_capacity(2 * block.buses.len(), block.buses.len());
    let mut buses = ports.with_output_buffers(block.buses.iter_mut().map(|sides| {
        let channels =
            AudioPortBufferType::f32_output_only(sides.iter_mut().map(|side| &mut side[..]));
        AudioPortBuffer { latency: 0, channels }
    }));
    let transport = transport(block.position.map(|frame| frame as f64 / rate));
    let mut sent = Collector(Vec::new());
    let status = processor.process(
        &InputAudioBuffers::empty(),
        &mut buses,
        &events.as_input(),
        &mut OutputEvents::from_buffer(&mut sent),
        None,
        Some(&transport),
    );
    (status.expect("the block is processed"), sent.0)
}

impl Plugin for Clap {
    fn activate(&mut self, setup: Setup) {
        self.deactivate();
        let layout = ClapId::new((setup.buses > 1).into());
        let layouts = self.extension::<PluginAudioPortsConfig>();
        layouts.select(&self.instance.plugin_handle(), layout).expect("the layout exists");
        let mode = if setup.offline { RenderMode::Offline } else { RenderMode::Realtime };
        let render = self.extension::<PluginRender>();
        render.set(&self.instance.plugin_handle(), mode).expect("the mode is accepted");
        self.rate = setup.rate.into();
        let configuration = PluginAudioConfiguration {
            sample_rate: self.rate,
            min_frames_count: 1,
            max_frames_count: setup.block as u32,
        };
        let processor = self.instance.activate(|_, _| (), configuration).expect("it activates");
        self.processor = Some(processor.start_processing().expect("it starts"));
    }

    fn process(&mut self, block: Block) -> Vec<(usize, Output)> {
        let rate = self.rate;
        let (status, sent) = process(self.processor(), rate, block);
        self.status = Some(status);
        sent
    }

    fn reset(&mut self) {
        self.processor().reset();
    }

    fn tail(&mut self) -> u32 {
        self.extension::<PluginTail>().get(&self.processor().plugin_handle()).to_raw()
    }

    fn params(&mut self) -> Vec<Param> {
        let params = self.extension::<PluginParams>();
        let plugin = self.instance.plugin_handle();
        let param = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).expect("it exists");
            let (name, group) = (text(info.name), text(info.module));
            Param { id: info.id.get(), name, group, default: info.default_value }
        };
        (0..params.count(&plugin)).map(param).collect()
    }

    fn value(&mut self, id: u32) -> f64 {
        let params = self.extension::<PluginParams>();
        params.get_value(&self.instance.plugin_handle(), ClapId::new(id)).expect("it exists")
    }

    fn value_to_text(&mut self, id: u32, value: f64) -> String {
        let (params, mut buffer) = (self.extension::<PluginParams>(), [0; 256]);
        let plugin = self.instance.plugin_handle();
        text(params.value_to_text(&plugin, ClapId::new(id), value, &mut buffer).expect("a text"))
    }

    fn text_to_value(&mut self, id: u32, text: &str) -> Option<f64> {
        let (params, text) = (self.extension::<PluginParams>(), CString::new(text).ok()?);
        params.text_to_value(&self.instance.plugin_handle(), ClapId::new(id), &text)
    }

    fn save(&mut self) -> Vec<u8> {
        let (state, mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&self.instance.plugin_handle(), &mut bytes).expect("the state is saved");
        bytes.split_off(size_of::<u64>())
    }

    fn load(&mut self, json: &[u8]) -> bool {
        let framed = [&(json.len() as u64).to_le_bytes(), json].concat();
        let state = self.extension::<PluginState>();
        state.load(&self.instance.plugin_handle(), &mut framed.as_slice()).is_ok()
    }
}
