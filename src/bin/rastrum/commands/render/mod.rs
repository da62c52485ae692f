//! `rastrum render`.

mod arrays;
mod job;
mod order;
mod writers;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rastrum::{Array, Camera, Error, ImageFormat, Region, Result};

use crate::flags::backend::{self, BackendOptions};
use crate::flags::scene::SceneOptions;
use crate::flags::values;
use crate::protected::{Claims, Protected, may_be_input};
use crate::terminal::{self, bad, counted};
use crate::{Status, input, outputs, patterns};
use arrays::ArrayOptions;
use order::{Order, Sequence, Targets};

/// The flags that an exact camera leaves no room for.
const PLACING: [&str; 10] = [
    "view",
    "azimuth",
    "elevation",
    "eye",
    "target",
    "fov",
    "orthographic",
    "view_height",
    "zoom",
    "pan",
];

/// Draw meshes, an SVG, a scene, a table or a Logo program to an image
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    group = clap::ArgGroup::new("outputs").required(true).multiple(true),
    group = clap::ArgGroup::new("sequence"),
    after_help = "\
Examples:
  rastrum render part.stl -o part.png
  rastrum render part.stl --mode edges --view front --orthographic -o drawing.png
  rastrum render models/*.stl --size 256 -o thumbs/{name}.png
  rastrum render trips.csv --as points --x lon --y lat -o trips.png
  rastrum render trips.parquet --x lon --y lat --value fare --axes -o fares.png
  rastrum render part.stl --turntable 60 -o spin.gif
  rastrum render scan.ply --cameras transforms.json --depth depth/{frame}.npy"
)]
pub struct Arguments {
    /// Files, `builtin:NAME`, or `-` for standard input [default: builtin:teapot]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A .png, .jpg, .webp, .bmp, .ppm, .gif or .apng, or `-`. With {name}, one for each input
    #[arg(short, long, value_name = "OUT", group = "outputs")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: outputs::FormatOption,
    /// Draw only this part of the picture, byte for byte as it is in the whole
    #[arg(long, value_name = "X,Y,W,H", value_parser = values::region, allow_hyphen_values = true)]
    region: Option<Region>,
    /// Draw N frames of one turn, to an animation or to numbered files ({frame} places the number)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), group = "sequence")]
    turntable: Option<u32>,
    /// Draw a frame for each camera of a list of K, R and t, or of a NeRF transforms.json
    #[arg(long, value_name = "F.json", group = "sequence", conflicts_with_all = PLACING)]
    cameras: Option<PathBuf>,
    /// Write the camera of each frame, as --cameras reads it
    #[arg(long, value_name = "F.json", group = "outputs")]
    save_cameras: Option<PathBuf>,
    /// Write the frames as one animated WebP or PNG. A .gif or an .apng always is one
    #[arg(long, requires = "sequence")]
    animate: bool,
    /// Draw only the frames from A up to, but not including, B. The first is 0
    #[arg(long, value_name = "A..B", value_parser = values::frames, requires = "sequence")]
    frames: Option<Range<u32>>,
    #[command(flatten)]
    arrays: ArrayOptions,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    backend: BackendOptions,
}

impl Arguments {
    fn sequence(
        &self,
        format: ImageFormat,
        cameras: Option<Vec<Camera>>,
    ) -> Result<Option<Sequence>> {
        let listed = cameras.as_ref().map(|all| all.len() as u32);
        let Some(count) = self.turntable.or(listed) else { return Ok(None) };
        let wanted = self.frames.clone().unwrap_or(0..count);
        let wanted = wanted.start..if wanted.end == u32::MAX { count } else { wanted.end };
        if wanted.is_empty() || wanted.end > count {
            return Err(bad(format!("--frames {wanted:?} is empty or not within 0..{count}")));
        }
        let is_animated = match format {
            ImageFormat::Gif | ImageFormat::Apng => true,
            ImageFormat::WebP | ImageFormat::Png => self.animate,
            _ if self.animate => {
                return Err(bad(format!("--animate writes WebP, APNG or GIF, not {format}")));
            }
            _ => false,
        };
        Ok(Some(Sequence { cameras, count, wanted, is_animated }))
    }

    fn order(&self) -> Result<Order> {
        let format = self.output.as_ref().map_or(Ok(ImageFormat::Png), |it| self.format.of(it))?;
        if self.save_cameras.as_deref() == Some(Path::new("-")) {
            return Err(bad("only the image can go to standard output; name a .json file"));
        }
        let (image, cameras) = (self.output.clone(), self.save_cameras.clone());
        let (patterns, options) =
            (Targets { image, arrays: self.arrays.patterns()?, cameras }, self.scene.get()?);
        let listed =
            self.cameras.as_ref().map(|path| Camera::open_list(path, &options)).transpose()?;
        listed.iter().flat_map(|it| &it.warnings).for_each(terminal::warn);
        let open = |path: &PathBuf| Array::open(path).map(|values| (path.clone(), values));
        Ok(Order {
            format,
            patterns,
            region: self.region,
            sequence: self.sequence(format, listed.map(|it| it.value))?,
            options,
            vertex_values: self.arrays.vertex_values.as_ref().map(open).transpose()?,
            shared: Protected::new(&self.named_files()),
            claims: Claims::default(),
        })
    }

    /// Those that flags name to be read.
    fn named_files(&self) -> Vec<PathBuf> {
        self.cameras.iter().chain(&self.arrays.vertex_values).cloned().collect()
    }
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let (started, inputs) = (Instant::now(), input::or_teapot(&arguments.inputs));
    let order = arguments.order()?;
    let output = &order.patterns.all().next().cloned().unwrap_or_default();
    if patterns::is_batch(output) {
        return batch(arguments, &inputs, output, order);
    }
    order.check_distinct([None])?;
    let subject = input::load(&inputs, &order.options)?;
    let (name, summary) = (subject.name.clone(), subject.summary.clone());
    let renderer = arguments.backend.open()?;
    let drawn = job::draw(&order, &renderer, subject, None)?;
    backend::warn_of_fault(&renderer);
    terminal::say(format!(
        "drew {name} ({summary}) to {} ({drawn}) on {} in {} ms",
        if output.as_path() == "-" { Path::new("standard output") } else { output }.display(),
        backend::describe(&renderer),
        started.elapsed().as_millis(),
    ));
    Ok(Status::Done)
}

/// Draws each input alone, going on past failures.
fn batch(
    arguments: &Arguments,
    inputs: &[PathBuf],
    output: &Path,
    mut order: Order,
) -> Result<Status> {
    let started = Instant::now();
    order.patterns.all().try_for_each(|pattern| patterns::check_distinct(pattern, inputs))?;
    order.check_distinct(inputs.iter().map(|input| Some(input.as_path())))?;
    let renderer = arguments.backend.open()?;
    let bar = terminal::progress(inputs.len() as u64, "files");
    order.shared = protect_batch(arguments, inputs, &order);
    let draw_one = |input: &PathBuf| {
        let subject = input::load(std::slice::from_ref(input), &arguments.scene.get()?)?;
        job::draw(&order, &renderer, subject, Some(input))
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
        output.display(),
        backend::describe(&renderer),
        started.elapsed().as_millis(),
    ));
    Ok(failures.iter().map(|error| error.kind().into()).max().unwrap_or(Status::Done))
}

/// A batch's inputs. If an output may fall on a file that one of them names, those files too,
/// which takes reading every input beforehand.
fn protect_batch(arguments: &Arguments, inputs: &[PathBuf], order: &Order) -> Protected {
    let is_at_risk = |input: &PathBuf| {
        let mut targets = order.all_targets(Some(input)).flatten();
        targets.any(|targets| targets.all().any(|target| may_be_input(target)))
    };
    let mut files = [inputs, &arguments.named_files()].concat();
    if inputs.iter().any(is_at_risk) {
        for input in inputs.iter().filter(|input| input.is_file()) {
            let subject = arguments
                .scene
                .get()
                .and_then(|options| input::load(std::slice::from_ref(input), &options));
            files.extend(subject.into_iter().flat_map(|subject| subject.files));
        }
    }
    Protected::new(&files)
}
