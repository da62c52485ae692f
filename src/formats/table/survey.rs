//! The first pass over a table: it numbers the labels, finds the extent, and keeps the rows if they are few.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;

use crate::error::Result;
use crate::formats::csv_options::CsvOptions;
use crate::scene::data::rows::{
    Block, CATEGORY, Extent, Mark, Part, Rows, SERIES, UNLABELLED, Visitor, Window, is_whole,
};

/// Up to this many vertices (160 MiB) stay in memory. More are read again for each picture.
pub(in crate::formats) const MOST_KEPT: usize = 10 << 20;

/// Numbers for names, in the order that they are first met.
#[derive(Clone, Debug, Default)]
pub(in crate::formats) struct Dictionary {
    numbers: HashMap<Box<[u8]>, u64>,
    /// Most often a row has the name of the row before.
    last: (Vec<u8>, u64),
}

impl Dictionary {
    /// An empty name is missing.
    #[inline]
    pub fn number(&mut self, name: &[u8]) -> u64 {
        if name.is_empty() {
            return UNLABELLED;
        }
        if self.last.0.len() != name.len()
            || self.last.0.iter().zip(name).any(|(one, other)| one != other)
        {
            let next = self.numbers.len() as u64;
            self.last.1 = match self.numbers.get(name) {
                Some(&number) => number,
                None => *self.numbers.entry(name.into()).or_insert(next),
            };
            name.clone_into(&mut self.last.0);
        }
        self.last.1
    }

    /// In the order of their numbers, each as `text` gives it.
    pub fn names(&self, text: impl Fn(&[u8]) -> String) -> Vec<String> {
        let mut names = vec![String::new(); self.numbers.len()];
        self.numbers.iter().for_each(|(name, &number)| names[number as usize] = text(name));
        names
    }
}

pub(in crate::formats) fn utf8(name: &[u8]) -> String {
    String::from_utf8_lossy(name).into_owned()
}

/// A block as one thread has read it, whose labels are places among its own `names`.
#[derive(Default)]
pub(in crate::formats) struct Fresh {
    pub block: Block,
    pub names: [Vec<String>; 2],
}

impl Fresh {
    /// With the numbers that its labels have in the whole table.
    pub fn numbered(self, all: &mut [Dictionary; 2]) -> Block {
        let Self { mut block, names } = self;
        for ((labels, names), all) in block.labels.iter_mut().zip(names).zip(all) {
            let numbers = Vec::from_iter(names.iter().map(|name| all.number(name.as_bytes())));
            labels
                .iter_mut()
                .for_each(|it| *it = numbers.get(*it as usize).copied().unwrap_or(UNLABELLED));
        }
        block
    }
}

/// How many vertices are in memory, of all the tables that were read with some options.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger(Arc<AtomicUsize>);

#[derive(Debug)]
struct Kept {
    blocks: Vec<Block>,
    vertices: usize,
    ledger: Ledger,
}

impl Drop for Kept {
    fn drop(&mut self) {
        self.ledger.0.fetch_sub(self.vertices, Ordering::Relaxed);
    }
}

impl Rows for Kept {
    fn visit(&self, window: Window, visitor: &mut Visitor<'_>) -> Result<()> {
        self.blocks.visit(window, visitor)
    }
}

pub(in crate::formats) struct Survey {
    mark: Mark,
    pub labels: [Dictionary; 2],
    /// How many rows each category has.
    rows: Vec<u64>,
    kept: Option<Kept>,
    most: usize,
}

impl Survey {
    /// It keeps the rows while the ledger of the `options` has at `most` so many vertices.
    pub fn new(mark: Mark, options: &CsvOptions, most: usize) -> Self {
        let kept = (!options.streams).then(|| Kept {
            blocks: Vec::new(),
            vertices: 0,
            ledger: options.ledger.clone(),
        });
        Self { mark, labels: Default::default(), rows: Vec::new(), kept, most }
    }

    /// Stops keeping rows, if so many `more` vertices would not fit.
    pub fn expect(&mut self, more: usize) {
        self.kept
            .take_if(|kept| kept.ledger.0.load(Ordering::Relaxed).saturating_add(more) > self.most);
    }

    pub fn add(&mut self, fresh: Fresh) {
        let block = fresh.numbered(&mut self.labels);
        self.rows.resize(self.labels[CATEGORY].numbers.len(), 0);
        let labelled =
            block.labels[CATEGORY].iter().zip(block.vertices.chunks(self.mark.vertices()));
        labelled
            .filter(|(_, row)| is_whole(row))
            .for_each(|(&label, _)| self.rows[label as usize] += 1);
        self.expect(block.vertices.len());
        if let Some(kept) = &mut self.kept {
            kept.ledger.0.fetch_add(block.vertices.len(), Ordering::Relaxed);
            kept.vertices += block.vertices.len();
            kept.blocks.push(block);
        }
    }

    /// Rows that it has not kept come from what `again` makes, which gets the numbers of the labels.
    pub fn finish(
        self,
        extent: Extent,
        again: impl FnOnce([Dictionary; 2]) -> Arc<dyn Rows>,
    ) -> Part<'static> {
        let categories = self.labels[CATEGORY].names(utf8).into_iter().zip(self.rows).collect();
        let series = self.labels[SERIES].names(utf8).into();
        let rows = self.kept.map_or_else(|| again(self.labels), |kept| Arc::new(kept));
        Part { categories, series, ..Part::new(self.mark, rows, extent) }
    }
}
