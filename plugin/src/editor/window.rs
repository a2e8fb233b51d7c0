//! One opening of the editor.

use std::any::Any;
use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use consort_ui::Keys;
use egui::epaint::text::{FallbackRequest, FontProvider};
use egui_system_font_provider::SystemFontProvider;
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, Key, KeyCapture, NiceEguiApp, RepaintNotifier};

use super::Desk;
use super::actions::Hands;
use super::watch::Watcher;
use super::x11::Workarounds;

pub(super) struct Window {
    desk: Arc<Desk>,
    gui: GuiContext,
    watcher: Watcher,
    x11: Workarounds,
    _shell: Option<Box<dyn Any + Send>>,
}

impl Window {
    pub(super) fn new(
        desk: Arc<Desk>,
        gui: GuiContext,
        notifier: RepaintNotifier,
        x11: Workarounds,
        shell: Option<Box<dyn Any + Send>>,
    ) -> io::Result<Self> {
        let watcher = Watcher::start(desk.clone(), move || notifier.request_repaint())?;
        Ok(Self { desk, gui, watcher, x11, _shell: shell })
    }

    fn carry_out(&self, actions: Vec<consort_ui::Action>) {
        let setter = self.gui.param_setter();
        let hands = Hands { desk: &self.desk, setter, snapshot: &self.watcher.snapshot };
        actions.into_iter().for_each(|action| hands.carry_out(action));
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        ctx: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.x11.window_built(frame);
        consort_ui::install(&ctx);
        // Listing the system's fonts is slow, so it waits for a name or a lyric that needs one.
        let system = LazyLock::new(SystemFontProvider::new);
        ctx.add_font_provider(Arc::new(move |wanted: &FallbackRequest| system.font_for(wanted)));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.x11.frame_drawn();
        let mut editor = self.desk.editor.lock();
        let actions = editor.show(ui, &self.watcher.snapshot.lock(), &*self.desk.params);
        frame.set_key_capture(match editor.keys() {
            Keys::All => KeyCapture::CaptureAll,
            Keys::Only(keys) => KeyCapture::CaptureKeys(keys.into_iter().filter_map(key).collect()),
        });
        drop(editor);
        self.carry_out(actions);
        if self.desk.quit.load(Relaxed) {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
        }
    }

    fn resized(&mut self, size: WindowSize) {
        *self.desk.shared.editor_size.lock() = Some(size.logical.cast::<u32>().into());
        *self.desk.scale.lock() = size.scale_factor;
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let actions = self.desk.editor.lock().close();
        self.carry_out(actions);
    }
}

/// The window back end's name for a key.
fn key(key: egui::Key) -> Option<Key> {
    match key {
        egui::Key::ArrowUp => "ArrowUp".parse().ok(),
        egui::Key::ArrowDown => "ArrowDown".parse().ok(),
        letter => Some(Key::Character(letter.name().to_lowercase())),
    }
}
