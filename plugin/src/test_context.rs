//! A host's side of a block, for tests.

use std::collections::VecDeque;

use nice_plug::context::process::SendEventError;
use nice_plug::prelude::*;

use crate::plugin::Consort;

pub(crate) type Event = PluginNoteEvent<Consort>;

pub(crate) struct Context {
    pub api: PluginApi,
    pub transport: Transport,
    pub events: VecDeque<Event>,
}

impl Context {
    pub(crate) fn new(transport: Transport, api: PluginApi) -> Self {
        Self { api, transport, events: VecDeque::new() }
    }
}

impl ProcessContext<Consort> for Context {
    fn plugin_api(&self) -> PluginApi {
        self.api
    }
    fn transport(&self) -> &Transport {
        &self.transport
    }
    fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }
    fn try_send_event(&mut self, _: Event) -> Result<(), (Event, SendEventError)> {
        Ok(())
    }
    fn execute_background(&self, (): ()) {}
    fn execute_gui(&self, (): ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}
