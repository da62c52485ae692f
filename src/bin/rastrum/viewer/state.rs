//! What the viewer shows, apart from any window.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use rastrum::glam::{DVec2, DVec3, UVec2};
use rastrum::{Camera, Error, Scene};

use super::camera;
use super::dressing::Dressing;
use super::files::Document;
use super::open_scene::{Pose, Probe};
use super::pointer::{Click, Press};
use super::render_thread::{Frame, Request};
use crate::flags::scene::SceneOptions;
use crate::flags::values::Aa;
use crate::terminal;

/// How fast a model spins, in degrees a second.
const SPIN: f64 = 45.0;
/// A view that has not moved for so long is at rest.
const REST: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct State {
    /// The flags, with what keys and clicks have chosen since.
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
    pub press: Option<Press>,
    pub click: Option<Click>,
    /// The first point of a measurement.
    pub anchor: Option<DVec3>,
    /// When the view comes to rest, and whether it is expected to go on moving.
    pub motion: Option<(Instant, bool)>,
    pub facts: Option<Vec<[String; 2]>>,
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
    pub facts: bool,
    pub loupe: bool,
    pub comparison: bool,
}

impl State {
    /// What the render thread should be drawing.
    pub fn request(&self) -> Option<Request> {
        let document = self.document.as_ref()?;
        let (dressing, aa) = (Dressing::of(&self.options), self.options.aa.unwrap_or(document.aa));
        Some(Request {
            ticket: document.ticket,
            pose: Pose { size: self.size, camera: self.camera, aa, dressing },
            is_moving: self.spin.is_some() || self.motion.is_some_and(|(_, goes_on)| goes_on),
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

    pub fn spatial(&self) -> Option<&Scene> {
        self.document.as_ref()?.spatial.as_ref()
    }

    /// Whether it has meshes, and is no sheet of them.
    pub fn turns(&self) -> bool {
        self.spatial().is_some_and(|scene| scene.inspection.views.is_empty())
    }

    /// A drag is known to go on, and a turn of the wheel only by the next.
    pub fn note_move(&mut self, goes_on: bool) {
        self.motion = Some((Instant::now() + REST, goes_on || self.motion.is_some()));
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
        (self.document, self.facts) = (Some(document), None);
        self.spin = self.spin.filter(|_| self.turns());
    }

    /// The camera with nothing left to choose.
    pub fn fitted_camera(&self) -> Camera {
        let Camera { eye, target, azimuth, elevation, .. } = self.camera;
        let is_fitted = eye.and(target).and(azimuth).and(elevation).is_some();
        // If it cannot be fitted, the render thread has said why.
        let fitted = (!is_fitted).then(|| self.seen_from(self.camera)?.fitted_camera().ok());
        fitted.flatten().unwrap_or(self.camera)
    }

    fn seen_from(&self, camera: Camera) -> Option<Scene> {
        let mut scene = self.spatial()?.clone();
        Dressing::of(&self.options).put_on(&mut scene);
        // A camera is fitted to what is uncut in any case.
        (scene.size, scene.camera, scene.inspection.section) = (self.size, camera, None);
        Some(scene)
    }

    /// Fits the camera to a whole turn, from the direction that it has.
    pub fn start_spin(&mut self) {
        let now = self.fitted_camera();
        let mut camera = now;
        (camera.eye, camera.target, camera.height, camera.calibration) = (None, None, None, None);
        (camera.orthographic, camera.zoom, camera.pan) =
            (camera::is_orthographic(&now), now.zoom.min(1.0), [0.0; 2]);
        camera.near = None;
        self.camera =
            self.seen_from(camera).and_then(|scene| scene.turntable(1).ok()?.next()).unwrap_or(now);
        self.spin = Some(Instant::now());
    }

    /// Until this, the camera fits the model anew for each size of window.
    pub fn fix_camera(&mut self) {
        self.camera = self.fitted_camera();
    }

    pub fn zoom(&mut self, factor: f64) {
        self.note_move(false);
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
