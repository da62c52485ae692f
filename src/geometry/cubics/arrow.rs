//! Arrowheads, whose tips are the ends of a contour.

use glam::DVec2;

use super::segment::Segment;
use super::{Contour, Edges, Stroker};

/// Half a head's width, for each unit of its length.
const SPREAD: f64 = 0.375;

pub(crate) struct Arrowheads {
    /// Whether the start has one, and whether the end has.
    ends: [bool; 2],
    length: f64,
    shaft: Vec<Segment>,
}

impl Arrowheads {
    pub fn new(ends: [bool; 2], length: f64) -> Self {
        Self { ends, length, shaft: Vec::new() }
    }

    /// Draws the heads, and gives what they leave of the contour to be stroked, if anything.
    pub fn draw<'a>(
        &'a mut self,
        contour: Contour<'a>,
        stroker: &mut Stroker<'_, impl Edges>,
    ) -> Option<Contour<'a>> {
        if contour.is_closed {
            return Some(contour);
        }
        self.shaft.clear();
        self.shaft.extend(contour.segments);
        for has_head in self.ends {
            self.reverse();
            let tip = self.shaft.last()?.end();
            let base = has_head.then(|| self.shorten(tip)).filter(|&base| base != tip);
            if let Some(back) = base.map(|base| (base - tip).normalize() * self.length) {
                let across = back.perp() * SPREAD;
                stroker.triangle([tip, tip + back + across, tip + back - across]);
            }
        }
        (!self.shaft.is_empty()).then_some(Contour { segments: &self.shaft, is_closed: false })
    }

    fn reverse(&mut self) {
        self.shaft.reverse();
        let mut is_smooth = false;
        for segment in &mut self.shaft {
            segment.points.reverse();
            is_smooth = std::mem::replace(&mut segment.is_smooth, is_smooth);
        }
    }

    /// Cuts the shaft where it is a head's length from its `tip`, and gives its new end.
    fn shorten(&mut self, tip: DVec2) -> DVec2 {
        let mut end = tip;
        while let Some(last) = self.shaft.pop() {
            let is_clear = |share: f64| last.split(share)[0].end().distance(tip) > self.length;
            // A curve may start near the tip, and come back to it.
            let Some(clear) =
                (0..8).rev().map(|step| f64::from(step) / 8.0).find(|&it| is_clear(it))
            else {
                end = last.start();
                continue;
            };
            let [share, _] = (0..48).fold([clear, clear + 0.125], |[low, high], _| {
                let middle = low.midpoint(high);
                if is_clear(middle) { [middle, high] } else { [low, middle] }
            });
            return self.shaft.push_mut(last.split(share)[0]).end();
        }
        end
    }
}
