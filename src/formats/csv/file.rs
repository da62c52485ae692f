//! An open table, and the passes over it.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};
use std::sync::{Arc, Mutex, PoisonError};

use super::CsvOptions;
use super::block::{Clue, Summary};
use super::layout::Layout;
use super::stream::{self, Stop};
use crate::error::Result;
use crate::formats::source::{bounded, unreadable};
use crate::formats::table::packed::unpacked;
use crate::formats::table::stored::{Stamp, changed};
use crate::formats::table::survey::{Dictionary, Fresh, Survey};
use crate::formats::text::utf8_reader;
use crate::limits::{Limit, Limits};
use crate::scene::data::rows::{Extent, Rows, Visitor, Window};

/// Its text from the start, unpacked if it is packed.
pub(super) fn text_of<'a>(mut file: &'a File, limits: &Limits) -> Result<Box<dyn BufRead + 'a>> {
    let text =
        match file.rewind().and_then(|()| unpacked(BufReader::new(file))).map_err(unreadable)? {
            Ok(inner) => utf8_reader(bounded(inner, limits, Limit::FileBytes)),
            Err(plain) => utf8_reader(plain),
        };
    text.map_err(unreadable)
}

/// A file that is parsed each time that its rows are needed.
#[derive(Debug)]
pub(super) struct Table {
    pub file: Arc<Mutex<File>>,
    pub stamp: Stamp,
    pub name: String,
    pub options: CsvOptions,
    pub layout: Layout,
    /// What the first pass found.
    pub extent: Extent,
    pub labels: [Dictionary; 2],
}

impl Table {
    /// The first pass, which checks every row. It keeps them, if they have no more than
    /// `most_kept` vertices. It starts again whenever a row teaches the layout something.
    pub fn check(
        &mut self,
        most_kept: usize,
        warnings: &mut Vec<String>,
    ) -> Result<(Summary, Survey)> {
        loop {
            let (mut survey, mut vertices) =
                (Survey::new(self.layout.choice.kind.mark(), &self.options, most_kept), 0);
            let outcome = self.scan(|blocks, share| {
                vertices += blocks.iter().map(|it| it.block.vertices.len()).sum::<usize>();
                blocks.into_iter().for_each(|block| survey.add(block));
                // The rest is likely to be as dense, and what cannot be kept need never be held.
                survey.expect((vertices as f64 * (1.0 / share - 1.0) * 0.9) as usize);
                Ok(())
            })?;
            match outcome {
                Ok(summary) => {
                    self.extent = summary.extent;
                    return Ok((summary, survey));
                }
                Err(Stop { error, clue }) => {
                    let (Some(clue), Some(place)) = (clue, error.place()) else {
                        return Err(error);
                    };
                    let mut warn = |doubt| warnings.push(format!("{place}: {doubt}"));
                    if !self.learn(clue, &mut warn)? {
                        return Err(error);
                    }
                }
            }
        }
    }

    /// Whether the layout has changed. Each part of it can do so only once.
    fn learn(&mut self, clue: Clue, warn: &mut dyn FnMut(String)) -> Result<bool> {
        let (place, cell) = match clue {
            Clue::Dialect(dialect) => {
                self.layout.dialect = dialect;
                return Ok(true);
            }
            Clue::Cell { place, cell } => (place, cell),
        };
        let (layout, mut column) = (&self.layout, self.layout.columns[place].clone());
        let index = column.index;
        let doubt = column.learn(&cell, layout.has_semicolons(), &|is_enough| {
            self.read(|text, _| {
                stream::survey(layout, text, &self.options.limits, index, is_enough)
            })?
        })?;
        if column == layout.columns[place] {
            return Ok(false);
        }
        doubt.into_iter().for_each(warn);
        self.layout.columns[place] = column;
        Ok(true)
    }

    /// The `visitor` is also told what share of the file has been read.
    fn scan(
        &self,
        mut visitor: impl FnMut(Vec<Fresh>, f64) -> Result<()>,
    ) -> Result<Result<Summary, Stop>> {
        self.read(|text, mut file| {
            stream::scan(&self.layout, text, &self.options.limits, |blocks| {
                let read = file.stream_position().map_err(unreadable)?;
                self.options.progress.iter().for_each(|progress| progress(read, self.stamp.length));
                visitor(blocks, read as f64 / self.stamp.length as f64)
            })
        })
    }

    /// Runs a pass over the text from its start.
    fn read<T>(&self, pass: impl FnOnce(&mut dyn BufRead, &File) -> T) -> Result<T> {
        let guard = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = &*guard;
        let mut text = text_of(file, &self.options.limits)?;
        self.stamp.vouch(file, pass(&mut text, file))
    }
}

impl Rows for Table {
    fn visit(&self, window: Window, visitor: &mut Visitor<'_>) -> Result<()> {
        let mut labels = self.labels.clone();
        let show = |blocks: Vec<Fresh>, _| {
            Vec::from_iter(blocks.into_iter().map(|it| it.numbered(&mut labels)))
                .visit(window, visitor)
        };
        let error = match self.scan(show) {
            Ok(Ok(summary)) if summary.extent == self.extent => return Ok(()),
            Ok(Ok(_)) => changed(),
            Ok(Err(Stop { error, .. })) | Err(error) => error,
        };
        Err(error.in_file(&self.name))
    }
}
