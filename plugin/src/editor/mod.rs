//! The editor's glue: it fills the snapshot that `consort_ui` draws, and carries out its actions.

mod actions;
mod banks;
mod desk;
mod export;
mod files;
mod params;
mod ticker;
mod watch;
mod window;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

#[cfg(not(all(unix, not(target_os = "macos"))))]
mod x11 {
    pub(super) struct Workarounds;

    impl Workarounds {
        pub(super) fn new(_: &mut Option<super::HostMethods>) -> Self {
            Self
        }

        pub(super) fn window_built(&mut self, _: &nice_plug_egui::Frame) {}

        pub(super) fn frame_drawn(&mut self) {}
    }
}

use std::any::Any;
use std::error::Error;
use std::sync::{Arc, OnceLock};

use consort_ui::{DEFAULT_SIZE, MIN_SIZE};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, RepaintNotifier, create_egui_editor,
};

pub(crate) use desk::Desk;
pub(crate) use files::Overwrite;
use window::Window;

use crate::params::ConsortParams;
use crate::shared::Shared;

/// No screen is larger, in points. A saved size is cut down to this.
const MAX_SIDE: u32 = 8192;

/// The application around the editor, where there is no host.
pub(crate) trait Shell: Send + Sync {
    /// Called before the window opens. What it returns is dropped when the window closes.
    fn start(&self, desk: &Arc<Desk>, gui: &GuiContext) -> Box<dyn Any + Send>;
    /// The scale to use where the system names none.
    fn scale(&self) -> Option<f64>;
    fn window_failed(&self, error: &dyn Error);
}

pub(crate) static SHELL: OnceLock<Box<dyn Shell>> = OnceLock::new();

/// Builds a new window at each opening, so that a closed editor holds no thread and no sounds.
pub struct ConsortEditor {
    desk: Arc<Desk>,
}

impl ConsortEditor {
    pub(crate) fn new(params: Arc<ConsortParams>, shared: Arc<Shared>) -> Self {
        Self { desk: Arc::new(Desk::new(params, shared)) }
    }

    fn logical_size(&self) -> LogicalSize<u32> {
        let [width, height] = self.desk.shared.editor_size.lock().unwrap_or(DEFAULT_SIZE);
        LogicalSize::new(width.clamp(MIN_SIZE[0], MAX_SIDE), height.clamp(MIN_SIZE[1], MAX_SIDE))
    }
}

impl Editor for ConsortEditor {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        gui: GuiContext,
        mut host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let shell = SHELL.get();
        let running = shell.map(|shell| shell.start(&self.desk, &gui));
        let scale = fallback_scale.or_else(|| shell?.scale());
        if let Some(scale) = scale {
            *self.desk.scale.lock() = scale;
        }
        let notifier = RepaintNotifier::new();
        let x11 = x11::Workarounds::new(&mut host);
        let window = Window::new(self.desk.clone(), gui.clone(), notifier.clone(), x11, running)?;
        let settings =
            EguiNiceSettings::new().with_tile("Consort").with_resize_hint(self.resize_hint());
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        let editor = create_egui_editor(state, notifier, settings, window).ok_or("no editor")?;
        let spawned = editor.spawn(parent, wait_for_parent, scale, gui, host);
        if let (Some(shell), Err(error)) = (shell, &spawned) {
            shell.window_failed(&**error);
        }
        spawned
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), *self.desk.scale.lock())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::from(MIN_SIZE))
    }
}
