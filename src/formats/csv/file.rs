//! An open table, and the passes over it.

use std::fs::File;
use std::io::{BufRead, Seek};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::CsvOptions;
use super::block::{Clue, Summary};
use super::layout::Layout;
use super::stream::{self, Stop};
use crate::error::{Error, Result};
use crate::formats::text::utf8_reader;
use crate::scene::data::{Extent, Rows, Visitor};

type Blocks = Vec<Vec<[f64; 2]>>;

/// What any write to a file changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(file: &File) -> Result<Self> {
        let metadata = file.metadata().map_err(Error::input)?;
        Ok(Self { length: metadata.len(), modified: metadata.modified().ok() })
    }

    /// Gives the `outcome` of reading `file`, unless that has changed. The change comes before any
    /// other error, which may be due to it.
    pub fn vouch<T>(self, file: &File, outcome: T) -> Result<T> {
        if Self::of(file)? == self { Ok(outcome) } else { Err(changed()) }
    }
}

fn changed() -> Error {
    Error::input("the file has changed since it was opened")
}

/// A file that is parsed each time that its rows are needed.
#[derive(Debug)]
pub(super) struct Table {
    pub file: Mutex<File>,
    pub stamp: Stamp,
    pub name: String,
    pub options: CsvOptions,
    pub layout: Layout,
    /// What the first pass found.
    pub extent: Extent,
}

impl Table {
    /// The first pass, which checks every row. It keeps them, if they have no more than
    /// `most_kept` vertices. It starts again whenever a row teaches the layout something.
    pub fn check(
        &mut self,
        most_kept: usize,
        warnings: &mut Vec<String>,
    ) -> Result<(Summary, Option<Blocks>)> {
        loop {
            let (mut kept, mut count) = (Some(Vec::new()), 0);
            let outcome = self.scan(|vertices| {
                count += vertices.capacity();
                kept.take_if(|_| count > most_kept);
                if let Some(kept) = &mut kept {
                    kept.push(vertices);
                }
                Ok(())
            })?;
            match outcome {
                Ok(summary) => {
                    self.extent = summary.extent;
                    return Ok((summary, kept));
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

    fn scan(
        &self,
        mut visitor: impl FnMut(Vec<[f64; 2]>) -> Result<()>,
    ) -> Result<Result<Summary, Stop>> {
        self.read(|text, mut file| {
            stream::scan(&self.layout, text, &self.options.limits, |vertices| {
                if let (Some(progress), Ok(read)) = (&self.options.progress, file.stream_position())
                {
                    progress(read, self.stamp.length);
                }
                visitor(vertices)
            })
        })
    }

    /// Runs a pass over the text from its start.
    fn read<T>(&self, pass: impl FnOnce(&mut dyn BufRead, &File) -> T) -> Result<T> {
        let guard = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut file = &*guard;
        let mut text = file.rewind().and_then(|()| utf8_reader(file)).map_err(Error::input)?;
        self.stamp.vouch(file, pass(&mut text, file))
    }
}

impl Rows for Table {
    fn visit(&self, visitor: &mut Visitor<'_>) -> Result<()> {
        let error = match self.scan(|vertices| visitor(&[vertices])) {
            Ok(Ok(summary)) if summary.extent == self.extent => return Ok(()),
            Ok(Ok(_)) => changed(),
            Ok(Err(Stop { error, .. })) | Err(error) => error,
        };
        Err(error.in_file(&self.name))
    }
}
