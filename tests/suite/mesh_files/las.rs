//! LAS and LAZ.

use std::io::Cursor;

use rastrum::{Color, Limit, Mesh};

use super::{Trickle, clean, refused};

/// Points along a line, 10 apart, which take `colors` in turn.
pub fn survey(format: u8, is_compressed: bool, count: usize, colors: &[[u16; 3]]) -> Vec<u8> {
    let mut builder = las::Builder::from((1, if format < 4 { 2 } else { 4 }));
    let fields = las::point::Format {
        is_compressed,
        extra_bytes: 2,
        ..las::point::Format::new(format).unwrap()
    };
    builder.point_format = fields;
    builder.transforms.x = las::Transform { scale: 0.25, offset: 5e6 };
    let mut writer =
        las::Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for (index, &[red, green, blue]) in colors.iter().cycle().take(count).enumerate() {
        let point = las::Point {
            x: 5e6 + 10.0 * index as f64,
            y: -2.0,
            z: (index % 2) as f64,
            color: fields.has_color.then_some(las::Color { red, green, blue }),
            gps_time: fields.has_gps_time.then_some(index as f64),
            waveform: fields.has_waveform.then(Default::default),
            nir: fields.has_nir.then_some(7),
            extra_bytes: vec![1, 2],
            ..las::Point::default()
        };
        writer.write_point(point).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

fn points_start(bytes: &[u8]) -> usize {
    u32::from_le_bytes(bytes[96..100].try_into().unwrap()) as usize
}

#[test]
fn every_point_format_is_read_with_and_without_compression() {
    for format in 0..=10 {
        let bytes = |is_compressed| {
            survey(format, is_compressed, 2, &[[0xff00, 0x8080, 0], [0, 0, 0xffff]])
        };
        let mesh = clean(bytes(false));
        assert_eq!(Vec::from_iter(mesh.positions()), [[5e6, -2.0, 0.0], [5e6 + 10.0, -2.0, 1.0]]);
        let colors = [Color::rgb(255, 128, 0), Color::rgb(0, 0, 255)];
        let count = if [2, 3, 5, 7, 8, 10].contains(&format) { 2 } else { 0 };
        assert_eq!((mesh.vertex_colors(), mesh.points()), (&colors[..count], &[0, 1][..]));
        // The crate that writes these files does not compress waveforms.
        if ![4, 5, 9, 10].contains(&format) {
            assert_eq!(Mesh::read(Trickle(&bytes(true)), "in").unwrap().value, mesh, "{format}");
        }
    }
}

#[test]
fn chunks_come_in_their_order() {
    let mesh = clean(survey(0, true, 50_003, &[[0; 3]]));
    assert!(mesh.positions().map(|[x, ..]| x).eq((0..50_003).map(|it| 5e6 + 10.0 * f64::from(it))));
}

#[test]
fn colours_may_have_fewer_bits_and_all_black_is_none() {
    let mut colors = vec![[200, 100, 0]; 200];
    colors[1] = [65535, 0, 0];
    let mesh = clean(survey(2, false, 200, &colors));
    assert_eq!(mesh.vertex_colors()[..2], [Color::rgb(200, 100, 0), Color::rgb(255, 0, 0)]);
    let twelve = clean(survey(2, false, 1, &[[4095, 1600, 0]]));
    assert_eq!(twelve.vertex_colors(), [Color::rgb(255, 100, 0)]);
    assert!(!clean(survey(2, false, 3, &[[0; 3]])).has_colors());
}

#[test]
fn a_damaged_file_is_refused() {
    let [plain, packed, layered] = [(1, false), (1, true), (6, true)]
        .map(|(format, is_compressed)| survey(format, is_compressed, 40, &[[0; 3]]));
    let with = |bytes: &[u8], at: usize, new: &[u8]| {
        [&bytes[..at], new, &bytes[at + new.len()..]].concat()
    };
    refused(&plain[..100], "ends inside a LAS header");
    refused(&plain[..plain.len() - 1], "ends at point 40 of 40");
    refused(with(&plain, 96, &[255; 4]), "cannot start at byte 4294967295");
    refused(with(&plain, 104, &[11]), "the point format is 11");
    refused(with(&plain, 104, &[129]), "no record says how");
    refused(with(&plain, 105, &[5, 0]), "cannot fit in 5 bytes");
    refused(with(&plain, 131, &f64::MAX.to_le_bytes()), "no finite positions");
    refused(with(&plain, 107, &[0]), "counts 0 points, but more data follows");
    let short = Mesh::read(&with(&plain, 107, &[39])[..], "in").unwrap();
    assert!(short.warnings[0].contains("counts 39 points, but more data follows"));
    let error = Mesh::read(&with(&plain, 107, &[255; 4])[..], "in").unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Vertices));

    refused(&packed[..packed.len() - 30], "may be cut short");
    refused(with(&packed, 105, &[40, 0]), "not those of the header's point format");
    let table = u32::from_le_bytes(packed[points_start(&packed)..][..4].try_into().unwrap());
    refused(with(&packed, table as usize + 4, &[255; 4]), "the table of chunks");
    // The length of the first layer, after the table's place, a point and a count.
    refused(
        with(&layered, points_start(&layered) + 8 + 32 + 4, &[255; 4]),
        "a chunk of compressed",
    );
}

#[test]
fn bits_that_make_the_decoder_recurse_without_end_are_refused() {
    let mut bytes = survey(1, true, 2, &[[0; 3]]);
    let start = points_start(&bytes);
    // The compressor that has no chunks, its first point, and then the last symbol again and again.
    let name = bytes.windows(14).position(|it| it == b"laszip encoded").unwrap();
    bytes[name + 52] = 1;
    bytes.truncate(start);
    bytes.extend([0; 30].iter().chain(&[255, 255, 255, 254]).chain(&[255; 5000]));
    refused(bytes, "a chunk of compressed points is damaged");
}
