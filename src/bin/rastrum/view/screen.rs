//! The window's surface, and the device that presents to it.

use std::sync::Arc;

use rastrum::wgpu::{self, CurrentSurfaceTexture, TextureFormat};
use rastrum::{Error, Result};
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::compositor::{Compositor, Gpu, Layer};
use super::{Event, Events, unavailable};
use crate::backend::AdapterOption;

/// A surface that fails this many times running is given up.
const MOST_FAILURES: u32 = 200;

pub struct Screen {
    pub window: Arc<Window>,
    pub gpu: Gpu,
    instance: wgpu::Instance,
    /// None once it is lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    failures: u32,
    compositor: Compositor,
}

impl Screen {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: Window,
        wanted: &AdapterOption,
        events: &Events,
    ) -> Result<Self> {
        let window = Arc::new(window);
        let display = Box::new(event_loop.owned_display_handle());
        let mut descriptor = wgpu::InstanceDescriptor::new_with_display_handle(display);
        descriptor.flags = wgpu::InstanceFlags::empty();
        let instance = wgpu::Instance::new(descriptor.with_env());
        let no_adapter = || unavailable("no GPU adapter can draw to this window");
        let surface = instance.create_surface(Arc::clone(&window)).map_err(|_| no_adapter())?;
        let adapter = choose(&instance, &surface, wanted)?.ok_or_else(no_adapter)?;
        let gpu = open(&adapter, events)?;

        let mut configuration =
            surface.get_default_config(&adapter, 1, 1).ok_or_else(no_adapter)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        // The picture's bytes are sRGB already, and an sRGB view would encode them again.
        let formats = surface.get_capabilities(&adapter).formats;
        let plain = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];
        let found = plain.into_iter().find(|format| formats.contains(format));
        configuration.format = found.unwrap_or(configuration.format);
        let view_format = configuration.format.remove_srgb_suffix();
        configuration
            .view_formats
            .extend((view_format != configuration.format).then_some(view_format));

        let limit = gpu.device.limits().max_texture_dimension_2d;
        window.set_max_inner_size(Some(PhysicalSize::new(limit, limit)));
        let PhysicalSize { width, height } = window.inner_size();
        if width.max(height) > limit {
            let _ =
                window.request_inner_size(PhysicalSize::new(width.min(limit), height.min(limit)));
        }
        Ok(Self {
            compositor: Compositor::new(gpu.clone(), view_format),
            window,
            gpu,
            instance,
            surface: Some(surface),
            configuration,
            is_configured: false,
            failures: 0,
        })
    }

    /// As much of the window as a texture can cover. A minimised window has no size.
    pub fn size(&self) -> Option<[u32; 2]> {
        let limit = self.gpu.device.limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(limit));
        Some(size).filter(|size| !size.contains(&0))
    }

    /// Shows `layers`, and says whether that is settled or should be tried again soon.
    pub fn present(&mut self, layers: &[Layer], size: [u32; 2]) -> Result<bool> {
        // Vulkan wants a surface of just the window's size. Shrinking it brings another redraw.
        let PhysicalSize { width, height } = self.window.inner_size();
        if width.max(height) > self.gpu.device.limits().max_texture_dimension_2d {
            return Ok(true);
        }
        // Configuring fails if the studio submits meanwhile, which is no reason to stop.
        let scope = self.gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let acquired = self.acquire(size);
        let complaint = pollster::block_on(scope.pop());
        self.is_configured &= complaint.is_none();
        let frame = match acquired {
            CurrentSurfaceTexture::Success(frame) => frame,
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.is_configured = false;
                frame
            }
            // The system asks for a redraw when the window shows again.
            CurrentSurfaceTexture::Occluded => return Ok(true),
            CurrentSurfaceTexture::Timeout => return Ok(false),
            failure => {
                self.surface.take_if(|_| matches!(failure, CurrentSurfaceTexture::Lost));
                (self.is_configured, self.failures) = (false, self.failures + 1);
                let cause = complaint.map_or(format!("{failure:?}"), |error| error.to_string());
                return if self.failures < MOST_FAILURES { Ok(false) } else { Err(fault(cause)) };
            }
        };
        self.failures = 0;
        let format = Some(self.configuration.format.remove_srgb_suffix());
        let descriptor = wgpu::TextureViewDescriptor { format, ..Default::default() };
        self.compositor.draw(layers, &frame.texture.create_view(&descriptor));
        self.window.pre_present_notify();
        self.gpu.queue.present(frame);
        Ok(complaint.is_none())
    }

    fn acquire(&mut self, size: [u32; 2]) -> CurrentSurfaceTexture {
        if self.surface.is_none() {
            self.surface = self.instance.create_surface(Arc::clone(&self.window)).ok();
        }
        let Some(surface) = &self.surface else { return CurrentSurfaceTexture::Lost };
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            surface.configure(&self.gpu.device, &self.configuration);
            self.is_configured = true;
        }
        surface.get_current_texture()
    }
}

fn choose(
    instance: &wgpu::Instance,
    surface: &wgpu::Surface<'_>,
    wanted: &AdapterOption,
) -> Result<Option<wgpu::Adapter>> {
    let power_preference = wgpu::PowerPreference::HighPerformance;
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    let Ok(best) = pollster::block_on(instance.request_adapter(&options)) else { return Ok(None) };
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_key(|adapter| adapter.get_info() != best.get_info());
    // SwiftShader has no Xlib surfaces, and crashes if it is asked about another driver's.
    let is_unsafe = |name: &str| cfg!(target_os = "linux") && name.starts_with("SwiftShader");
    let mut allowed = wanted.among(adapters).map_err(unavailable)?.into_iter();
    Ok(allowed.find(|each| !is_unsafe(&each.get_info().name) && each.is_surface_supported(surface)))
}

fn open(adapter: &wgpu::Adapter, events: &Events) -> Result<Gpu> {
    let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
    let required_limits = limits.using_resolution(adapter.limits());
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(fault)?;
    // Left alone, wgpu would panic.
    let (on_error, on_loss) = (events.clone(), events.clone());
    device.on_uncaptured_error(Arc::new(move |error| on_error.send(Event::Fault(fault(error)))));
    device.set_device_lost_callback(move |_, cause| on_loss.send(Event::Fault(fault(cause))));
    Ok(Gpu { device, queue })
}

fn fault(cause: impl ToString) -> Error {
    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    unavailable(format!("the GPU cannot draw to the window: {cause}"))
}
