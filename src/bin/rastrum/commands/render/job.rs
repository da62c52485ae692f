//! Drawing one subject of `rastrum render` to its files: a still or a turntable, with its arrays.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use rastrum::{Color, ErrorKind, Image, ImageFormat, Prepared, Region, Renderer, Result, Scene};

use crate::input::Subject;
use crate::protected::{Claims, Protected};
use crate::terminal::{self, bad, counted};
use crate::{outputs, patterns};

/// An animation turns once in this time, if its frames allow.
const TURN: Duration = Duration::from_secs(4);
/// Browsers slow down an animation whose frames are shorter.
const SHORTEST_FRAME: Duration = Duration::from_millis(20);
/// A picture with more pixels is streamed, with a progress bar. No more wait to be encoded.
const LARGE_PIXELS: u64 = 1 << 25;

/// What a command asks for, of each of its subjects.
pub struct Order {
    pub patterns: Targets,
    pub format: ImageFormat,
    pub region: Option<Region>,
    pub turn: Option<Turn>,
    /// What the subjects of a batch read.
    pub batch: Option<Protected>,
    pub claims: Claims,
}

/// How many frames a turn has, and which of them to draw.
pub struct Turn {
    pub count: u32,
    pub wanted: Range<u32>,
    /// Whether the frames go to one file.
    pub is_animated: bool,
}

/// The files that one frame goes to.
pub struct Targets {
    /// None for the later frames of an animation, which share the first's.
    pub image: Option<PathBuf>,
    pub depth: Option<PathBuf>,
    pub ids: Option<PathBuf>,
    pub counts: Option<PathBuf>,
    pub values: Option<PathBuf>,
}

impl Targets {
    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.image, &self.depth, &self.ids, &self.counts, &self.values].into_iter().flatten()
    }
}

impl Order {
    fn is_animation(&self) -> bool {
        self.turn.as_ref().is_some_and(|turn| turn.is_animated)
    }

    /// The files of each frame, in a batch those for `input`. A still is one frame.
    pub fn all_targets(&self, input: Option<&Path>) -> impl Iterator<Item = Result<Targets>> {
        let frames = self.turn.as_ref().map_or(0..1, |turn| turn.wanted.clone());
        frames.enumerate().map(move |(index, frame)| {
            let name = |pattern: &Option<PathBuf>, is_numbered: bool| {
                let number = |pattern: &PathBuf| match self.turn.as_ref().filter(|_| is_numbered) {
                    Some(turn) => patterns::for_frame(pattern, frame, turn.count),
                    None => pattern.clone(),
                };
                let numbered = pattern.as_ref().map(number);
                let named =
                    numbered.as_ref().zip(input).map(|(it, input)| patterns::for_input(it, input));
                named.transpose().map(|named| named.or(numbered))
            };
            let Targets { image, depth, ids, counts, values } = &self.patterns;
            Ok(Targets {
                image: name(image, !self.is_animation())?
                    .filter(|_| index == 0 || !self.is_animation()),
                depth: name(depth, true)?,
                ids: name(ids, true)?,
                counts: name(counts, true)?,
                values: name(values, true)?,
            })
        })
    }

    /// Refuses outputs that are one file before anything is drawn, as far as first frames show.
    pub fn check_distinct<'a>(
        &self,
        inputs: impl IntoIterator<Item = Option<&'a Path>>,
    ) -> Result<()> {
        let claims = Claims::default();
        let mut firsts =
            inputs.into_iter().filter_map(|input| self.all_targets(input).next()?.ok());
        firsts.try_for_each(|targets| targets.all().try_for_each(|target| claims.take(target)))
    }

    /// Draws `subject`, which in a batch is that of `input`, and says how much.
    pub fn draw(
        &self,
        renderer: &Renderer,
        subject: Subject,
        input: Option<&Path>,
    ) -> Result<String> {
        subject.warn();
        let Subject { name, scene, files, .. } = subject;
        let region = self.region.unwrap_or(Region::whole(scene.size));
        let mut job =
            Rendering { order: self, renderer, scene, region, input, read: Protected::new(&files) };
        let drawn = job.run(&name).map_err(|error| match error.kind() {
            ErrorKind::Input => error.in_file(&name),
            _ => error,
        });
        let size = format!("{}x{}", region.width, region.height);
        drawn.map(|()| match &self.turn {
            Some(turn) => format!("{} of {size}", counted(turn.wanted.len() as u64, "frame")),
            None => size,
        })
    }
}

