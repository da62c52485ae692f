//! 2D shapes, drawn by the reference and checked against pictures and f64 geometry.

mod canvas;
mod cost;
mod curves;
mod errors;
mod fills;
mod iterators;
mod lists;
mod paths;
mod round;
mod strokes;
mod text;
mod tight;

use std::collections::BTreeSet;

use crate::random::Random;
use rastrum::glam::DVec2;
use rastrum::{Backend, Color, Image, Renderer, Scene, Shape};

const BLACK: Color = Color::BLACK;
const RED: Color = Color::rgb(255, 0, 0);
const GREEN: Color = Color::rgb(0, 255, 0);
const BLUE: Color = Color::rgb(0, 0, 255);
/// Over white, one coat leaves 127 in each channel and two leave 63.
const HALF_BLACK: Color = Color::rgba(0, 0, 0, 128);

fn scene(size: [u32; 2], aa: u32, shapes: impl IntoIterator<Item = Shape>) -> Scene {
    let mut scene = Scene::new(size[0], size[1]);
    scene.aa = aa;
    scene.shapes.extend(shapes);
    scene
}

fn try_render(scene: &Scene) -> rastrum::Result<Image> {
    Renderer::new(Backend::Reference)?.render(scene)
}

/// A rendered scene, for looking at.
#[derive(PartialEq)]
struct Picture {
    width: usize,
    colors: Vec<Color>,
}

impl Picture {
    fn of(scene: &Scene) -> Self {
        let image = crate::support::draw(scene);
        let colors = image.pixels().to_vec();
        Self { width: scene.size[0] as usize, colors }
    }

    fn at(&self, [x, y]: [i32; 2]) -> Color {
        self.colors[y as usize * self.width + x as usize]
    }

    fn pixels(&self) -> impl Iterator<Item = ([i32; 2], Color)> {
        let place =
            |index: usize| [index % self.width, index / self.width].map(|value| value as i32);
        self.colors.iter().enumerate().map(move |(index, &color)| (place(index), color))
    }

    fn lit(&self) -> BTreeSet<[i32; 2]> {
        self.pixels().filter(|&(_, color)| color != Color::WHITE).map(|(pixel, _)| pixel).collect()
    }

    /// The first and the last lit column and row.
    fn bounds(&self) -> [[i32; 2]; 2] {
        let lit = self.lit();
        let along = |axis: usize| lit.iter().map(move |pixel| pixel[axis]);
        [0, 1].map(|axis| [along(axis).min().unwrap(), along(axis).max().unwrap()])
    }

    /// Checks each pixel against the signed distance of its centre from the shape's edge, which is
    /// negative inside.
    #[track_caller]
    fn assert_follows(&self, tolerance: f64, distance: impl Fn(DVec2) -> f64) {
        let lit = self.lit().len();
        assert!(lit > 0 && lit < self.colors.len(), "no edge is in view");
        for (pixel, color) in self.pixels() {
            let distance = distance(center(pixel));
            let right = (distance < 0.0) == (color != Color::WHITE);
            assert!(right || distance.abs() <= tolerance, "{pixel:?} is {color} at {distance}");
        }
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let letter = |&color: &Color| match color {
            Color::WHITE => '.',
            BLACK => '#',
            RED => 'r',
            GREEN => 'g',
            BLUE => 'b',
            _ => '+',
        };
        let mut rows = self.colors.chunks(self.width).map(|row| row.iter().map(letter).collect());
        rows.try_for_each(|row: String| write!(formatter, "\n{row}"))
    }
}

fn draw(size: [u32; 2], aa: u32, shape: Shape) -> Picture {
    Picture::of(&scene(size, aa, [shape]))
}

/// Draws on a canvas the size of `expected`, whose rows are separated by white space.
#[track_caller]
fn assert_draws(aa: u32, shape: Shape, expected: &str) {
    let rows: Vec<&str> = expected.split_whitespace().collect();
    let found = format!("{:?}", draw([rows[0].len() as u32, rows.len() as u32], aa, shape));
    assert!(found.split_whitespace().eq(rows), "drew{found}");
}

fn center(pixel: [i32; 2]) -> DVec2 {
    DVec2::from(pixel.map(f64::from)) + 0.5
}

fn distance_to_chain(point: DVec2, chain: &[DVec2]) -> f64 {
    let distances = chain.windows(2).map(|ends| {
        let (offset, along) = (point - ends[0], ends[1] - ends[0]);
        let share = (offset.dot(along) / along.length_squared().max(1e-300)).clamp(0.0, 1.0);
        offset.distance(along * share)
    });
    distances.fold(f64::INFINITY, f64::min)
}

/// How far a black shape's coverage is from tiny-skia's, out of 255.
#[derive(Debug)]
struct Difference {
    worst: u8,
    mean: f64,
}

impl Difference {
    fn between(picture: &Picture, path: &tiny_skia::Path, rule: tiny_skia::FillRule) -> Self {
        let side = picture.width as u32;
        let mut mask = tiny_skia::Mask::new(side, side).unwrap();
        mask.fill_path(path, rule, true, tiny_skia::Transform::identity());
        let pairs = picture.colors.iter().zip(mask.data());
        let errors = pairs.map(|(color, &coverage)| (255 - color.r).abs_diff(coverage));
        let mean = errors.clone().map(f64::from).sum::<f64>() / picture.colors.len() as f64;
        Self { worst: errors.max().unwrap(), mean }
    }
}

impl Random {
    fn point(&mut self, low: f64, high: f64) -> [f64; 2] {
        [self.between(low, high), self.between(low, high)]
    }

    fn points(&mut self, count: usize, low: f64, high: f64) -> Vec<[f64; 2]> {
        (0..count).map(|_| self.point(low, high)).collect()
    }
}
