//! The plugin as nice-plug's wrappers see it: parameters and processing. The state and the editor
//! are not theirs to handle.

use std::cell::Cell;
use std::sync::Arc;

use consort_library::{Environment, Library};
use nice_plug::prelude::*;
use tracing_subscriber::filter::LevelFilter;

use crate::engine::Engine;
use crate::shared::Shared;
use crate::{buses, sysex};

/// The events of one block that fit without an allocation. Unused room is never touched.
pub(crate) const EVENT_CAPACITY: usize = 1 << 14;

/// One instance of the plugin.
pub(crate) struct Consort {
    pub shared: Arc<Shared>,
    pub engine: Box<Engine>,
}

type Supplier = Box<dyn FnOnce() -> Consort>;

thread_local! {
    static SUPPLIER: Cell<Option<Supplier>> = const { Cell::new(None) };
}

impl Consort {
    pub(crate) fn new() -> Self {
        let (library, loader, songs) = Library::live(Environment::of_user());
        let (shared, queues) = Shared::new(library);
        Self { shared, engine: Box::new(Engine::new(loader, songs, queues)) }
    }

    /// Runs `wrap`, which builds one of nice-plug's wrappers. A wrapper makes its plugin with
    /// `default` and never shows it, so `default` takes the plugin from `supplier` meanwhile.
    pub(crate) fn supply<T>(
        supplier: impl FnOnce() -> Self + 'static,
        wrap: impl FnOnce() -> T,
    ) -> T {
        SUPPLIER.set(Some(Box::new(supplier)));
        let wrapped = wrap();
        SUPPLIER.take();
        wrapped
    }
}

impl Default for Consort {
    fn default() -> Self {
        SUPPLIER.take().map_or_else(Self::new, |supplier| supplier())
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

    type Editor = ();
    type SysExMessage = sysex::SysEx;
    type BackgroundTask = ();

    /// nice-plug's remarks below warnings are of no use to a host's user.
    fn setup_logger() -> Option<bool> {
        let logger = tracing_subscriber::fmt().with_max_level(LevelFilter::WARN).without_time();
        Some(logger.with_writer(nice_plug::log::writer_from_env()).try_init().is_ok())
    }

    fn params(&self) -> Arc<dyn Params> {
        self.shared.params.for_wrapper()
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
        self.engine.process(buses, &self.shared, context)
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
        self.shared.params.add_remote_pages(context);
    }
}

impl Vst3Plugin for Consort {
    const VST3_CLASS_ID: [u8; 16] = *b"ConsortDlsSf2Syn";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Sampler];
}
