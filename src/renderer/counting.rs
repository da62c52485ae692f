//! Counting data on the back end in use. The whole canvas is counted, so that a region changes no
//! range or scale.

use std::time::Instant;

use super::work::Work;
use super::{Backend, Prepared, Renderer};
use crate::aggregate::{Aggregation, Appearance, Grid, MOST_COLORED, MOST_COUNTED, Placed};
use crate::error::{Error, ErrorKind, Result};
use crate::open::OpenOptions;
use crate::picture::{Array, Image};
use crate::plan::{Canvas, ImagePass, Tally};
use crate::plot::figure::Frame;
use crate::raster::Region;
use crate::raster::gpu::Counter;
use crate::scene::Scene;
use crate::scene::data::{Columns, Data};
use crate::scene::shape::Shape;

/// How many primitives the processor takes at a time, which stay in its cache.
const BLOCK_HITS: usize = 1 << 15;

/// The grid of a scene's figure, and where it is.
pub(super) type Framed = (Grid, Frame);

impl Renderer {
    /// Counts or reduces borrowed columns into a grid of this width and height.
    ///
    /// ```
    /// # use rastrum::{Backend, Columns, OpenOptions, Reduce, Renderer};
    /// let (x, y, fare) = (vec![0.0, 0.1, 1.0], vec![5, 5, 5], vec![2.0f32, 3.0, 7.0]);
    /// let columns = Columns::points(&x, &y).value(&fare, Reduce::Mean);
    /// let grid = Renderer::new(Backend::Cpu)?.aggregate(&columns, [2, 1])?;
    /// assert_eq!(grid.values().values, [2.5, 7.0]);
    /// let image = grid.shade(&OpenOptions::default())?;
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn aggregate(&self, columns: &Columns<'_>, size: [u32; 2]) -> Result<Grid> {
        let scene = Scene { size, ..Scene::default() };
        Region::whole(Canvas::of(&scene)?.size).check_area(&scene.limits)?;
        self.count(&Aggregation::of_columns(columns, size)?)
    }

    /// The grid of a scene's one [`Data`](crate::Data) shape. For a figure, it is what the frame holds.
    pub fn grid(&self, scene: &Scene) -> Result<Grid> {
        self.only_grid(scene).map(|(grid, _)| grid)
    }

    /// How many times the scene's [`Data`](crate::Data) hits each pixel of `region`. If it is one
    /// shape that has categories, each has a channel.
    ///
    /// ```
    /// # use rastrum::{Backend, Data, Region, Renderer, Scene, Shape};
    /// let mut scene = Scene::new(2, 1);
    /// scene.add(Shape::data(Data::points([[0.0, 5.0], [0.9, 5.0], [1.0, 5.0]])));
    /// let counts = Renderer::new(Backend::Cpu)?.counts(&scene, Region::whole(scene.size))?;
    /// assert_eq!(counts.values, [1, 2]);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn counts(&self, scene: &Scene, region: Region) -> Result<Array<u32>> {
        let all = placed(scene, MOST_COUNTED)?;
        region.check(scene.size)?;
        let (first, others) = all.split_first().ok_or_else(no_data)?;
        let grid = self.count(&first.aggregation)?;
        let mut counts = if others.is_empty() {
            grid.counts()
        } else {
            Array { size: grid.size(), channels: None, values: grid.hits() }
        };
        for other in others {
            let more = self.count(&other.aggregation)?.hits();
            counts
                .values
                .iter_mut()
                .zip(more)
                .for_each(|(own, more)| *own = own.saturating_add(more));
        }
        Ok(cropped(counts, first.frame, region, 0))
    }

    /// What each pixel of `region` holds of a scene's one [`Data`](crate::Data) shape, or NaN where no row fell.
    pub fn values(&self, scene: &Scene, region: Region) -> Result<Array<f64>> {
        region.check(scene.size)?;
        self.only_grid(scene).map(|(grid, frame)| cropped(grid.values(), frame, region, f64::NAN))
    }

    fn only_grid(&self, scene: &Scene) -> Result<Framed> {
        match &placed(scene, MOST_COUNTED)?[..] {
            [] => Err(no_data()),
            [only] => Ok((self.count(&only.aggregation)?, only.frame)),
            all => Err(Error::input(format!(
                "a grid is of one data shape, and the scene has {}",
                all.len()
            ))),
        }
    }

    /// An image for each of the scene's data shapes.
    pub(super) fn data_images(&self, scene: &Scene) -> Result<(Vec<ImagePass>, Option<Framed>)> {
        let (mut images, mut framed) = (Vec::new(), None);
        for Placed { aggregation, appearance, frame, figure } in placed(scene, MOST_COLORED)? {
            let (grid, is_figure) = (self.count(&aggregation)?, figure.is_some());
            images.push(grid.color(&appearance, scene.background, frame, figure));
            framed = framed.or(is_figure.then_some((grid, frame)));
        }
        Ok((images, framed))
    }

    fn count(&self, aggregation: &Aggregation<'_>) -> Result<Grid> {
        let count = || {
            let mut tally = aggregation.tally()?;
            let outcome = Work::new(&self.engine).count(aggregation, &mut tally);
            outcome.and(Ok(aggregation.grid(tally)))
        };
        // A GPU that fails takes its counts with it, so the CPU starts again.
        count().or_else(|error: Error| match error.kind() {
            ErrorKind::Device => self.engine.give_up(error).and_then(|()| count()),
            _ => Err(error),
        })
    }
}

