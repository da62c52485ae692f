//! The thread that plans and draws, so that no slow frame holds up the window.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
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
use super::layer::Picture;
use super::{Event, Events};
use crate::flags::backend;
use crate::flags::backend::BackendOptions;
use crate::flags::values::Aa;
use crate::input;
use crate::terminal::{self, counted};

/// All that the user can change of a picture.
#[derive(Clone, Copy, PartialEq)]
pub struct Pose {
    pub size: [u32; 2],
    pub camera: Camera,
    /// None leaves each mesh its own.
    pub mode: Option<Mode>,
    pub aa: Aa,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    /// The document that it is meant for.
    pub ticket: u64,
    pub pose: Pose,
    pub compare: bool,
    /// The pixel under the loupe, or under the cursor on a figure.
    pub probe: Option<[u32; 2]>,
}

pub enum Message {
    Open(Box<(Document, Scene)>),
    Draw(Box<Request>),
    /// Saves the picture under a name made from this input's.
    Save(PathBuf),
    /// The window can show textures no longer.
    LeaveGpu,
    Stop,
}

pub struct Frame {
    pub picture: Picture,
    pub pose: Pose,
    pub backend: String,
    pub primitives: u64,
    pub matrix: DMat4,
    /// From the change of pose until the picture is drawn.
    pub time: Duration,
    /// The comparison in words, and its marks.
    pub comparison: Option<(String, Option<Picture>)>,
}

pub struct Probe {
    pub pixel: [u32; 2],
    pub color: Color,
    pub primitive: Option<Primitive>,
    /// What a figure holds there.
    pub reading: Vec<String>,
}

pub struct RenderThread {
    /// The window's, until it fails.
    gpu: Option<Gpu>,
    renderer: Renderer,
    /// Whether the CPU may take over from a GPU that fails.
    falls_back: bool,
    events: Events,
    is_closing: Arc<AtomicBool>,
    frames: u64,
}

/// The open scene.
struct OpenScene {
    ticket: u64,
    scene: Scene,
    spatial: bool,
    prepared: Prepared,
    /// The same on the other kind of processor, while the two are compared.
    rival: Option<Prepared>,
    /// What the plans stand at, unless a change failed.
    pose: Option<Pose>,
    /// The pose that was drawn last, and whether it was compared.
    drawn: Option<(Pose, bool)>,
    /// One to draw in, and the one on show.
    textures: [Option<wgpu::Texture>; 2],
}

impl RenderThread {
    pub fn new(
        gpu: Gpu,
        flags: &BackendOptions,
        events: Events,
        is_closing: Arc<AtomicBool>,
    ) -> Result<Self> {
        // The CPU back end is several times as fast as shaders on the same processor.
        let is_slower =
            rastrum::is_software(&gpu.device.adapter_info()) && flags.adapter.text.is_none();
        let renderer = match flags.backend {
            Backend::Gpu => gpu.renderer()?,
            Backend::Auto if is_slower => Renderer::new(Backend::Cpu)?,
            Backend::Auto => {
                gpu.renderer().map(Renderer::with_fallback).or(Renderer::new(Backend::Cpu))?
            }
            backend => Renderer::new(backend)?,
        };
        let falls_back = flags.backend == Backend::Auto;
        Ok(Self { gpu: Some(gpu), renderer, falls_back, events, is_closing, frames: 0 })
    }

