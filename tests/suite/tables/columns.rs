//! Columns as pandas, polars and NumPy save them.

use std::sync::Arc;

use arrow_array::*;
use parquet::basic::Compression;
use rastrum::{Grid, OpenOptions};

use super::formats::{npy, parquet};
use super::{bits, cpu, open};
use crate::random::Random;
use crate::sandbox::{Sandbox, assert_holds};

fn saved<const COUNT: usize>(columns: [(&str, ArrayRef); COUNT]) -> Vec<u8> {
    parquet(&RecordBatch::try_from_iter(columns).unwrap(), Compression::UNCOMPRESSED)
}

fn floats(all: &[f64]) -> ArrayRef {
    Arc::new(Float64Array::from(all.to_vec()))
}

fn grid(bytes: &[u8], change: impl FnOnce(&mut OpenOptions)) -> Grid {
    cpu().grid(&open(bytes, [8, 8], change).unwrap().value).unwrap()
}

#[test]
fn labels_and_booleans_are_those_of_the_csv() {
    let typed = saved([
        ("x", floats(&[0.0, 1.0, 2.0])),
        ("y", floats(&[0.0, 2.0, 1.0])),
        ("flag", Arc::new(BooleanArray::from(vec![true, false, true]))),
        ("dose", Arc::new(Float32Array::from(vec![0.1, 0.2, 0.1]))),
        ("id", Arc::new(Int64Array::from(vec![(1 << 60) + 1, (1 << 60) + 2, 7]))),
    ]);
    let text = b"x,y,flag,dose,id\n0,0,true,0.1,1152921504606846977\n\
        1,2,false,0.2,1152921504606846978\n2,1,true,0.1,7\n";
    for (name, count) in [("flag", 2), ("dose", 2), ("id", 3)] {
        let by = |bytes: &[u8]| bits(&grid(bytes, |it| it.table.by = Some(name.into())));
        assert_eq!(by(&typed), by(text), "{name}");
        assert_eq!(by(&typed).2.len(), count, "{name}");
    }
    let mean = |bytes: &[u8]| bits(&grid(bytes, |it| it.table.value = Some("flag".into())));
    assert_eq!(mean(&typed), mean(text));
}

#[test]
fn an_index_of_dates_is_x() {
    let expected = bits(&grid(b"x,y\n0,5\n86400,3\n259200,4\n", |_| {}));
    let typed = saved([
        ("a", floats(&[5.0, 3.0, 4.0])),
        ("__index_level_0__", Arc::new(Date32Array::from(vec![0, 1, 3]))),
    ]);
    for bytes in [&typed[..], b",a\n1970-01-01,5\n1970-01-02,3\n1970-01-04,4\n"] {
        assert_eq!(bits(&grid(bytes, |_| {})), expected);
        assert_eq!(bits(&grid(bytes, |it| it.table.y = vec!["a".into()])), expected);
    }
}

#[test]
fn records_may_have_months_halves_and_arrays() {
    let fields = "[('x', '<M8[M]'), ('pose', '<f4', (2, 3)), ('y', '<f2')]";
    let record = |(months, half): (i64, u16)| {
        [&months.to_le_bytes()[..], &[0; 24], &half.to_le_bytes()].concat()
    };
    let bytes = npy(
        &format!("{{'descr': {fields}, 'fortran_order': False, 'shape': (3,), }}"),
        [(-1, 0x3c00), (650, 0xc000), (200, 0x3800)].into_iter().flat_map(record),
    );
    let [own, text] = [&bytes[..], b"x,y\n1969-12-01,1\n2024-03-01,-2\n1986-09-01,0.5\n"]
        .map(|bytes| grid(bytes, |_| {}));
    assert_eq!((bits(&own), own.ranges()), (bits(&text), text.ranges()));
}

#[test]
fn a_zstd_block_may_be_long() {
    let mut random = Random(1);
    let mut row = |index: usize| {
        let noise = String::from_iter((0..100).map(|_| random.between(65.0, 122.0) as u8 as char));
        format!("{index},{},{noise}\n", index % 7)
    };
    let text = format!("x,y,noise\n{}", String::from_iter((0..3000).map(&mut row)));
    let packed = zstd::encode_all(text.as_bytes(), 1).unwrap();
    assert_eq!(bits(&grid(&packed, |_| {})), bits(&grid(text.as_bytes(), |_| {})));
}

#[test]
fn doubts_and_mistakes_are_told() {
    let numbered = saved([("0", floats(&[0.0, 1.0])), ("1", floats(&[2.0, 3.0]))]);
    let packed = zstd::encode_all(&b"x,y\n1,2\n3,4\n5,7\n"[..], 1).unwrap();
    let sandbox = Sandbox::with(&[
        ("a.parquet", &numbered),
        ("a.csv", b"x,y,v,k\n1,2,3,a\n2,3,5,b\n"),
        ("cut.csv.zst", &packed[..packed.len() - 4]),
        ("map.json", br#"{"type": "FeatureCollection", "features": [{"type": "Fea"#),
    ]);
    for (line, status, words) in [
        ("a.parquet --x 1 --y 2", 0, "drew column `1`, column `1`"),
        ("a.csv --axes --x-range 100,200", 0, "no row is within the figure's ranges"),
        ("a.csv --y y,v", 2, "`--y a --y b`"),
        ("cut.csv.zst", 2, "incomplete"),
        ("map.json", 2, "EOF"),
    ] {
        assert_holds(&sandbox.run(&format!("render {line} -o a.png"), status), &[words]);
    }
}

#[test]
fn several_lines_earn_one_warning_about_their_x() {
    let sandbox = Sandbox::with(&[("a.csv", b"day,north,south,east\n1,2,3,4\n2,3,5,7\n")]);
    let said = sandbox.run("render a.csv --y north --y south -o a.png", 0);
    assert_holds(&said, &["of 4 columns, drew column `day` as x"]);
    assert_eq!(said.matches("warning").count(), 1, "{said}");
}
