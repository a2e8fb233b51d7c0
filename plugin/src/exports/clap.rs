//! The CLAP entry point. It adds to nice-plug's wrapper: a guard against missing buses, offline
//! rendering that needs no restart, a tail that is known before the first block, a failure for a
//! state that was refused, and a way to wake a host that has stopped processing.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::{Arc, LazyLock};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::audio_ports::{CLAP_EXT_AUDIO_PORTS, clap_plugin_audio_ports};
use clap_sys::ext::render::{CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::{clap_istream, clap_ostream};
use nice_plug::wrapper::clap::{CLAP_VERSION, PluginDescriptor, Wrapper};
use parking_lot::Mutex;

use super::outputs::{self, Outputs};
use crate::shared::Shared;
use crate::{Consort, buses};

#[unsafe(no_mangle)]
#[allow(non_upper_case_globals, reason = "hosts look for this name")]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count_plugins),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Consort>);

static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// What the host's `clap_plugin` pointer points to.
#[repr(C)]
struct Instance {
    /// The wrapper's table with some entries replaced. Its `plugin_data` is still the wrapper's.
    outer: clap_plugin,
    inner: clap_plugin,
    shared: Arc<Shared>,
    outputs: Mutex<Outputs>,
}

impl Instance {
    /// # Safety
    /// `plugin` came from [`create`] and has not been destroyed, as CLAP promises in every call.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: `outer` is the first field.
        unsafe { &*plugin.cast() }
    }

    /// The wrapper's own extension.
    ///
    /// # Safety
    /// `T` is the type that CLAP gives for `id`.
    unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: the wrapper returns null or a table that lives as long as it does.
        unsafe { self.inner.get_extension?(&self.inner, id.as_ptr()).cast::<T>().as_ref() }
    }
}

/// A host, until it destroys the instance.
struct Host(*const clap_host);

// SAFETY: CLAP allows `request_process` on any thread.
unsafe impl Send for Host {}

impl Host {
    fn request_process(&self) {
        // SAFETY: `destroy` drops this before the host may go away.
        unsafe { (*self.0).request_process.inspect(|request| request(self.0)) };
    }
}

/// # Safety
/// `text` is null or a C string.
unsafe fn is(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: as the caller promises.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}

extern "C" fn init(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Consort>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP passes a C string.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } {
        (&raw const FACTORY).cast()
    } else {
        ptr::null()
    }
}

extern "C" fn count_plugins(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { ptr::null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: CLAP passes a C string.
    if host.is_null() || !unsafe { is(id, DESCRIPTOR.clap_id()) } {
        return ptr::null();
    }
    // SAFETY: the host outlives the plugin.
    let wrapper = unsafe { Wrapper::<Consort>::new(host) };
    let Some(shared) = super::take_newest() else { return ptr::null() };
    let host = Host(host);
    *shared.waker.lock() = Some(Box::new(move || host.request_process()));
    let inner = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this reference back from `plugin_data`.
    let _ = Arc::into_raw(wrapper);
    let outer = clap_plugin {
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(get_extension),
        ..inner
    };
    Box::into_raw(Box::new(Instance { outer, inner, shared, outputs: Mutex::default() })).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the box from `create`, and the host makes no further call.
    unsafe {
        let instance = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        *instance.shared.waker.lock() = None;
        if let Some(destroy) = instance.inner.destroy {
            destroy(&instance.inner);
        }
    }
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, min: u32, max: u32) -> bool {
    // SAFETY: the host's own call, passed on. Ports may be counted on its thread.
    unsafe {
        let instance = Instance::of(plugin);
        let ports = instance.extension::<clap_plugin_audio_ports>(CLAP_EXT_AUDIO_PORTS);
        let buses = ports.and_then(|ports| ports.count).map_or(1, |count| count(plugin, false));
        *instance.outputs.lock() = Outputs::new(buses as usize, max as usize);
        instance.inner.activate.is_some_and(|activate| activate(plugin, rate, min, max))
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes its instance and a block that lasts through the call.
    let (instance, block) = unsafe { (Instance::of(plugin), block.as_ref()) };
    let (Some(block), Some(process), Some(mut outputs)) =
        (block, instance.inner.process, instance.outputs.try_lock())
    else {
        return CLAP_PROCESS_ERROR;
    };
    let frames = block.frames_count as usize;
    let host_bus = |index: usize| {
        if block.audio_outputs.is_null() || index >= block.audio_outputs_count as usize {
            return None;
        }
        // SAFETY: the index is within the host's array, and the bus counts its own channels.
        unsafe {
            let bus = &*block.audio_outputs.add(index);
            outputs::sides(bus.data32, bus.channel_count as usize)
        }
    };
    let Some(sides) = outputs.complete(frames, host_bus) else { return CLAP_PROCESS_ERROR };
    let mut buses = [clap_audio_buffer {
        data32: ptr::null_mut(),
        data64: ptr::null_mut(),
        channel_count: 2,
        latency: 0,
        constant_mask: 0,
    }; buses::COUNT];
    for (bus, sides) in buses.iter_mut().zip(sides.iter_mut()) {
        bus.data32 = sides.as_mut_ptr();
    }
    let audio_outputs_count = sides.len() as u32;
    let block = clap_process { audio_outputs: buses.as_mut_ptr(), audio_outputs_count, ..*block };
    // SAFETY: the host's own block, now with every bus of the layout.
    unsafe {
        let status = process(plugin, &block);
        outputs.fold(frames);
        status
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes its instance and a C string.
    unsafe {
        if is(id, CLAP_EXT_RENDER) {
            (&raw const RENDER).cast()
        } else if is(id, CLAP_EXT_STATE) {
            (&raw const STATE).cast()
        } else if is(id, CLAP_EXT_TAIL) {
            (&raw const TAIL).cast()
        } else {
            Instance::of(plugin).inner.get_extension.map_or(ptr::null(), |get| get(plugin, id))
        }
    }
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: i32) -> bool {
    // SAFETY: the host passes its instance.
    unsafe { Instance::of(plugin) }.shared.set_offline(mode == CLAP_RENDER_OFFLINE);
    true
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    unsafe { Instance::of(plugin) }.shared.tail()
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host's own call, passed on.
    unsafe {
        let state = Instance::of(plugin).extension::<clap_plugin_state>(CLAP_EXT_STATE);
        state.and_then(|state| state.save).is_some_and(|save| save(plugin, stream))
    }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host's own call, passed on.
    unsafe {
        let instance = Instance::of(plugin);
        let state = instance.extension::<clap_plugin_state>(CLAP_EXT_STATE);
        let read = state.and_then(|state| state.load).is_some_and(|load| load(plugin, stream));
        instance.shared.accepted_state(read)
    }
}
