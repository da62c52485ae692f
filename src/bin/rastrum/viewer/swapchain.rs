//! The window's surface, and the device that presents to it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rastrum::wgpu::{self, CurrentSurfaceTexture, TextureFormat};
use rastrum::{Error, ErrorKind, Result};
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::compositor::{Compositor, Gpu};
use super::layer::Layer;
use super::{Event, Events, unavailable};
use crate::flags::backend::AdapterOption;

/// A surface that fails this many times running is given up.
const MOST_FAILURES: u32 = 200;

pub struct Swapchain {
    window: Arc<Window>,
    pub gpu: Gpu,
    instance: wgpu::Instance,
    /// None once it is lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    failures: u32,
    is_lost: Arc<AtomicBool>,
    compositor: Compositor,
}

impl Swapchain {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: Arc<Window>,
        wanted: &AdapterOption,
        events: &Events,
    ) -> Result<Self> {
        let display = Box::new(event_loop.owned_display_handle());
        let mut descriptor = wgpu::InstanceDescriptor::new_with_display_handle(display);
        descriptor.flags = wgpu::InstanceFlags::empty();
        let instance = wgpu::Instance::new(descriptor.with_env());
        let no_adapter = || unavailable("no GPU adapter can draw to this window");
        let surface = instance.create_surface(Arc::clone(&window)).map_err(|_| no_adapter())?;
        let adapter = choose(&instance, &surface, wanted)?.ok_or_else(no_adapter)?;
        let is_lost = Arc::default();
        let gpu = open(&adapter, events, Arc::clone(&is_lost))?;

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
            is_lost,
        })
    }

    /// Shows `layers`, and says whether that is settled or should be tried again soon.
    pub fn present(&mut self, layers: &[Layer], size: [u32; 2]) -> Result<bool> {
        // Vulkan wants a surface of just the window's size. Shrinking it brings another redraw.
        let PhysicalSize { width, height } = self.window.inner_size();
        if width.max(height) > self.gpu.device.limits().max_texture_dimension_2d {
            return Ok(true);
        }
        // These can fail while the window changes, which is no reason to stop.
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
            let scope = self.gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
            surface.configure(&self.gpu.device, &self.configuration);
            self.is_configured = pollster::block_on(scope.pop()).is_none();
        }
        // wgpu panics if a surface that was never configured is asked for a texture.
        match self.is_configured && !self.is_lost.load(Ordering::Relaxed) {
            true => surface.get_current_texture(),
            false => CurrentSurfaceTexture::Validation,
        }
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

fn open(adapter: &wgpu::Adapter, events: &Events, is_lost: Arc<AtomicBool>) -> Result<Gpu> {
    let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
    let required_limits = limits.using_resolution(adapter.limits());
    let required_features = adapter.features() & wgpu::Features::PIPELINE_CACHE;
    let descriptor =
        wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
        .map_err(|cause| unavailable(fault(cause)))?;
    // Left alone, wgpu would panic.
    let (on_error, on_loss) = (events.clone(), events.clone());
    device.on_uncaptured_error(Arc::new(move |error| on_error.send(Event::Fault(fault(error)))));
    device.set_device_lost_callback(move |_, cause| {
        is_lost.store(true, Ordering::Relaxed);
        on_loss.send(Event::Fault(fault(cause)));
    });
    Ok(Gpu { device, queue })
}

fn fault(cause: impl ToString) -> Error {
    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Error::new(ErrorKind::Device, format!("the GPU cannot draw to the window: {cause}"))
}
