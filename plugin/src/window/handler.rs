//! Takes baseview's calls. They may arrive while an earlier one is still running, and no panic may
//! leave them.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use baseview::dpi::NativeSize;
use baseview::{DamageArea, Event, EventStatus, HandlerError, MouseEvent, TimerHandle};
use baseview::{WindowContext, WindowEvent, WindowHandler, WindowSize};

use super::runner::{EditorRunner, WindowState};
use super::system::Parent;

/// Painting runs off a timer. baseview's own redraw requests can be lost on X11, and one that is
/// made before the window is shown stops all that follow.
const FRAME: Duration = Duration::from_millis(15);

pub(super) enum Owner {
    Host { parent: Parent, notify: Box<dyn Fn() + Send> },
    Standalone { quit: Arc<AtomicBool> },
}

pub(super) struct Handler {
    /// `None` after a panic. The plugin plays on, and the next opening starts afresh.
    runner: RefCell<Option<EditorRunner>>,
    window: WindowContext,
    state: Arc<WindowState>,
    owner: Owner,
    /// These two wait here for the runner, which may be in use when they arrive.
    damaged: Cell<bool>,
    focus: Cell<Option<bool>>,
    /// On X11 a timer fires only while its handle is kept, whatever baseview's manual says.
    _timer: TimerHandle,
}

impl Handler {
    pub(super) fn new(
        window: WindowContext,
        state: Arc<WindowState>,
        owner: Owner,
    ) -> Result<Self, HandlerError> {
        let parent = match owner {
            Owner::Host { parent, .. } => Some(parent),
            Owner::Standalone { .. } => None,
        };
        // On Windows and macOS a panic here would unwind into the system's own code.
        let create = AssertUnwindSafe(|| EditorRunner::new(window.clone(), state.clone(), parent));
        let runner = catch_unwind(create).map_err(|_| std::io::Error::other("OpenGL failed"))??;
        let _timer = window.create_timer(FRAME)?;
        let (damaged, focus) = Default::default();
        Ok(Self {
            runner: RefCell::new(Some(runner)),
            window,
            state,
            owner,
            damaged,
            focus,
            _timer,
        })
    }

    fn with_runner<T>(&self, work: impl FnOnce(&mut EditorRunner) -> T) -> Option<T> {
        let mut slot = self.runner.try_borrow_mut().ok()?;
        let runner = slot.as_mut()?;
        let result = catch_unwind(AssertUnwindSafe(|| {
            if self.damaged.take() {
                runner.request_repaint();
            }
            self.focus.take().into_iter().for_each(|focused| runner.set_focused(focused));
            work(runner)
        }));
        if result.is_err() {
            let _ = catch_unwind(AssertUnwindSafe(|| *slot = None));
        }
        result.ok()
    }

    fn send_editor_requests(&self) {
        let WindowState { editor, geometry, .. } = &*self.state;
        match &self.owner {
            Owner::Host { notify, .. } => {
                let wants_resize = geometry.lock().has_request();
                if wants_resize || !editor.edits.is_empty() {
                    notify();
                }
            }
            Owner::Standalone { quit } => {
                // The parameters are set already, and there is no host to tell.
                while editor.edits.pop().is_some() {}
                let request = geometry.lock().take_request();
                if let Some([width, height]) = request {
                    let _ = self.window.resize(NativeSize::new(width, height));
                }
                if quit.load(Relaxed) {
                    self.window.request_close();
                }
            }
        }
    }
}

impl WindowHandler for Handler {
    fn on_timer(&self, _: &TimerHandle) {
        self.with_runner(EditorRunner::update);
        self.send_editor_requests();
    }

    fn damage(&self, _: DamageArea) {
        self.damaged.set(true);
    }

    fn draw(&self) -> Result<(), HandlerError> {
        // An X server that cannot signal frames has this called for ever, with nothing damaged.
        if !cfg!(target_os = "linux") {
            self.damaged.set(true);
            self.with_runner(EditorRunner::update);
        }
        Ok(())
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.damaged.set(true);
        // In a host, the host says what the size is.
        if let Owner::Standalone { .. } = self.owner {
            // Windows resizes a window that is moved to a screen of another scale.
            if cfg!(windows) {
                self.state.geometry.lock().set_scale(size.scale_factor, false);
            }
            let size = size.to_native_size();
            self.state.resized([size.width, size.height]);
        }
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = match event {
            Event::Mouse(event) => {
                // After a drop, letters search the bank.
                let takes_keys = matches!(
                    event,
                    MouseEvent::ButtonPressed { .. } | MouseEvent::DragDropped { .. }
                );
                if takes_keys && !self.window.has_focus() {
                    let _ = self.window.focus();
                }
                self.with_runner(|runner| runner.mouse(event))
            }
            Event::Keyboard(event) => self.with_runner(|runner| runner.key(&event)),
            Event::Window(event @ (WindowEvent::Focused | WindowEvent::Unfocused)) => {
                self.focus.set(Some(matches!(event, WindowEvent::Focused)));
                self.with_runner(|_| EventStatus::Captured)
            }
            _ => None,
        };
        status.unwrap_or(EventStatus::Ignored)
    }
}
