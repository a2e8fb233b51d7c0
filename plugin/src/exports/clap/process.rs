//! Activation and processing.

use std::ptr;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::audio_ports::{CLAP_EXT_AUDIO_PORTS, clap_plugin_audio_ports};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};

use super::instance::{Instance, Processing};
use super::transport::InputEvents;
use crate::buses;
use crate::exports::outputs::{self, Outputs};

pub(super) unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    min: u32,
    max: u32,
) -> bool {
    // SAFETY: the host's own call, passed on. Ports may be counted on its thread.
    unsafe {
        let instance = Instance::of(plugin);
        let ports = instance.extension::<clap_plugin_audio_ports>(CLAP_EXT_AUDIO_PORTS);
        let buses = ports.and_then(|ports| ports.count).map_or(1, |count| count(plugin, false));
        let outputs = Outputs::new(buses as usize, max as usize);
        *instance.processing.lock() = Processing { outputs, rate };
        instance.inner.activate.is_some_and(|activate| activate(plugin, rate, min, max))
    }
}

pub(super) unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes its instance and a block that lasts through the call.
    let (instance, block) = unsafe { (Instance::of(plugin), block.as_ref()) };
    let (Some(block), Some(process), Some(mut processing)) =
        (block, instance.inner.process, instance.processing.try_lock())
    else {
        return CLAP_PROCESS_ERROR;
    };
    let Processing { outputs, rate } = &mut *processing;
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
    let audio_outputs = buses.as_mut_ptr();
    // SAFETY: the host's own block, now with every bus of the layout and with our list of events.
    unsafe {
        let events = InputEvents::new(block.in_events, *rate);
        let in_events = &events.list();
        let block = clap_process { audio_outputs, audio_outputs_count, in_events, ..*block };
        instance.gestures.send(block.out_events);
        let status = process(plugin, &block);
        outputs.add_spares_to_main(frames);
        if instance.has_changes() {
            instance.host.request_callback();
        }
        status
    }
}
