//! Parquet, a row group at a time, and only the columns that are drawn.

use std::fs::File;

use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::statistics::StatisticsConverter;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder};

use super::arrow::{self, guarded};
use super::typed::{self, BLOCK_ROWS, Emit, Field, Typed};
use crate::error::Result;
use crate::formats::Loaded;
use crate::formats::format::ReadOptions;
use crate::formats::source::{Source, unreadable};
use crate::scene::data::Data;

pub(super) fn read(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Data>> {
    typed::load(source, &options.table, "Parquet", |file, _| {
        let footer = guarded(|| ArrowReaderMetadata::load(file, Default::default()))?;
        Ok(Parquet { fields: arrow::fields(footer.schema()), footer })
    })
}

#[derive(Debug)]
struct Parquet {
    fields: Vec<Field>,
    footer: ArrowReaderMetadata,
}

impl Typed for Parquet {
    fn fields(&self) -> &[Field] {
        &self.fields
    }

    fn stretches(&self) -> Vec<Option<u64>> {
        self.footer
            .metadata()
            .row_groups()
            .iter()
            .map(|group| group.num_rows().try_into().ok())
            .collect()
    }

    fn bounds(&self, stretch: usize, field: usize) -> Option<[f64; 2]> {
        let (footer, name) = (&self.footer, &self.fields[field].name);
        let is_unique = self.fields.iter().filter(|other| other.name == *name).count() == 1;
        let ends = guarded(|| {
            let converter =
                StatisticsConverter::try_new(name, footer.schema(), footer.parquet_schema())?;
            let group = [footer.metadata().row_group(stretch)];
            converter
                .row_group_mins(group)
                .and_then(|least| Ok([least, converter.row_group_maxes(group)?]))
        });
        Some(
            ends.ok()
                .filter(|_| is_unique)?
                .map(|end| arrow::numbers(&end).first().copied().unwrap_or(f64::NAN)),
        )
    }

    fn read(
        &self,
        file: &File,
        stretch: usize,
        fields: &[usize],
        emit: &mut Emit<'_>,
    ) -> Result<()> {
        let file = file.try_clone().map_err(unreadable)?;
        let batches = guarded(|| {
            ParquetRecordBatchReaderBuilder::new_with_metadata(file, self.footer.clone())
                .with_projection(ProjectionMask::roots(
                    self.footer.parquet_schema(),
                    fields.iter().copied(),
                ))
                .with_row_groups(vec![stretch])
                .with_batch_size(BLOCK_ROWS)
                .build()
        })?;
        arrow::emit_all(batches, emit)
    }
}
