//! Collecting primitives into chunks.

use glam::{DAffine2, DVec2, DVec3, DVec4};

use super::clip::{ClippedPoint, clip_ring, clip_segment, is_in_box};
use super::columns::Steep;
use super::frame::{LocalSpace, subpixel_matrix};
use super::{Gradient, Kind, Lists, Polygon, Run, ShapeChunk, Vertex};
use crate::color::Color;
use crate::plan::matrix::{BOX_PIXELS, LIMIT, SUBPIXELS, snap};
use crate::plan::{Canvas, Chunking};
use crate::scene::style::FillRule;

/// How a layer is coloured. Gradients are sampled at pixel centres.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Paint {
    Solid(Color),
    /// Varies over a triangle.
    Gradient {
        corners: [DVec2; 3],
        colors: [Color; 3],
    },
    /// Varies along a line, and not across it.
    Ramp {
        ends: [DVec2; 2],
        colors: [Color; 2],
    },
}

/// Takes primitives in painter's order. Coordinates go through the current transform, and then
/// snap to subpixels.
pub(crate) struct Painter {
    finished: Vec<ShapeChunk>,
    pub(super) chunk: ShapeChunk,
    pub(super) chunking: Chunking,
    pub(super) frame: LocalSpace,
    /// The frame's place among the chunk's matrices, once a vertex has used it.
    pub(super) frame_matrix: Option<u32>,
    pub(super) translucent: bool,
    /// The current gradient on the canvas, if it reaches past the box.
    far_gradient: Option<([DVec2; 3], [Color; 3])>,
    owner: usize,
    overflowed: bool,
    steep: Steep,
    layers_begun: u64,
}

/// Every chunk's first matrix takes subpixels as they are.
pub(super) const SUBPIXEL_MATRIX: u32 = 0;

impl Painter {
    pub fn new(chunking: Chunking, canvas: Canvas) -> Self {
        Self {
            finished: Vec::new(),
            chunk: empty_chunk(),
            chunking,
            frame: LocalSpace::new(DAffine2::IDENTITY),
            frame_matrix: None,
            translucent: false,
            far_gradient: None,
            owner: 0,
            overflowed: false,
            steep: Steep::new(canvas),
            layers_begun: 0,
        }
    }

    pub fn finish(mut self) -> Vec<ShapeChunk> {
        self.flush_steep();
        self.finished.push(self.chunk);
        self.finished.retain(|chunk| !chunk.runs.is_empty());
        self.finished
    }

    /// Names the top-level shape that the next layers belong to.
    pub fn set_owner(&mut self, shape: usize) {
        if shape != self.owner {
            self.flush_steep();
        }
        self.owner = shape;
    }

    /// Whether a transformed coordinate was not finite.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// A number that tells the current layer from the others.
    pub fn layer_serial(&self) -> u64 {
        self.layers_begun
    }

    pub fn set_transform(&mut self, transform: DAffine2) {
        if transform != self.frame.transform {
            self.frame = LocalSpace::new(transform);
            self.frame_matrix = None;
        }
    }

    /// Starts a layer.
    #[inline]
    pub fn begin(&mut self, paint: Paint) {
        // What is opaque looks the same in a later layer of its colour.
        let is_alike = |color: Color| color.a == 255 && self.chunk.colors.last() == Some(&color);
        if !(self.steep.is_empty() || matches!(paint, Paint::Solid(color) if is_alike(color))) {
            self.flush_steep();
        }
        self.layers_begun += 1;
        let chunk = &self.chunk;
        if chunk.colors.len() >= self.chunking.layers
            || chunk.matrices.len().max(chunk.gradients.len()) >= self.chunking.matrices
        {
            self.finished.push(std::mem::replace(&mut self.chunk, empty_chunk()));
            self.frame_matrix = None;
        }
        if self.chunk.owners.last().is_none_or(|&(_, owner)| owner != self.owner) {
            self.chunk.owners.push((self.chunk.colors.len() as u32, self.owner));
        }
        self.far_gradient = None;
        match paint {
            Paint::Solid(color) => self.begin_solid(color),
            Paint::Gradient { corners, colors } => self.begin_gradient(corners, colors),
            Paint::Ramp { ends, colors } => self.begin_ramp(ends, colors),
        }
    }

    #[inline]
    pub fn point(&mut self, point: DVec2) {
        if let Some(vertex) = self.vertex(point) {
            self.push(Kind::Point, &[vertex]);
        }
    }

    #[inline]
    pub fn line(&mut self, from: DVec2, to: DVec2) {
        if let [Some(from), Some(to)] = [self.vertex(from), self.vertex(to)] {
            return self.push(Kind::Line, &[from, to]);
        }
        // The line runs between the centres of its ends' pixels.
        let ends = [from, to].map(|end| {
            let corner = self.corner(end);
            ClippedPoint { canvas: (corner.canvas + 0.5 / SUBPIXELS).floor() + 0.5, ..corner }
        });
        if let Some(ends) = clip_segment(ends) {
            let ends = ends.map(|end| self.corner_vertex(end));
            self.push(Kind::Line, &ends);
        }
    }

