//! One pass over a file, in bounded memory.

use std::io::Read;

use rayon::prelude::*;

use super::block::{self, Clue, Failure, Summary};
use super::layout::Layout;
use super::record::line_count;
use crate::error::{Error, Place, Result};
use crate::formats::source::unreadable;
use crate::formats::table::survey::Fresh;
use crate::limits::{Limit, Limits};

const BLOCK_BYTES: u64 = 1 << 18;
/// How many blocks are parsed while as many more are read.
const BATCH_BLOCKS: usize = 32;

/// Why a pass ended early.
pub(super) struct Stop {
    pub error: Error,
    pub clue: Option<Clue>,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self { error, clue: None }
    }
}

/// Parses UTF-8 `text` on all threads, and hands its rows to `visitor` in order.
pub(super) fn scan(
    layout: &Layout,
    text: impl Read,
    limits: &Limits,
    mut visitor: impl FnMut(Vec<Fresh>) -> Result<()>,
) -> Result<Summary, Stop> {
    let (mut cutter, lines) = Cutter::below_heading(layout, text, limits)?;
    let mut summary = Summary::after_lines(lines);
    let mut batch = vec![Vec::new(); BATCH_BLOCKS];
    let mut next = batch.clone();
    cutter.fill(&mut batch)?;
    while !batch[0].is_empty() {
        let mut blocks = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                batch
                    .par_iter()
                    .map(|text| block::parse(layout, text))
                    .collect_into_vec(&mut blocks);
            });
            cutter.fill(&mut next)
        })?;
        let mut rows = Vec::new();
        for block in blocks {
            let block = block.map_err(|Failure { line, cause, clue }| Stop {
                error: Error::input(cause).at(Place::Line(summary.lines + line + 1)),
                clue,
            })?;
            summary.append(&block.summary);
            rows.push(block.rows);
        }
        visitor(rows)?;
        std::mem::swap(&mut batch, &mut next);
    }
    if !cutter.left_over.is_empty() {
        let what = "a quote in this row is not closed (see `--quote none`), or the row goes on";
        let error = limits.passed(Limit::LineBytes, what).at(Place::Line(summary.lines + 1));
        return Err(Stop { error, clue: layout.other_dialect(&cutter.left_over) });
    }
    Ok(summary)
}

/// Shows the cells of the column `index`, a block at a time, until they are enough.
pub(super) fn survey(
    layout: &Layout,
    text: impl Read,
    limits: &Limits,
    index: usize,
    is_enough: &mut dyn FnMut(&[&[u8]]) -> bool,
) -> Result<()> {
    let (mut cutter, _) = Cutter::below_heading(layout, text, limits)?;
    let mut block = [Vec::new()];
    loop {
        cutter.fill(&mut block)?;
        if block[0].is_empty() || is_enough(&block::column_cells(layout, &block[0], index)) {
            return Ok(());
        }
    }
}

/// Cuts text into blocks of whole records.
struct Cutter<'a, R> {
    layout: &'a Layout,
    text: R,
    /// The most bytes that are kept of a record that has not ended.
    longest: usize,
    /// The start of the next record. It stays here if the record is too long.
    left_over: Vec<u8>,
}

impl<'a, R: Read> Cutter<'a, R> {
    /// Also gives the number of lines that it passed over.
    fn below_heading(layout: &'a Layout, mut text: R, limits: &Limits) -> Result<(Self, u64)> {
        let mut heading = Vec::new();
        text.by_ref().take(layout.start as u64).read_to_end(&mut heading).map_err(unreadable)?;
        let longest = limits.length(Limit::LineBytes);
        Ok((Self { layout, text, longest, left_over: Vec::new() }, line_count(&heading)))
    }

    /// Refills the blocks. Those past the end of the text are left empty.
    fn fill(&mut self, blocks: &mut [Vec<u8>]) -> Result<()> {
        blocks.iter_mut().for_each(Vec::clear);
        for block in blocks {
            block.shrink_to(2 * BLOCK_BYTES as usize);
            while block.is_empty() && self.left_over.len() <= self.longest {
                block.append(&mut self.left_over);
                block.reserve(BLOCK_BYTES as usize);
                let read = self.text.by_ref().take(BLOCK_BYTES).read_to_end(block);
                if read.map_err(unreadable)? < BLOCK_BYTES as usize {
                    return Ok(());
                }
                self.left_over.extend(block.drain(self.layout.dialect.whole_records(block)..));
            }
        }
        Ok(())
    }
}
