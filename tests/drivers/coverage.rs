//! Exact coverage.

use std::path::Path;

use rastrum::{
    Arrows, Blend, Color, Filter, Image, OpenOptions, Paint, Region, Scene, Shape, Spread,
    Transform,
};

use crate::random::Random;
use crate::{Subject, Test, device, is_full, reference, seeds};

pub const TESTS: &[Test] = &[
    ("exact_drawings", exact_drawings),
    ("exact_paints_and_effects", paints_and_effects),
    ("exact_every_blend_mode", every_blend_mode),
    ("exact_over_meshes_and_images", over_meshes_and_images),
    ("exact_regions", regions),
    ("exact_cells_with_long_lists", cells_with_long_lists),
];
pub const GPU_TESTS: &[Test] = &[("exact_low_limits_lose_nothing", low_limits)];
pub const FILE_TESTS: &[Test] = &[("exact_svg_files", svg_files)];

impl Random {
    fn spot(&mut self) -> [f64; 2] {
        [(); 2].map(|()| self.between(-10.0, 90.0))
    }

    fn noise(&mut self, width: u32, height: u32) -> Image {
        let mut image = Image::new(width, height, Color::BLACK);
        for index in 0..width * height {
            let color = Color { a: self.pick(&[0, 3, 90, 255, 255]), ..self.opaque() };
            image.set_pixel(index % width, index / width, color);
        }
        image
    }

    fn paint(&mut self) -> Paint {
        let mut places = Vec::from_iter((0..self.pick(&[1, 2, 3, 40])).map(|_| self.unit()));
        places.sort_by(f64::total_cmp);
        let stops = Vec::from_iter(places.into_iter().map(|place| (place, self.color())));
        let (from, reach) = (self.spot(), self.pick(&[0.01, 9.0, 9.0, 60.0, 1e5]));
        let to = from.map(|value| value + self.between(0.1, 1.0) * reach);
        let paint = match self.below(6) {
            0 => Paint::linear(from, to, stops),
            1 => Paint::radial(from, reach, stops),
            2 => Paint::radial(from, reach, stops).focus(to, self.pick(&[0.0, 0.2, 2.0]) * reach),
            3 => Paint::image(self.noise(13, 7), from, to).filter(self.pick(Filter::ALL)),
            4 => Paint::pattern(self.figure().fill(self.color()), from, to),
            _ => self.color().into(),
        };
        let turn = Transform::rotate(self.between(0.0, 360.0)).then(Transform::scale([1.0, 0.6]));
        paint.spread(self.pick(Spread::ALL)).transform(self.pick(&[Transform::IDENTITY, turn]))
    }

    fn layered(&mut self, depth: u32) -> Shape {
        let mut shape = match self.below(4) {
            0 | 1 if depth > 0 => {
                Shape::group(Vec::from_iter((0..3).map(|_| self.layered(depth - 1))))
            }
            0 => Shape::rounded_rect(self.spot(), self.spot(), 9.0).fill_with(self.paint()),
            1 => Shape::bezier([(); 4].map(|()| self.spot()))
                .stroke_with(self.paint())
                .width(self.between(0.1, 20.0))
                .arrows(self.pick(Arrows::ALL)),
            _ => self.figure().fill_with(self.paint()),
        };
        while depth > 0 && self.below(2) == 0 {
            shape = match self.below(5) {
                0 => shape.opacity(self.unit()),
                1 => shape.blend(self.pick(Blend::ALL)),
                2 => shape.clip(Shape::circle(self.spot(), 45.0)),
                3 => shape.mask(self.layered(depth - 1)),
                _ => shape.alpha_mask(self.layered(depth - 1)),
            };
        }
        shape
    }

    /// A scene with paints, and with groups that are nested and masked.
    pub fn illustration(&mut self) -> Scene {
        let mut scene = exact(self.drawing());
        scene.shapes.truncate(2);
        scene.shapes.extend((0..4).map(|_| self.layered(2)));
        scene
    }
}

fn exact(mut scene: Scene) -> Scene {
    scene.exact = true;
    scene
}

fn exact_drawings(subject: &Subject) {
    for seed in seeds(40) {
        subject.check(&format!("exact {seed}"), &exact(Random(seed).drawing()));
    }
    subject.check("exact lists", &exact(Random(1).lists()));
}

