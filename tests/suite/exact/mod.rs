//! Exact coverage, drawn by the reference and checked against answers in f64.

mod area;
mod effects;
mod paints;
mod scenes;
mod strokes;
mod svg;
mod text;

use rastrum::{Color, Image, Scene, Shape};

const BLACK: Color = Color::BLACK;
const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

/// On a transparent square, so that a pixel's alpha is its coverage.
fn scene(side: u32, shapes: impl IntoIterator<Item = Shape>) -> Scene {
    let mut scene = Scene::new(side, side);
    (scene.exact, scene.background) = (true, Color::TRANSPARENT);
    scene.shapes.extend(shapes);
    scene
}

fn draw(side: u32, shapes: impl IntoIterator<Item = Shape>) -> Image {
    crate::support::draw(&scene(side, shapes))
}

fn at(image: &Image, x: u32, y: u32) -> Color {
    image.pixels()[(y * image.width() + x) as usize]
}

/// Each with its top left corner.
fn pixels(image: &Image) -> impl Iterator<Item = ([f64; 2], Color)> {
    let corner = |index: u32| [index % image.width(), index / image.width()].map(f64::from);
    (0..).map(corner).zip(image.pixels().iter().copied())
}

/// The area that is covered, in pixels.
fn ink(image: &Image) -> f64 {
    image.pixels().iter().map(|color| f64::from(color.a) / 255.0).sum()
}

fn everywhere() -> Shape {
    Shape::rect([-1.0; 2], [1e3; 2])
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[track_caller]
fn assert_color(found: Color, expected: [f64; 4], tolerance: f64) {
    let mut pairs = <[u8; 4]>::from(found).into_iter().zip(expected);
    let is_near = pairs.all(|(byte, value)| (f64::from(byte) - value).abs() <= tolerance);
    assert!(is_near, "{found:?} is not {expected:?}");
}
