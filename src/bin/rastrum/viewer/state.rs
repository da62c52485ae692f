//! What the viewer shows, apart from any window.

use std::path::PathBuf;
use std::time::Instant;

use rastrum::glam::{DVec2, UVec2};
use rastrum::{Camera, Error, Mode};

use super::camera;
use super::files::Document;
use super::render_thread::{Frame, Pose, Probe, Request};
use crate::flags::scene::SceneOptions;
use crate::flags::values::Aa;
use crate::terminal;

/// How fast a model spins, in degrees a second.
const SPIN: f64 = 45.0;

#[derive(Default)]
pub struct State {
    /// The flags, with the mode and the anti-aliasing that keys have chosen since.
    pub options: SceneOptions,
    /// The inputs that were asked for last, whether or not they opened.
    pub wanted: Vec<PathBuf>,
    pub is_loading: bool,
    /// The last inputs that did open.
    pub document: Option<Document>,
    pub camera: Camera,
    /// The picture's size, in the screen's own pixels.
    pub size: [u32; 2],
    pub cursor: Option<DVec2>,
    pub shows: Shows,
    /// When a spinning model last moved.
    pub spin: Option<Instant>,
    pub frame: Option<Frame>,
    pub probe: Option<Probe>,
    pub notice: Option<String>,
    /// Each stays on show until the next load, or the next frame, succeeds.
    pub load_error: Option<Error>,
    pub draw_error: Option<Error>,
}

#[derive(Default)]
pub struct Shows {
    pub status: bool,
    pub matrix: bool,
    pub help: bool,
    pub loupe: bool,
    pub comparison: bool,
}

impl State {
    /// What the render thread should be drawing.
    pub fn request(&self) -> Option<Request> {
        let document = self.document.as_ref()?;
        let (mode, aa) = (self.options.style.mode, self.options.aa.unwrap_or(document.aa));
        Some(Request {
            ticket: document.ticket,
            pose: Pose { size: self.size, camera: self.camera, mode, aa },
            compare: self.shows.comparison,
            probe: self.cursor_pixel().filter(|_| self.shows.loupe || self.shows_readings()),
        })
    }

    pub fn error(&self) -> Option<&Error> {
        self.load_error.as_ref().or(self.draw_error.as_ref())
    }

    /// Whether the document was read for another size of window, and shows it.
    pub fn needs_refitting(&self) -> bool {
        let is_stale = |open: &Document| open.size != self.size && open.is_fitted_on_reading;
        !self.is_loading
            && self.load_error.is_none()
            && self.document.as_ref().is_some_and(is_stale)
    }

    pub fn is_spatial(&self) -> bool {
        self.document.as_ref().is_some_and(|document| document.spatial.is_some())
    }

    pub fn loupe_pixel(&self) -> Option<[u32; 2]> {
        self.cursor_pixel().filter(|_| self.shows.loupe)
    }

    pub fn cursor_pixel(&self) -> Option<[u32; 2]> {
        Some(self.cursor?.as_uvec2().min(UVec2::from(self.size) - 1).into())
    }

    /// Whether the values under the cursor are shown. They are a part of the overlay.
    pub fn shows_readings(&self) -> bool {
        self.shows.status && self.document.as_ref().is_some_and(|document| document.is_figure)
    }

    /// Takes a document. A reload keeps the camera, unless the camera is what was edited.
    pub fn open(&mut self, document: Document) {
        let is_same = |old: &Document| old.inputs == document.inputs && old.home == document.home;
        match self.document.as_ref().is_some_and(is_same) {
            true => self.fix_camera(),
            false => self.camera = document.home,
        }
        document.warnings.iter().for_each(terminal::warn);
        self.notice = document.warnings.first().map(|warning| format!("warning: {warning}"));
        self.spin.take_if(|_| document.spatial.is_none());
        self.document = Some(document);
    }

    /// The camera with nothing left to choose.
    pub fn fitted_camera(&mut self) -> Camera {
        let scene = self.document.as_mut().and_then(|document| document.spatial.as_mut());
        let Camera { eye, target, azimuth, elevation, .. } = self.camera;
        let is_fitted = eye.and(target).and(azimuth).and(elevation).is_some();
        let fitted = scene.filter(|_| !is_fitted).and_then(|scene| {
            (scene.size, scene.camera) = (self.size, self.camera);
            // If it cannot be fitted, the render thread has said why.
            scene.fitted_camera().ok()
        });
        fitted.unwrap_or(self.camera)
    }

    /// Until this, the camera fits the model anew for each size of window.
    fn fix_camera(&mut self) {
        self.camera = self.fitted_camera();
    }

    pub fn drag(&mut self, pixels: DVec2, pans: bool) {
        if pans || !self.is_spatial() {
            return camera::pan(&mut self.camera, pixels);
        }
        self.fix_camera();
        camera::orbit(&mut self.camera, pixels / f64::from(self.size[1]));
    }

    pub fn zoom(&mut self, factor: f64) {
        let center = UVec2::from(self.size).as_dvec2() / 2.0;
        camera::zoom(&mut self.camera, factor, self.cursor.unwrap_or(center) - center);
    }

    /// Turns a spinning model by the time that has passed.
    pub fn advance(&mut self) {
        if let Some(last) = self.spin {
            self.fix_camera();
            self.camera.calibration = None;
            let turn = SPIN * last.elapsed().as_secs_f64().min(0.5);
            self.camera.azimuth = self.camera.azimuth.map(|angle| (angle + turn) % 360.0);
            self.spin = Some(Instant::now());
        }
    }

    pub fn next_mode(&mut self) {
        let now = self.options.style.mode.unwrap_or(Mode::Shaded);
        let mut modes = Mode::ALL.iter().copied().cycle().skip_while(|&mode| mode != now);
        self.options.style.mode = modes.nth(1);
    }

    pub fn next_anti_aliasing(&mut self) {
        if let Some(Request { pose, .. }) = self.request() {
            let is_exact = self.document.as_ref().is_some_and(|open| open.aa == Aa::Exact);
            self.options.aa = Some(match pose.aa {
                Aa::Samples(samples @ 0..=4) => Aa::Samples(2 * samples),
                Aa::Samples(_) if is_exact => Aa::Exact,
                _ => Aa::Samples(1),
            });
        }
    }
}
