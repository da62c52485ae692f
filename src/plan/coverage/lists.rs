//! Outlining lists of points, lines, faces and circles, whose items may have colours of their own.

use std::ops::Range;

use glam::{DAffine2, DVec2};

use super::Brush;
use super::shapes::{Coat, Outliner, Placed};
use crate::geometry::cubics::Edges;
use crate::geometry::plane::{FIRST_DIAGONAL, signed_area, triangles};
use crate::scene::shape::{Geometry, ListColors, Topology};
use crate::scene::style::{Arrows, Cap, Edging, FillRule, Style};

/// How many items a shape has that can be lowered apart from one another.
pub(super) fn separate_items(geometry: &Geometry) -> usize {
    match geometry {
        Geometry::List { topology: Topology::Points, vertices, .. } => vertices.len(),
        Geometry::List { topology: Topology::Lines, vertices, .. } => vertices.len() / 2,
        Geometry::Circles { circles, .. } => circles.len(),
        _ => 0,
    }
}

/// Whether a shape is made of faces with opaque colours of their own, which may share edges.
#[inline]
pub(super) fn has_seams(geometry: &Geometry) -> bool {
    let Geometry::List { topology, vertices, colors } = geometry else { return false };
    let has_several = vertices.len() > 3 && corners(*topology).is_some();
    has_several && colors.rest(0).is_some_and(|colors| colors.iter().all(|color| color.a == 255))
}

/// How many each face has, in a list of faces.
#[inline]
fn corners(topology: Topology) -> Option<usize> {
    match topology {
        Topology::Triangles | Topology::TriangleStrip | Topology::TriangleFan => Some(3),
        Topology::Quads | Topology::QuadStrip => Some(4),
        _ => None,
    }
}

impl Outliner {
    pub fn circles(
        &mut self,
        (circles, colors): (&[[f64; 3]], &ListColors),
        items: Range<usize>,
        coats: [Option<Coat>; 2],
        placed: &Placed<'_>,
    ) {
        for (index, &[x, y, radius]) in circles.iter().enumerate().take(items.end).skip(items.start)
        {
            let mut coats = coats;
            if let Some(color) = colors.get(index).filter(|_| !placed.is_clip) {
                coats[usize::from(coats[0].is_none())] = Some(Coat::Solid(color));
            }
            self.cubics.clear();
            self.cubics.ellipse(placed.frame([x, y], [radius; 2]));
            self.draw(coats, None, placed);
        }
    }

