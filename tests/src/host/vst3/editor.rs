//! The VST3 host's side of an embedded editor, in the order of calls of the SDK's editor host.

use std::ptr;
use std::sync::Arc;

use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::Vst3;
use super::frame::{Frame, size_of_rect};
use super::objects::{ask, lend};
use crate::host::plugin::{Editor, Parent, Size};

impl Vst3 {
    fn view(&self) -> &ComPtr<IPlugView> {
        &self.editor.as_ref().expect("the editor is open").0
    }

    /// Offers the editor a key that the host's window got, and tells whether the editor used it.
    pub fn offer_key(&self, character: char, virtual_key: i16, modifiers: i16) -> bool {
        // SAFETY: the calls take no pointer.
        unsafe {
            let used = self.view().onKeyDown(character as _, virtual_key, modifiers);
            self.view().onKeyUp(character as _, virtual_key, modifiers);
            used == kResultTrue
        }
    }
}

impl Editor for Vst3 {
    fn open_editor(&mut self, parent: Arc<dyn Parent>, scale: Option<f64>) {
        let frame = ComWrapper::new(Frame::new(self.calls.clone(), parent.clone()));
        // SAFETY: the frame and the parent are kept until the view has been removed.
        unsafe {
            let view = ComPtr::from_raw(self.controller.createView(ViewType::kEditor));
            let view = view.expect("the editor is created");
            assert_eq!(view.isPlatformTypeSupported(kPlatformTypeX11EmbedWindowID), kResultTrue);
            assert_eq!(view.setFrame(lend(&frame)), kResultOk);
            self.editor = Some((view, frame));
            scale.inspect(|scale| self.set_editor_scale(*scale));
            parent.resize(self.editor_size());
            let window = ptr::without_provenance_mut(parent.id() as usize);
            assert_eq!(self.view().attached(window, kPlatformTypeX11EmbedWindowID), kResultOk);
        }
    }

    fn close_editor(&mut self) {
        let Some((view, frame)) = self.editor.take() else { return };
        // SAFETY: the view is attached, and null takes its frame away.
        unsafe {
            self.calls.require(view.removed() == kResultOk, || "removed failed".into());
            view.setFrame(ptr::null_mut());
        }
        drop(view);
        self.calls.require(!frame.has_handlers(), || "a run loop handler outlived its view".into());
    }

    fn editor_size(&mut self) -> Size {
        // SAFETY: the call answers into a local.
        size_of_rect(unsafe { ask(|rect| self.view().getSize(rect)) }.expect("a size"))
    }

    fn resize_editor(&mut self, [width, height]: Size) -> Size {
        let (view, frame) = self.editor.as_ref().expect("the editor is open");
        let mut rect = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        // SAFETY: the pointers are to a local.
        unsafe {
            assert_eq!(view.canResize(), kResultTrue);
            view.checkSizeConstraint(&mut rect);
            frame.parent.resize(size_of_rect(rect));
            assert_eq!(view.onSize(&mut rect), kResultOk);
        }
        size_of_rect(rect)
    }

    fn set_editor_scale(&mut self, scale: f64) {
        let view = self.view().cast::<IPlugViewContentScaleSupport>().expect("the view scales");
        // SAFETY: the call takes no pointer.
        unsafe { view.setContentScaleFactor(scale as f32) };
    }

    /// VST3 has no such call.
    fn set_editor_visible(&mut self, _: bool) {}
}
