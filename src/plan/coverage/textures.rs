//! Images and patterns at the size that they are shown.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine2, DVec2};
use rayon::prelude::*;

use crate::color::Color;
use crate::error::Result;
use crate::geometry::plane::{Bounds, length};
use crate::limits::{Limit, Limits};
use crate::picture::Image;
use crate::plan::{ImagePass, STRIP_PIXELS};
use crate::scene::material::Filter;
use crate::scene::paint::{Paint, Spread, Varying};
use crate::scene::shape::Shape;
use crate::scene::style::Edging;
use crate::scene::transform::Transform;

/// A pattern whose tile has more pixels is drawn as shapes, tile by tile.
const LARGEST_TILE: f64 = (1 << 20) as f64;

/// Holding an image's source keeps that address from being used again.
type Source = Arc<dyn Send + Sync>;

/// What has been made so far, by the address of its source and by its size.
#[derive(Default)]
pub(super) struct Textures {
    made: HashMap<(usize, [u32; 2]), (Arc<Image>, Source)>,
    texels: u64,
}

impl Textures {
    pub fn get<T>(&self, source: &Arc<T>, size: [u32; 2]) -> Option<Arc<Image>> {
        self.made.get(&(Arc::as_ptr(source).addr(), size)).map(|(image, _)| Arc::clone(image))
    }

    /// Counts an image that is about to be made.
    pub fn admit(&mut self, [width, height]: [u32; 2], limits: &Limits) -> Result<()> {
        // Even the smallest takes about as long to make as so many texels.
        self.texels += (u64::from(width) * u64::from(height)).max(1 << 10);
        limits.check(Limit::Texels, self.texels, "the patterns and images come to too many texels")
    }

    pub fn keep<T: Send + Sync + 'static>(&mut self, source: &Arc<T>, image: Image) -> Arc<Image> {
        let (key, image) = ((Arc::as_ptr(source).addr(), image.size), Arc::new(image));
        self.made.insert(key, (Arc::clone(&image), source.clone()));
        image
    }
}

/// How many pixels long the sides of the rectangle between two `corners` are, through `matrix`.
pub(super) fn shown_size([from, to]: [[f64; 2]; 2], matrix: DAffine2) -> DVec2 {
    let stretch = [matrix.matrix2.x_axis, matrix.matrix2.y_axis].map(length);
    (DVec2::from(to) - DVec2::from(from)).abs() * DVec2::from(stretch)
}

/// The size of the image for a pattern's tile, unless it is too large for one.
pub(super) fn tile_size(shown: DVec2) -> Option<[u32; 2]> {
    let size = shown.round().max(DVec2::ONE);
    (size.x * size.y <= LARGEST_TILE).then(|| size.as_uvec2().into())
}

/// The size at which fewer than two of an image's texels lie across a pixel.
pub(super) fn reduced_size(image: &Image, shown: DVec2) -> [u32; 2] {
    let side = |own: u32, shown: f64| own.div_ceil(((f64::from(own) / shown) as u32).max(1));
    [side(image.size[0], shown.x), side(image.size[1], shown.y)]
}

/// Each texel is the mean of those that it replaces, weighted by their alpha.
pub(super) fn reduced(image: &Image, size: [u32; 2]) -> Image {
    let mut small = Image::new(size[0], size[1], Color::TRANSPARENT);
    let span = |index: usize, axis: usize| {
        let at = |index: usize| {
            (index as u64 * u64::from(image.size[axis]) / u64::from(size[axis])) as usize
        };
        at(index)..at(index + 1)
    };
    small.pixels.par_chunks_mut(size[0] as usize).enumerate().for_each(|(y, row)| {
        for (x, texel) in row.iter_mut().enumerate() {
            let (columns, rows, mut sums) = (span(x, 0), span(y, 1), [0; 4]);
            for y in rows.clone() {
                for &Color { r, g, b, a } in
                    &image.pixels[y * image.width() as usize..][columns.clone()]
                {
                    let weighted = [r, g, b, 1].map(|channel| u64::from(channel) * u64::from(a));
                    sums = std::array::from_fn(|at| sums[at] + weighted[at]);
                }
            }
            let mean = |sum: u64, total: u64| ((sum + total / 2) / total.max(1)) as u8;
            let [r, g, b, _] = sums.map(|sum| mean(sum, sums[3]));
            *texel = Color::rgba(r, g, b, mean(sums[3], (columns.len() * rows.len()) as u64));
        }
    });
    small
}

/// The tiles of a `pattern` that are on the `canvas`, in the coordinates that `matrix` takes there.
pub(super) fn tiles(
    (pattern, tile, corners): (&Varying, &Shape, [[f64; 2]; 2]),
    matrix: DAffine2,
    canvas: [u32; 2],
    limits: &Limits,
) -> Result<Shape> {
    let [from, to] = corners.map(DVec2::from);
    let (inverse, side) = ((matrix * pattern.transform.planar()).inverse(), to - from);
    let far = DVec2::from(canvas.map(f64::from));
    let numbers = [DVec2::ZERO, far.with_x(0.0), far.with_y(0.0), far]
        .map(|corner| ((inverse.transform_point2(corner) - from) / side).floor());
    let Bounds { min, max } = match pattern.spread {
        Some(Spread::Pad) => Bounds::around(DVec2::ZERO),
        _ => numbers.into_iter().fold(Bounds::around(numbers[0]), Bounds::including),
    };
    let counts = (max - min + 1.0).as_u64vec2();
    let count = counts.x.saturating_mul(counts.y);
    limits.check(Limit::Instances, count, "a pattern has too many large tiles")?;
    // Smooth sides would leave a seam between neighbours.
    let mut outline = Shape::rect(corners[0], corners[1]);
    outline.style.edging = Edging::Crisp;
    let clipped = Shape::group([Shape::group([tile.clone()]).clip(outline)]);
    let place = |index: u64| {
        let number = min + DVec2::new((index % counts.x) as f64, (index / counts.x) as f64);
        let is_mirrored = |it: f64| pattern.spread == Some(Spread::Reflect) && it % 2.0 != 0.0;
        let sense = number.to_array().map(|it| if is_mirrored(it) { -1.0 } else { 1.0 });
        let mirror = Transform::scale(sense).about(from.midpoint(to).into());
        clipped.clone().transform(mirror.then(Transform::translate((number * side).into())))
    };
    let tiles = Shape::group((0..count).map(place)).transform(pattern.transform);
    Ok(Shape::group([tiles]).opacity(pattern.opacity))
}

/// An image pass as a rectangle of the canvas, if it colours any pixel.
pub(super) fn of_data(pass: &ImagePass) -> Option<Shape> {
    let columns = || pass.strips.iter().map(|strip| strip.x);
    let (left, right) = (columns().min()?, columns().max()? + STRIP_PIXELS);
    let (top, bottom) = (pass.strips.first()?.y, pass.strips.last()?.y + 1);
    let mut image = Image::new(right - left, bottom - top, Color::TRANSPARENT);
    for strip in &pass.strips {
        let start = (strip.y - top) as usize * (right - left) as usize + (strip.x - left) as usize;
        image.pixels[start..][..strip.colors.len()].copy_from_slice(&strip.colors);
    }
    let [from, to] = [[left, top], [right, bottom]].map(|corner| corner.map(f64::from));
    Some(Shape::rect(from, to).fill_with(Paint::image(image, from, to).filter(Filter::Nearest)))
}
