//! Counting data on the back end in use. The whole canvas is counted, so that a region changes no
//! range or scale.

use std::time::Instant;

use super::Renderer;
use super::work::Work;
use crate::aggregate::{Aggregation, Grid};
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Array;
use crate::plan::ImagePass;
use crate::raster::Region;
use crate::raster::gpu::Counter;
use crate::scene::Scene;
use crate::scene::data::DataKind;

impl Renderer {
    /// How many times the scene's [`Data`](crate::Data) hits each pixel of `region`.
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
        let (all, whole) = (Aggregation::all(scene)?, Region::whole(scene.size));
        region.check(scene.size)?;
        whole.check_area(&scene.limits)?;
        if all.is_empty() {
            return Err(Error::input("there is no data to count"));
        }
        let counts = self.aggregate(&all)?.counts;
        let values = region.rows_in(whole).flat_map(|row| &counts[row]).copied().collect();
        Ok(Array { size: [region.width, region.height], values })
    }

    /// An image for each of the scene's data shapes.
    pub(super) fn data_images(&self, scene: &Scene) -> Result<Vec<ImagePass>> {
        let image = |aggregation: &Aggregation| {
            Region::whole(scene.size).check_area(&scene.limits)?;
            let grid = self.aggregate(std::slice::from_ref(aggregation))?;
            Ok(aggregation.color(grid, scene.background))
        };
        Aggregation::all(scene)?.iter().map(image).collect()
    }

    /// The sum of the counts of one or more shapes.
    fn aggregate(&self, all: &[Aggregation]) -> Result<Grid> {
        let count = || {
            let (mut grid, mut work) = (Grid::new(all[0].size())?, Work::new(&self.engine));
            all.iter().try_for_each(|aggregation| work.count(aggregation, &mut grid))?;
            Ok(grid)
        };
        // A GPU that fails takes its counts with it, so the CPU starts again.
        count().or_else(|error: Error| match error.kind() {
            ErrorKind::Device => self.engine.give_up(error).and_then(|()| count()),
            _ => Err(error),
        })
    }
}

impl Work {
    fn count(&mut self, aggregation: &Aggregation, grid: &mut Grid) -> Result<()> {
        // The CPU counts points in less time than they would take to upload.
        if let Some(cpu) = self.lone_cpu().filter(|_| aggregation.data.kind == DataKind::Points) {
            return cpu.count_points(aggregation, &mut grid.counts);
        }
        let mut counter: Option<Counter> = None;
        aggregation.for_each_block(|hits| {
            self.choose(|| 0);
            let started = Instant::now();
            match self.session() {
                Some(session) => counter
                    .get_or_insert_with(|| session.counter(grid.size))
                    .add(&hits, &mut grid.counts)?,
                None => self.count_on_processor(&hits, &mut grid.counts),
            }
            self.note(hits.len() as u64, started);
            Ok(())
        })?;
        counter.map_or(Ok(()), |mut counter| counter.drain(&mut grid.counts))
    }
}
