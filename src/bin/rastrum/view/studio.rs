//! The thread that plans and draws, so that no slow frame holds up the window.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use rastrum::glam::DMat4;
use rastrum::{
    Backend, Camera, Color, Error, ErrorKind, Mode, Prepared, Primitive, Region, Renderer, Result,
    Scene, wgpu,
};

use super::comparison::Comparison;
use super::compositor::Gpu;
use super::files::{self, Document};
use super::{Event, Events};
use crate::terminal::{self, counted};
use crate::{backend, input};

/// All that the user can change of a picture.
#[derive(Clone, Copy, PartialEq)]
pub struct Pose {
    pub size: [u32; 2],
    pub camera: Camera,
    /// None leaves each mesh its own.
    pub mode: Option<Mode>,
    pub aa: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    /// The document that it is meant for.
    pub ticket: u64,
    pub pose: Pose,
    pub compare: bool,
    /// The pixel under the loupe.
    pub probe: Option<[u32; 2]>,
}

pub enum Order {
    Open(Box<(Document, Scene)>),
    Draw(Box<Request>),
    /// Saves the picture under a name made from this input's.
    Save(PathBuf),
    Stop,
}

pub struct Frame {
    pub texture: wgpu::Texture,
    pub pose: Pose,
    pub backend: String,
    pub primitives: u64,
    pub matrix: DMat4,
    /// From the change of pose until the picture is in the texture.
    pub time: Duration,
    /// The comparison in words, and its marks.
    pub comparison: Option<(String, Option<wgpu::Texture>)>,
}

pub struct Probe {
    pub pixel: [u32; 2],
    pub color: Color,
    pub primitive: Option<Primitive>,
}

pub struct Studio {
    gpu: Gpu,
    renderer: Renderer,
    /// Whether the CPU may take over from a GPU that fails.
    falls_back: bool,
    events: Events,
    frames: u64,
}

/// The open scene.
struct Stage {
    ticket: u64,
    scene: Scene,
    spatial: bool,
    prepared: Prepared,
    /// The same on the other kind of processor, while the two are compared.
    rival: Option<Prepared>,
    /// What the plans stand at, unless a change failed.
    pose: Option<Pose>,
    /// The pose in the texture, and whether it was compared.
    drawn: Option<(Pose, bool)>,
    texture: Option<wgpu::Texture>,
}

impl Studio {
    pub fn new(gpu: Gpu, backend: Backend, events: Events) -> Result<Self> {
        let renderer = match backend {
            Backend::Gpu => gpu.renderer()?,
            Backend::Auto => {
                gpu.renderer().map(Renderer::with_fallback).or(Renderer::new(Backend::Cpu))?
            }
            _ => Renderer::new(backend)?,
        };
        Ok(Self { gpu, renderer, falls_back: backend == Backend::Auto, events, frames: 0 })
    }

    pub fn run(mut self, orders: &Receiver<Order>) {
        let (mut waiting, mut stage) = (VecDeque::new(), None::<Stage>);
        let is_outdated = |waiting: &mut VecDeque<Order>| {
            waiting.extend(orders.try_iter());
            matches!(waiting.front(), Some(Order::Draw(_) | Order::Stop))
        };
        while let Some(order) = waiting.pop_front().or_else(|| orders.recv().ok()) {
            match (order, &mut stage) {
                (Order::Stop, _) => break,
                (Order::Open(opened), _) => stage = self.open(opened.0, opened.1).or(stage),
                (Order::Save(input), Some(stage)) => {
                    self.events.send(Event::Saved(stage.save(&input)));
                }
                (Order::Draw(request), Some(stage))
                    if request.ticket == stage.ticket && !is_outdated(&mut waiting) =>
                {
                    if stage.drawn != Some((request.pose, request.compare)) {
                        let frame = self.draw(stage, &request);
                        stage.drawn = frame.is_ok().then_some((request.pose, request.compare));
                        self.events.send(Event::Drawn(Box::new(frame)));
                    }
                    let pixel = request.probe.filter(|_| !is_outdated(&mut waiting));
                    if let Some(probe) = pixel.and_then(|pixel| stage.probe(pixel)) {
                        self.events.send(Event::Probed(probe));
                    }
                }
                _ => {}
            }
        }
        backend::warn_of_fault(&self.renderer);
        terminal::say(format!(
            "drew {} on {}, and uploaded {}",
            counted(self.frames, "frame"),
            backend::describe(&self.renderer),
            counted(self.renderer.uploaded_bytes(), "byte"),
        ));
    }