impl Grid {
    /// Its picture, by those of the `options` that colour a table or make it a figure. A figure
    /// is as much larger than the grid as its axes need.
    pub fn shade(&self, options: &OpenOptions) -> Result<Image> {
        // This shape only marks the image's place in the scene.
        let data = options.shaded(Data::points([]));
        let shading = data.settings.1.clone();
        let dot = options.point_size.or(options.width);
        let appearance = Appearance { shading, color: options.color, dot, owner: 0 };
        let mut scene = Scene { size: self.size(), limits: options.limits, ..Scene::default() };
        scene.add(Shape::data(data)).background = options.background.unwrap_or(scene.background);
        let (mut figure, mut frame) = (None, Frame { corner: [0; 2], size: self.size() });
        if appearance.shading.is_figure() {
            let own = self.framed(&appearance, scene.background)?;
            (figure, frame, scene.size) = (Some(own.0), own.1, own.2);
        }
        let image = self.color(&appearance, scene.background, frame, figure);
        Prepared::with_images(Renderer::new(Backend::Cpu)?, &scene, vec![image])?.render()
    }
}

fn placed(scene: &Scene, most: usize) -> Result<Vec<Placed>> {
    let all = Placed::all(scene, most)?;
    all.first().map_or(Ok(()), |_| Region::whole(scene.size).check_area(&scene.limits))?;
    Ok(all)
}

fn no_data() -> Error {
    Error::input("there is no data to count")
}

/// A `region` of the picture, from the array of its `frame`.
fn cropped<T: Copy>(
    all: Array<T>,
    Frame { corner, size }: Frame,
    region: Region,
    outside: T,
) -> Array<T> {
    if (corner, size) == ([region.x, region.y], [region.width, region.height]) {
        return all;
    }
    let channels = all.channels.unwrap_or(1) as usize;
    let mut values = vec![outside; region.area() * channels];
    let columns = region.x.max(corner[0])..(region.x + region.width).min(corner[0] + size[0]);
    let rows = region.y.max(corner[1])..(region.y + region.height).min(corner[1] + size[1]);
    for y in rows.filter(|_| !columns.is_empty()) {
        let start = |[left, top]: [u32; 2], width: u32| {
            ((y - top) as usize * width as usize + (columns.start - left) as usize) * channels
        };
        let row = &all.values[start(corner, size[0])..][..columns.len() * channels];
        values[start([region.x, region.y], region.width)..][..row.len()].copy_from_slice(row);
    }
    Array { size: [region.width, region.height], values, ..all }
}

impl Work {
    fn count(&mut self, aggregation: &Aggregation<'_>, tally: &mut Tally) -> Result<()> {
        // The CPU counts points in less time than they would take to upload.
        if let Some(cpu) = self.lone_cpu().filter(|_| aggregation.is_scatter()) {
            return cpu.count_points(&aggregation.sources(), tally);
        }
        let mut counter: Option<Counter> =
            self.session().map(|session| session.counter(tally.size));
        let first = counter.as_ref().map_or(BLOCK_HITS, |counter| counter.block_length(tally.fold));
        aggregation.for_each_block(first, |hits| {
            self.choose(|| 0);
            let (started, mut length) = (Instant::now(), BLOCK_HITS);
            match self.session() {
                Some(session) => {
                    let counter = counter.get_or_insert_with(|| session.counter(tally.size));
                    counter.add(hits, tally)?;
                    length = counter.block_length(tally.fold);
                }
                None => self.count_on_processor(hits, tally),
            }
            self.note(hits.len() as u64, started);
            Ok(length)
        })?;
        counter.map_or(Ok(()), |mut counter| counter.drain(tally))
    }
}
