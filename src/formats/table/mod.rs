//! What the formats of tables share, and those whose columns have types.

#[cfg(feature = "tables")]
mod arrow;
pub(super) mod geojson;
mod labels;
#[cfg(feature = "tables")]
pub(crate) mod memory;
pub(super) mod npy;
pub(super) mod packed;
#[cfg(feature = "tables")]
mod parquet;
pub(super) mod stored;
pub(super) mod survey;
mod typed;

use super::Loaded;
use super::csv_options::CsvOptions;
use super::format::{Format, Likeness, Reader};
use crate::error::{Error, Result};
use crate::scene::data::{Data, DataKind, Headings};

pub(super) const PARQUET: Format = Format {
    extensions: &["parquet", "pq"],
    has_signature: true,
    likeness: |head| {
        Likeness::Certain.only_if(
            head.bytes.starts_with(b"PAR1\x15")
                || head.bytes.starts_with(b"PAR1") && head.is_binary(),
        )
    },
    #[cfg(feature = "tables")]
    reader: Reader::Data(parquet::read),
    #[cfg(not(feature = "tables"))]
    reader: Reader::Data(|_, _| Err(super::needs_feature("a Parquet file", "tables"))),
};

/// An Arrow file starts with this, and a stream with a word of ones.
const ARROW_FILE: &[u8] = b"ARROW1\0";

pub(super) const ARROW: Format = Format {
    extensions: &["arrow", "arrows", "feather", "ipc"],
    has_signature: true,
    likeness: |head| match head.bytes[..] {
        [255, 255, 255, 255, length, _, _, 0, _, 0, 0, 0, ..]
            if length % 8 == 0 && length | head.bytes[5] > 0 =>
        {
            Likeness::Certain
        }
        _ => Likeness::Certain.only_if(head.bytes.starts_with(ARROW_FILE)),
    },
    #[cfg(feature = "tables")]
    reader: Reader::Data(arrow::read),
    #[cfg(not(feature = "tables"))]
    reader: Reader::Data(|_, _| Err(super::needs_feature("an Arrow file", "tables"))),
};

/// Has `read` take a table once for each column that is drawn as y.
pub(super) fn for_each_y(
    options: &CsvOptions,
    mut read: impl FnMut(&CsvOptions) -> Result<Loaded<Data>>,
) -> Result<Loaded<Data>> {
    if !options.has_several_y() {
        let advise = |error: Error| match options.y.len() > 1 && options.x.len() < 2 {
            true => error.reworded(format!(
                "{}; `--y a,b` names the ends of segments, and `--y a --y b` draws two lines",
                error.cause()
            )),
            false => error,
        };
        return read(options).map_err(advise);
    }
    let mut each = (0..options.y.len()).map(|y_place| {
        let mut loaded = read(&CsvOptions { y_place, ..options.clone() })?;
        let name =
            loaded.value.headings.axes[1].clone().unwrap_or_else(|| options.y[y_place].clone());
        let parts = std::sync::Arc::make_mut(&mut loaded.value.parts);
        parts.iter_mut().for_each(|part| part.column = Some((y_place, name.clone())));
        Ok::<_, Error>(loaded)
    });
    let first = each.next().unwrap_or_else(|| Err(Error::input("no column is drawn as y")))?;
    let mut all = each.try_fold(first, |mut all, next| {
        let next = next?;
        let new = Vec::from_iter(next.warnings.into_iter().filter(|it| !all.warnings.contains(it)));
        all.warnings.extend(new);
        Ok::<_, Error>(all.map(|data| data.followed_by(&next.value)))
    })?;
    // The legend names them.
    let [x, _] = all.value.headings.axes.clone();
    all.value.headings =
        Headings { axes: [x, None], ..Headings::clone(&all.value.headings) }.into();
    Ok(all)
}

impl Data {
    /// Its rows, and then those of the `next` file of the same table.
    pub(crate) fn joined(self, next: &Self) -> Result<Self> {
        if self.row_count() == 0 || next.row_count() == 0 {
            return Ok(if next.row_count() == 0 {
                self
            } else {
                Self { settings: self.settings, ..next.clone() }
            });
        }
        let [own, other] =
            [&self, next].map(|it| (it.kind == DataKind::Segments, it.headings.units));
        let names = [&self, next].map(|it| {
            it.headings.axes.each_ref().map(|name| name.as_deref().map(super::csv::choice::plain))
        });
        if own != other
            || names[0]
                .iter()
                .zip(&names[1])
                .any(|names| matches!(names, (Some(one), Some(other)) if one != other))
        {
            let describe = |data: &Self| {
                let [x, y] =
                    data.headings.axes.each_ref().map(|name| name.as_deref().unwrap_or("?"));
                let [x_unit, y_unit] =
                    data.headings.units.map(|unit| format!("{unit:?}").to_lowercase());
                format!("{} of `{x:.40}` ({x_unit}) and `{y:.40}` ({y_unit})", data.kind)
            };
            let (own, other) = (describe(&self), describe(next));
            return Err(Error::input(format!("it has {other}, where the first file has {own}")));
        }
        Ok(self.followed_by(next))
    }
}
