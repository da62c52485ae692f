//! The window, and answering the other threads.

mod input;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rastrum::{Backend, Error, Result, Scene};
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::ModifiersState;
use winit::window::WindowId;

use super::files::{self, Document};
use super::layer::Picture;
use super::overlay::Overlay;
use super::render_thread::{Message, RenderThread, Request};
use super::screen::Screen;
use super::state::State;
use super::{Arguments, Event, Events, unavailable};
use crate::{Status, terminal};

/// How long a surface that failed is left before the next try.
const RETRY: Duration = Duration::from_millis(25);

pub struct Viewer {
    state: State,
    overlay: Overlay,
    screen: Screen,
    events: Events,
    messages: Sender<Message>,
    render_thread: JoinHandle<()>,
    /// Cuts a slow frame short.
    is_closing: Arc<AtomicBool>,
    /// Whether to go on when the GPU fails.
    falls_back: bool,
    watcher: Sender<Vec<PathBuf>>,
    /// The latest load's ticket. An earlier load that ends after it began is dropped.
    ticket: Arc<AtomicU64>,
    requested: Option<Request>,
    /// Files that are dropped together arrive one by one.
    dropped: Vec<PathBuf>,
    modifiers: ModifiersState,
    /// While the render thread looks under the cursor: whether that is to hide a part, and the input that
    /// has come since. That waits, so that all is done in its order.
    picking: Option<(bool, Vec<(WindowEvent, Instant)>)>,
    is_occluded: bool,
    retry: Option<Instant>,
}

impl Viewer {
    pub fn new(
        event_loop: &ActiveEventLoop,
        arguments: &Arguments,
        inputs: Vec<PathBuf>,
        events: Events,
    ) -> Result<Self> {
        let size: Size = match arguments.scene.size {
            Some(size) => PhysicalSize::<u32>::from(size.map(|side| side.min(0x7fff))).into(),
            None => LogicalSize::<u32>::from(Scene::default().size).into(),
        };
        let (screen, gpu) =
            Screen::new(event_loop, &title(&inputs), size, &arguments.backend.adapter, &events)?;
        let is_closing = Arc::default();
        let render_thread =
            RenderThread::new(gpu, &arguments.backend, events.clone(), Arc::clone(&is_closing))?;
        let (messages, received) = mpsc::channel();
        let (options, size) = (arguments.scene.clone(), screen.size().unwrap_or([1; 2]));
        let mut viewer = Self {
            state: State { options, size, ..State::default() },
            overlay: Overlay::new()?,
            screen,
            messages,
            render_thread: thread::spawn(move || render_thread.run(&received)),
            is_closing,
            falls_back: arguments.backend.backend != Backend::Gpu,
            watcher: files::watch(events.clone()),
            events,
            ticket: Arc::default(),
            requested: None,
            dropped: Vec::new(),
            modifiers: ModifiersState::default(),
            picking: None,
            is_occluded: false,
            retry: None,
        };
        viewer.state.shows.status = true;
        viewer.load(inputs);
        Ok(viewer)
    }

    /// Lets the render thread finish, since a driver may crash if the program ends under it.
    pub fn close(self) -> Status {
        self.screen.window.set_visible(false);
        self.is_closing.store(true, Ordering::Relaxed);
        self.message(Message::Stop);
        match self.render_thread.join() {
            Err(_) => Status::Failed,
            Ok(()) if self.state.frame.is_some() => Status::Done,
            Ok(()) => self.state.error().map_or(Status::Done, |error| error.kind().into()),
        }
    }

