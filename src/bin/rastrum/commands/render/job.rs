//! Drawing one subject of `rastrum render` to its files: a still or a sequence, with its arrays.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rastrum::{Camera, Color, ErrorKind, Image, Prepared, Region, Renderer, Result, Scene};

use super::arrays::ArraySource;
use super::order::{Order, Sequence, Targets};
use super::writers::write_beside;
use crate::input::Subject;
use crate::outputs;
use crate::protected::Protected;
use crate::terminal::{self, bad, counted};

/// An animation turns once in this time, if its frames allow.
const TURN: Duration = Duration::from_secs(4);
/// Browsers slow down an animation whose frames are shorter.
const SHORTEST_FRAME: Duration = Duration::from_millis(20);
/// A picture with more pixels is streamed, with a progress bar. No more wait to be encoded.
const LARGE_PIXELS: u64 = 1 << 25;

/// A frame's camera, and the size of its picture.
type Pose = (Camera, [u32; 2]);

/// Draws `subject`, which in a batch is that of `input`, and says how much.
pub fn draw(
    order: &Order,
    renderer: &Renderer,
    subject: Subject,
    input: Option<&Path>,
) -> Result<String> {
    subject.warn();
    let Subject { name, scene, files, .. } = subject;
    let (read, (blank, cameras)) = (Protected::new(&files), Default::default());
    let mut job = Rendering { order, renderer, scene, input, read, blank, cameras };
    job.run(&name).map_err(|error| match error.kind() {
        ErrorKind::Input => error.in_file(&name),
        _ => error,
    })?;
    let size = format!("{}x{}", job.region().width, job.region().height);
    Ok(match &order.sequence {
        Some(sequence) => format!("{} of {size}", counted(sequence.wanted.len() as u64, "frame")),
        None => size,
    })
}

struct Rendering<'a> {
    order: &'a Order,
    renderer: &'a Renderer,
    /// It has the pose of the frame that is being drawn.
    scene: Scene,
    input: Option<&'a Path>,
    /// The files that the scene came from.
    read: Protected,
    /// How many frames have shown nothing.
    blank: usize,
    /// Those that are to be saved.
    cameras: Vec<Camera>,
}

