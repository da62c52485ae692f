//! One table in every format.

use std::io::Write;
use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::*;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use super::{bits, cpu, open};
use crate::random::Random;
use crate::sandbox::{Sandbox, assert_holds};

const ROWS: usize = 600;
const KINDS: [&str; 3] = ["fig", "pêche", "apple"];

/// A time in milliseconds, a price in cents, a value, and a kind.
fn row(index: usize) -> (i64, i64, Option<f32>, &'static str) {
    let mut random = Random(index as u64);
    let value = Some(random.between(-99.0, 99.0).round() as f32 / 4.0).filter(|_| index % 50 != 7);
    (
        1_700_000_000_000 + 250 * index as i64,
        random.between(0.0, 9999.0) as i64,
        value,
        random.pick(&KINDS),
    )
}

fn csv() -> Vec<u8> {
    let line = |(time, cents, value, kind): (i64, i64, Option<f32>, &str)| {
        let (time, value) =
            (jiff::Timestamp::from_millisecond(time).unwrap(), value.map(|it| it.to_string()));
        format!("{time},{}.{:02},{},{kind}\n", cents / 100, cents % 100, value.unwrap_or_default())
    };
    String::from_iter(
        ["time,price,value,kind\n".into()].into_iter().chain((0..ROWS).map(row).map(line)),
    )
    .into()
}

fn batch() -> RecordBatch {
    let rows = || (0..ROWS).map(row);
    let prices = Decimal128Array::from_iter_values(rows().map(|it| it.1.into()))
        .with_precision_and_scale(9, 2);
    let lists = ListArray::from_iter_primitive::<Int8Type, _, _>(rows().map(|_| Some([Some(1)])));
    let columns: [(&str, ArrayRef); 5] = [
        ("list", Arc::new(lists)),
        (
            "time",
            Arc::new(
                TimestampMillisecondArray::from_iter_values(rows().map(|it| it.0))
                    .with_timezone("UTC"),
            ),
        ),
        ("price", Arc::new(prices.unwrap())),
        ("value", Arc::new(Float32Array::from_iter(rows().map(|it| it.2)))),
        ("kind", Arc::new(DictionaryArray::<Int8Type>::from_iter(rows().map(|it| it.3)))),
    ];
    RecordBatch::try_from_iter(columns).unwrap()
}