    /// Whether the midpoint rule's products fit 64 bits for these radii.
    pub fn holds_ellipse(radii: [f64; 2]) -> bool {
        let [a, b] = radii.map(whole_pixels);
        a.max(b) < if a == b { 1 << 22 } else { 1 << 15 }
    }

    /// An upright midpoint ellipse. The radii are pixels, and [`Self::holds_ellipse`] holds them.
    #[inline]
    pub fn ellipse(&mut self, center: DVec2, radii: [f64; 2], filled: bool) {
        let kind = if filled { Kind::FilledEllipse } else { Kind::Ellipse };
        self.push_round(kind, center, radii.map(whole_pixels));
    }

    /// The samples from `inner` up to `outer` pixels away from `center`.
    #[inline]
    pub fn ring(&mut self, center: DVec2, inner: f64, outer: f64) {
        let radii = [inner, outer].map(|radius| snap(radius).clamp(0, LIMIT) as u32);
        self.push_round(Kind::Ring, center, radii);
    }

    #[inline]
    pub fn triangle(&mut self, corners: [DVec2; 3]) {
        if let [Some(a), Some(b), Some(c)] = corners.map(|corner| self.vertex(corner)) {
            return self.push(Kind::Triangle, &[a, b, c]);
        }
        let ring = clip_ring(corners.map(|corner| self.corner(corner)).into());
        for pair in ring.windows(2).skip(1) {
            let part = [ring[0], pair[0], pair[1]];
            let vertices = part.map(|corner| self.corner_vertex(corner));
            // The parts do not overlap, so each can be a layer with a gradient that fits.
            if let Some((far, colors)) = self.far_gradient {
                let colors = part.map(|corner| mix(&colors, weights(far, corner.canvas)));
                self.push_gradient(vertices, colors, 3);
            }
            self.push(Kind::Triangle, &vertices);
        }
    }

    /// A triangle of a stroke, in canvas pixels. A tall, narrow one waits for others of its colour,
    /// since a crowd of them is cheaper to draw as a whole.
    #[inline]
    pub fn stroke_triangle(&mut self, corners: [DVec2; 3]) {
        if !self.steep.take(corners) {
            self.triangle(corners);
        }
    }

    pub(super) fn flush_steep(&mut self) {
        if !self.steep.is_empty() {
            let transform = self.frame.transform;
            self.set_transform(DAffine2::IDENTITY);
            self.steep.drain().into_iter().for_each(|corners| self.triangle(corners));
            self.set_transform(transform);
        }
    }