    pub fn list(
        &mut self,
        (topology, vertices, colors): (Topology, &[[f64; 2]], &ListColors),
        items: Range<usize>,
        [fill, stroke]: [Option<Coat>; 2],
        placed: &Placed<'_>,
    ) {
        let colors = if placed.is_clip { &ListColors::None } else { colors };
        let (style, point) =
            (placed.style, |it: usize| placed.matrix.transform_point2(vertices[it].into()));
        let count = topology.primitives(vertices.len()).unwrap_or(0);
        let items = items.start..items.end.min(count);
        match topology {
            Topology::Points => {
                let axes =
                    placed.lengths() * (style.point_size.or(style.width).unwrap_or(1.0) / 2.0);
                for index in items {
                    let frame = DAffine2::from_mat2_translation(axes, point(index));
                    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].into_iter();
                    self.cubics.clear();
                    match style.cap {
                        Some(Cap::Round) => self.cubics.ellipse(frame),
                        _ => self
                            .cubics
                            .polyline(square.map(|it| frame.transform_point2(it.into())), true),
                    }
                    self.draw([colors.get(index).map(Coat::Solid).or(stroke), None], None, placed);
                }
            }
            Topology::Lines => {
                for index in items {
                    let ends = [2 * index, 2 * index + 1];
                    let coat = self.line_coat(colors, index, ends, ends.map(point)).or(stroke);
                    self.cubics.clear();
                    self.cubics.polyline(ends.into_iter().map(point), false);
                    self.draw([None, coat], None, placed);
                }
            }
            Topology::LineStrip | Topology::LineLoop => {
                let is_colored = colors.rest(0).is_some() && count > 0;
                self.cubics
                    .polyline((0..vertices.len()).map(point), topology == Topology::LineLoop);
                self.draw([fill, stroke.filter(|_| !is_colored)], style.rule, placed);
                if is_colored {
                    self.colored_chain(
                        &Vec::from_iter((0..vertices.len()).map(point)),
                        count,
                        colors,
                        placed,
                    );
                }
            }
            _ => {
                let corners = corners(topology).unwrap_or(3);
                let face =
                    |face: usize| (0..corners).map(move |corner| topology.corner(face, corner));
                if style.edging != Edging::Outlines {
                    self.faces((0..count).map(face), point, colors, fill, style);
                }
                self.cubics.clear();
                if stroke.is_some() {
                    (0..count).for_each(|index| self.cubics.polyline(face(index).map(point), true));
                    self.draw([None, stroke], None, placed);
                }
            }
        }
    }

    /// The own colour of the line with this `index`, between two vertices.
    fn line_coat(
        &mut self,
        colors: &ListColors,
        index: usize,
        vertices: [usize; 2],
        ends: [DVec2; 2],
    ) -> Option<Coat> {
        let ListColors::PerVertex(colors) = colors else {
            return colors.get(index).map(Coat::Solid);
        };
        let stops = [(0.0, colors[vertices[0]]), (1.0, colors[vertices[1]])];
        let brush =
            Brush::linear(ends, &stops, DAffine2::IDENTITY).filter(|_| stops[0].1 != stops[1].1);
        Some(brush.map_or(Coat::Solid(stops[1].1), |brush| self.add_brush(brush)))
    }

    /// Each of so many `lines` is a stroke of its own, with the corner that follows it.
    fn colored_chain(
        &mut self,
        points: &[DVec2],
        lines: usize,
        colors: &ListColors,
        placed: &Placed<'_>,
    ) {
        let (style, is_open) = (placed.style, lines < points.len());
        let (mut travelled, to_lengths) =
            (style.dash_offset.unwrap_or(0.0), placed.lengths().inverse());
        for index in 0..lines {
            let vertices @ [_, end] = [index, (index + 1) % points.len()];
            let ends @ [from, to] = vertices.map(|vertex| points[vertex]);
            let (is_first, is_last) = (is_open && index == 0, is_open && index + 1 == lines);
            // Half a pixel of the next line makes the corner, and leaves no seam.
            let lead = (points[(end + 1) % points.len()] - to).clamp_length_max(0.5);
            self.cubics.clear();
            self.cubics
                .polyline([from, to].into_iter().chain((!is_last).then_some(to + lead)), false);
            let has_head =
                |only: Arrows| style.arrows.is_some_and(|it| it == only || it == Arrows::Both);
            let style = &Style {
                cap: style.cap.filter(|&cap| {
                    cap == Cap::Round || is_first || is_last || style.dash.is_some()
                }),
                dash_offset: Some(travelled),
                arrows: match (
                    is_first && has_head(Arrows::Start),
                    is_last && has_head(Arrows::End),
                ) {
                    (true, true) => Some(Arrows::Both),
                    (true, false) => Some(Arrows::Start),
                    (false, has_end) => has_end.then_some(Arrows::End),
                },
                ..style.clone()
            };
            let coat = self.line_coat(colors, index, vertices, ends);
            self.draw([None, coat], None, &Placed { style, ..*placed });
            travelled += (to_lengths * (to - from)).length();
        }
    }

    fn faces(
        &mut self,
        faces: impl Iterator<Item = impl Iterator<Item = usize>>,
        point: impl Fn(usize) -> DVec2,
        colors: &ListColors,
        fill: Option<Coat>,
        style: &Style,
    ) {
        let faces = faces.map(|face| {
            let (mut vertices, mut count) = ([0; 4], 0);
            face.for_each(|vertex| (vertices[count], count) = (vertex, count + 1));
            (vertices, vertices.map(&point), count)
        });
        // All run the same way round, so that the edges which they share cancel.
        let outline = |points: &[DVec2], edges: &mut super::cutter::Cutter| {
            let is_reversed = signed_area(points) < 0.0;
            for (&from, &to) in points.iter().zip(points.iter().cycle().skip(1)) {
                if is_reversed { edges.add(to, from) } else { edges.add(from, to) }
            }
        };
        let is_translucent = matches!(fill, Some(Coat::Solid(color)) if color.a < 255);
        if let (ListColors::None, Some(coat), false) = (colors, fill, is_translucent) {
            return self.paint(coat, false, style, |_, edges| {
                faces.for_each(|(_, points, count)| outline(&points[..count], edges));
            });
        }
        let is_even_odd = style.rule == Some(FillRule::EvenOdd);
        for (index, (vertices, points, count)) in faces.enumerate() {
            if let ListColors::PerVertex(colors) = colors {
                for part in triangles(&points[..count]).unwrap_or(FIRST_DIAGONAL) {
                    let corners = part.map(|corner| points[corner]);
                    if let Some(brush) =
                        Brush::triangle(corners, part.map(|it| colors[vertices[it]]))
                    {
                        let coat = self.add_brush(brush);
                        self.paint(coat, false, style, |_, edges| outline(&corners, edges));
                    }
                }
            } else if let Some(coat) = colors.get(index).map(Coat::Solid).or(fill) {
                self.paint(coat, is_even_odd, style, |_, edges| outline(&points[..count], edges));
            }
        }
    }
}
