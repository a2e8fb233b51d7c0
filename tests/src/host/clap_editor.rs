//! The CLAP host's side of an editor on X11.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use clack_extensions::gui::{
    GuiApiType, GuiConfiguration, GuiSize, HostGuiImpl, PluginGui, Window,
};
use clack_host::prelude::*;

use super::clap::{Clap, Handlers, Requests, process};
use super::{Block, Event};
use crate::measure::Audio;

/// The frames of a block in [`Clap::play_while`].
pub const BLOCK: usize = 512;

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

/// What the host's main thread can do while its audio thread runs.
pub struct Editor<'a> {
    instance: &'a mut PluginInstance<Handlers>,
    gui: PluginGui,
}

impl Editor<'_> {
    /// Opens the editor inside an X11 window, and gives its size in pixels.
    pub fn open(&mut self, parent: u32) -> [u32; 2] {
        let plugin = self.instance.plugin_handle();
        let embedded = GuiConfiguration { api_type: GuiApiType::X11, is_floating: false };
        self.gui.create(&plugin, embedded).expect("the editor is created");
        let size = self.gui.get_size(&plugin).expect("the editor has a size");
        // SAFETY: the parent outlives the editor, and X11 survives an id that does not.
        unsafe { self.gui.set_parent(&plugin, Window::from_x11_handle(parent.into())) }
            .expect("the editor takes the parent");
        // A host takes some frames to build its own window around the editor.
        thread::sleep(Duration::from_millis(60));
        self.gui.show(&plugin).expect("the editor is shown");
        [size.width, size.height]
    }

    pub fn close(&mut self) {
        let plugin = self.instance.plugin_handle();
        self.gui.hide(&plugin).expect("the editor is hidden");
        self.gui.destroy(&plugin);
    }

    /// Serves the plugin's main thread for a moment.
    pub fn idle(&mut self) {
        self.instance.call_on_main_thread_callback();
        thread::sleep(Duration::from_millis(10));
    }
}

impl Clap {
    /// Runs `main` while another thread processes blocks at about their real pace. `events` gives
    /// those of each block by its number.
    pub fn play_while(
        &mut self,
        events: impl Fn(usize) -> Vec<(usize, Event)> + Send,
        main: impl FnOnce(&mut Editor),
    ) -> Audio {
        let (gui, rate) = (self.extension(), self.rate);
        let processor = self.processor.as_mut().expect("the plugin is active");
        let (stop, stopped) = mpsc::channel::<()>();
        let play = move || {
            // Room for ten minutes, so that a test of memory does not see it grow.
            let side = || Vec::with_capacity(600 * rate as usize);
            let mut audio = Audio { rate: rate as u32, left: side(), right: side() };
            let period = Duration::from_secs_f64(BLOCK as f64 / rate);
            while stopped.recv_timeout(period) == Err(RecvTimeoutError::Timeout) {
                let mut buses = [[vec![0.0; BLOCK], vec![0.0; BLOCK]]];
                let events = &events(audio.frames() / BLOCK);
                process(
                    processor,
                    rate,
                    Block { buses: &mut buses, frames: BLOCK, events, position: None },
                );
                audio.left.extend(&buses[0][0]);
                audio.right.extend(&buses[0][1]);
            }
            audio
        };
        thread::scope(|scope| {
            let player = scope.spawn(play);
            main(&mut Editor { instance: &mut self.instance, gui });
            drop(stop);
            player.join().expect("the audio thread ends well")
        })
    }
}
