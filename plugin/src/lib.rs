//! Consort as a CLAP and VST3 plugin and a standalone: the shell around the engine.

mod buses;
mod editor;
mod engine;
mod exports;
mod monitor;
mod params;
mod shared;
mod standalone;
mod state;
mod sysex;

use std::sync::Arc;

use consort_library::{Environment, Library};
use nice_plug::prelude::*;

pub use standalone::run_standalone;

use editor::ConsortEditor;
use engine::Engine;
use params::ConsortParams;
use shared::Shared;
use state::Session;

/// The parts that a host can reach, one for each MIDI channel.
const PARTS: usize = 16;

/// The events of one block that fit without an allocation. Unused room is never touched.
const EVENT_CAPACITY: usize = 1 << 14;

/// One instance of the plugin.
pub struct Consort {
    params: Arc<ConsortParams>,
    shared: Arc<Shared>,
    engine: Box<Engine>,
}

impl Default for Consort {
    fn default() -> Self {
        let (library, loader, songs) = Library::live(Environment::of_user());
        let (shared, link) = Shared::new(library);
        let params = Arc::new(ConsortParams::new(Session(shared.clone())));
        let engine = Box::new(Engine::new(loader, songs, link));
        exports::announce(&shared);
        Self { params, shared, engine }
    }
}

impl Plugin for Consort {
    const NAME: &'static str = "Consort";
    const VENDOR: &'static str = "Consort";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &buses::LAYOUTS;
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = EVENT_CAPACITY;

    type Editor = ConsortEditor;
    type SysExMessage = sysex::SysEx;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<ConsortEditor> {
        Some(ConsortEditor::new(self.params.clone(), self.shared.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::empty_if_refused(state);
    }

    fn activate(
        &mut self,
        _layout: &AudioIOLayout,
        config: &BufferConfig,
        _context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.engine.activate(config.sample_rate, &self.shared);
        true
    }

    fn reset(&mut self) {
        self.engine.silence();
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let count = 1 + aux.outputs.len();
        let buses = &mut buses::gather(main, aux)[..count];
        self.engine.process(buses, &self.params, &self.shared, context)
    }
}

impl ClapPlugin for Consort {
    const CLAP_ID: &'static str = "org.consort-synth.consort";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A 16-part DLS and SoundFont instrument");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Sampler, ClapFeature::Stereo];
    // No parameter is polyphonic, but this is what tells hosts that notes may overlap and have ids.
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> =
        Some(PolyModulationConfig { max_voice_capacity: 8192, supports_overlapping_voices: true });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        self.params.add_remote_pages(context);
    }
}

impl Vst3Plugin for Consort {
    const VST3_CLASS_ID: [u8; 16] = *b"ConsortDlsSf2Syn";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Sampler];
}