pub(super) fn parquet(batch: &RecordBatch, codec: Compression) -> Vec<u8> {
    let settings =
        WriterProperties::builder().set_compression(codec).set_max_row_group_row_count(Some(100));
    let mut writer =
        parquet::arrow::ArrowWriter::try_new(Vec::new(), batch.schema(), Some(settings.build()))
            .unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

pub(super) fn npy(header: &str, body: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let start =
        [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat();
    start.into_iter().chain(body).collect()
}

fn records() -> Vec<u8> {
    let fields =
        "[('time', '<M8[ms]'), ('price', '>f8'), ('', '|V2'), ('value', '<f4'), ('kind', '<U5')]";
    let record = |(time, cents, value, kind): (i64, i64, Option<f32>, &str)| {
        let letters = kind.chars().map(u32::from).chain([0; 5]).take(5).flat_map(u32::to_le_bytes);
        let value = value.unwrap_or(f32::NAN).to_le_bytes();
        [
            &time.to_le_bytes()[..],
            &(cents as f64 / 100.0).to_be_bytes(),
            &[0; 2],
            &value,
            &Vec::from_iter(letters),
        ]
        .concat()
    };
    npy(
        &format!("{{'descr': {fields}, 'fortran_order': False, 'shape': ({ROWS},), }}"),
        (0..ROWS).map(row).flat_map(record),
    )
}

fn every_format() -> Vec<(&'static str, Vec<u8>)> {
    let batch = batch();
    let packed = arrow_ipc::writer::IpcWriteOptions::default()
        .try_with_compression(Some(arrow_ipc::CompressionType::LZ4_FRAME));
    let mut file = arrow_ipc::writer::FileWriter::try_new_with_options(
        Vec::new(),
        &batch.schema(),
        packed.unwrap(),
    )
    .unwrap();
    let mut stream = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    for part in [batch.slice(0, 333), batch.slice(333, ROWS - 333)] {
        file.write(&part).and(stream.write(&part)).unwrap();
    }
    let gzip = |bytes: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
    };
    vec![
        ("a.csv.gz", csv().chunks(5000).flat_map(gzip).collect()),
        ("a.csv.zst", zstd::encode_all(&csv()[..], 1).unwrap()),
        ("a.arrow", file.into_inner().unwrap()),
        ("a.arrows", stream.into_inner().unwrap()),
        ("a.npy", records()),
        ("snappy.parquet", parquet(&batch, Compression::SNAPPY)),
        ("zstd.parquet", parquet(&batch, Compression::ZSTD(Default::default()))),
        ("gzip.parquet", parquet(&batch, Compression::GZIP(Default::default()))),
        ("lz4.parquet", parquet(&batch, Compression::LZ4_RAW)),
        ("brotli.parquet", parquet(&batch, Compression::BROTLI(Default::default()))),
    ]
}

#[test]
fn every_format_gives_the_same_grids_and_figures() {
    let outcomes = |bytes: &[u8], streams: bool| {
        [
            [Some("value"), None, None],
            [None, Some("kind"), None],
            [Some("value"), None, Some("kind")],
        ]
        .map(|names| {
            let loaded = open(bytes, [160, 120], |it| {
                (it.table.x, it.table.y, it.axes) =
                    (vec!["time".into()], vec!["price".into()], true);
                let names = names.map(|name| name.map(String::from));
                [it.table.value, it.table.by, it.table.series] = names;
                it.table.streams = streams;
            });
            let loaded = loaded.unwrap();
            let warnings = Vec::from_iter(
                loaded.warnings.iter().map(|it| it.split(',').next().unwrap().to_owned()),
            );
            (
                bits(&cpu().grid(&loaded.value).unwrap()),
                cpu().render(&loaded.value).unwrap(),
                warnings,
            )
        })
    };
    let expected = outcomes(&csv(), false);
    assert_eq!(expected[0].2, ["table: skipped 12 rows with a missing value"]);
    assert_eq!(expected[1].0.2, ["apple", "fig", "pêche"]);
    for (name, bytes) in every_format() {
        assert!(
            outcomes(&bytes, false) == expected && outcomes(&bytes, true) == expected,
            "{name}"
        );
    }
}

#[test]
fn several_files_are_one_table() {
    let (batch, csv) = (batch(), csv());
    let first =
        Vec::from_iter(csv.split_inclusive(|&byte| byte == b'\n').take(201).flatten().copied());
    let rest = parquet(&batch.slice(200, ROWS - 200), Compression::SNAPPY);
    let sandbox = Sandbox::with(&[
        ("all.csv", &csv),
        ("a.csv", &first),
        ("b.parquet", &rest),
        ("none.parquet", &parquet(&batch.slice(0, 0), Compression::SNAPPY)),
        ("c.csv", b"x,y\n1,2\n"),
    ]);
    for flags in ["--value value", "--by kind", "--series kind"] {
        sandbox.run(&format!("render all.csv {flags} --size 90 -o all.png"), 0);
        assert_holds(
            &sandbox.run(
                &format!("render none.parquet a.csv b.parquet {flags} --size 90 -o two.png"),
                0,
            ),
            &["3 tables"],
        );
        assert!(sandbox.image("all.png") == sandbox.image("two.png"), "{flags}");
    }
    assert_holds(&sandbox.run("render none.parquet -o two.png", 2), &["none.parquet", "no row"]);
    assert_holds(&sandbox.run("render a.csv c.csv -o two.png", 2), &["c.csv", "`x`", "`time`"]);
}

#[test]
fn row_groups_out_of_view_are_not_read() {
    let mut bytes = parquet(&batch(), Compression::UNCOMPRESSED);
    let footer = parquet::file::metadata::ParquetMetaDataReader::new();
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&bytes).unwrap();
    let footer = footer.parse_and_finish(&file).unwrap();
    // The last group is damaged, and so is a column that is not drawn.
    let chunks = footer.row_group(5).columns().iter().chain([footer.row_group(0).column(3)]);
    for (start, length) in chunks.map(|chunk| chunk.byte_range()) {
        bytes[start as usize..][..length as usize].fill(0xee);
    }
    let grid = |bytes: &[u8], last: f64| {
        let loaded = open(bytes, [40, 30], |it| {
            (it.x_range, it.y_range) = (Some([1.7e9, 1.7e9 + last]), Some([0.0, 100.0]))
        })?;
        cpu().grid(&loaded.value).map(|grid| bits(&grid))
    };
    assert!(grid(&bytes, 100.0).unwrap() == grid(&csv(), 100.0).unwrap());
    assert_holds(&grid(&bytes, 149.0).unwrap_err().to_string(), &["table: the file is damaged"]);
}

