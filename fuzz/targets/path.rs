//! SVG path text.

#![no_main]

use rastrum::{Color, Path, Shape};
use rastrum_fuzz::{check_error, draw_shape};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(path) = text.parse::<Path>().inspect_err(check_error) {
        let shape = Shape::path(path).stroke(Color::BLACK);
        draw_shape(match text.len() % 4 {
            0 => shape,
            1 => shape.fill(Color::rgb(255, 0, 0)),
            2 => shape.width(3.0),
            _ => shape.width(2.0).dash(&[3.0, 2.0]),
        });
    }
});
