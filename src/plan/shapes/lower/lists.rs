//! Shapes with straight sides: lists of primitives, rectangles and polygons.

use glam::{DAffine2, DVec2};

use super::{Inks, Lowering};
use crate::color::Color;
use crate::geometry::flatten::Link;
use crate::geometry::plane::{FIRST_DIAGONAL, signed_area, triangles};
use crate::plan::shapes::{Kind, Paint, Painter};
use crate::scene::shape::{ListColors, Topology};

impl Lowering<'_> {
    pub fn list(&mut self, topology: Topology, vertices: &[[f64; 2]], colors: &ListColors) {
        let line_ink = self.style.line_ink().color();
        let ink = line_ink.unwrap_or(Color::TRANSPARENT);
        match topology {
            Topology::Lines | Topology::LineStrip
                if line_ink.is_none() && colors.rest(0).is_none() => {}
            Topology::Points => self.points(vertices, colors),
            Topology::Lines if self.is_plain() && !matches!(colors, ListColors::PerVertex(_)) => {
                self.plain_items(Kind::Line, vertices, colors, ink);
            }
            Topology::Lines => {
                for (index, ends) in vertices.as_chunks::<2>().0.iter().enumerate() {
                    if let ListColors::PerVertex(colors) = colors {
                        self.colored_chain(ends, false, |_| {
                            [0, 1].map(|end| colors[2 * index + end])
                        });
                    } else {
                        self.begin_item(colors.get(index), ink);
                        self.chain(ends, false);
                    }
                }
            }
            Topology::LineStrip => self.strip(vertices, false, colors, ink),
            Topology::LineLoop => {
                let inks = Inks::outlined(self.style);
                if let Some(fill) = inks.fill {
                    self.polygon(vertices, &[], Inks { fill: Some(fill), stroke: None });
                }
                if inks.stroke.is_some() || !matches!(colors, ListColors::None) {
                    self.strip(vertices, true, colors, ink);
                }
            }
            Topology::Quads | Topology::QuadStrip => self.faces::<4>(topology, vertices, colors),
            _ => self.faces::<3>(topology, vertices, colors),
        }
    }

    pub fn rect(&mut self, from: [f64; 2], to: [f64; 2], inks: Inks) {
        let corners = [from, [to[0], from[1]], to, [from[0], to[1]]];
        if let Some(fill) = inks.fill {
            self.begin(fill);
            self.painter.set_transform(self.placement.matrix);
            self.solid_face(&corners.map(DVec2::from));
        }
        if let Some(stroke) = inks.stroke {
            self.begin(stroke);
            self.chain(&corners, true);
        }
    }

    pub fn polygon(&mut self, points: &[[f64; 2]], holes: &[Vec<[f64; 2]>], inks: Inks) {
        let rings = std::iter::once(points).chain(holes.iter().map(Vec::as_slice));
        if let Some(fill) = inks.fill {
            self.begin(fill);
            self.painter.set_transform(self.placement.matrix);
            let mut outer_turn = None;
            let wound = rings.clone().map(|ring| {
                let mut ring: Vec<DVec2> = ring.iter().map(|&point| point.into()).collect();
                // A hole must run against the outer ring, or the nonzero rule would fill it.
                let turn = signed_area(&ring) >= 0.0;
                if outer_turn == Some(turn) {
                    ring.reverse();
                }
                outer_turn.get_or_insert(turn);
                ring
            });
            self.painter.polygon(wound, self.rule());
        }
        if let Some(stroke) = inks.stroke {
            self.begin(stroke);
            rings.for_each(|ring| self.chain(ring, true));
        }
    }

    fn points(&mut self, points: &[[f64; 2]], colors: &ListColors) {
        let ink = self.style.point_ink().color().unwrap_or(Color::TRANSPARENT);
        let size = self.style.point_size.or(self.style.width).unwrap_or(1.0);
        let aa = f64::from(self.placement.aa);
        if size == 0.0 {
            return;
        }
        if aa == 1.0 && size <= 1.0 {
            return self.plain_items(Kind::Point, points, colors, ink);
        }
        self.painter.set_transform(DAffine2::IDENTITY);
        for (index, &point) in points.iter().enumerate() {
            self.begin_item(colors.get(index), ink);
            let center = self.place(point) + self.pen.centering;
            self.pen.dot(self.painter, center, size.max(1.0 / aa) / 2.0);
        }
    }

    /// Whether a stroke is Bresenham's line, unbroken.
    fn is_plain(&self) -> bool {
        self.pen.thin && self.pen.dashes.is_none() && self.pen.half_width != 0.0
    }

    /// Points or lines that are one primitive each.
    fn plain_items(&mut self, kind: Kind, vertices: &[[f64; 2]], colors: &ListColors, ink: Color) {
        self.painter.set_transform(self.placement.matrix);
        let (size, mut index) = (kind.vertices(), 0);
        while let Some(item) = vertices.get(size * index..size * (index + 1)) {
            self.begin_item(colors.get(index), ink);
            match kind {
                Kind::Point => self.painter.point(item[0].into()),
                _ => self.painter.line(item[0].into(), item[1].into()),
            }
            index += 1;
            index += self.painter.repeat(kind, &vertices[size * index..], colors.rest(index));
        }
    }

    fn strip(&mut self, points: &[[f64; 2]], closed: bool, colors: &ListColors, ink: Color) {
        match colors {
            ListColors::None => {
                self.begin(ink);
                self.chain(points, closed);
            }
            ListColors::PerPrimitive(colors) => {
                // A lone vertex has no segment, and so no colour of its own.
                self.colored_chain(points, closed, |index| [*colors.get(index).unwrap_or(&ink); 2]);
            }
            ListColors::PerVertex(colors) => {
                let ends =
                    |index: usize| [index, (index + 1) % colors.len()].map(|end| colors[end]);
                self.colored_chain(points, closed, ends);
            }
        }
    }

    /// Strokes a polyline into the current layer.
    #[inline]
    fn chain(&mut self, points: &[[f64; 2]], closed: bool) {
        if !self.is_plain() {
            return self.pen_chain(points, closed, |_, _| ());
        }
        self.painter.set_transform(self.placement.matrix);
        for pair in points.windows(2) {
            self.painter.line(pair[0].into(), pair[1].into());
        }
        if let (Some(&first), Some(&last)) = (points.first(), points.last())
            && (closed || points.len() == 1)
        {
            self.painter.line(last.into(), first.into());
        }
    }

    /// Strokes a polyline with a layer for each segment. `colors` gives a segment's two ends'.
    fn colored_chain(
        &mut self,
        points: &[[f64; 2]],
        closed: bool,
        colors: impl Fn(usize) -> [Color; 2],
    ) {
        let Self { pen, placement, .. } = &*self;
        let (matrix, thin, centering) = (placement.matrix, pen.thin, pen.centering);
        self.pen_chain(points, closed, |painter, index| {
            let colors = colors(index);
            let ends = [index, (index + 1) % points.len()].map(|end| {
                let end = matrix.transform_point2(points[end].into());
                if thin { super::pen::snap(end).floor() + 0.5 } else { end + centering }
            });
            painter.begin(match colors[0] == colors[1] || ends[0] == ends[1] {
                true => Paint::Solid(colors[1]),
                false => Paint::Ramp { ends, colors },
            });
        });
        self.layer = None;
    }

    fn pen_chain(
        &mut self,
        points: &[[f64; 2]],
        closed: bool,
        paint: impl FnMut(&mut Painter, usize),
    ) {
        let (matrix, shift) = (self.placement.matrix, self.pen.shift());
        let node =
            |index: usize| (matrix.transform_point2(points[index].into()) + shift, Link::Straight);
        self.pen.draw(self.painter, points.len(), closed, node, paint);
    }

    /// Draws triangles or quadrilaterals. `corners` gives a face's vertices, in order round it.
    fn faces<const CORNERS: usize>(
        &mut self,
        topology: Topology,
        vertices: &[[f64; 2]],
        colors: &ListColors,
    ) {
        let corners =
            |face| -> [usize; CORNERS] { std::array::from_fn(|it| topology.corner(face, it)) };
        let faces = (0..topology.primitives(vertices.len()).unwrap_or(0)).map(corners);
        let inks = Inks::filled(self.style);
        self.painter.set_transform(self.placement.matrix);
        for (index, face) in faces.clone().enumerate() {
            let points = face.map(|vertex| DVec2::from(vertices[vertex]));
            if let ListColors::PerVertex(colors) = colors {
                for part in triangles(&points).unwrap_or(FIRST_DIAGONAL) {
                    let corners = part.map(|corner| points[corner]);
                    let colors = part.map(|corner| colors[face[corner]]);
                    self.painter.begin(Paint::Gradient { corners, colors });
                    self.painter.triangle(corners);
                }
            } else if let Some(fill) = colors.get(index).or(inks.fill) {
                self.begin(fill);
                self.solid_face(&points);
            }
        }
        if let Some(stroke) = inks.stroke {
            self.begin(stroke);
            faces.for_each(|face| self.chain(&face.map(|vertex| vertices[vertex]), true));
        }
    }

    #[inline]
    fn solid_face(&mut self, points: &[DVec2]) {
        let Some(parts) = triangles(points) else {
            return self.painter.polygon([points], self.rule());
        };
        parts.iter().for_each(|part| self.painter.triangle(part.map(|corner| points[corner])));
    }
}
