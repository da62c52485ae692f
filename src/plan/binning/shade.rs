//! Shaded counts as primitives.

use glam::{DAffine2, DVec2};

use crate::color::Color;
use crate::plan::Canvas;
use crate::plan::figure::{Paint, Painter};

/// A shorter span costs less as points than as a line.
const SHORTEST_LINE: u32 = 8;

/// The pixels of one colour in a data shape.
pub(crate) struct Shade {
    color: Color,
    pixels: Vec<[u32; 2]>,
    /// The first pixel and the length of each long span in a row.
    spans: Vec<([u32; 2], u32)>,
}

impl Shade {
    pub fn new(color: Color) -> Self {
        Self { color, pixels: Vec::new(), spans: Vec::new() }
    }

    /// Adds `length` pixels from (x, y) to the right, with the top row first.
    pub fn add(&mut self, [x, y]: [u32; 2], length: u32) {
        if length < SHORTEST_LINE {
            self.pixels.extend((x..x + length).map(|x| [x, y]));
        } else {
            self.spans.push(([x, y], length));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pixels.is_empty() && self.spans.is_empty()
    }

    pub(in crate::plan) fn paint(&self, painter: &mut Painter, canvas: Canvas) {
        painter.set_transform(DAffine2::IDENTITY);
        painter.begin(Paint::Solid(self.color));
        let pixels = self.pixels.iter().map(|&pixel| (pixel, 1));
        for ([x, y], length) in pixels.chain(self.spans.iter().copied()) {
            let y = if canvas.y_up { canvas.size[1] - 1 - y } else { y };
            let (corner, along) = (DVec2::new(x.into(), y.into()), DVec2::X * f64::from(length));
            match (canvas.aa, length) {
                (1, 1) => painter.point(corner),
                (1, _) => painter.line(corner, corner + along - DVec2::X),
                // Points and lines are one sample thick, and data must light them all.
                _ => {
                    let offsets = [DVec2::ZERO, along, along + DVec2::Y, DVec2::Y];
                    let [a, b, c, d] = offsets.map(|offset| corner + offset);
                    painter.triangle([a, b, c]);
                    painter.triangle([a, c, d]);
                }
            }
        }
    }
}
