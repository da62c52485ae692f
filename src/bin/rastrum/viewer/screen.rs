//! The window, and what shows pictures in it: a GPU, or the CPU once that has failed.

use std::sync::Arc;

use rastrum::Result;
use winit::dpi::Size;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::compositor::Gpu;
use super::layer::Layer;
use super::software::Software;
use super::swapchain::Swapchain;
use super::{Events, unavailable};
use crate::flags::backend::AdapterOption;

pub struct Screen {
    swapchain: Option<Swapchain>,
    software: Option<Software>,
    /// The longest side of a texture.
    limit: u32,
    pub window: Arc<Window>,
}

impl Screen {
    pub fn new(
        event_loop: &ActiveEventLoop,
        title: &str,
        size: Size,
        wanted: &AdapterOption,
        events: &Events,
    ) -> Result<(Self, Gpu)> {
        let window = open_window(event_loop, title, size)?;
        let swapchain = Swapchain::new(event_loop, Arc::clone(&window), wanted, events)?;
        let gpu = swapchain.gpu.clone();
        let limit = gpu.device.limits().max_texture_dimension_2d;
        Ok((Self { swapchain: Some(swapchain), software: None, limit, window }, gpu))
    }

    pub fn has_gpu(&self) -> bool {
        self.swapchain.is_some()
    }

    /// Goes on without the GPU, whose driver may take seconds to recover, or may never.
    pub fn leave_gpu(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        self.swapchain = None;
        // Windows shows no plain drawing in a window that has once had a swap chain.
        if cfg!(windows) {
            let size = self.window.inner_size().into();
            self.window.set_visible(false);
            self.window = open_window(event_loop, &self.window.title(), size)?;
        }
        self.software = Some(Software::new(&self.window)?);
        Ok(())
    }

    /// As much of the window as a texture can cover. A minimised window has no size.
    pub fn size(&self) -> Option<[u32; 2]> {
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(self.limit));
        Some(size).filter(|size| !size.contains(&0))
    }

    /// Shows `layers`, and says whether that is settled or should be tried again soon.
    pub fn present(&mut self, layers: &[Layer], size: [u32; 2]) -> Result<bool> {
        if let Some(software) = &mut self.software {
            self.window.pre_present_notify();
            software.present(layers, size)?;
        }
        self.swapchain.as_mut().map_or(Ok(true), |swapchain| swapchain.present(layers, size))
    }
}

fn open_window(event_loop: &ActiveEventLoop, title: &str, size: Size) -> Result<Arc<Window>> {
    let attributes = Window::default_attributes().with_title(title).with_inner_size(size);
    // Desktops group windows, and match their rules, by Wayland's `app_id` or X11's class.
    #[cfg(all(unix, not(target_vendor = "apple")))]
    let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
        attributes, "rastrum", "rastrum",
    );
    let window = event_loop.create_window(attributes);
    window.map(Arc::new).map_err(|cause| unavailable(format!("no window opened: {cause}")))
}
