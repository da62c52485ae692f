//! `rastrum view`.
//!
//! The window's thread only takes input and lays finished pictures on the screen. Files are read
//! on threads of their own, and the [`render_thread`] plans and draws on another.

mod camera;
mod command;
mod comparison;
mod compositor;
mod dressing;
mod files;
mod keys;
mod layer;
mod open_scene;
mod overlay;
mod pace;
mod pointer;
mod render_thread;
mod screen;
mod software;
mod state;
mod swapchain;
mod tools;
mod window;

use std::path::PathBuf;

use rastrum::{Error, ErrorKind, Result};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::WindowId;

use crate::Status;
use crate::flags::backend::BackendOptions;
use crate::flags::scene::SceneOptions;
use window::Viewer;

/// Show what `render` draws in a window, to orbit, zoom and inspect. H lists the keys
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rastrum view part.stl
  rastrum view scene.toml    # and edit the file: each save redraws it")]
pub struct Arguments {
    /// Files, a folder, `builtin:NAME`, or `-` for standard input [default: builtin:teapot]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    backend: BackendOptions,
}

/// What other threads tell the window.
enum Event {
    /// A watched file was saved.
    Changed,
    Opened(Box<files::Document>),
    /// The load with this ticket failed.
    Refused(u64, Error),
    Drawn(Box<Result<render_thread::Frame>>),
    Probed(Box<open_scene::Probe>),
    Picked(open_scene::Pick),
    /// What `rastrum info` says of the load with this ticket.
    Facts(u64, Vec<[String; 2]>),
    Saved(Result<PathBuf>),
    /// The window's device cannot go on.
    Fault(Error),
}

#[derive(Clone)]
struct Events(EventLoopProxy<Event>);

impl Events {
    fn send(&self, event: Event) {
        // Once the window has closed, there is nobody to tell.
        self.0.send_event(event).ok();
    }
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let inputs = files::first_inputs(&arguments.inputs)?;
    let event_loop = EventLoop::with_user_event().build().map_err(|_| {
        unavailable("no display could be opened (on Linux, set DISPLAY or WAYLAND_DISPLAY)")
    })?;
    let events = Events(event_loop.create_proxy());
    let mut application =
        Application { arguments, inputs, events, viewer: None, outcome: Ok(Status::Done) };
    event_loop.run_app(&mut application).map_err(unavailable)?;
    application.outcome
}

/// The error for a machine that cannot show a window.
fn unavailable(cause: impl std::fmt::Display) -> Error {
    let advice = "`rastrum render -o picture.png` needs no display and no GPU";
    Error::new(ErrorKind::Device, format!("{cause}; {advice}"))
}

struct Application<'a> {
    arguments: &'a Arguments,
    inputs: Vec<PathBuf>,
    events: Events,
    viewer: Option<Viewer>,
    outcome: Result<Status>,
}

impl Application<'_> {
    /// Lets the viewer take a step, and ends the program if that fails.
    fn step(&mut self, event_loop: &ActiveEventLoop, step: impl FnOnce(&mut Viewer) -> Result<()>) {
        if let Some(Err(error)) = self.viewer.as_mut().filter(|_| self.outcome.is_ok()).map(step) {
            self.outcome = Err(error);
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Event> for Application<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.viewer.is_none() {
            match Viewer::new(event_loop, self.arguments, self.inputs.clone(), self.events.clone())
            {
                Ok(viewer) => self.viewer = Some(viewer),
                Err(error) => {
                    self.outcome = Err(error);
                    event_loop.exit();
                }
            }
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.step(event_loop, |viewer| viewer.window_event(event_loop, id, event));
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: Event) {
        self.step(event_loop, |viewer| viewer.event(event_loop, event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.viewer.iter_mut().for_each(|viewer| viewer.about_to_wait(event_loop));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(status) = self.viewer.take().map(Viewer::close) {
            self.outcome = self.outcome.clone().and(Ok(status));
        }
    }
}
