//! Data: rows that are counted into pixels, not drawn one by one.

use std::fmt::Debug;
use std::sync::Arc;

use crate::error::Result;
use crate::names::named_enum;

/// Points, segments or a polyline, shown by how many of them hit each pixel.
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
    pub(crate) rows: Arc<dyn Rows>,
    pub(crate) extent: Extent,
    pub(crate) ranges: [Option<[f64; 2]>; 2],
    pub(crate) scale: Scale,
    pub(crate) colormap: Colormap,
    pub(crate) columns: Arc<[String]>,
}

/// Takes some blocks of whole rows.
pub(crate) type Visitor<'a> = dyn FnMut(&[Vec<[f64; 2]>]) -> Result<()> + 'a;

/// Vertices that can be gone through any number of times.
pub(crate) trait Rows: Debug + Send + Sync {
    /// Shows every vertex in order, in as many blocks at a time as it has.
    fn visit(&self, visitor: &mut Visitor<'_>) -> Result<()>;
}

impl Rows for Vec<Vec<[f64; 2]>> {
    fn visit(&self, visitor: &mut Visitor<'_>) -> Result<()> {
        visitor(self)
    }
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
    /// How a pixel's count picks its place in a [`Colormap`].
    pub enum Scale as "scale" {
        /// In proportion, from one hit to the most.
        Linear = "linear",
        /// By its logarithm, from one hit to the most.
        Log = "log",
        /// By its rank among the lit pixels, which shows detail at every density.
        Equalized = "equalized",
    }
}

named_enum! {
    /// The colours from the fewest hits to the most.
    pub enum Colormap as "colour map" {
        /// Purple, green, yellow.
        Viridis = "viridis",
        /// Black, red, yellow.
        Inferno = "inferno",
        /// Black, pink, cream.
        Magma = "magma",
        /// Blue, magenta, yellow.
        Plasma = "plasma",
        /// Blue, grey, yellow.
        Cividis = "cividis",
        /// A rainbow from blue to red.
        Turbo = "turbo",
        /// Light to dark blue.
        Blues = "blues",
        /// Light to dark green.
        Greens = "greens",
        /// Light to dark red.
        Reds = "reds",
        /// Light grey to black.
        Grays = "grays",
    }
}

impl DataKind {
    pub(crate) fn vertices_per_row(self) -> usize {
        if self == Self::Segments { 2 } else { 1 }
    }
}

impl Data {
    pub(crate) fn new(kind: DataKind, rows: Arc<dyn Rows>, extent: Extent) -> Self {
        let (scale, colormap) = (Scale::Equalized, Colormap::Viridis);
        Self { kind, rows, extent, ranges: [None; 2], scale, colormap, columns: Arc::default() }
    }

    fn in_memory(kind: DataKind, vertices: Vec<[f64; 2]>) -> Self {
        let extent = Extent::of(kind, &vertices);
        Self::new(kind, Arc::new(vec![vertices]), extent)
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
    pub fn x_range(mut self, range: [f64; 2]) -> Self {
        self.ranges[0] = Some(range);
        self
    }

    /// Sets the values at the bottom and top edges, like [`x_range`](Self::x_range).
    pub fn y_range(mut self, range: [f64; 2]) -> Self {
        self.ranges[1] = Some(range);
        self
    }

    /// Sets the scale. The default is [`Scale::Equalized`].
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Sets the colour map. The default is [`Colormap::Viridis`].
    pub fn colormap(self, colormap: Colormap) -> Self {
        Self { colormap, ..self }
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
        self.extent.rows
    }

    /// The least x and y of those rows, and the greatest, if there are any.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        (self.extent.rows > 0).then_some([self.extent.min, self.extent.max])
    }
}

/// How many rows are whole, and how far they reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub rows: u64,
    pub min: [f64; 2],
    pub max: [f64; 2],
}

impl Extent {
    pub const EMPTY: Self = Self { rows: 0, min: [f64::INFINITY; 2], max: [f64::NEG_INFINITY; 2] };

    pub fn of(kind: DataKind, vertices: &[[f64; 2]]) -> Self {
        match kind.vertices_per_row() {
            1 => Self::of_rows::<1>(vertices),
            _ => Self::of_rows::<2>(vertices),
        }
    }

    fn of_rows<const ENDS: usize>(vertices: &[[f64; 2]]) -> Self {
        let Self { mut rows, mut min, mut max } = Self::EMPTY;
        for row in vertices.as_chunks::<ENDS>().0.iter().filter(|row| is_whole(*row)) {
            rows += 1;
            // With no NaN to care for, these are single instructions.
            for (vertex, axis) in row.iter().flat_map(|vertex| [(vertex, 0), (vertex, 1)]) {
                min[axis] = if vertex[axis] < min[axis] { vertex[axis] } else { min[axis] };
                max[axis] = if vertex[axis] > max[axis] { vertex[axis] } else { max[axis] };
            }
        }
        Self { rows, min, max }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            rows: self.rows + other.rows,
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }
}

/// Whether a row has no value missing.
#[inline]
pub(crate) fn is_whole(row: &[[f64; 2]]) -> bool {
    row.iter().all(|[x, y]| x.is_finite() && y.is_finite())
}
