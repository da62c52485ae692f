//! Outlining each kind of shape, as a fill for its inside and another for its stroke.

use std::collections::BTreeSet;
use std::ops::Range;

use glam::{DAffine2, DMat2, DVec2};

use super::chunks::Scope;
use super::cutter::Cutter;
use super::{Brush, CoverageChunk, FULL, Fill};
use crate::color::Color;
use crate::error::Result;
use crate::geometry::budget::Budget;
use crate::geometry::cubics::{
    Arrowheads, Corner, Cubics, Dasher, Edges, End, Nib, Stroker, TOLERANCE,
};
use crate::geometry::dash::Dashes;
use crate::geometry::flatten::{Accuracy, Outline};
use crate::geometry::path::{PathStep, arc_steps, on_unit_circle};
use crate::geometry::plane::{length, signed_area};
use crate::geometry::{spline, superellipse};
use crate::limits::Limit;
use crate::plan::check;
use crate::scene::Scene;
use crate::scene::paint::Ink;
use crate::scene::shape::{Geometry, Topology};
use crate::scene::style::{Arrows, Cap, Edging, FillRule, Join, Part, Style};

/// The canvas that shapes land on: the picture, or a pattern's tile.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub scene: &'a Scene,
    pub size: [u32; 2],
    /// From the scene's coordinates to pixels from the top left.
    pub view: DAffine2,
    /// The same for the shape of text, which a window does not stretch.
    pub text_view: DMat2,
    pub y_up: bool,
}

/// A shape where it lands.
pub(super) struct Placed<'a> {
    pub style: &'a Style,
    pub stage: &'a Stage<'a>,
    /// From its coordinates to the canvas.
    pub matrix: DAffine2,
    pub is_clip: bool,
}

/// What one fill is painted with.
#[derive(Clone, Copy)]
pub(super) enum Coat {
    Solid(Color),
    /// The index of a brush in the chunk.
    Brush(u32),
}

/// One thread's buffers, and the chunk that it is making.
#[derive(Default)]
pub(super) struct Outliner {
    pub cubics: Cubics,
    pub cutter: Cutter,
    chunk: CoverageChunk,
    /// Of the current shape.
    pub group: u32,
    pub owner: u32,
    pub missing: BTreeSet<char>,
    pub warnings: BTreeSet<String>,
}

/// The paints of a shape's inside and of its stroke.
#[inline]
pub(super) fn inks(geometry: &Geometry, scope: &Scope) -> [Ink; 2] {
    let (style, black) = (&scope.style, Ink::Solid(Color::BLACK));
    let topology =
        if let Geometry::List { topology, .. } = geometry { Some(*topology) } else { None };
    match topology {
        Some(Topology::Lines | Topology::LineStrip) => {
            [Ink::None, if scope.is_clip { black } else { style.line_ink() }]
        }
        Some(Topology::Points) => {
            [Ink::None, if scope.is_clip { black } else { style.point_ink() }]
        }
        _ if scope.is_clip => [black, Ink::None],
        _ if matches!(geometry, Geometry::Text { .. }) => style.inks(Part::Fill),
        None | Some(Topology::LineLoop) => style.inks(Part::Stroke),
        Some(_) => style.inks(Part::Fill),
    }
}

impl Outliner {
    pub fn finish(&mut self) -> CoverageChunk {
        let mut chunk = std::mem::take(&mut self.chunk);
        self.cutter.finish(&mut chunk);
        chunk
    }