#[test]
fn a_plain_array_has_its_columns_in_either_order() {
    let numbers = |all: [i16; 6]| all.into_iter().flat_map(i16::to_le_bytes);
    let by_row = npy(
        "{'descr': '<i2', 'fortran_order': False, 'shape': (3, 2), }",
        numbers([-1, 5, 2, 6, 3, 9]),
    );
    let by_column = npy(
        "{'descr': '<i2', 'fortran_order': True, 'shape': (3, 2), }",
        numbers([-1, 2, 3, 5, 6, 9]),
    );
    let grid =
        |bytes: &[u8]| bits(&cpu().grid(&open(bytes, [8, 8], |_| {}).unwrap().value).unwrap());
    let expected = grid(b"-1,5\n2,6\n3,9\n");
    assert!(grid(&by_row) == expected && grid(&by_column) == expected);
}

#[test]
fn what_cannot_be_drawn_is_named() {
    let array = |descr: &str, shape: &str| {
        npy(&format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}}}"), [0; 64])
    };
    let sandbox = Sandbox::with(&[
        ("a.parquet", &parquet(&batch(), Compression::SNAPPY)),
        ("cube.npy", &array("<f8", "(2, 2, 2)")),
        ("long.npy", &array("<f8", "(4000000000000, 2)")),
        ("complex.npy", &array("<c16", "(2, 2)")),
        ("objects.npy", &array("|O", "(2, 2)")),
    ]);
    for (line, cause) in [
        ("a.parquet --x list", "column `list` holds List"),
        ("a.parquet --value kind", "in column `kind` is not a number"),
        ("a.parquet --by knid", "did you mean `kind`?"),
        ("cube.npy", "the shape [2, 2, 2]"),
        ("long.npy", "counts 4000000000000 rows"),
        ("complex.npy", "<c16"),
        ("objects.npy", "|O"),
    ] {
        assert_holds(
            &sandbox.run(&format!("render {line} -o a.png"), 2),
            &[line.split(' ').next().unwrap(), cause],
        );
    }
}

#[test]
fn a_file_that_is_cut_short_or_damaged_never_panics() {
    let mut random = Random(1);
    for (name, bytes) in every_format() {
        let read = |bytes: &[u8]| {
            open(bytes, [8, 8], |it| it.table.by = Some("kind".into()))
                .and_then(|it| cpu().render(&it.value))
        };
        assert!(read(&bytes[..bytes.len() * 3 / 4]).is_err(), "{name}");
        for _ in 0..40 {
            let mut damaged = bytes.clone();
            damaged[random.between(0.0, bytes.len() as f64) as usize] ^= random.pick(&[1, 16, 255]);
            assert!(
                read(&damaged).is_ok_and(|it| it.width() == 8)
                    || read(&damaged).unwrap_err().file().is_some(),
                "{name}"
            );
        }
    }
}