struct Rendering<'a> {
    order: &'a Order,
    renderer: &'a Renderer,
    scene: Scene,
    region: Region,
    input: Option<&'a Path>,
    /// The files that the scene came from.
    read: Protected,
}

impl Rendering<'_> {
    fn run(&mut self, name: &str) -> Result<()> {
        let order = self.order;
        let first = order.all_targets(self.input).next().transpose()?;
        let first = first.ok_or_else(|| bad("there is no frame to draw"))?;
        let image = first.image.clone().unwrap_or_default();
        if order.turn.is_some() && order.patterns.image.as_deref() == Some(Path::new("-")) {
            return Err(bad(
                "a turntable goes to an animation or to numbered files, not to standard output",
            ));
        }
        outputs::check_size(&image, order.format, [self.region.width, self.region.height])?;
        if !self.makes_folders() {
            // The arrays of an animation are numbered files, which get their folders.
            let count = if order.turn.is_some() { 1 } else { usize::MAX };
            first.all().take(count).try_for_each(|target| outputs::check_folder(target))?;
        }
        let mut prepared = self.renderer.prepare(&self.scene)?;
        prepared.warnings().iter().for_each(|words| terminal::warn(format!("{name}: {words}")));
        let (blank, frames) = match &order.turn {
            None => (self.still(&mut prepared, &first)?.into(), 1),
            Some(turn) => (self.turntable(&mut prepared, turn, &image)?, turn.wanted.len()),
        };
        if blank > 0 && self.region == Region::whole(self.scene.size) {
            let (file, which) = match frames {
                1 => (image.display().to_string(), String::new()),
                _ => (name.into(), format!("in {blank} of {frames} frames, ")),
            };
            terminal::warn(format!("{file}: {which}the picture shows nothing but its background"));
        }
        Ok(())
    }

    /// Whether the image's folder is made: that of a batch's files, or of numbered ones.
    fn makes_folders(&self) -> bool {
        self.input.is_some() || (self.order.turn.is_some() && !self.order.is_animation())
    }

    /// Checks a frame's files, and writes its arrays.
    fn begin_frame(&self, targets: &Targets) -> Result<()> {
        for target in targets.all() {
            self.order.batch.iter().chain([&self.read]).try_for_each(|read| read.check(target))?;
            self.order.claims.take(target)?;
        }
        if self.input.is_some() || self.order.turn.is_some() {
            targets.all().try_for_each(|target| outputs::make_folder(target))?;
        }
        if let Some(path) = &targets.counts {
            self.renderer.counts(&self.scene, self.region)?.save(path)?;
        }
        if let Some(path) = &targets.values {
            self.renderer.values(&self.scene, self.region)?.save(path)?;
        }
        if targets.depth.is_some() || targets.ids.is_some() {
            let surfaces = self.renderer.surfaces(&self.scene, self.region)?;
            targets.depth.iter().try_for_each(|path| surfaces.depth.save(path))?;
            targets.ids.iter().try_for_each(|path| surfaces.ids.save(path))?;
        }
        Ok(())
    }

    fn pixels(&self) -> u64 {
        u64::from(self.region.width) * u64::from(self.region.height)
    }

    /// Draws one picture, and says whether it is blank.
    fn still(&self, prepared: &mut Prepared, targets: &Targets) -> Result<bool> {
        self.begin_frame(targets)?;
        let (path, format) = (targets.image.clone().unwrap_or_default(), self.order.format);
        if self.pixels() <= LARGE_PIXELS || path.as_path() == "-" {
            let image = prepared.render_region(self.region)?;
            return outputs::save(&image, &path, format)
                .map(|()| is_all(&image, self.scene.background));
        }
        let (bar, mut is_blank) = (terminal::progress(self.region.height.into(), "rows"), true);
        prepared.save_as(path, format, self.region, |band| {
            is_blank = is_blank && is_all(band, self.scene.background);
            bar.inc(band.height().into());
        })?;
        Ok(is_blank)
    }

    /// Draws the frames, and says how many are blank. An animation goes to `first`.
    fn turntable(&mut self, prepared: &mut Prepared, turn: &Turn, first: &Path) -> Result<usize> {
        let (order, mut blank) = (self.order, 0);
        let cameras = || {
            let all = self.scene.turntable(turn.count);
            all.map(|all| all.skip(turn.wanted.start as usize).take(turn.wanted.len()))
        };
        let (for_arrays, cameras) = (order.patterns.all().nth(1).map(|_| cameras()), cameras()?);
        let bar = terminal::progress(turn.wanted.len() as u64, "frames");
        let targets = bar.wrap_iter(order.all_targets(self.input));
        if self.pixels() > LARGE_PIXELS && !order.is_animation() {
            for (targets, camera) in targets.zip(cameras) {
                self.scene.camera = camera;
                prepared.set_camera(&camera)?;
                blank += usize::from(self.still(prepared, &targets?)?);
            }
            return Ok(blank);
        }
        let threads = if self.input.is_some() { 1 } else { rayon::current_num_threads() };
        let writers = (LARGE_PIXELS / self.pixels().max(1)).clamp(1, threads as u64) as usize;
        let mut for_arrays = for_arrays.transpose()?.into_iter().flatten();
        let images = prepared.render_frames(cameras, self.region);
        let mut frames = targets.zip(images).map(|(targets, image)| {
            let (targets, image) = (targets?, image?);
            self.scene.camera = for_arrays.next().unwrap_or(self.scene.camera);
            self.begin_frame(&targets)?;
            blank += usize::from(is_all(&image, self.scene.background));
            Ok((targets.image.unwrap_or_default(), image))
        });
        // The first frame checks an animation's file, and makes its folder, before it is opened.
        let frames = frames.next().transpose()?.map(Ok).into_iter().chain(frames);
        match order.is_animation() {
            true => write_beside(frames, 1, |frames| {
                let images = frames.map(|frame| Ok(frame?.1));
                let delay = (TURN / turn.count).max(SHORTEST_FRAME);
                Image::save_animation_as(
                    first,
                    order.format,
                    images,
                    turn.wanted.len() as u32,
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
        }?;
        Ok(blank)
    }
}

fn is_all(image: &Image, color: Color) -> bool {
    image.pixels().iter().all(|&pixel| pixel == color)
}

/// Shares `frames` among so many threads that `write`, so that the next is drawn meanwhile. A
/// frame's error goes to a writer too, which must give it back.
fn write_beside<T: Send>(
    frames: impl Iterator<Item = Result<T>>,
    writers: usize,
    write: impl Fn(&mut dyn Iterator<Item = Result<T>>) -> Result<()> + Sync,
) -> Result<()> {
    let ((sender, receiver), has_failed) = (mpsc::sync_channel(0), AtomicBool::new(false));
    // Once the last writer has dropped it, sending fails rather than waits.
    let receivers = std::iter::repeat_n(Arc::new(Mutex::new(receiver)), writers);
    std::thread::scope(|scope| {
        let (write, has_failed) = (&write, &has_failed);
        let start = |receiver: Arc<Mutex<mpsc::Receiver<_>>>| {
            scope.spawn(move || {
                let mut frames = std::iter::from_fn(|| receiver.lock().ok()?.recv().ok());
                write(&mut frames).inspect_err(|_| has_failed.store(true, Ordering::Relaxed))
            })
        };
        let writers = Vec::from_iter(receivers.map(start));
        for frame in frames {
            let is_last = frame.is_err();
            if sender.send(frame).is_err() || is_last || has_failed.load(Ordering::Relaxed) {
                break;
            }
        }
        drop(sender);
        let join = |writer: std::thread::ScopedJoinHandle<'_, _>| {
            writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        writers.into_iter().map(join).fold(Ok(()), Result::and)
    })
}
