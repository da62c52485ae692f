//! Strokes one pixel wide, without anti-aliasing.

use glam::DVec2;

use super::pen::{Pen, Segment, snap};
use crate::geometry::flatten::Link;
use crate::geometry::pixels::PixelLine;
use crate::geometry::stroke::bar;
use crate::plan::matrix::SUBPIXELS;
use crate::plan::shapes::{Painter, clip_to_box};

impl Pen<'_> {
    pub fn draw_thin(
        &self,
        painter: &mut Painter,
        segments: impl Iterator<Item = Segment>,
        mut paint: impl FnMut(&mut Painter, usize),
    ) {
        // The piece of a curve that came just before, and the axis that it ran along.
        let mut previous: Option<(Segment, DVec2)> = None;
        for segment in segments {
            paint(painter, segment.index);
            let axis = (segment.link != Link::Straight).then(|| major_axis(&segment));
            // Pieces along one axis connect. Elsewhere the node's own pixel links them.
            if axis != previous.map(|(_, axis)| axis) {
                self.node(painter, &segment, 0);
            }
            match axis {
                Some(axis) => self.curve_piece(painter, &segment, axis),
                None if self.dashes.is_some() => self.dashed_line(painter, &segment),
                None => painter.line(segment.ends[0], segment.ends[1]),
            }
            previous = axis.map(|axis| (segment, axis));
        }
        if let Some((last, _)) = previous {
            self.node(painter, &last, 1);
        }
    }

    fn node(&self, painter: &mut Painter, segment: &Segment, end: usize) {
        if self.has_ink(segment.distances[end]) {
            painter.point(segment.ends[end]);
        }
    }

    /// Lights the pixel that holds the curve in each column, or in each row where it is steep.
    ///
    /// A band one pixel thick does that. Bresenham lines would move each node to the centre of its
    /// pixel, and make the curve wobble.
    fn curve_piece(&self, painter: &mut Painter, segment: &Segment, axis: DVec2) {
        let across = axis.perp().abs();
        self.dashes_on(segment, |dash| {
            let Some((ends, stops)) = segment.part(dash) else { return };
            // The nudge gives a curve on the border of two pixels to the one that holds it.
            let band = ends.map(|end| snap(end) + across / SUBPIXELS);
            bar(band, across / 2.0, [false; 2], |corners| painter.triangle(corners));
            for (end, _) in ends.into_iter().zip(stops).filter(|&(_, stop)| stop && self.has_caps())
            {
                painter.point(end);
            }
        });
    }

    /// Lights those pixels of the solid line that fall in a dash.
    fn dashed_line(&self, painter: &mut Painter, segment: &Segment) {
        let centers = clip_to_box(segment.ends.map(|end| self.pixel_center(end)));
        let (Some(centers), Some((_, [start, end]))) = (centers, segment.near) else { return };
        let [from, to] = centers.map(|center| center.floor().as_ivec2().to_array());
        let line = PixelLine::new(from, to);
        let steps = f64::from(line.steps);
        let steps_per_pixel = segment.direction.abs().max_element();
        let [low, high] = self.canvas.span(centers[0], segment.direction);
        let (low, high) =
            ((low * steps_per_pixel - 2.0).max(0.0), (high * steps_per_pixel + 2.0).min(steps));
        self.dashes_on(segment, |dash| {
            let [first, after] = dash.map(|distance| (distance - start) * steps_per_pixel);
            let (first, last) = match self.has_caps() {
                true => (first.round(), after.round()),
                false => (first.ceil(), after.ceil() - 1.0),
            };
            // Rounding the ends can make the line a pixel longer than it measures.
            let last = if dash[1] > end { steps } else { last };
            for step in first.max(low) as i64..=last.min(high) as i64 {
                painter.point(DVec2::from(line.pixel(step as u32).map(f64::from)) + 0.5);
            }
        });
    }
}

/// The one of ±x and ±y that the segment runs most nearly along.
fn major_axis(segment: &Segment) -> DVec2 {
    let extent = snap(segment.ends[1]) - snap(segment.ends[0]);
    let axis = if extent.x.abs() >= extent.y.abs() { DVec2::X } else { DVec2::Y };
    axis * segment.direction.signum()
}
