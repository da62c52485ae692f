//! Data as whole pixels to count. Values are binned, not snapped, so counts match a histogram.

use glam::{DAffine2, DVec2};

use super::figure::{Paint, Painter};
use super::{Canvas, Hits, walk};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::data::{Data, DataKind, Extent, is_whole};
use crate::scene::shape::Geometry;
use crate::scene::{Coordinates, Scene};

/// How many primitives go to a back end at a time.
const BLOCK_HITS: usize = 1 << 20;
/// Keeps the ends of lines finite.
const FARTHEST: f64 = 1e300;

/// One data shape, placed on the canvas.
pub(crate) struct Binning {
    pub data: Data,
    /// The colour of every hit, if the shape is not shaded by density.
    pub color: Option<Color>,
    /// The side in pixels of the square that each lit pixel grows into.
    pub dot: usize,
    transform: DAffine2,
    axes: [Axis; 2],
}

impl Binning {
    /// The scene's data shapes, in order.
    pub fn all(scene: &Scene) -> Result<Vec<Self>> {
        let size = Canvas::of(scene)?.size;
        let (mut found, mut has_meshes) = (Vec::new(), false);
        // Fitted shapes share their ranges, so that they line up.
        let mut extent = Extent::EMPTY;
        walk::leaves(scene, |leaf| {
            has_meshes |= matches!(leaf.geometry, Geometry::Mesh(_));
            let Geometry::Data(data) = leaf.geometry else { return Ok(()) };
            if !data.ranges.iter().flatten().flatten().all(|end| end.is_finite()) {
                return Err(Error::input("a range's ends must be finite"));
            }
            let transform = leaf.transform.planar();
            if let Some([[left, bottom], [right, top]]) = data.bounds() {
                let corners = [[left, bottom], [right, bottom], [left, top], [right, top]];
                let corners =
                    corners.map(|corner| transform.transform_point2(corner.into()).into());
                if !is_whole(&corners) {
                    return Err(Error::input("a value is too large once it is transformed"));
                }
                extent = extent.union(Extent::of(DataKind::Points, &corners));
            }
            let style = leaf.style;
            let dot = style.point_size.filter(|_| data.kind == DataKind::Points).or(style.width);
            let dot = dot.unwrap_or(1.0).round() as usize;
            found.push((data.clone(), style.color, dot, transform));
            Ok(())
        })?;
        let usual = match scene.coordinates {
            Coordinates::Window { x, y } => [x, y],
            _ if extent.rows == 0 => [[0.0, 1.0]; 2],
            _ => [0, 1].map(|axis| [extent.min[axis], extent.max[axis]]),
        };
        // Over meshes, data is an overlay that stays put.
        let (zoom, [right, down]) =
            if has_meshes { (1.0, [0.0; 2]) } else { (scene.camera.zoom, scene.camera.pan) };
        let place = |(data, color, dot, transform): (Data, _, _, _)| {
            let axes = [0, 1].map(|axis| {
                let range = data.ranges[axis].unwrap_or(usual[axis]);
                Axis::new(range, size[axis], zoom, [right, -down][axis])
            });
            Self { data, color, dot, transform, axes }
        };
        Ok(found.into_iter().map(place).collect())
    }

    pub fn size(&self) -> [u32; 2] {
        self.axes.map(|axis| axis.bins)
    }

    /// Hands every row to `count`, a block at a time.
    pub fn for_each_block(&self, mut count: impl FnMut(Hits) -> Result<()>) -> Result<()> {
        let mut hits = Hits::new(self.size());
        let mut pen = None;
        self.data.rows.visit(&mut |blocks| {
            let ends = self.data.kind.vertices_per_row();
            for row in blocks.iter().flat_map(|block| block.chunks_exact(ends)) {
                if !is_whole(row) {
                    pen.take().into_iter().for_each(|pen: Pen| pen.lift(&mut hits));
                    continue;
                }
                let pixel = self.pixel(row[0]);
                match self.data.kind {
                    DataKind::Points => hits.point(pixel),
                    DataKind::Segments => hits.line(pixel, self.pixel(row[1]), false),
                    DataKind::Polyline => {
                        let down = Pen { ends: [row[0]; 2], pixel, has_moved: false };
                        pen.get_or_insert(down).draw_to(row[0], pixel, &mut hits);
                    }
                }
                if hits.len() >= BLOCK_HITS {
                    count(std::mem::replace(&mut hits, Hits::new(self.size())))?;
                }
            }
            Ok(())
        })?;
        pen.into_iter().for_each(|pen| pen.lift(&mut hits));
        count(hits)
    }

