//! Rows as every source gives them, whatever their format.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;

/// The label of a row that has none.
pub(crate) const UNLABELLED: u64 = u64::MAX;
/// The places of a row's two labels.
pub(crate) const CATEGORY: usize = 0;
pub(crate) const SERIES: usize = 1;

/// The least and greatest x, and the same for y.
pub(crate) type Window = [[f64; 2]; 2];
pub(crate) const EVERYWHERE: Window = [[f64::NEG_INFINITY, f64::INFINITY]; 2];

/// What one row draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Point,
    Segment,
    /// A polyline's vertex.
    Joint,
    Triangle,
}

impl Mark {
    pub fn vertices(self) -> usize {
        match self {
            Self::Point | Self::Joint => 1,
            Self::Segment => 2,
            Self::Triangle => 3,
        }
    }
}

/// Rows in memory. A list that the table has no column for is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    /// A row that lacks anything has a vertex that is not finite.
    pub vertices: Vec<[f64; 2]>,
    pub values: Vec<f64>,
    pub labels: [Vec<u64>; 2],
}

/// Some of a [`Block`].
#[derive(Clone, Copy)]
pub(crate) struct RowSlice<'a> {
    pub vertices: &'a [[f64; 2]],
    pub values: &'a [f64],
    pub labels: [&'a [u64]; 2],
}

impl Block {
    pub fn all(&self) -> RowSlice<'_> {
        let labels = self.labels.each_ref().map(Vec::as_slice);
        RowSlice { vertices: &self.vertices, values: &self.values, labels }
    }

    /// Marks the rows that lack their value or a label.
    #[inline(always)]
    pub fn blank_gaps(&mut self, mark: Mark) {
        let Self { vertices, values, labels } = self;
        for (row, _) in values.iter().enumerate().filter(|(_, value)| !value.is_finite()) {
            vertices[row * mark.vertices()][0] = f64::NAN;
        }
        for labels in labels.iter().filter(|labels| labels.contains(&UNLABELLED)) {
            for (row, _) in labels.iter().enumerate().filter(|&(_, &label)| label == UNLABELLED) {
                vertices[row * mark.vertices()][0] = f64::NAN;
            }
        }
    }
}

/// Rows that are at hand, of which threads can take any.
pub(crate) trait Batch: Sync {
    fn len(&self, mark: Mark) -> usize;

    /// It may put them in `scratch`.
    fn slice<'a>(&'a self, mark: Mark, rows: Range<usize>, scratch: &'a mut Block) -> RowSlice<'a>;

    /// The same for points, if they are held column by column and none of them lacks anything.
    fn columns<'a>(
        &'a self,
        _rows: Range<usize>,
        _scratch: &'a mut ColumnScratch,
    ) -> Option<ColumnSlice<'a>> {
        None
    }
}

/// Room for x, y and the values, and for the categories.
pub(crate) type ColumnScratch = ([Vec<f64>; 3], Vec<u64>);

pub(crate) struct ColumnSlice<'a> {
    pub coordinates: [&'a [f64]; 2],
    pub values: &'a [f64],
    pub categories: &'a [u64],
}

impl Batch for Block {
    fn len(&self, mark: Mark) -> usize {
        self.vertices.len() / mark.vertices()
    }

    fn slice<'a>(&'a self, mark: Mark, rows: Range<usize>, _: &'a mut Block) -> RowSlice<'a> {
        RowSlice {
            vertices: &self.vertices[rows.start * mark.vertices()..rows.end * mark.vertices()],
            values: self.values.get(rows.clone()).unwrap_or_default(),
            labels: self.labels.each_ref().map(|all| all.get(rows.clone()).unwrap_or_default()),
        }
    }
}

pub(crate) type Visitor<'a> = dyn FnMut(&[&dyn Batch]) -> Result<()> + 'a;