    /// A polygon of closed rings, none of which repeats its first point.
    pub fn polygon<Ring: AsRef<[DVec2]>>(
        &mut self,
        rings: impl IntoIterator<Item = Ring>,
        rule: FillRule,
    ) {
        let index = self.lists().polygons.len();
        let first = self.lists()[Kind::Polygon].tags.len();
        for ring in rings {
            let ring = ring.as_ref();
            let near: Option<Vec<Vertex>> = ring.iter().map(|&point| self.vertex(point)).collect();
            let vertices = near.unwrap_or_else(|| {
                let clipped = clip_ring(ring.iter().map(|&point| self.corner(point)).collect());
                clipped.into_iter().map(|corner| self.corner_vertex(corner)).collect()
            });
            let edges = &mut self.lists().lists[Kind::Polygon as usize];
            for (&from, &to) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
                edges.push(&[from, to], index as u32);
            }
        }
        let edges = first..self.lists()[Kind::Polygon].tags.len();
        if !edges.is_empty() {
            let layer = self.layer();
            self.lists().polygons.push(Polygon { edges, layer, rule });
            self.extend_run(Kind::Polygon, index);
        }
    }

    fn begin_solid(&mut self, color: Color) {
        self.translucent = color.a < 255;
        self.chunk.colors.push(color);
    }

    fn begin_gradient(&mut self, corners: [DVec2; 3], colors: [Color; 3]) {
        let corners = corners.map(|corner| self.corner(corner));
        if !corners.iter().all(|corner| is_in_box(corner.canvas)) {
            self.far_gradient = Some((corners.map(|corner| corner.canvas), colors));
        }
        let vertices = corners.map(|corner| self.corner_vertex(corner));
        self.push_gradient(vertices, colors, 3);
    }

    fn begin_ramp(&mut self, ends: [DVec2; 2], colors: [Color; 2]) {
        let ends = ends.map(|end| self.corner(end));
        let kept = clip_segment(ends).unwrap_or(ends);
        let [first, last] = [0, 1].map(|index| match kept[index].user {
            Some(_) => colors[index],
            None => {
                let [near, far] =
                    ends.map(|end| (end.canvas - kept[index].canvas).abs().max_element());
                mix(&colors, DVec3::new(far, near, 0.0) / (near + far))
            }
        });
        let [from, to] = kept.map(|end| self.corner_vertex(end));
        self.push_gradient([from, to, to], [first, last, last], 2);
    }

    fn push_gradient(&mut self, corners: [Vertex; 3], colors: [Color; 3], count: u32) {
        let chunk = &mut self.chunk;
        chunk.gradients.push(Gradient { corners, colors, count });
        chunk.layer_gradients.resize(chunk.colors.len(), 0);
        chunk.layer_gradients.push(chunk.gradients.len() as u32);
        chunk.colors.push(Color::TRANSPARENT);
        self.translucent = colors.iter().any(|color| color.a < 255);
    }

    /// The point as a vertex, unless it lands outside the box.
    #[inline]
    fn vertex(&mut self, point: DVec2) -> Option<Vertex> {
        let Some(position) = self.frame.quantize(point) else {
            let canvas = self.corner(point).canvas;
            return is_in_box(canvas).then(|| subpixel_vertex(canvas));
        };
        let matrix = *self.frame_matrix.get_or_insert_with(|| {
            self.chunk.matrices.push(self.frame.matrix());
            self.chunk.matrices.len() as u32 - 1
        });
        Some(Vertex { position, matrix })
    }

    fn corner(&mut self, point: DVec2) -> ClippedPoint {
        let canvas = self.frame.transform.transform_point2(point);
        self.overflowed |= !canvas.is_finite();
        ClippedPoint { canvas, user: Some(point) }
    }

    fn corner_vertex(&mut self, corner: ClippedPoint) -> Vertex {
        corner.user.and_then(|point| self.vertex(point)).unwrap_or(subpixel_vertex(corner.canvas))
    }

    fn push_round(&mut self, kind: Kind, center: DVec2, radii: [u32; 2]) {
        // A centre a little outside the box can still reach the canvas, and still fits an i32.
        let center = self.vertex(center).or_else(|| {
            let canvas = self.corner(center).canvas;
            let position = canvas.to_array().map(snap);
            is_in_box(canvas / 1.25).then_some(Vertex { position, matrix: SUBPIXEL_MATRIX })
        });
        if let Some(center) = center {
            self.lists().lists[kind as usize].radii.push(radii);
            self.push(kind, &[center]);
        }
    }

    #[inline]
    fn push(&mut self, kind: Kind, vertices: &[Vertex]) {
        let layer = self.layer();
        let list = &mut self.lists().lists[kind as usize];
        let index = list.tags.len();
        list.push(vertices, layer);
        self.extend_run(kind, index);
    }

    #[inline]
    fn extend_run(&mut self, kind: Kind, index: usize) {
        let translucent = self.translucent;
        match self.chunk.runs.last_mut() {
            Some(run) if (run.kind, run.translucent) == (kind, translucent) => run.range.end += 1,
            _ => self.chunk.runs.push(Run { kind, translucent, range: index..index + 1 }),
        }
    }

    fn layer(&self) -> u32 {
        self.chunk.colors.len() as u32 - 1
    }

    fn lists(&mut self) -> &mut Lists {
        if self.translucent { &mut self.chunk.translucent } else { &mut self.chunk.opaque }
    }
}

pub(super) fn empty_chunk() -> ShapeChunk {
    ShapeChunk { matrices: vec![subpixel_matrix()], ..ShapeChunk::default() }
}

pub(super) fn subpixel_vertex(canvas: DVec2) -> Vertex {
    let position = canvas.to_array().map(|value| snap(value).clamp(-LIMIT, LIMIT));
    Vertex { position, matrix: SUBPIXEL_MATRIX }
}

fn whole_pixels(radius: f64) -> u32 {
    // Snapping first keeps a radius of 2.5 that a quarter turn made 2.4999999 rounding upward.
    (snap(radius.clamp(0.0, BOX_PIXELS)) as u32 + 128) >> 8
}

/// The barycentric weights of `point`.
fn weights(corners: [DVec2; 3], point: DVec2) -> DVec3 {
    let scale = corners.iter().map(|corner| corner.abs().max_element()).fold(1.0, f64::max).sqrt();
    let [a, b, c] = corners.map(|corner| (corner - point) / scale);
    let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    areas / areas.element_sum()
}

fn mix(colors: &[Color], weights: DVec3) -> Color {
    let channels = |&color| DVec4::from(<[u8; 4]>::from(color).map(f64::from));
    let sum: DVec4 = colors.iter().map(channels).zip(weights.to_array()).map(|(c, w)| c * w).sum();
    sum.to_array().map(|value| value.round() as u8).into()
}