    pub fn run(mut self, messages: &Receiver<Message>) {
        let (mut waiting, mut stage) = (VecDeque::new(), None::<OpenScene>);
        let is_outdated = |waiting: &mut VecDeque<Message>| {
            waiting.extend(messages.try_iter());
            matches!(waiting.front(), Some(Message::Draw(_) | Message::Stop))
        };
        while let Some(message) = waiting.pop_front().or_else(|| messages.recv().ok()) {
            match (message, &mut stage) {
                (Message::Stop, _) => break,
                (Message::LeaveGpu, stage) => {
                    self.gpu = None;
                    stage.iter_mut().for_each(|stage| (stage.drawn, stage.rival) = (None, None));
                }
                (Message::Open(opened), _) => stage = self.open(opened.0, opened.1).or(stage),
                (Message::Save(input), Some(stage)) => {
                    self.events.send(Event::Saved(stage.save(&input)));
                }
                (Message::Draw(request), Some(stage))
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

    fn open(&self, mut document: Document, scene: Scene) -> Option<OpenScene> {
        let (ticket, spatial) = (document.ticket, document.spatial.is_some());
        let name = input::name(&document.inputs[0]);
        let refuse =
            |error: &Error| self.events.send(Event::Refused(ticket, error.clone().in_file(&name)));
        let prepared = self.renderer.prepare(&scene).inspect_err(refuse).ok()?;
        let pose = Some(Pose {
            size: scene.size,
            camera: scene.camera,
            mode: document.mode,
            aa: Aa::of(&scene),
        });
        // A figure's frame holds the middle of the picture.
        document.is_figure =
            !prepared.reading_at(scene.size[0] / 2, scene.size[1] * 2 / 5).is_empty();
        document
            .warnings
            .extend(prepared.warnings().iter().map(|words| format!("{name}: {words}")));
        self.events.send(Event::Opened(Box::new(document)));
        Some(OpenScene {
            ticket,
            scene,
            spatial,
            prepared,
            rival: None,
            pose,
            drawn: None,
            textures: [None, None],
        })
    }

    fn draw(&mut self, stage: &mut OpenScene, request: &Request) -> Result<Frame> {
        stage.rival.take_if(|_| !request.compare);
        let started = Instant::now();
        stage.strike(request.pose)?;
        let picture = match self.draw_texture(stage) {
            Ok(Some(texture)) => Picture::Texture(texture),
            Err(error) if !self.falls_back => return Err(error),
            // If the GPU fails this too, the renderer gives it up.
            _ => stage.prepared.render()?.into(),
        };
        let is_compared = request.compare && !self.is_closing.load(Ordering::Relaxed);
        self.frames += 1;
        Ok(Frame {
            time: started.elapsed(),
            picture,
            pose: request.pose,
            backend: backend::describe(&self.renderer),
            primitives: stage.prepared.primitive_count(),
            matrix: stage.prepared.matrix(),
            comparison: is_compared.then(|| self.compare(stage)).transpose()?,
        })
    }

    /// Draws into a texture that the window can show as it is, if the window's GPU draws.
    fn draw_texture(&self, stage: &mut OpenScene) -> Result<Option<wgpu::Texture>> {
        let gpu = self.gpu.as_ref().filter(|_| self.renderer.backend() == Backend::Gpu);
        let (Some(gpu), size) = (gpu, stage.prepared.size()) else { return Ok(None) };
        let hidden = &mut stage.textures[0];
        hidden.take_if(|texture| [texture.width(), texture.height()] != size);
        let new = || gpu.texture(size, wgpu::TextureUsages::STORAGE_BINDING);
        let texture = hidden.get_or_insert_with(new).clone();
        // It stops only for a window that nobody sees any more.
        stage.prepared.render_to_texture(&texture, &self.is_closing)?;
        stage.textures.reverse();
        Ok(Some(texture))
    }

    fn compare(&self, stage: &mut OpenScene) -> Result<(String, Option<Picture>)> {
        let on_gpu = self.renderer.backend() == Backend::Gpu;
        let is_first = stage.rival.is_none();
        let rival = match &mut stage.rival {
            Some(rival) => rival,
            None => {
                let other = match &self.gpu {
                    _ if on_gpu => Renderer::new(Backend::Cpu),
                    Some(gpu) => gpu.renderer(),
                    None => Err(Error::new(ErrorKind::Device, "there is no GPU left to compare")),
                };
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
        Ok((comparison.to_string(), comparison.marks.map(Picture::from)))
    }
}

impl OpenScene {
    /// Brings the plans to `pose`, by matrices alone if a camera has moved round meshes.
    fn strike(&mut self, pose: Pose) -> Result<()> {
        let old = self.pose.take();
        let only_camera = old.is_some_and(|old| Pose { camera: pose.camera, ..old } == pose);
        (self.scene.size, self.scene.camera) = (pose.size, pose.camera);
        pose.aa.apply(&mut self.scene);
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
        Some(Probe {
            pixel,
            color: image.get_pixel(0, 0)?,
            primitive,
            reading: self.prepared.reading_at(x, y),
        })
    }

    fn save(&mut self, input: &Path) -> Result<PathBuf> {
        let path = files::screenshot_name(input);
        self.prepared.render()?.save(&path).map(|()| path)
    }
}
