//! The VST3 host.

#![allow(clippy::unnecessary_cast, reason = "the SDK's constants are signed on Windows only")]

mod midi;
mod objects;

use std::ffi::c_void;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::{env, fs, mem, ptr};

use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use super::{ALL_BUSES, Block, Output, Param, Plugin, Setup};
use objects::{Changes, Events, Queue, Stream, lend};

const AUDIO: MediaType = MediaTypes_::kAudio as i32;
const OUTPUT: BusDirection = BusDirections_::kOutput as i32;

/// The ways in which hosts deliver Program Change.
#[derive(Clone, Copy, Debug)]
pub enum ProgramRoute {
    /// To the program parameter of the channel's unit, as Cubase does.
    Units,
    /// To the parameter that controller 130 is mapped to.
    Controller130,
    /// As an event, as JUCE does.
    LegacyEvent,
}

pub struct Vst3 {
    pub program_route: ProgramRoute,
    /// Cents, for each [`Event::NoteOn`](super::Event::NoteOn).
    pub note_tuning: f32,
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    mapping: ComPtr<IMidiMapping>,
    units: ComPtr<IUnitInfo>,
    infos: Vec<ParameterInfo>,
    setup: Option<Setup>,
    /// Last, so that it is unloaded last.
    _module: Library,
}

/// The module inside a bundle.
fn module_path(bundle: &Path) -> PathBuf {
    let platform = match env::consts::OS {
        "macos" => "MacOS".to_owned(),
        "windows" => format!("{}-win", env::consts::ARCH),
        os => format!("{}-{os}", env::consts::ARCH),
    };
    let mut files = fs::read_dir(bundle.join("Contents").join(platform)).expect("a VST3 bundle");
    files.next().expect("the bundle has a module").expect("it can be listed").path()
}

/// Runs a call that fills in a plain C value, and gives the value if the call succeeds.
///
/// # Safety
/// All zeros is a valid `T`.
unsafe fn ask<T>(call: impl FnOnce(*mut T) -> tresult) -> Option<T> {
    // SAFETY: as the caller promises.
    let mut value = unsafe { mem::zeroed() };
    (call(&raw mut value) == kResultOk).then_some(value)
}

fn text(string: &String128) -> String {
    String::from_utf16_lossy(string.split(|&unit| unit == 0).next().unwrap_or_default())
}

fn mode(setup: Setup) -> i32 {
    (if setup.offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime }) as i32
}

impl Vst3 {
    pub fn open(bundle: &Path) -> Self {
        // SAFETY: the bundle is trusted to be a VST3 plugin, and is called as the SDK describes.
        unsafe {
            let module = Library::new(module_path(bundle)).expect("the module loads");
            let get_factory =
                module.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            let factory = ComPtr::from_raw(get_factory.expect("an entry")()).expect("a factory");
            let class = ask(|info| factory.getClassInfo(0, info)).expect("a class");
            let (class, interface) = (class.cid.as_ptr(), IComponent::IID.as_ptr().cast());
            let object: Option<*mut c_void> =
                ask(|out| factory.createInstance(class, interface, out));
            let component = object.and_then(|object| ComPtr::<IComponent>::from_raw(object.cast()));
            let component = component.expect("a component");
            assert_eq!(component.initialize(ptr::null_mut()), kResultOk);
            let controller = component.cast::<IEditController>().expect("a controller");
            let info =
                |index| ask(|info| controller.getParameterInfo(index, info)).expect("an info");
            Self {
                program_route: ProgramRoute::Controller130,
                note_tuning: 0.0,
                processor: component.cast().expect("a processor"),
                mapping: component.cast().expect("a MIDI mapping"),
                units: component.cast().expect("units"),
                infos: (0..controller.getParameterCount()).map(info).collect(),
                controller,
                component,
                setup: None,
                _module: module,
            }
        }
    }

