//! Joining rows into polylines, series by series.

use foldhash::HashMap;
use glam::DVec2;

use crate::plan::Hits;
use crate::scene::data::rows::{Part, RowSlice, SERIES, UNLABELLED, is_whole};

/// The polylines that have begun. Each goes on from part to part.
#[derive(Default)]
pub(super) struct Polylines<'a> {
    /// By the place of their column of y, and the number of their series.
    open: HashMap<(usize, u64), Option<Polyline>>,
    numbers: HashMap<&'a str, u64>,
    /// Of the current part: its column, and the number that each of its series has in all parts.
    column: usize,
    series: Vec<u64>,
}

/// Each line leaves out its last pixel, which the next one starts on.
#[derive(Clone, Copy)]
struct Polyline {
    /// The first and the latest vertex since the last gap.
    ends: [[f64; 2]; 2],
    pixel: DVec2,
    word: u64,
    has_moved: bool,
}

impl<'a> Polylines<'a> {
    pub fn begin(&mut self, part: &'a Part<'a>) {
        let number = |name: &'a String| {
            let next = self.numbers.len() as u64;
            *self.numbers.entry(name).or_insert(next)
        };
        self.series = part.series.iter().map(number).collect();
        self.column = part.column.as_ref().map_or(0, |column| column.0);
    }

    /// Takes rows with their pixels and their words.
    pub fn add(&mut self, rows: RowSlice<'_>, pixels: &[DVec2], words: &[u64], hits: &mut Hits) {
        let (labels, mut start) = (rows.labels[SERIES], 0);
        while start < pixels.len() {
            let label = labels.get(start).copied().unwrap_or(0);
            let next = labels.iter().skip(start).position(|&other| other != label);
            let run = start..next.map_or(pixels.len(), |length| start + length);
            start = run.end;
            if label == UNLABELLED {
                continue;
            }
            let series = self.series.get(label as usize).copied().unwrap_or(label);
            let open = self.open.entry((self.column, series)).or_default();
            let mut polyline = *open;
            for ((&vertex, &pixel), &word) in
                rows.vertices[run.clone()].iter().zip(&pixels[run.clone()]).zip(&words[run])
            {
                polyline = match polyline {
                    _ if !is_whole(&[vertex]) => polyline.and_then(|it| it.end(hits)),
                    None => Some(Polyline { ends: [vertex; 2], pixel, word, has_moved: false }),
                    Some(last) => {
                        let moves = (pixel.x != last.pixel.x) | (pixel.y != last.pixel.y);
                        if moves {
                            hits.line([last.pixel, pixel], true, last.word);
                        }
                        Some(Polyline {
                            ends: [last.ends[0], vertex],
                            pixel,
                            word,
                            has_moved: last.has_moved | moves,
                        })
                    }
                };
            }
            *open = polyline;
        }
    }

    /// What ends each polyline, one at a time.
    pub fn ends(self) -> impl Iterator<Item = impl FnOnce(&mut Hits)> {
        self.open
            .into_values()
            .flatten()
            .map(|polyline| move |hits: &mut Hits| _ = polyline.end(hits))
    }
}

impl Polyline {
    /// Gives what is left of it.
    fn end(self, hits: &mut Hits) -> Option<Self> {
        let is_closed = self.has_moved && self.ends[0] == self.ends[1];
        if !is_closed {
            hits.line([self.pixel; 2], false, self.word);
        }
        None
    }
}