fn paints_and_effects(subject: &Subject) {
    for seed in seeds(40) {
        subject.check(&format!("illustration {seed}"), &Random(seed).illustration());
    }
}

fn every_blend_mode(subject: &Subject) {
    let (mut random, mut scene) = (Random(4), Scene::new(64, 16 * Blend::ALL.len() as u32));
    scene.background = Color::TRANSPARENT;
    for (row, &mode) in Blend::ALL.iter().enumerate() {
        let (from, to) = ([0.0, 16.0 * row as f64], [64.0, 16.0 * (row + 1) as f64]);
        let mut noise =
            || Shape::rect(from, to).fill_with(Paint::image(random.noise(48, 16), from, to));
        scene.add(noise()).add(noise().blend(mode));
    }
    subject.check("blend modes", &scene);
}

fn over_meshes_and_images(subject: &Subject) {
    for seed in seeds(6) {
        let mut random = Random(seed);
        let mut scene = exact(random.space());
        subject.check(&format!("exact over meshes {seed}"), scene.add(random.layered(1)));

        let (scene, mut expected) = (random.illustration(), random.noise(70, 50));
        let mut actual = expected.clone();
        reference().draw_over(&scene, &mut expected).unwrap();
        subject.renderer().draw_over(&scene, &mut actual).unwrap();
        subject.assert_equal(&format!("exact over {seed}"), &expected, &actual);
    }
}

fn regions(subject: &Subject) {
    for seed in seeds(16) {
        let mut random = Random(seed);
        let scene = if seed % 2 == 0 { exact(random.drawing()) } else { random.illustration() };
        let [x, y, width, height] = [(); 4].map(|()| 1 + random.below(24) as u32);
        let whole = rastrum::image::RgbaImage::from(reference().render(&scene).unwrap());
        let expected = rastrum::image::imageops::crop_imm(&whole, x, y, width, height).to_image();
        let mut prepared = subject.renderer().prepare(&scene).unwrap();
        let actual = prepared.render_region(Region { x, y, width, height }).unwrap();
        subject.assert_equal(&format!("exact region {seed}"), &expected.into(), &actual);
    }
}

/// One fill with so many edges in a cell, and so many faint fills that cover the cell, in a group and out of it.
fn crowded(count: usize) -> Scene {
    let (mut random, mut scene) = (Random(7), exact(Scene::new(12, 8)));
    let points = Vec::from_iter((0..count).map(|_| [(); 2].map(|()| random.between(0.0, 8.0))));
    let tangle = Shape::polygon(points).fill(Color::rgba(200, 0, 0, 150));
    let veil = |_| Shape::rect([-1.0; 2], [20.0; 2]).fill(Color { a: 1, ..random.opaque() });
    let veils = Shape::group(Vec::from_iter((0..600).map(veil)));
    scene.add(veils.clone()).add(tangle.clone());
    scene.add(Shape::group([veils, tangle]).opacity(0.5).clip(Shape::circle([2.0; 2], 5.0)));
    scene
}

/// Mesa ends a thread's loops after 65,535 turns.
fn cells_with_long_lists(subject: &Subject) {
    subject.check("long cell", &crowded(70_000));
    let mut plain = crowded(1200);
    plain.shapes.pop();
    subject.check("long plain cell", &plain);
}

fn low_limits(subject: &Subject) {
    let renderer = device::with_low_limits(subject);
    let scenes = seeds(4).map(|seed| Random(seed).illustration());
    for (index, scene) in scenes.chain([crowded(3000)]).enumerate() {
        subject.compare(&format!("exact low {index}"), &scene, &renderer.render(&scene).unwrap());
    }
}

/// The SVGs under `RASTRUM_DRAWINGS`, with the fonts there. A quick run takes one in sixteen.
fn svg_files(subject: &Subject) {
    let folder = std::env::var("RASTRUM_DRAWINGS").unwrap();
    let mut options = OpenOptions::default();
    options.size = Some([150; 2]);
    options.fonts.add_folder(Path::new(&folder)).unwrap();
    let files = glob::glob(&format!("{folder}/**/*.svg")).unwrap().map(Result::unwrap);
    let files = Vec::from_iter(files.step_by(if is_full() { 1 } else { 16 }));
    assert!(!files.is_empty());
    for path in files {
        let scene = rastrum::open(&path, &options).unwrap().value;
        subject.check(&path.strip_prefix(&folder).unwrap().to_string_lossy(), &scene);
    }
}