    /// Each output bus's name, and whether it is on by default.
    pub fn buses(&self) -> Vec<(String, bool)> {
        // SAFETY: the calls answer into locals.
        unsafe {
            let bus = |index| ask(|info| self.component.getBusInfo(AUDIO, OUTPUT, index, info));
            let buses = (0..self.component.getBusCount(AUDIO, OUTPUT)).filter_map(bus);
            buses.map(|bus| (text(&bus.name), bus.flags & 1 == 1)).collect()
        }
    }

    fn unit(&self, id: UnitID) -> UnitInfo {
        // SAFETY: the calls answer into locals.
        unsafe {
            let unit = |index| ask(|info| self.units.getUnitInfo(index, info));
            let mut units = (0..self.units.getUnitCount()).filter_map(unit);
            units.find(|unit| unit.id == id).expect("the unit is listed")
        }
    }

    fn channel_unit(&self, channel: i16) -> UnitInfo {
        let (event, input) = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32);
        // SAFETY: the call answers into a local.
        let id = unsafe { ask(|id| self.units.getUnitByBus(event, input, 0, channel.into(), id)) };
        self.unit(id.expect("the channel has a unit"))
    }

    /// The names in the program list of a channel's unit.
    pub fn program_names(&self, channel: i16) -> Vec<String> {
        let id = self.channel_unit(channel).programListId;
        // SAFETY: the calls answer into locals.
        unsafe {
            let list = |index| ask(|info| self.units.getProgramListInfo(index, info));
            let mut lists = (0..self.units.getProgramListCount()).filter_map(list);
            let count = lists.find(|list| list.id == id).expect("the list exists").programCount;
            let name = |program| ask(|name| self.units.getProgramName(id, program, name));
            (0..count).filter_map(name).map(|name| text(&name)).collect()
        }
    }

    fn program_param(&self, channel: i16) -> ParamID {
        let unit = self.channel_unit(channel).id;
        let flag = ParameterInfo_::ParameterFlags_::kIsProgramChange;
        let param = self.infos.iter().find(|info| info.unitId == unit && info.flags & flag != 0);
        let param = param.expect("the unit has a program parameter");
        assert_eq!(param.stepCount, 127);
        param.id
    }

    fn mapped(&self, channel: i16, controller: u8) -> ParamID {
        // SAFETY: the call answers into a local.
        let id = unsafe {
            ask(|id| self.mapping.getMidiControllerAssignment(0, channel, controller.into(), id))
        };
        id.expect("the controller is mapped")
    }

    fn deactivate(&mut self) {
        if self.setup.take().is_some() {
            // SAFETY: the calls take no pointer.
            unsafe {
                self.processor.setProcessing(0);
                self.component.setActive(0);
            }
        }
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.deactivate();
        // SAFETY: the call takes no pointer.
        unsafe { self.component.terminate() };
    }
}

