//! Data: rows that are counted into pixels, not drawn one by one.

mod columns;
pub(crate) mod rows;
mod shading;

use std::sync::Arc;

use crate::names::named_enum;
pub use columns::{Column, Columns};
use rows::{Block, Extent, Mark, Part};
pub use shading::{Colormap, Palette, Scale};
pub(crate) use shading::{Ramp, Shading};

/// The most categories that a picture tells apart.
pub(crate) const MOST_COLORED: usize = 20;

/// Points, segments or a polyline, shown by how many of them hit each pixel, or by their values.
///
/// Its ranges are stretched over the canvas, with y up. A row with a value that is not finite is
/// skipped, and breaks a polyline. Clones share their rows.
///
/// ```
/// # use rastrum::{Data, Scale, Scene, Shape};
/// let data = Data::points([[0.0, 0.0], [0.2, 0.1], [4.0, 3.0]]).scale(Scale::Log);
/// Scene::new(400, 300).add(Shape::data(data));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Data {
    pub(crate) kind: DataKind,
    pub(crate) parts: Arc<[Part<'static>]>,
    pub(crate) columns: Arc<[String]>,
    pub(crate) headings: Arc<Headings>,
    /// Shared, since every shape has room for data.
    pub(crate) settings: Arc<(Binning, Shading)>,
}

named_enum! {
    /// What the rows of [`Data`] stand for.
    pub enum DataKind as "kind of data" {
        /// Each row is a point.
        Points = "points",
        /// Each row is a line: x0, y0, x1, y1.
        Segments = "segments",
        /// Each row is joined to the next.
        Polyline = "polyline",
    }
}

named_enum! {
    /// What a pixel holds of the rows that hit it.
    pub enum Reduce as "reduction" {
        /// How many they are.
        Count = "count",
        /// The sum of their values.
        Sum = "sum",
        /// The mean of their values.
        Mean = "mean",
        /// The least of their values.
        Min = "min",
        /// The greatest of their values.
        Max = "max",
    }
}

named_enum! {
    /// How the scales of x and y relate. Ranges grow about their middles to make it so.
    pub enum Aspect as "aspect" {
        /// Each range is stretched over its side.
        Fill = "fill",
        /// A unit is as long on both.
        Equal = "equal",
        /// x and y are longitude and latitude in degrees, on Mercator's projection.
        Mercator = "mercator",
    }
}

impl Reduce {
    pub(crate) fn adds(self) -> bool {
        matches!(self, Self::Sum | Self::Mean)
    }
}

/// What decides a grid, beside the rows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Binning {
    pub ranges: [Option<[f64; 2]>; 2],
    pub aspect: Option<Aspect>,
    pub reduce: Option<Reduce>,
}

/// What the columns that are drawn are called, and what they hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Headings {
    pub axes: [Option<String>; 2],
    pub units: [Unit; 2],
    /// Unless there is no such column.
    pub value: Option<String>,
    pub value_unit: Unit,
    pub by: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Unit {
    #[default]
    Number,
    /// Seconds since 1970.
    Date,
    /// Seconds since midnight.
    Clock,
}

impl DataKind {
    pub(crate) fn mark(self) -> Mark {
        match self {
            Self::Points => Mark::Point,
            Self::Segments => Mark::Segment,
            Self::Polyline => Mark::Joint,
        }
    }
}

impl Data {
    pub(crate) fn new(kind: DataKind, parts: impl Into<Arc<[Part<'static>]>>) -> Self {
        let (columns, headings, settings) = Default::default();
        Self { kind, parts: parts.into(), columns, headings, settings }
    }

    fn in_memory(kind: DataKind, vertices: Vec<[f64; 2]>) -> Self {
        let block = Block { vertices, ..Block::default() };
        let extent = Extent::of(kind.mark(), block.all());
        Self::new(kind, [Part::new(kind.mark(), Arc::new(vec![block]), extent)])
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Binning, &mut Shading)) -> Self {
        let (binning, shading) = Arc::make_mut(&mut self.settings);
        change(binning, shading);
        self
    }

    /// Its rows, and then those of `more`.
    pub(crate) fn followed_by(self, more: &Self) -> Self {
        Self { parts: self.parts.iter().chain(&*more.parts).cloned().collect(), ..self }
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent::of_parts(&self.parts)
    }

    /// Points.
    pub fn points(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::in_memory(DataKind::Points, points.into())
    }

    /// Separate lines, each `[x0, y0, x1, y1]`.
    pub fn segments(segments: &[[f64; 4]]) -> Self {
        Self::in_memory(DataKind::Segments, bytemuck::cast_slice(segments).to_vec())
    }

    /// A polyline. Each joint counts once, and so does its start if it ends there.
    pub fn polyline(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::in_memory(DataKind::Polyline, points.into())
    }

    /// Sets the values at the left and right edges. By default they are those of the scene's
    /// window, and with no window they fit all the data in the scene.
    pub fn x_range(self, range: [f64; 2]) -> Self {
        self.with(|binning, _| binning.ranges[0] = Some(range))
    }

    /// Sets the values at the bottom and top edges, like [`x_range`](Self::x_range).
    pub fn y_range(self, range: [f64; 2]) -> Self {
        self.with(|binning, _| binning.ranges[1] = Some(range))
    }

    /// Sets how the scales of x and y relate. The default is [`Aspect::Fill`].
    pub fn aspect(self, aspect: Aspect) -> Self {
        self.with(|binning, _| binning.aspect = Some(aspect))
    }

    /// Sets what a pixel holds. The default is the mean if the table was read with a
    /// [`value`](crate::CsvOptions::value), and else the count.
    pub fn reduce(self, reduce: Reduce) -> Self {
        self.with(|binning, _| binning.reduce = Some(reduce))
    }

    /// Sets the scale. The default is [`Scale::Equalized`] for counts, and else [`Scale::Linear`].
    pub fn scale(self, scale: Scale) -> Self {
        self.with(|_, shading| shading.scale = Some(scale))
    }

    /// Sets the colour map. The default is [`Colormap::Viridis`].
    pub fn colormap(self, colormap: Colormap) -> Self {
        self.palette(colormap.into())
    }

    /// As [`colormap`](Self::colormap), for one that is reversed or of your own colours.
    pub fn palette(self, palette: Palette) -> Self {
        self.with(|_, shading| shading.palette = Some(palette))
    }

    /// Makes the picture a figure, with ticks, labels, and a colour bar or a legend.
    pub fn axes(self) -> Self {
        self.with(|_, shading| shading.has_axes = true)
    }

    /// Makes it a figure with this title.
    pub fn title(self, title: &str) -> Self {
        self.with(|_, shading| shading.title = Some(title.into()))
    }

    /// Makes it a figure with this text under the x axis, in place of the column's name.
    pub fn x_label(self, label: &str) -> Self {
        self.with(|_, shading| shading.labels[0] = Some(label.into()))
    }

    /// The same along the y axis.
    pub fn y_label(self, label: &str) -> Self {
        self.with(|_, shading| shading.labels[1] = Some(label.into()))
    }

    /// What the rows stand for.
    pub fn kind(&self) -> DataKind {
        self.kind
    }

    /// All the columns of the file that the rows come from, drawn or not: each one's name, or its
    /// number from 1 if it has none. Values in memory have no columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The number of rows that are not skipped.
    pub fn row_count(&self) -> u64 {
        self.extent().rows
    }

    /// The least x and y of those rows, and the greatest, if there are any.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        let Extent { rows, min, max, .. } = self.extent();
        (rows > 0).then_some([min, max])
    }
}