    /// Of a list whose items are separate, it takes only some `items`.
    pub fn shape(
        &mut self,
        geometry: &Geometry,
        items: Range<usize>,
        scope: &Scope,
        stage: &Stage<'_>,
    ) -> Result<()> {
        let (style, matrix) = (&scope.style, stage.view * scope.transform.planar());
        if items.start == 0 {
            check::style(style)?;
            check::geometry(geometry, matrix)?;
        }
        let placed = &Placed { style, stage, matrix, is_clip: scope.is_clip };
        let [fill, stroke] = inks(geometry, scope);
        let coats = [self.coat(&fill, matrix)?, self.coat(&stroke, matrix)?];
        let place = |&point: &[f64; 2]| matrix.transform_point2(point.into());
        let mut rule = style.rule;
        self.cubics.clear();
        match *geometry {
            Geometry::List { topology, ref vertices, ref colors } => {
                self.list((topology, vertices, colors), items, coats, placed);
                return Ok(());
            }
            Geometry::Circles { ref circles, ref colors } => {
                self.circles((circles, colors), items, coats, placed);
                return Ok(());
            }
            Geometry::Rect { from, to } => {
                self.cubics.polyline(
                    [from, [to[0], from[1]], to, [from[0], to[1]]].iter().map(place),
                    true,
                );
            }
            Geometry::Polygon { ref points, ref holes } => {
                self.cubics.polyline(points.iter().map(place), true);
                let turn = |ring: &[[f64; 2]]| {
                    signed_area(&Vec::from_iter(ring.iter().map(|&it| it.into()))) >= 0.0
                };
                let outer = !holes.is_empty() && turn(points);
                for hole in holes {
                    // A hole must run against the outer ring, or the nonzero rule would fill it.
                    match turn(hole) == outer {
                        true => self.cubics.polyline(hole.iter().rev().map(place), true),
                        false => self.cubics.polyline(hole.iter().map(place), true),
                    }
                }
            }
            Geometry::Ellipse { center, radii } => self.cubics.ellipse(placed.frame(center, radii)),
            Geometry::Arc { center, radii, angles: [from, to] } => {
                let frame = placed.frame(center, radii);
                for is_sector in [true, false] {
                    self.cubics.clear();
                    self.cubics.move_to(frame.transform_point2(on_unit_circle(from)));
                    self.cubics.follow(arc_steps(DAffine2::IDENTITY, from, to - from), frame);
                    match is_sector {
                        _ if (to - from).abs() >= 360.0 => self.cubics.close(),
                        true => self.cubics.line_to(frame.translation),
                        false => {}
                    }
                    let coats = if is_sector { [coats[0], None] } else { [None, coats[1]] };
                    self.draw(coats, None, placed);
                }
                return Ok(());
            }
            Geometry::Superellipse { center, radii, exponent } => {
                self.flatten(placed, |outline| {
                    superellipse::flatten(outline, placed.frame(center, radii), exponent);
                })?
            }
            Geometry::Bezier(ref points) => self.spline(points, points.len() - 1, placed)?,
            Geometry::BSpline { ref points, degree } => self.spline(points, degree, placed)?,
            Geometry::Path(ref path) => {
                self.cubics.move_to(matrix.translation);
                self.cubics.follow(path.steps.iter().copied(), matrix);
            }
            Geometry::Text { position, ref text } => {
                let size = style.font_size.unwrap_or(16.0);
                // Glyphs have y up.
                let scale =
                    DMat2::from_diagonal(DVec2::new(size, if stage.y_up { size } else { -size }));
                let linear = stage.text_view * scope.transform.planar().matrix2 * scale;
                self.text(text, DAffine2::from_mat2_translation(linear, place(&position)), placed)?;
                rule = None;
            }
            Geometry::Data(_)
            | Geometry::Group(_)
            | Geometry::Mesh(_)
            | Geometry::Note(_)
            | Geometry::Layout(_) => {}
        }
        self.draw(coats, rule, placed);
        Ok(())
    }

    #[inline]
    fn coat(&mut self, ink: &Ink, matrix: DAffine2) -> Result<Option<Coat>> {
        Ok(match ink {
            Ink::None => None,
            Ink::Solid(color) => Some(Coat::Solid(*color)),
            Ink::Varying(paint) => Brush::new(paint, matrix)?.map(|brush| self.add_brush(brush)),
        })
    }

    pub fn add_brush(&mut self, brush: Brush) -> Coat {
        self.chunk.brushes.push(brush);
        Coat::Brush(self.chunk.brushes.len() as u32 - 1)
    }

    /// Fills and strokes what `cubics` holds, which is on the canvas.
    #[inline]
    pub fn draw(
        &mut self,
        [fill, stroke]: [Option<Coat>; 2],
        rule: Option<FillRule>,
        placed: &Placed<'_>,
    ) {
        if let Some(coat) = fill {
            self.paint(coat, rule == Some(FillRule::EvenOdd), placed.style, |cubics, cutter| {
                cubics.fill(cutter)
            });
        }
        if let Some(coat) = stroke {
            self.stroke(coat, placed);
        }
    }

    /// Adds one fill, whose edges come from `outline`.
    #[inline]
    pub fn paint(
        &mut self,
        coat: Coat,
        is_even_odd: bool,
        style: &Style,
        outline: impl FnOnce(&mut Cubics, &mut Cutter),
    ) {
        let (color, brush) = match coat {
            Coat::Solid(color) if color.a == 0 => return,
            Coat::Solid(color) => (color, None),
            Coat::Brush(index) => (Color::TRANSPARENT, Some(index)),
        };
        let threshold = match style.edging {
            Edging::Smooth | Edging::Outlines => 0,
            Edging::Crisp => FULL / 2,
            Edging::Swollen => FULL / 512,
        } as u16;
        let Self { cubics, cutter, chunk, group, owner, .. } = self;
        if cutter.fill(chunk.fills.len(), |cutter| outline(cubics, cutter)) {
            chunk.fills.push(Fill {
                color,
                brush,
                is_even_odd,
                threshold,
                group: *group,
                owner: *owner,
            });
        }
    }

