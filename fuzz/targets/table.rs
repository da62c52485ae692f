//! NumPy's arrays and GeoJSON. The first byte picks the options.

#![no_main]

use rastrum::{Aspect, CsvOptions, Data, Scene, Shape};
use rastrum_fuzz::{NAME, accepted, draw, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&first, file)) = bytes.split_first() else { return };
    let mut options = CsvOptions::default();
    options.limits = limits();
    let column = |bit: u8| (first >> bit & 1 == 1).then(|| "v".to_owned());
    [options.value, options.by, options.series] = [0, 1, 2].map(column);
    if let Some(data) = accepted(Data::read(file, NAME, &options)) {
        let data = data.aspect(Aspect::ALL[usize::from(first >> 3 & 3) % Aspect::ALL.len()]);
        draw(Scene::new(64, 48).add(Shape::data(if first & 32 == 0 { data } else { data.axes() })));
    }
});