    /// Numbers the pixels that hold some points, row by row from the top, or gives −1 for none.
    /// It has no branch, so that it can become vector code.
    #[inline(always)]
    pub fn number_points(&self, points: &[[f64; 2]], numbers: &mut [f64]) {
        let (transform, [across, up]) = (self.transform, self.axes);
        for (&[x, y], number) in points.iter().zip(numbers) {
            let value = transform.transform_point2(DVec2::new(x, y));
            let (column, row) = (across.inner_bin(value.x), up.inner_bin(value.y));
            let found = (f64::from(up.bins - 1) - row) * f64::from(across.bins) + column;
            let is_seen = x.is_finite() & y.is_finite() & across.holds(value.x) & up.holds(value.y);
            *number = if is_seen { found } else { -1.0 };
        }
    }

    /// The pixel, with the top row first, that holds a vertex. It may lie far off the canvas.
    #[inline]
    fn pixel(&self, vertex: [f64; 2]) -> DVec2 {
        let value = self.transform.transform_point2(vertex.into());
        let [across, up] = &self.axes;
        DVec2::new(across.bin(value.x), f64::from(up.bins - 1) - up.bin(value.y))
    }
}

/// The pixels of one colour in a data shape, with the top row first.
pub(crate) struct Shade {
    pub color: Color,
    pub pixels: Vec<[u32; 2]>,
}

impl Shade {
    pub(super) fn paint(&self, painter: &mut Painter, canvas: Canvas) {
        painter.set_transform(DAffine2::IDENTITY);
        painter.begin(Paint::Solid(self.color));
        for &[x, y] in &self.pixels {
            let y = if canvas.y_up { canvas.size[1] - 1 - y } else { y };
            let corner = DVec2::new(x.into(), y.into());
            if canvas.aa == 1 {
                painter.point(corner);
            } else {
                // A point is one sample, and data must light them all.
                let square = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
                let [a, b, c, d] = square.map(|offset| corner + offset);
                painter.triangle([a, b, c]);
                painter.triangle([a, c, d]);
            }
        }
    }
}

/// Draws a polyline. Each line leaves out its last pixel, which the next one starts on.
struct Pen {
    /// The first and the latest vertex since the pen came down.
    ends: [[f64; 2]; 2],
    pixel: DVec2,
    has_moved: bool,
}

impl Pen {
    fn draw_to(&mut self, vertex: [f64; 2], pixel: DVec2, hits: &mut Hits) {
        if pixel != self.pixel {
            hits.line(self.pixel, pixel, true);
            self.has_moved = true;
        }
        (self.ends[1], self.pixel) = (vertex, pixel);
    }

    fn lift(self, hits: &mut Hits) {
        let is_closed = self.has_moved && self.ends[0] == self.ends[1];
        if !is_closed {
            hits.point(self.pixel);
        }
    }
}

/// A range cut into bins. It runs backward if its first end is the greater.
#[derive(Clone, Copy)]
struct Axis {
    ends: [f64; 2],
    bins: u32,
    /// 1, or ¼ where the range's width would overflow.
    unit: f64,
}

impl Axis {
    /// The part of a range that shows once it is magnified and then moved by `pan` pixels.
    fn new([mut low, mut high]: [f64; 2], bins: u32, zoom: f64, pan: f64) -> Self {
        let unit = if low.abs().max(high.abs()) > f64::MAX / 4.0 { 0.25 } else { 1.0 };
        (low, high) = (low * unit, high * unit);
        if low == high {
            (low, high) = ((low - 0.5).min(low.next_down()), (high + 0.5).max(high.next_up()));
        }
        if (zoom, pan) != (1.0, 0.0) {
            let width = (high - low) / zoom;
            let middle = low.midpoint(high) - pan / f64::from(bins) * width;
            (low, high) = (middle - width / 2.0, middle + width / 2.0);
        }
        Self { ends: [low, high], bins, unit }
    }

    /// The bin of any value. Rounding must not bring in one from just outside.
    #[inline]
    fn bin(&self, value: f64) -> f64 {
        let [low, high] = self.ends;
        match (
            self.holds(value),
            if low < high { value * self.unit < low } else { value * self.unit > low },
        ) {
            (true, _) => self.inner_bin(value),
            (_, true) => self.position(value).floor().clamp(-FARTHEST, -1.0),
            (_, false) => self.position(value).floor().clamp(self.bins.into(), FARTHEST),
        }
    }

    /// Both ends of the range are inside.
    #[inline(always)]
    fn holds(&self, value: f64) -> bool {
        let (value, [low, high]) = (value * self.unit, self.ends);
        !((value < low.min(high)) | (value > low.max(high)))
    }

    #[inline(always)]
    fn position(&self, value: f64) -> f64 {
        let [low, high] = self.ends;
        (value * self.unit - low) / (high - low) * f64::from(self.bins)
    }

    /// The bin of a value that the range holds.
    #[inline(always)]
    fn inner_bin(&self, value: f64) -> f64 {
        let (position, last) = (self.position(value), f64::from(self.bins - 1));
        let position = if position > 0.0 { position } else { 0.0 };
        (if position < last { position } else { last }).floor()
    }
}