    fn stroke(&mut self, coat: Coat, placed: &Placed<'_>) {
        let style = placed.style;
        let Some((nib, unit)) = placed.nib() else { return };
        if nib.matrix != DAffine2::IDENTITY {
            self.cubics.transform(nib.matrix.inverse());
        }
        let dashes =
            style.dash.as_deref().map(|dash| Vec::from_iter(dash.iter().map(|it| it * unit)));
        let mut dasher = (dashes.as_deref().and_then(Dashes::new))
            .map(|dashes| Dasher::new(dashes, style.dash_offset.unwrap_or(0.0) * unit));
        let size = style.arrow_size.unwrap_or(4.0 + 4.0 * style.width.unwrap_or(1.0)) * unit;
        let mut heads = style
            .arrows
            .filter(|&arrows| arrows != Arrows::None && size > 0.0)
            .map(|arrows| Arrowheads::new([arrows != Arrows::End, arrows != Arrows::Start], size));
        self.paint(coat, false, style, |cubics, cutter| {
            let mut stroker = Stroker::new(cutter, nib);
            for contour in cubics.contours() {
                let shaft =
                    heads.as_mut().map_or(Some(contour), |heads| heads.draw(contour, &mut stroker));
                match (shaft, &mut dasher) {
                    (Some(shaft), Some(dasher)) => dasher.stroke(shaft, &mut stroker),
                    (Some(shaft), None) => stroker.stroke(shaft),
                    (None, _) => {}
                }
            }
        });
    }

    /// A clamped B-spline. With one span it is the Bézier curve of its control points.
    fn spline(&mut self, points: &[[f64; 2]], degree: usize, placed: &Placed<'_>) -> Result<()> {
        let points =
            Vec::from_iter(points.iter().map(|&it| placed.matrix.transform_point2(it.into())));
        if !(2..=3).contains(&degree) {
            return self.flatten(placed, |outline| spline::flatten(outline, &points, degree));
        }
        self.cubics.move_to(points[0]);
        let spans = (0..points.len() - degree).map(|span| {
            match Vec::from_iter(spline::span(&points, degree, span))[..] {
                [first, second, end] => PathStep::Cubic([first, second, end]),
                ref rest => PathStep::Conic([rest[0], rest[1]], 1.0),
            }
        });
        self.cubics.follow(spans, DAffine2::IDENTITY);
        Ok(())
    }

    /// For a curve that no cubics make.
    fn flatten(&mut self, placed: &Placed<'_>, trace: impl FnOnce(&mut Outline<'_>)) -> Result<()> {
        let limits = &placed.stage.scene.limits;
        let budget = Budget::exact(limits.get(Limit::Primitives));
        let half_width = placed.nib().map_or(0.0, |(nib, _)| nib.half_width);
        let sight = self.cutter.view().grown(2.0 * half_width);
        let dashed = placed.style.dash.is_some();
        // Dashes in sight need the length of what is not.
        let view = if dashed { sight.grown(f64::from(1 << 22)) } else { sight };
        let accuracy =
            Accuracy { tolerance: TOLERANCE, view, sight, half_width, dashed, detailed: false };
        let mut outline = Outline::new(accuracy, &budget);
        trace(&mut outline);
        if budget.is_exceeded() {
            return Err(super::chunks::Tally::excess(limits));
        }
        outline.contours().for_each(|contour| self.cubics.copy(&contour));
        Ok(())
    }
}

impl Placed<'_> {
    /// From the unit circle to an ellipse on the canvas.
    #[inline]
    pub fn frame(&self, center: [f64; 2], [a, b]: [f64; 2]) -> DAffine2 {
        let linear = self.matrix.matrix2;
        let center = self.matrix.transform_point2(center.into());
        DAffine2::from_cols(linear.x_axis * a, linear.y_axis * b, center)
    }

    /// What takes the lengths of strokes and points to the canvas.
    #[inline]
    pub fn lengths(&self) -> DMat2 {
        match self.style.scale_stroke {
            Some(true) => self.matrix.matrix2,
            _ => DMat2::from_diagonal(DVec2::splat(self.stage.scene.pixel_ratio)),
        }
    }

    /// The stroke's nib, and the unit of its lengths in the nib's space, unless it has no width.
    #[inline]
    fn nib(&self) -> Option<(Nib, f64)> {
        let (style, linear) = (self.style, self.lengths());
        let (across, down) = (linear.x_axis, linear.y_axis);
        // Under an even transform, a nib is round on the canvas too.
        let (unit, matrix) = match down == across.perp() || down == -across.perp() {
            true => (length(across), DAffine2::IDENTITY),
            false if !linear.inverse().is_finite() => return None,
            false => {
                let stretch = length(DVec2::new(length(across), length(down)));
                (stretch, DAffine2::from_mat2(linear * stretch.recip()))
            }
        };
        let nib = Nib {
            half_width: style.width.unwrap_or(1.0) * unit / 2.0,
            end: match style.cap {
                None | Some(Cap::Butt) => End::Butt,
                Some(Cap::Round) => End::Round,
                Some(Cap::Square) => End::Square,
            },
            corner: match style.join {
                None | Some(Join::Miter) if style.clips_miters => Corner::ClippedMiter,
                None | Some(Join::Miter) => Corner::Miter,
                Some(Join::Round) => Corner::Round,
                Some(Join::Bevel) => Corner::Bevel,
            },
            miter_limit: style.miter_limit.unwrap_or(4.0),
            matrix,
        };
        (nib.half_width > 0.0 && nib.half_width.is_finite()).then_some((nib, unit))
    }
}
