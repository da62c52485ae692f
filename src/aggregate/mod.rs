//! From rows of data to a [`Grid`] of counts, and from that to the colours of an image pass.
//!
//! An [`Aggregation`] says which pixels each row hits, and a back end adds the hits up. Values are
//! binned as in a histogram, not snapped as shapes are.

mod axis;
mod colors;
mod spread;

use glam::{DAffine2, DVec2};

use crate::color::Color;
use crate::error::{Error, Result};
use crate::plan::meshes::check_camera;
use crate::plan::{Canvas, Hits, walk};
use crate::scene::data::{Data, DataKind, Extent, is_whole};
use crate::scene::shape::Geometry;
use crate::scene::{Coordinates, Scene};
use axis::Axis;

/// How many primitives go to a back end at a time.
const BLOCK_HITS: usize = 1 << 20;

/// How many times each pixel is hit, row by row from the top.
pub(crate) struct Grid {
    pub size: [u32; 2],
    pub counts: Vec<u32>,
}

impl Grid {
    /// With no hits. Its memory is not touched until there are some.
    pub fn new(size @ [width, height]: [u32; 2]) -> Result<Self> {
        let counts = bytemuck::try_zeroed_vec(width as usize * height as usize).map_err(|()| {
            Error::input(format!("the counts of {width}x{height} pixels do not fit in memory"))
        })?;
        Ok(Self { size, counts })
    }
}

/// One data shape, placed on the canvas.
pub(crate) struct Aggregation {
    pub data: Data,
    /// The colour of every hit, if the shape is not shaded by density.
    color: Option<Color>,
    /// The side in pixels of the square that each lit pixel grows into.
    dot: usize,
    /// The index of the top-level shape that holds it.
    owner: usize,
    transform: DAffine2,
    axes: [Axis; 2],
}

impl Aggregation {
    /// The scene's data shapes, in order.
    pub fn all(scene: &Scene) -> Result<Vec<Self>> {
        let size = Canvas::of(scene)?.size;
        let (mut found, mut has_meshes) = (Vec::new(), false);
        // Fitted shapes share their ranges, so that they line up.
        let mut extent = Extent::EMPTY;
        if !scene.has(|shape| matches!(shape.geometry, Geometry::Data(_))) {
            return Ok(Vec::new());
        }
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
            found.push((data.clone(), style.color, dot, leaf.owner, transform));
            Ok(())
        })?;
        if !found.is_empty() {
            check_camera(&scene.camera)?;
        }
        let usual = match scene.coordinates {
            Coordinates::Window { x, y } => [x, y],
            _ if extent.rows == 0 => [[0.0, 1.0]; 2],
            _ => [0, 1].map(|axis| [extent.min[axis], extent.max[axis]]),
        };
        // Over meshes, data is an overlay that stays put.
        let (zoom, [right, down]) =
            if has_meshes { (1.0, [0.0; 2]) } else { (scene.camera.zoom, scene.camera.pan) };
        let place = |(data, color, dot, owner, transform): (Data, _, _, _, _)| {
            let axes = [0, 1].map(|axis| {
                let range = data.ranges[axis].unwrap_or(usual[axis]);
                Axis::new(range, size[axis], zoom, [right, -down][axis])
            });
            Self { data, color, dot, owner, transform, axes }
        };
        Ok(found.into_iter().map(place).collect())
    }

    pub fn size(&self) -> [u32; 2] {
        self.axes.map(|axis| axis.bins)
    }

    /// Hands every row to `count`, a block at a time.
    pub fn for_each_block(&self, mut count: impl FnMut(Hits) -> Result<()>) -> Result<()> {
        let mut hits = Hits::new(self.size());
        let mut polyline = None;
        self.data.rows.visit(&mut |blocks| {
            let ends = self.data.kind.vertices_per_row();
            for row in blocks.iter().flat_map(|block| block.chunks_exact(ends)) {
                if !is_whole(row) {
                    polyline.take().into_iter().for_each(|it: Polyline| it.end(&mut hits));
                    continue;
                }
                let pixel = self.pixel(row[0]);
                match self.data.kind {
                    DataKind::Points => hits.point(pixel),
                    DataKind::Segments => hits.line(pixel, self.pixel(row[1]), false),
                    DataKind::Polyline => {
                        let begun = Polyline { ends: [row[0]; 2], pixel, has_moved: false };
                        polyline.get_or_insert(begun).draw_to(row[0], pixel, &mut hits);
                    }
                }
                if hits.len() >= BLOCK_HITS {
                    count(std::mem::replace(&mut hits, Hits::new(self.size())))?;
                }
            }
            Ok(())
        })?;
        polyline.into_iter().for_each(|it| it.end(&mut hits));
        count(hits)
    }

    /// Numbers the pixels that hold some points, row by row from the top, or gives −1 for none.
    #[inline(always)]
    pub fn number_points(&self, points: &[[f64; 2]], numbers: &mut [f64]) {
        let (transform, [across, up]) = (self.transform, self.axes);
        let (width, top) = (f64::from(across.bins), f64::from(up.bins - 1));
        if across.is_crowded || up.is_crowded {
            for (&point, number) in points.iter().zip(numbers) {
                let DVec2 { x, y } = self.pixel(point);
                let is_seen = (0.0..width).contains(&x) && (0.0..=top).contains(&y);
                *number = if is_seen && is_whole(&[point]) { y * width + x } else { -1.0 };
            }
            return;
        }
        let ([left, rightward], [bottom, upward]) = (across.numbering(), up.numbering());
        let (origin, stride) = ((top - bottom) * width + left, -upward * width);
        // This has no branch, so that it can become vector code. No range holds what is not finite.
        for (&point, number) in points.iter().zip(numbers) {
            let DVec2 { x, y } = transform.transform_point2(point.into());
            let found = origin + rightward * across.rank(x) + stride * up.rank(y);
            *number = if across.holds(x) & up.holds(y) { found } else { -1.0 };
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

/// Draws a polyline. Each line leaves out its last pixel, which the next one starts on.
struct Polyline {
    /// The first and the latest vertex since the last gap.
    ends: [[f64; 2]; 2],
    pixel: DVec2,
    has_moved: bool,
}

impl Polyline {
    fn draw_to(&mut self, vertex: [f64; 2], pixel: DVec2, hits: &mut Hits) {
        if pixel != self.pixel {
            hits.line(self.pixel, pixel, true);
            self.has_moved = true;
        }
        (self.ends[1], self.pixel) = (vertex, pixel);
    }

    fn end(self, hits: &mut Hits) {
        let is_closed = self.has_moved && self.ends[0] == self.ends[1];
        if !is_closed {
            hits.point(self.pixel);
        }
    }
}