impl Rendering<'_> {
    fn run(&mut self, name: &str) -> Result<()> {
        let order = self.order;
        let first = order.all_targets(self.input).next().transpose()?;
        let first = first.ok_or_else(|| bad("there is no frame to draw"))?;
        if order.sequence.is_some() && order.patterns.image.as_deref() == Some(Path::new("-")) {
            return Err(bad(
                "frames go to an animation or to numbered files, not to standard output",
            ));
        }
        let has_cameras = order.sequence.as_ref().is_some_and(|it| it.cameras.is_some());
        if (has_cameras || first.cameras.is_some())
            && !(self.scene.has_meshes() && self.scene.inspection.views.is_empty())
        {
            return Err(bad("only a picture of meshes has cameras, and not a sheet of views"));
        }
        let mut poses =
            order.sequence.as_ref().map(|it| self.poses(it)).transpose()?.map(Iterator::peekable);
        if let Some(&pose) = poses.as_mut().and_then(|it| it.peek()).filter(|_| has_cameras) {
            (self.scene.camera, self.scene.size) = pose;
        }
        let Region { width, height, .. } = self.region();
        first
            .image
            .iter()
            .try_for_each(|image| outputs::check_size(image, order.format, [width, height]))?;
        if self.input.is_none() {
            // Numbered files get their folders.
            let image = first.image.iter().filter(|_| order.is_animation());
            match order.sequence {
                Some(_) => image.into_iter().try_for_each(|it| outputs::check_folder(it))?,
                None => first.all().try_for_each(|it| outputs::check_folder(it))?,
            }
        }
        let mut prepared = self.renderer.prepare(&self.scene)?;
        prepared.warnings().iter().for_each(|words| terminal::warn(format!("{name}: {words}")));
        match order.sequence.as_ref().zip(poses) {
            Some((sequence, poses)) => self.sequence(&mut prepared, sequence, poses, &first)?,
            None => self.still(&mut prepared, &first)?,
        }
        first.cameras.iter().try_for_each(|path| Camera::save_list(&self.cameras, path))?;
        if self.blank > 0 && self.region() == Region::whole(self.scene.size) {
            let (file, which) =
                match (order.sequence.as_ref().map_or(1, |it| it.wanted.len()), &first.image) {
                    (1, Some(image)) => (image.display().to_string(), String::new()),
                    (1, None) => (name.into(), String::new()),
                    (frames, _) => (name.into(), format!("in {} of {frames} frames, ", self.blank)),
                };
            terminal::warn(format!("{file}: {which}the picture shows nothing but its background"));
        }
        Ok(())
    }

    fn poses(&mut self, sequence: &Sequence) -> Result<impl Iterator<Item = Pose> + use<>> {
        let home @ (_, size) = (self.scene.camera, self.scene.size);
        let mut pose = |&camera: &Camera| {
            self.order.options.apply_camera(camera, &mut self.scene);
            let pose = (self.scene.camera, self.scene.size);
            (self.scene.camera, self.scene.size) = home;
            pose
        };
        let all: Box<dyn Iterator<Item = Pose>> = match &sequence.cameras {
            Some(cameras) => Box::new(Vec::from_iter(cameras.iter().map(&mut pose)).into_iter()),
            None => {
                Box::new(self.scene.turntable(sequence.count)?.map(move |camera| (camera, size)))
            }
        };
        Ok(all.skip(sequence.wanted.start as usize).take(sequence.wanted.len()))
    }

    fn region(&self) -> Region {
        self.order.region.unwrap_or(Region::whole(self.scene.size))
    }

    fn pixels(&self) -> u64 {
        u64::from(self.region().width) * u64::from(self.region().height)
    }

    /// Checks a frame's files, and makes their folders.
    fn claim(&self, targets: &Targets) -> Result<()> {
        for target in targets.all() {
            [&self.order.shared, &self.read].into_iter().try_for_each(|read| read.check(target))?;
            self.order.claims.take(target)?;
        }
        if self.input.is_some() || self.order.sequence.is_some() {
            targets.all().try_for_each(|target| outputs::make_folder(target))?;
        }
        Ok(())
    }

    fn strike(&mut self, prepared: &mut Prepared, pose @ (camera, size): Pose) -> Result<()> {
        (self.scene.camera, self.scene.size) = pose;
        if size == prepared.size() {
            prepared.set_camera(&camera)
        } else {
            prepared.update(&self.scene)
        }
    }

    /// Writes a frame's arrays, and gives its picture if that is `wanted`.
    fn frame(
        &mut self,
        prepared: &mut Prepared,
        targets: &Targets,
        wanted: bool,
    ) -> Result<Option<Image>> {
        self.claim(targets)?;
        self.cameras.extend(self.order.patterns.cameras.as_ref().and(prepared.calibrated_camera()));
        let region = self.region();
        let (image, surfaces) =
            match (wanted, targets.arrays.iter().any(|it| it.0.is_of_surfaces())) {
                (true, true) => {
                    prepared.render_with_surfaces(region).map(|it| (Some(it.0), Some(it.1)))?
                }
                (true, false) => (Some(prepared.render_region(region)?), None),
                (false, true) => (None, Some(prepared.surfaces(region)?)),
                (false, false) => (None, None),
            };
        let shows_nothing = surfaces.as_ref().filter(|_| self.order.patterns.image.is_none());
        self.blank +=
            usize::from(shows_nothing.is_some_and(|it| it.ids.values.iter().all(|&id| id < 0)));
        self.blank +=
            usize::from(image.as_ref().is_some_and(|it| is_all(it, self.scene.background)));
        let (renderer, scene, vertex_values) =
            (self.renderer, &self.scene, self.order.vertex_values.as_ref());
        let source = ArraySource { renderer, scene, region, surfaces, vertex_values };
        targets.arrays.iter().try_for_each(|(kind, path)| source.save(*kind, path))?;
        Ok(image)
    }

    fn still(&mut self, prepared: &mut Prepared, targets: &Targets) -> Result<()> {
        let (format, region) = (self.order.format, self.region());
        let is_whole = |path: &PathBuf| self.pixels() <= LARGE_PIXELS || path.as_path() == "-";
        let image = self.frame(prepared, targets, targets.image.as_ref().is_some_and(is_whole))?;
        let Some(path) = &targets.image else { return Ok(()) };
        if let Some(image) = image {
            return outputs::save(&image, path, format);
        }
        let (bar, mut is_blank) = (terminal::progress(region.height.into(), "rows"), true);
        prepared.save_as(path, format, region, |band| {
            is_blank = is_blank && is_all(band, self.scene.background);
            bar.inc(band.height().into());
        })?;
        self.blank += usize::from(is_blank);
        Ok(())
    }

    /// Draws the frames. An animation goes to the image of the `first`.
    fn sequence(
        &mut self,
        prepared: &mut Prepared,
        sequence: &Sequence,
        poses: impl Iterator<Item = Pose>,
        first: &Targets,
    ) -> Result<()> {
        let (order, region) = (self.order, self.region());
        let bar = terminal::progress(sequence.wanted.len() as u64, "frames");
        let targets = bar.wrap_iter(order.all_targets(self.input));
        let is_streamed = self.pixels() > LARGE_PIXELS && !order.is_animation();
        let Some(path) = first.image.as_ref().filter(|_| !is_streamed) else {
            return targets.zip(poses).try_for_each(|(targets, pose)| {
                self.strike(prepared, pose).and_then(|()| self.still(prepared, &targets?))
            });
        };
        let threads = if self.input.is_some() { 1 } else { rayon::current_num_threads() };
        let writers = (LARGE_PIXELS / self.pixels().max(1)).clamp(1, threads as u64) as usize;
        let sizes =
            sequence.cameras.iter().flatten().map(|it| it.calibration.and_then(|it| it.size));
        let is_one_size = sizes.clone().min() == sizes.max();
        // With only pictures to make, a GPU can draw one ahead.
        let mut frames: Box<dyn Iterator<Item = Result<_>>> = match first.all().count() {
            1 if is_one_size => {
                let images = prepared.render_frames(poses.map(|pose| pose.0), region);
                Box::new(targets.zip(images).map(|(targets, image)| {
                    let (targets, image) = (targets?, image?);
                    self.blank += usize::from(is_all(&image, self.scene.background));
                    self.claim(&targets).map(|()| (targets.image.unwrap_or_default(), image))
                }))
            }
            _ => Box::new(targets.zip(poses).map(|(targets, pose)| {
                let targets = self.strike(prepared, pose).and(targets)?;
                let image = self.frame(prepared, &targets, true)?;
                Ok((
                    targets.image.unwrap_or_default(),
                    image.ok_or_else(|| bad("no picture was drawn"))?,
                ))
            })),
        };
        // The first frame checks an animation's file, and makes its folder, before it is opened.
        let frames = frames.next().transpose()?.map(Ok).into_iter().chain(frames);
        match order.is_animation() {
            true => write_beside(frames, 1, |frames| {
                let images = frames.map(|frame| Ok(frame?.1));
                let delay = (TURN / sequence.count).max(SHORTEST_FRAME);
                Image::save_animation_as(
                    path,
                    order.format,
                    images,
                    sequence.wanted.len() as u32,
                    delay,
                )
            }),
            false => write_beside(frames, writers, |frames| {
                for frame in frames {
                    let (path, image) = frame?;
                    image.save_as(path, order.format)?;
                }
                Ok(())
            }),
        }
    }
}

fn is_all(image: &Image, color: Color) -> bool {
    image.pixels().iter().all(|&pixel| pixel == color)
}