/// Rows that can be gone through any number of times.
pub(crate) trait Rows: Debug + Send + Sync {
    /// Shows them in order, in as many batches at a time as it has. It may leave out any that are
    /// outside the `window`.
    fn visit(&self, window: Window, visitor: &mut Visitor<'_>) -> Result<()>;
}

impl Rows for Vec<Block> {
    fn visit(&self, _: Window, visitor: &mut Visitor<'_>) -> Result<()> {
        visitor(&Vec::from_iter(self.iter().map(|block| block as &dyn Batch)))
    }
}

/// Rows with one mark, from one file. A table may have several.
#[derive(Clone, Debug)]
pub(crate) struct Part<'a> {
    pub mark: Mark,
    pub rows: Arc<dyn Rows + 'a>,
    pub extent: Extent,
    /// What each label of a category stands for, and how many rows have it.
    pub categories: Arc<[(String, u64)]>,
    /// What each label of a series stands for. If it is empty, they stand for themselves.
    pub series: Arc<[String]>,
    /// Where several columns are drawn as y, the place and the name of this one.
    pub column: Option<(usize, String)>,
}

impl<'a> Part<'a> {
    pub fn new(mark: Mark, rows: Arc<dyn Rows + 'a>, extent: Extent) -> Self {
        let (categories, series, column) = Default::default();
        Self { mark, rows, extent, categories, series, column }
    }
}

/// How many rows are whole, and how far they reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub rows: u64,
    pub min: [f64; 2],
    pub max: [f64; 2],
    /// The least of their values, and the greatest.
    pub values: [f64; 2],
}

impl Extent {
    pub const EMPTY: Self = Self {
        rows: 0,
        min: [f64::INFINITY; 2],
        max: [f64::NEG_INFINITY; 2],
        values: [f64::INFINITY, f64::NEG_INFINITY],
    };

    pub fn of(mark: Mark, rows: RowSlice<'_>) -> Self {
        match mark.vertices() {
            1 => Self::of_rows::<1>(rows),
            2 => Self::of_rows::<2>(rows),
            _ => Self::of_rows::<3>(rows),
        }
    }

    pub fn of_parts(parts: &[Part<'_>]) -> Self {
        parts.iter().map(|part| part.extent).fold(Self::EMPTY, Self::union)
    }

    pub fn of_points(vertices: &[[f64; 2]]) -> Self {
        Self::of_rows::<1>(RowSlice { vertices, values: &[], labels: [&[]; 2] })
    }

    fn of_rows<const ENDS: usize>(all: RowSlice<'_>) -> Self {
        // With no NaN to care for, these are single instructions.
        let lower = |one: f64, other: f64| if one < other { one } else { other };
        let higher = |one: f64, other: f64| if one > other { one } else { other };
        let Self { mut rows, mut min, mut max, mut values } = Self::EMPTY;
        let each = all.vertices.as_chunks::<ENDS>().0;
        for row in each.iter().filter(|row| is_whole(*row)) {
            rows += 1;
            for &[x, y] in row {
                (min, max) =
                    ([lower(x, min[0]), lower(y, min[1])], [higher(x, max[0]), higher(y, max[1])]);
            }
        }
        let are_all_whole = rows == each.len() as u64;
        for (_, &value) in
            each.iter().zip(all.values).filter(|(row, _)| are_all_whole || is_whole(*row))
        {
            values = [lower(value, values[0]), higher(value, values[1])];
        }
        Self { rows, min, max, values }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            rows: self.rows + other.rows,
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
            values: [self.values[0].min(other.values[0]), self.values[1].max(other.values[1])],
        }
    }

    pub fn meets(&self, window: Window) -> bool {
        (0..2).all(|axis| self.min[axis] <= window[axis][1] && self.max[axis] >= window[axis][0])
    }
}

/// Whether a row has nothing missing.
#[inline]
pub(crate) fn is_whole(row: &[[f64; 2]]) -> bool {
    row.iter().all(|[x, y]| x.is_finite() && y.is_finite())
}