    fn open(&self, document: Document, scene: Scene) -> Option<Stage> {
        let (ticket, spatial) = (document.ticket, document.spatial.is_some());
        let refuse = |error: &Error| {
            let error = error.clone().in_file(input::name(&document.inputs[0]));
            self.events.send(Event::Refused(ticket, error));
        };
        let prepared = self.renderer.prepare(&scene).inspect_err(refuse).ok()?;
        let pose = Some(Pose {
            size: scene.size,
            camera: scene.camera,
            mode: document.mode,
            aa: scene.aa,
        });
        self.events.send(Event::Opened(Box::new(document)));
        Some(Stage {
            ticket,
            scene,
            spatial,
            prepared,
            rival: None,
            pose,
            drawn: None,
            texture: None,
        })
    }

    fn draw(&mut self, stage: &mut Stage, request: &Request) -> Result<Frame> {
        stage.rival.take_if(|_| !request.compare);
        let started = Instant::now();
        stage.strike(request.pose)?;
        let texture = match self.renderer.backend() {
            Backend::Gpu => {
                self.record(stage).map(Some).or_else(|error| match self.falls_back {
                    true => Ok(None),
                    false => Err(error),
                })?
            }
            _ => None,
        };
        let texture = match texture {
            Some(texture) => texture,
            None => self.gpu.upload(&stage.prepared.render()?),
        };
        self.frames += 1;
        Ok(Frame {
            time: started.elapsed(),
            texture,
            pose: request.pose,
            backend: backend::describe(&self.renderer),
            primitives: stage.prepared.primitive_count(),
            matrix: stage.prepared.matrix(),
            comparison: request.compare.then(|| self.compare(stage)).transpose()?,
        })
    }

    /// Draws into a texture that the window shows as it is.
    fn record(&self, stage: &mut Stage) -> Result<wgpu::Texture> {
        let size = stage.prepared.size();
        stage.texture.take_if(|texture| [texture.width(), texture.height()] != size);
        let new = || self.gpu.texture(size, wgpu::TextureUsages::STORAGE_BINDING);
        let texture = stage.texture.get_or_insert_with(new);
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        stage.prepared.record(&mut encoder, texture)?;
        let submission_index = self.gpu.queue.submit([encoder.finish()]);
        // Waiting gives a true frame time, and keeps frames from piling up behind the mouse.
        let done = self.gpu.device.poll(wgpu::PollType::Wait { submission_index, timeout: None });
        done.map_err(|cause| Error::new(ErrorKind::Device, format!("the GPU failed: {cause}")))?;
        Ok(texture.clone())
    }

    fn compare(&self, stage: &mut Stage) -> Result<(String, Option<wgpu::Texture>)> {
        let on_gpu = self.renderer.backend() == Backend::Gpu;
        let is_first = stage.rival.is_none();
        let rival = match &mut stage.rival {
            Some(rival) => rival,
            None => {
                let other = if on_gpu { Renderer::new(Backend::Cpu) } else { self.gpu.renderer() };
                let rival = stage.rival.insert(other?.prepare(&stage.scene)?);
                // The first frame compiles and uploads, which is not what is being timed.
                rival.render()?;
                rival
            }
        };
        let comparison = match on_gpu {
            true => Comparison::new(&mut stage.prepared, rival)?,
            false => Comparison::new(rival, &mut stage.prepared)?,
        };
        if is_first {
            terminal::say(&comparison);
        }
        Ok((comparison.to_string(), comparison.marks.map(|marks| self.gpu.upload(&marks))))
    }
}

impl Stage {
    /// Brings the plans to `pose`, by matrices alone if a camera has moved round meshes.
    fn strike(&mut self, pose: Pose) -> Result<()> {
        let old = self.pose.take();
        let only_camera = old.is_some_and(|old| Pose { camera: pose.camera, ..old } == pose);
        (self.scene.size, self.scene.camera, self.scene.aa) = (pose.size, pose.camera, pose.aa);
        if let Some(mode) = pose.mode.filter(|_| !only_camera) {
            self.scene.restyle(|shape| shape.mode(mode));
        }
        for prepared in [&mut self.prepared].into_iter().chain(&mut self.rival) {
            match only_camera {
                true if old == Some(pose) => {}
                true if self.spatial => prepared.set_camera(&pose.camera)?,
                _ => prepared.update(&self.scene)?,
            }
        }
        self.pose = Some(pose);
        Ok(())
    }

    fn probe(&mut self, pixel @ [x, y]: [u32; 2]) -> Option<Probe> {
        let image = self.prepared.render_region(Region { x, y, width: 1, height: 1 }).ok()?;
        let primitive = self.prepared.primitive_at(x, y);
        Some(Probe { pixel, color: image.get_pixel(0, 0)?, primitive })
    }

    fn save(&mut self, input: &Path) -> Result<PathBuf> {
        let path = files::screenshot_name(input);
        self.prepared.render()?.save(&path).map(|()| path)
    }
}
