//! The thread that plans and draws, so that no slow frame holds up the window.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use rastrum::glam::DMat4;
use rastrum::{Backend, Error, ErrorKind, Renderer, Result, Scene, wgpu};

use super::comparison::Comparison;
use super::compositor::Gpu;
use super::files::Document;
use super::layer::Picture;
use super::open_scene::{OpenScene, Pose};
use super::{Event, Events, pace};
use crate::flags::backend;
use crate::flags::backend::BackendOptions;
use crate::input;
use crate::terminal::{self, counted};

const KEPT_DRAFTS: usize = 1000;

#[derive(Clone, PartialEq)]
pub struct Request {
    /// The document that it is meant for.
    pub ticket: u64,
    pub pose: Pose,
    /// Whether a draft will do.
    pub is_moving: bool,
    pub compare: bool,
    /// The pixel under the loupe, or under the cursor on a figure.
    pub probe: Option<[u32; 2]>,
}

pub enum Message {
    Open(Box<(Document, Scene)>),
    Draw(Box<Request>),
    /// Saves the picture under a name made from this input's.
    Save(Box<Request>, PathBuf),
    /// It is always answered.
    Pick(Box<Request>, [u32; 2]),
    /// The window can show textures no longer.
    LeaveGpu,
    Stop,
}

pub struct Frame {
    pub picture: Picture,
    pub pose: Pose,
    pub is_draft: bool,
    pub backend: String,
    pub primitives: u64,
    pub matrix: DMat4,
    /// From the change of pose until the picture is drawn.
    pub time: Duration,
    /// The comparison in words, and its marks.
    pub comparison: Option<(String, Option<Picture>)>,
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
    /// When each of the latest drafts was done, and how long it took.
    drafts: VecDeque<(Instant, Duration)>,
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
        Ok(Self {
            gpu: Some(gpu),
            renderer,
            falls_back,
            events,
            is_closing,
            frames: 0,
            drafts: VecDeque::new(),
        })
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
                (Message::Save(request, input), Some(stage)) => {
                    self.events.send(Event::Saved(stage.save(&request.pose, &input)));
                }
                (Message::Pick(request, pixel), stage) => {
                    let stage = stage.as_mut().filter(|stage| stage.ticket == request.ticket);
                    let pick = stage.and_then(|stage| stage.pick(&request.pose, pixel).ok());
                    self.events.send(Event::Picked(pick.unwrap_or_default()));
                }
                (Message::Draw(request), Some(stage))
                    if request.ticket == stage.ticket && !is_outdated(&mut waiting) =>
                {
                    let wanted = Some((request.pose.clone(), request.compare));
                    if stage.drawn != wanted {
                        let frame = self.draw(stage, &request);
                        stage.drawn =
                            wanted.filter(|_| frame.as_ref().is_ok_and(|it| !it.is_draft));
                        self.events.send(Event::Drawn(Box::new(frame)));
                    }
                    let pixel = request
                        .probe
                        .filter(|_| stage.drawn.is_some() && !is_outdated(&mut waiting));
                    if let Some(probe) = pixel.and_then(|pixel| stage.probe(pixel)) {
                        self.events.send(Event::Probed(probe.into()));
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
        let drafts = self.drafts.make_contiguous();
        if drafts.len() > 1 {
            let median = |mut times: Vec<Duration>| *{
                let middle = times.len() / 2;
                times.select_nth_unstable(middle).1
            };
            let apart = median(drafts.array_windows().map(|[one, next]| next.0 - one.0).collect());
            let time = median(drafts.iter().map(|draft| draft.1).collect());
            terminal::say(format!(
                "while it moved, a draft took {time:.1?}, and came every {apart:.1?} (medians)"
            ));
        }
    }

    fn open(&self, mut document: Document, scene: Scene) -> Option<OpenScene> {
        let (ticket, [width, height]) = (document.ticket, scene.size);
        let name = input::name(&document.inputs[0]);
        let refuse =
            |error: &Error| self.events.send(Event::Refused(ticket, error.clone().in_file(&name)));
        let opened = OpenScene::new(ticket, scene, document.dressing.clone(), |scene| {
            self.renderer.prepare(scene)
        });
        let stage = opened.inspect_err(refuse).ok()?;
        let prepared = &stage.prepared;
        // A figure's frame holds the middle of the picture.
        document.is_figure = !prepared.reading_at(width / 2, height * 2 / 5).is_empty();
        document
            .warnings
            .extend(prepared.warnings().iter().map(|words| format!("{name}: {words}")));
        self.events.send(Event::Opened(Box::new(document)));
        Some(stage)
    }

    fn draw(&mut self, stage: &mut OpenScene, request: &Request) -> Result<Frame> {
        stage.rival.take_if(|_| !request.compare);
        let started = Instant::now();
        let may_draft = request.is_moving && !request.compare && stage.is_spatial();
        let (pose, shrink) = (request.pose.clone(), stage.pace.shrink().filter(|_| may_draft));
        let is_typical = stage.strike(&pose, shrink)?;
        let picture = match shrink.is_none().then(|| self.draw_texture(stage)) {
            None => pace::enlarged(&stage.prepared.render()?, pose.size).into(),
            Some(Ok(Some(texture))) => Picture::Texture(texture),
            Some(Err(error)) if !self.falls_back => return Err(error),
            // If the GPU fails this too, the renderer gives it up.
            _ => stage.prepared.render()?.into(),
        };
        let (time, is_draft) = (started.elapsed(), shrink.is_some());
        match is_draft {
            _ if !is_typical => {}
            true => stage.pace.note_draft(time),
            false => stage.pace.note_exact(time),
        }
        self.frames += u64::from(!is_draft);
        self.drafts.extend(is_draft.then(|| (Instant::now(), time)));
        self.drafts.drain(..self.drafts.len().saturating_sub(KEPT_DRAFTS));
        let is_compared = request.compare && !self.is_closing.load(Ordering::Relaxed);
        let [across, down] =
            [0, 1].map(|axis| f64::from(pose.size[axis]) / f64::from(stage.prepared.size()[axis]));
        Ok(Frame {
            time,
            picture,
            pose,
            is_draft,
            backend: backend::describe(&self.renderer),
            primitives: stage.prepared.primitive_count(),
            matrix: DMat4::from_scale([across, down, 1.0].into()) * stage.prepared.matrix(),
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
