//! The `clap.params` extension: the wrapper's, with the editor's gestures added to a flush.

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::{clap_param_info, clap_plugin_params};
use clap_sys::plugin::clap_plugin;

use super::instance::Instance;

/// `inner` is the wrapper's table.
pub(super) fn table(inner: &clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params { get_info: Some(get_info), flush: Some(flush), ..*inner }
}

/// The wrapper panics when it is asked for the parameter after the last.
unsafe extern "C" fn get_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the host's own call, passed on.
    unsafe {
        let params = Instance::of(plugin).inner_params;
        params.count.is_some_and(|count| index < count(plugin))
            && params.get_info.is_some_and(|get_info| get_info(plugin, index, info))
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    events: *const clap_input_events,
    out: *const clap_output_events,
) {
    // SAFETY: the host's own call and lists, passed on.
    unsafe {
        let instance = Instance::of(plugin);
        instance.gestures.send(out);
        if let Some(flush) = instance.inner_params.flush {
            flush(plugin, events, out);
        }
    }
}