impl Plugin for Vst3 {
    fn activate(&mut self, setup: Setup) {
        self.deactivate();
        let mut stereo = [SpeakerArr::kStereo; ALL_BUSES];
        let mut process_setup = ProcessSetup {
            processMode: mode(setup),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: setup.block as i32,
            sampleRate: setup.rate.into(),
        };
        // SAFETY: the SDK's sequence of calls, with pointers to locals.
        unsafe {
            let (outputs, count) = (stereo.as_mut_ptr(), ALL_BUSES as i32);
            assert_eq!(
                self.processor.setBusArrangements(ptr::null_mut(), 0, outputs, count),
                kResultOk
            );
            for bus in 0..ALL_BUSES {
                let on = (bus < setup.buses).into();
                assert_eq!(self.component.activateBus(AUDIO, OUTPUT, bus as i32, on), kResultOk);
            }
            assert_eq!(self.processor.setupProcessing(&mut process_setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
            assert_eq!(self.processor.setProcessing(1), kResultOk);
        }
        self.setup = Some(setup);
    }

    fn process(&mut self, block: Block) -> Vec<(usize, Output)> {
        let setup = self.setup.expect("the plugin is active");
        let input = self.translate(block.events);
        let queues =
            input.queues.into_iter().map(|(id, points)| ComWrapper::new(Queue(id, points)));
        let changes = ComWrapper::new(Changes(queues.collect()));
        let events = ComWrapper::new(Events { input: input.events, ..Events::default() });

        let sides = block.buses.iter_mut().map(|sides| sides.each_mut().map(Vec::as_mut_ptr));
        let mut sides: Vec<_> = sides.collect();
        let bus = |channels| AudioBusBuffers {
            numChannels: 2,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels },
        };
        let mut buses: Vec<_> = sides.iter_mut().map(|sides| bus(sides.as_mut_ptr())).collect();
        // A plugin that reads past the last bus crashes on this one.
        buses.push(bus(ptr::dangling_mut()));

        // SAFETY: all zeros is a stopped transport.
        let mut context: ProcessContext = unsafe { mem::zeroed() };
        context.sampleRate = setup.rate.into();
        if let Some(position) = block.position {
            context.state = ProcessContext_::StatesAndFlags_::kPlaying as u32;
            context.projectTimeSamples = position;
        }
        let mut data = ProcessData {
            processMode: mode(setup),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            numSamples: block.frames as i32,
            numInputs: 0,
            numOutputs: sides.len() as i32,
            inputs: ptr::null_mut(),
            outputs: buses.as_mut_ptr(),
            inputParameterChanges: lend(&changes),
            outputParameterChanges: ptr::null_mut(),
            inputEvents: lend(&events),
            outputEvents: lend(&events),
            processContext: &mut context,
        };
        // SAFETY: all that the block points to lives until this function returns.
        assert_eq!(unsafe { self.processor.process(&mut data) }, kResultOk);
        events.output.take()
    }

    fn reset(&mut self) {
        // SAFETY: the calls take no pointer.
        unsafe {
            self.processor.setProcessing(0);
            self.processor.setProcessing(1);
        }
    }

    fn tail(&mut self) -> u32 {
        // SAFETY: the call takes no pointer.
        unsafe { self.processor.getTailSamples() }
    }

    fn params(&mut self) -> Vec<Param> {
        let mut groups = std::collections::HashMap::new();
        let param = |info: &ParameterInfo| {
            let group =
                groups.entry(info.unitId).or_insert_with(|| text(&self.unit(info.unitId).name));
            let (name, default) = (text(&info.title), info.defaultNormalizedValue);
            Param { id: info.id, name, group: group.clone(), default }
        };
        self.infos.iter().map(param).collect()
    }

    fn value(&mut self, id: u32) -> f64 {
        // SAFETY: the call takes no pointer.
        unsafe { self.controller.getParamNormalized(id) }
    }

    fn value_to_text(&mut self, id: u32, value: f64) -> String {
        // SAFETY: the call answers into a local.
        let shown = unsafe { ask(|shown| self.controller.getParamStringByValue(id, value, shown)) };
        let info = self.infos.iter().find(|info| info.id == id).expect("the parameter exists");
        text(&shown.expect("a text")) + &text(&info.units)
    }

    fn text_to_value(&mut self, id: u32, text: &str) -> Option<f64> {
        let mut string: Vec<_> = text.encode_utf16().chain([0]).collect();
        // SAFETY: the string ends in zero, and the call answers into a local.
        unsafe {
            ask(|value| self.controller.getParamValueByString(id, string.as_mut_ptr(), value))
        }
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream(Default::default()));
        // SAFETY: the stream outlives the call.
        assert_eq!(unsafe { self.component.getState(lend(&stream)) }, kResultOk);
        stream.0.take().into_inner()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        // SAFETY: the stream outlives the call.
        unsafe { self.component.setState(lend(&stream)) == kResultOk }
    }
}
