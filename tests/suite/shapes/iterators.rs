//! The plain pixel iterators.

use rastrum::{ellipse_pixels, line_pixels};

use super::*;

#[test]
fn line_pixels_are_those_that_the_renderer_lights() {
    let grid = || (0..36).map(|index| [index % 6, index / 6]);
    for (from, to) in grid().flat_map(|from| grid().map(move |to| (from, to))) {
        let pixels: Vec<_> = line_pixels(from, to).collect();
        let drawn = draw([6, 6], 1, Shape::line(from.map(f64::from), to.map(f64::from))).lit();
        assert_eq!((pixels[0], pixels.len()), (from, drawn.len()));
        assert!(line_pixels(to, from).rev().eq(pixels.iter().copied()));
        assert_eq!(BTreeSet::from_iter(pixels), drawn);
    }
}

#[test]
fn ellipse_pixels_are_those_that_the_renderer_lights_each_once() {
    for radii in (0..256).map(|index| [index % 16, index / 16]).chain([[59, 8]]) {
        let mut pixels: Vec<_> = ellipse_pixels([60, 16], radii).collect();
        pixels.sort_unstable();
        let drawn = draw([120, 32], 1, Shape::ellipse([60.0, 16.0], radii.map(f64::from))).lit();
        assert_eq!(pixels, Vec::from_iter(drawn), "{radii:?}");
    }
}

#[test]
fn nothing_overflows_at_the_ends_of_the_range() {
    let (low, high) = (i32::MIN, i32::MAX);
    let mut line = line_pixels([low, high], [high, low + 1]);
    assert_eq!([line.next(), line.next()], [Some([low, high]), Some([low + 1, high - 1])]);
    assert_eq!(line.next_back(), Some([high, low + 1]));
    // The circle falls half a pixel from its top where x² passes its radius.
    let mut circle = ellipse_pixels([low, low], [u32::MAX; 2]);
    assert_eq!(circle.next(), Some([low, high]));
    assert_eq!(circle.find(|pixel| pixel[1] < high), Some([low + 65_536, high - 1]));
}
