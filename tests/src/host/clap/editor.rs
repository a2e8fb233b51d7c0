//! The CLAP host's side of an embedded editor, in the order of calls that `clap/ext/gui.h` gives.

use std::sync::Arc;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};

use super::Clap;
use crate::host::plugin::{Editor, Parent, Size};

impl Clap {
    fn parent(&self) -> Option<Arc<dyn Parent>> {
        self.requests.parent.lock().unwrap().clone()
    }
}

impl Editor for Clap {
    fn open_editor(&mut self, parent: Arc<dyn Parent>, scale: Option<f64>) {
        let gui = self.extension::<PluginGui>();
        let embedded = GuiConfiguration { api_type: GuiApiType::X11, is_floating: false };
        assert!(gui.is_api_supported(&self.instance.plugin_handle(), embedded));
        *self.requests.parent.lock().unwrap() = Some(parent.clone());
        gui.create(&self.instance.plugin_handle(), embedded).expect("the editor is created");
        scale.inspect(|scale| self.set_editor_scale(*scale));
        parent.resize(self.editor_size());
        #[allow(clippy::useless_conversion, reason = "C's `long` has 32 bits on Windows")]
        let window = Window::from_x11_handle(parent.id().into());
        // SAFETY: the parent is kept until the editor is destroyed.
        unsafe { gui.set_parent(&self.instance.plugin_handle(), window) }
            .expect("the editor takes the parent");
        self.set_editor_visible(true);
    }

    fn close_editor(&mut self) {
        if self.parent().is_some() {
            self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
            *self.requests.parent.lock().unwrap() = None;
        }
    }

    fn editor_size(&mut self) -> Size {
        let size = self.extension::<PluginGui>().get_size(&self.instance.plugin_handle());
        size.map(|size| [size.width, size.height]).expect("the editor has a size")
    }

    fn resize_editor(&mut self, [width, height]: Size) -> Size {
        let (gui, parent) = (self.extension::<PluginGui>(), self.parent().expect("an editor"));
        let plugin = self.instance.plugin_handle();
        assert!(gui.can_resize(&plugin));
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).expect("a size");
        parent.resize([size.width, size.height]);
        gui.set_size(&plugin, size).expect("the editor takes the size that it chose");
        [size.width, size.height]
    }

    fn set_editor_scale(&mut self, scale: f64) {
        // A plugin may decline, and ask the system instead.
        let _ = self.extension::<PluginGui>().set_scale(&self.instance.plugin_handle(), scale);
    }

    fn set_editor_visible(&mut self, visible: bool) {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.instance.plugin_handle());
        if visible { gui.show(&plugin) } else { gui.hide(&plugin) }.expect("the editor obeys");
    }
}