    pub fn window_event(
        &mut self,
        event_loop: &ActiveEventLoop,
        id: WindowId,
        event: WindowEvent,
    ) -> Result<()> {
        match event {
            _ if id != self.screen.window.id() => {}
            WindowEvent::RedrawRequested => return self.redraw(event_loop),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.state.size = self.screen.size().unwrap_or(self.state.size);
                self.screen.window.request_redraw();
            }
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = is_occluded;
                self.screen.window.request_redraw();
            }
            WindowEvent::DroppedFile(file) => self.dropped.push(file),
            event => self.input(event_loop, event, Instant::now())?,
        }
        Ok(())
    }

    pub fn event(&mut self, event_loop: &ActiveEventLoop, event: Event) -> Result<()> {
        match event {
            Event::Fault(error) if self.screen.has_gpu() => self.leave_gpu(event_loop, error)?,
            Event::Fault(_) => {}
            Event::Changed => self.reload(),
            Event::Opened(document) => self.opened(*document),
            Event::Refused(ticket, error) if self.is_latest(ticket) => {
                // The fault may be in a file that the input names, and mending that should count.
                self.watch(error.file().map(PathBuf::from));
                (self.state.is_loading, self.state.load_error) = (false, Some(told(error)));
            }
            Event::Refused(..) => {}
            Event::Drawn(drawn) => match *drawn {
                Ok(frame) => (self.state.frame, self.state.draw_error) = (Some(frame), None),
                Err(error) if self.state.draw_error.is_some() => {
                    self.state.draw_error = Some(error)
                }
                Err(error) => self.state.draw_error = Some(told(error)),
            },
            Event::Probed(probe) => self.state.probe = Some(*probe),
            Event::Picked(pick) => self.picked(event_loop, pick)?,
            Event::Facts(ticket, rows) if self.is_latest(ticket) => self.state.facts = Some(rows),
            Event::Facts(..) => {}
            Event::Saved(saved) => {
                let words = saved.map(|path| format!("saved {}", path.display()));
                let words = words.unwrap_or_else(|error| format!("error: {error}"));
                terminal::say(self.state.notice.insert(words));
            }
        }
        self.screen.window.request_redraw();
        Ok(())
    }

    /// Acts once on all the input that came together, and then sleeps until there is more.
    pub fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !self.dropped.is_empty() {
            let dropped = std::mem::take(&mut self.dropped);
            self.load(dropped);
        } else if self.state.needs_refitting() {
            self.reload();
        }
        self.state.motion.take_if(|(rest, _)| *rest <= Instant::now());
        self.request_frame();
        if self.retry.take_if(|due| *due <= Instant::now()).is_some() {
            self.screen.window.request_redraw();
        }
        let due = self.retry.into_iter().chain(self.state.motion.map(|(rest, _)| rest)).min();
        event_loop.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn request_frame(&mut self) {
        let request = self.state.request();
        if let Some(request) = request.filter(|it| Some(it) != self.requested.as_ref()) {
            self.requested = Some(request.clone());
            self.message(Message::Draw(Box::new(request)));
        }
    }

    fn message(&self, message: Message) {
        // Only a panic ends the render thread early, and that has been printed.
        self.messages.send(message).ok();
    }

    fn leave_gpu(&mut self, event_loop: &ActiveEventLoop, fault: Error) -> Result<()> {
        if !self.falls_back {
            return Err(unavailable(fault));
        }
        self.screen.leave_gpu(event_loop)?;
        terminal::warn(self.state.notice.insert(format!("{fault}; the CPU takes over")));
        self.state.frame.take_if(|frame| matches!(frame.picture, Picture::Texture(_)));
        self.message(Message::LeaveGpu);
        self.requested = None;
        Ok(())
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(size) = self.screen.size().filter(|_| !self.is_occluded) else { return Ok(()) };
        self.state.size = size;
        let layers = self.overlay.layers(&self.state, self.screen.window.scale_factor())?;
        let is_settled = match self.screen.present(&layers, size) {
            Err(fault) if self.screen.has_gpu() => {
                self.leave_gpu(event_loop, fault).map(|()| false)
            }
            outcome => outcome,
        }?;
        self.retry = (!is_settled).then(|| Instant::now() + RETRY);
        // Each frame asks for the next, so the display paces a spin, and a hidden window rests.
        self.state.advance();
        Ok(())
    }

    fn step(&mut self, forward: bool) {
        match files::neighbour(&self.state.wanted[0], forward) {
            Some(file) => self.load(vec![file]),
            None => self.state.notice = Some("there is no other file in the folder".into()),
        }
    }

    fn reload(&mut self) {
        match files::can_reload(&self.state.wanted) {
            true => self.load(self.state.wanted.clone()),
            false => self.state.notice = Some("a pipe cannot be read again".into()),
        }
    }

    /// Reads `inputs` on a new thread, which hands them to the render thread.
    fn load(&mut self, inputs: Vec<PathBuf>) {
        // Parts and places belong to their file.
        if self.state.document.is_some() && inputs != self.state.wanted {
            let own = &mut self.state.options.inspection;
            (own.hide, own.measure, own.section, self.state.anchor) = Default::default();
        }
        (self.state.wanted, self.state.is_loading) = (inputs.clone(), true);
        self.watch(None);
        let (latest, size) = (Arc::clone(&self.ticket), self.state.size);
        let ticket = latest.fetch_add(1, Ordering::Relaxed) + 1;
        let (mut options, messages, events) =
            (self.state.options.clone(), self.messages.clone(), self.events.clone());
        // Only the first document chooses the window's size.
        options.size = self.state.document.as_ref().map(|_| size).or(options.size);
        thread::spawn(move || match files::read(ticket, inputs, &options) {
            _ if latest.load(Ordering::Relaxed) != ticket => {}
            Ok((document, mut scene)) => {
                scene.size = size;
                messages.send(Message::Open(Box::new((document, scene)))).ok();
            }
            Err(error) => events.send(Event::Refused(ticket, error)),
        });
        self.screen.window.request_redraw();
    }

    fn is_latest(&self, ticket: u64) -> bool {
        ticket == self.ticket.load(Ordering::Relaxed)
    }

    fn opened(&mut self, document: Document) {
        if self.is_latest(document.ticket) {
            (self.state.is_loading, self.state.load_error) = (false, None);
        }
        let is_first = self.state.document.is_none();
        if is_first && self.state.options.size.is_none() && document.size != Scene::default().size {
            self.resize(document.size);
        }
        self.screen.window.set_title(&title(&document.inputs));
        self.state.open(document);
        self.find_facts();
        if is_first {
            self.state.notice.get_or_insert("H lists the keys".into());
        }
        self.watch(None);
    }

    /// Asks for a scene's own size, as far as the monitor has room. A full screen stays full.
    fn resize(&mut self, [width, height]: [u32; 2]) {
        let window = &self.screen.window;
        if window.fullscreen().is_some() {
            return;
        }
        let room = window.current_monitor().map_or(window.inner_size(), |monitor| monitor.size());
        let size = PhysicalSize::new(width.min(room.width), height.min(room.height));
        // Where the change is made at once, no event follows.
        if window.request_inner_size(size).is_some() {
            self.state.size = self.screen.size().unwrap_or(self.state.size);
        }
    }

    /// Watches the wanted inputs, what they were last found to name, and `culprit`.
    fn watch(&self, culprit: Option<PathBuf>) {
        let State { wanted, document, .. } = &self.state;
        let named =
            document.iter().filter(|open| open.inputs == *wanted).flat_map(|open| &open.files);
        self.watcher.send(wanted.iter().chain(named).cloned().chain(culprit).collect()).ok();
    }
}

fn title(inputs: &[PathBuf]) -> String {
    format!("{} - rastrum", rastrum::plain_text(&files::title(inputs)))
}

/// Repeats an error in the terminal.
fn told(error: Error) -> Error {
    terminal::complain(&error);
    error
}
