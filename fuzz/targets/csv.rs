//! The first byte picks the options. The seeds' `@` leaves them all to the reader.

#![no_main]

use rastrum::{CsvOptions, Data, DataKind, Shape};
use rastrum_fuzz::{NAME, accepted, draw_shape};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((first, text)) = bytes.split_first() else { return };
    let choice = |field: u8| usize::from((first ^ b'@') >> (2 * field) & 3);
    let mut options = CsvOptions::default();
    options.kind = choice(0).checked_sub(1).map(|index| DataKind::ALL[index]);
    options.delimiter = [None, Some(','), Some(' '), Some(';')][choice(1)];
    (options.decimal, options.header) =
        [(None, None), (Some(','), None), (Some('.'), Some(true)), (None, Some(false))][choice(2)];
    // Two of those choices bring another option with them.
    options.literal_quotes = choice(1) == 3;
    options.date_format = (choice(2) == 2).then(|| "%d/%m/%y %H:%M".into());
    let columns: [&[&str]; 4] = [&[], &["2"], &["x"], &["1", "3"]];
    options.x = columns[choice(3)].iter().map(|&column| column.into()).collect();
    if let Some(data) = accepted(Data::read(text, NAME, &options)) {
        assert!(data.bounds().unwrap().as_flattened().iter().all(|bound| bound.is_finite()));
        draw_shape(Shape::data(data));
    }
});
