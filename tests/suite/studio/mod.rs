//! Materials and the studio look. Expected values come from rays that are cast in f64.

mod cues;
mod keys;
mod layers;
mod light;
mod textures;

use rastrum::glam::DVec3;
use rastrum::{Camera, Color, Image, Look, Material, Mesh, Scene, Shape};

use crate::ray_caster::SIZE;

/// A square on the ground, whose uvs are its x and −y.
fn square(reach: f64) -> Mesh {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let positions = corners.map(|[x, y]| [x * reach, y * reach, 0.0]);
    let uvs = positions.map(|[x, y, _]| [x as f32, -y as f32]);
    Mesh::new(&positions, [[0, 1, 2], [0, 2, 3]]).unwrap().with_uvs(uvs).unwrap()
}

fn material(change: impl FnOnce(&mut Material)) -> Material {
    let mut material = Material::default();
    change(&mut material);
    material
}

fn studio(camera: Camera, shapes: impl IntoIterator<Item = Shape>) -> Scene {
    let mut scene = Scene::new(SIZE[0], SIZE[1]);
    (scene.look, scene.camera) = (Look::Studio, camera);
    scene.shapes.extend(shapes);
    scene
}

/// Parallel rays straight down, with y up the picture.
fn from_above(height: f64) -> Camera {
    let mut camera = Camera::look_at([0.0, 0.0, 50.0], [0.0; 3]);
    (camera.up, camera.height) = (Some([0.0, 1.0, 0.0]), Some(height));
    camera
}

fn image([width, height]: [u32; 2], color: impl Fn(u32, u32) -> Color) -> Image {
    let mut image = Image::new(width, height, Color::WHITE);
    for (x, y) in (0..width * height).map(|index| (index % width, index / width)) {
        image.set_pixel(x, y, color(x, y));
    }
    image
}

fn bytes(Color { r, g, b, .. }: Color) -> DVec3 {
    DVec3::from([r, g, b].map(f64::from))
}

fn linear(color: Color) -> DVec3 {
    (bytes(color) / 255.0)
        .map(|it| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) })
}

/// In bytes, not rounded.
fn encoded(light: DVec3) -> DVec3 {
    let curve =
        |it: f64| if it <= 0.003_130_8 { 12.92 * it } else { 1.055 * it.powf(1.0 / 2.4) - 0.055 };
    255.0 * light.clamp(DVec3::ZERO, DVec3::ONE).map(curve)
}

fn gap(one: DVec3, other: DVec3) -> f64 {
    (one - other).abs().max_element()
}

fn green(image: &Image, x: u32, y: u32) -> i32 {
    image.get_pixel(x, y).unwrap().g.into()
}
