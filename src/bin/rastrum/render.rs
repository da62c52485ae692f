//! `rastrum render`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rastrum::{Error, ErrorKind, Image, ImageFormat, Prepared, Region, Renderer, Result, Scene};

use crate::backend::{self, BackendOptions};
use crate::input::{self, Subject};
use crate::options::SceneOptions;
use crate::protected::{Protected, may_be_input};
use crate::terminal::{self, bad, counted};
use crate::{Status, outputs, values};

/// A GIF turns once in this time, if its frames allow.
const TURN: Duration = Duration::from_secs(4);
/// Browsers slow down a GIF whose frames are shorter.
const SHORTEST_FRAME: Duration = Duration::from_millis(20);
/// A picture with more pixels is streamed, with a progress bar.
const LARGE_PIXELS: u64 = 1 << 25;

/// Draw meshes, a scene, a CSV or a Logo program to an image
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  rastrum render part.stl -o part.png
  rastrum render part.stl --mode edges --view front --orthographic -o drawing.png
  rastrum render models/*.stl --size 256 -o thumbs/{name}.png
  rastrum render trips.csv --as points --x lon --y lat -o trips.png
  rastrum render part.stl --turntable 60 -o spin.gif"
)]
pub struct Arguments {
    /// Files, `builtin:NAME`, or `-` for standard input [default: builtin:teapot]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A .png, .jpg, .webp, .bmp, .ppm or .gif, or `-`. With {name}, one for each input
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    format: outputs::FormatOption,
    /// Draw only this part of the picture, byte for byte as it is in the whole
    #[arg(long, value_name = "X,Y,W,H", value_parser = values::region, allow_hyphen_values = true)]
    region: Option<Region>,
    /// Also write each pixel's depth along the view axis (f32, +inf for none)
    #[arg(long, value_name = "F.npy")]
    depth: Option<PathBuf>,
    /// Also write each pixel's triangle (i32, -1 for none)
    #[arg(long, value_name = "F.npy")]
    ids: Option<PathBuf>,
    /// Also write how many times the data hits each pixel (u32)
    #[arg(long, value_name = "F.npy")]
    counts: Option<PathBuf>,
    /// Draw N frames of one turn, to a GIF or to numbered files ({frame} places the number)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    turntable: Option<u32>,
    /// Draw only the frames from A up to, but not including, B. The first is 0
    #[arg(long, value_name = "A..B", value_parser = values::frames, requires = "turntable")]
    frames: Option<Range<u32>>,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    backend: BackendOptions,
}

impl Arguments {
    /// How many frames a turn has, and which of them to draw. A still has none.
    fn turn(&self) -> Result<(u32, Range<u32>)> {
        let Some(count) = self.turntable else { return Ok((0, 0..0)) };
        let wanted = self.frames.clone().unwrap_or(0..count);
        let wanted = wanted.start..if wanted.end == u32::MAX { count } else { wanted.end };
        if wanted.is_empty() || wanted.end > count {
            return Err(bad(format!("--frames {wanted:?} is empty or not within 0..{count}")));
        }
        Ok((count, wanted))
    }
}

/// The files that one picture goes to.
struct Targets {
    image: PathBuf,
    format: ImageFormat,
    depth: Option<PathBuf>,
    ids: Option<PathBuf>,
    counts: Option<PathBuf>,
}

impl Targets {
    fn map(&self, rename: impl Fn(&Path) -> PathBuf) -> Self {
        Self {
            image: rename(&self.image),
            format: self.format,
            depth: self.depth.as_deref().map(&rename),
            ids: self.ids.as_deref().map(&rename),
            counts: self.counts.as_deref().map(&rename),
        }
    }

    fn all(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.image].into_iter().chain(&self.depth).chain(&self.ids).chain(&self.counts)
    }
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let started = Instant::now();
    let inputs = input::or_teapot(&arguments.inputs);
    let targets = Targets {
        image: arguments.output.clone(),
        format: arguments.format.of(&arguments.output)?,
        depth: arguments.depth.clone(),
        ids: arguments.ids.clone(),
        counts: arguments.counts.clone(),
    };
    let paths: Vec<&PathBuf> = targets.all().collect();
    let whole: Vec<_> =
        paths.iter().map(|path| std::path::absolute(path).unwrap_or_default()).collect();
    if let Some(twice) = (1..paths.len()).find(|&index| whole[..index].contains(&whole[index])) {
        return Err(bad("two outputs have this name").in_file(paths[twice].display()));
    }
    if paths[1..].iter().any(|path| path.as_path() == "-") {
        return Err(bad("only the image can go to standard output; name a .npy file"));
    }
    if outputs::is_batch(&targets.image) {
        return batch(arguments, &inputs, &targets);
    }
    let mut subject = input::load(&inputs, &arguments.scene)?;
    let renderer = arguments.backend.open()?;
    let drawn = draw(arguments, &renderer, &mut subject, &targets, None)?;
    backend::warn_of_fault(&renderer);
    terminal::say(format!(
        "drew {} ({}) to {} ({drawn}) on {} in {} ms",
        subject.name,
        subject.summary,
        if targets.image == Path::new("-") { Path::new("standard output") } else { &targets.image }
            .display(),
        backend::describe(&renderer),
        started.elapsed().as_millis(),
    ));
    Ok(Status::Done)
}

/// Draws each input alone, going on past failures.
fn batch(arguments: &Arguments, inputs: &[PathBuf], patterns: &Targets) -> Result<Status> {
    let started = Instant::now();
    patterns.all().try_for_each(|pattern| outputs::check_distinct(pattern, inputs))?;
    let renderer = arguments.backend.open()?;
    let bar = terminal::progress(inputs.len() as u64, "files");
    let protected = protect_batch(arguments, inputs, patterns)?;
    let draw_one = |input: &PathBuf| {
        let targets = patterns.map(|pattern| outputs::for_input(pattern, input));
        let mut subject = input::load(std::slice::from_ref(input), &arguments.scene)?;
        targets.all().try_for_each(|target| outputs::make_folder(target))?;
        draw(arguments, &renderer, &mut subject, &targets, Some(&protected))
    };
    // Threads of our own, since one of rayon's would start more files while it waits for its own.
    let (next, failures) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()));
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(input) = inputs.get(index) else { return };
            if let Err(error) = draw_one(input) {
                failures.lock().unwrap_or_else(PoisonError::into_inner).insert(index, error);
            }
            bar.inc(1);
        }
    };
    std::thread::scope(|scope| {
        (0..rayon::current_num_threads()).for_each(|_| drop(scope.spawn(work)))
    });
    let failures: Vec<Error> = failures.into_inner().unwrap_or_default().into_values().collect();
    drop(bar);
    backend::warn_of_fault(&renderer);
    failures.iter().for_each(terminal::complain);
    terminal::say(format!(
        "drew {} of {} to {} on {} in {} ms",
        inputs.len() - failures.len(),
        counted(inputs.len() as u64, "input"),
        patterns.image.display(),
        backend::describe(&renderer),
        started.elapsed().as_millis(),
    ));
    Ok(failures.iter().map(|error| error.kind().into()).max().unwrap_or(Status::Done))
}

/// A batch's inputs. If an output may fall on a file that one of them names, those files too,
/// which takes reading every input beforehand.
fn protect_batch(
    arguments: &Arguments,
    inputs: &[PathBuf],
    patterns: &Targets,
) -> Result<Protected> {
    let (count, wanted) = arguments.turn()?;
    let is_at_risk = |input: &PathBuf| {
        patterns.all().map(|pattern| outputs::for_input(pattern, input)).any(|target| {
            let mut frames = wanted.clone().map(|frame| outputs::for_frame(&target, frame, count));
            may_be_input(&target) || frames.any(|frame| may_be_input(&frame))
        })
    };
    let mut files = inputs.to_vec();
    if inputs.iter().any(is_at_risk) {
        for input in inputs.iter().filter(|input| input.is_file()) {
            let subject = input::load(std::slice::from_ref(input), &arguments.scene);
            files.extend(subject.into_iter().flat_map(|subject| subject.files));
        }
    }
    Ok(Protected::new(&files))
}

/// Draws a still or a turntable, and says how much.
fn draw(
    arguments: &Arguments,
    renderer: &Renderer,
    subject: &mut Subject,
    targets: &Targets,
    batch: Option<&Protected>,
) -> Result<String> {
    subject.warnings.iter().for_each(terminal::warn);
    let region = arguments.region.unwrap_or(Region::whole(subject.scene.size));
    outputs::check_size(&targets.image, targets.format, [region.width, region.height])?;
    let turn = arguments.turn()?;
    let mut job = || {
        let prepared = renderer.prepare(&subject.scene)?;
        for warning in prepared.warnings() {
            terminal::warn(format!("{}: {warning}", subject.name));
        }
        let mut job = Job {
            renderer,
            prepared,
            scene: &mut subject.scene,
            region,
            inputs: Protected::new(&subject.files),
            batch,
        };
        let size = format!("{}x{}", region.width, region.height);
        match turn.clone() {
            (0, _) => job.still(targets).map(|()| size),
            (count, wanted) => {
                let frames = job.turntable(targets, count, wanted)?;
                Ok(format!("{} of {size}", counted(frames, "frame")))
            }
        }
    };
    job().map_err(|error| {
        if error.kind() == ErrorKind::Input { error.in_file(&subject.name) } else { error }
    })
}

struct Job<'a> {
    renderer: &'a Renderer,
    prepared: Prepared,
    scene: &'a mut Scene,
    region: Region,
    inputs: Protected,
    /// What the other jobs of a batch read.
    batch: Option<&'a Protected>,
}

impl Job<'_> {
    fn check(&self, targets: &Targets) -> Result<()> {
        let mut lists = self.batch.into_iter().chain([&self.inputs]);
        lists.try_for_each(|inputs| targets.all().try_for_each(|target| inputs.check(target)))
    }

    fn still(&mut self, targets: &Targets) -> Result<()> {
        self.check(targets)?;
        self.arrays(targets)?;
        let Region { width, height, .. } = self.region;
        if u64::from(width) * u64::from(height) > LARGE_PIXELS && targets.image != Path::new("-") {
            let bar = terminal::progress(height.into(), "rows");
            return self.prepared.save_as(&targets.image, targets.format, self.region, |rows| {
                bar.set_position(rows.into())
            });
        }
        let image = self.prepared.render_region(self.region)?;
        let is_blank = image.pixels().iter().all(|&pixel| pixel == self.scene.background);
        if is_blank && self.region == Region::whole(self.scene.size) {
            terminal::warn(format!(
                "{}: the picture shows nothing but its background",
                targets.image.display()
            ));
        }
        outputs::save(&image, &targets.image, targets.format)
    }

    fn arrays(&self, targets: &Targets) -> Result<()> {
        if let Some(path) = &targets.counts {
            self.renderer.counts(self.scene, self.region)?.save(path)?;
        }
        if targets.depth.is_some() || targets.ids.is_some() {
            let surfaces = self.renderer.surfaces(self.scene, self.region)?;
            targets.depth.iter().try_for_each(|path| surfaces.depth.save(path))?;
            targets.ids.iter().try_for_each(|path| surfaces.ids.save(path))?;
        }
        Ok(())
    }

    /// Draws the `wanted` frames of a turn in `count`, and says how many those were.
    fn turntable(&mut self, targets: &Targets, count: u32, wanted: Range<u32>) -> Result<u64> {
        if targets.image == Path::new("-") {
            return Err(bad(
                "a turntable goes to a GIF or to numbered files, not to standard output",
            ));
        }
        let cameras = self.scene.turntable(count)?.skip(wanted.start as usize);
        let total = wanted.len() as u64;
        let bar = terminal::progress(total, "frames");
        let is_gif = targets.format == ImageFormat::Gif;
        self.check(targets)?;
        let mut frames = bar.wrap_iter(wanted.zip(cameras)).map(|(frame, camera)| {
            self.scene.camera = camera;
            self.prepared.set_camera(&camera)?;
            let numbered = targets.map(|pattern| outputs::for_frame(pattern, frame, count));
            if is_gif {
                self.check(&numbered)?;
                self.arrays(&numbered)?;
                return self.prepared.render_region(self.region).map(Some);
            }
            numbered.all().try_for_each(|target| outputs::make_folder(target))?;
            self.still(&numbered).map(|()| None)
        });
        match is_gif {
            true => {
                let delay = (TURN / count).max(SHORTEST_FRAME);
                Image::save_animation(&targets.image, frames.filter_map(Result::transpose), delay)?;
            }
            false => frames.try_for_each(|frame| frame.map(drop))?,
        }
        Ok(total)
    }
}
