//! Parts, sections, drawings and sheets.

mod drawings;
mod parts;
mod sections;
mod sheets;

use rastrum::{
    Backend, Camera, Image, Mesh, Prepared, Region, Renderer, Scene, Shape, Surfaces, Transform,
    View,
};

/// A parallel view of the origin, with so many `pixels` for each unit.
fn seen(view: View, pixels: f64, shapes: impl IntoIterator<Item = Shape>) -> Scene {
    let mut scene = Scene::new(240, 240);
    scene.camera = Camera::default().with_view(view);
    (scene.camera.target, scene.camera.height) = (Some([0.0; 3]), Some(240.0 / pixels));
    scene.shapes.extend(shapes);
    scene
}

fn prepare(scene: &Scene) -> Prepared {
    Renderer::new(Backend::Cpu).unwrap().prepare(scene).unwrap()
}

fn survey(scene: &Scene) -> Surfaces {
    prepare(scene).surfaces(Region::whole(scene.size)).unwrap()
}

fn draw(scene: &Scene) -> Image {
    prepare(scene).render().unwrap()
}

/// A box with these half sides about a point.
fn block(halves: [f64; 3], at: [f64; 3]) -> Shape {
    let cube = Shape::mesh(Mesh::open("builtin:cube").unwrap().value);
    cube.transform(Transform::scale_3d(halves).then(Transform::translate_3d(at)))
}

/// The corners and faces of a closed outline of radii and heights, turned about z in so many `steps`.
fn turned(outline: &[[f64; 2]], steps: u32) -> (Vec<[f64; 3]>, Vec<[u32; 4]>) {
    let count = outline.len() as u32;
    let ring = |step: u32| {
        let (sine, cosine) = (std::f64::consts::TAU * f64::from(step) / f64::from(steps)).sin_cos();
        outline.iter().map(move |&[radius, z]| [radius * cosine, radius * sine, z])
    };
    let at = |step: u32, corner: u32| step % steps * count + corner % count;
    let faces = (0..steps).flat_map(|step| {
        (0..count)
            .map(move |it| [at(step, it), at(step + 1, it), at(step + 1, it + 1), at(step, it + 1)])
    });
    ((0..steps).flat_map(ring).collect(), faces.collect())
}

fn tube(inner: f64, outer: f64) -> Mesh {
    let (corners, faces) = turned(&[[inner, -1.0], [outer, -1.0], [outer, 1.0], [inner, 1.0]], 180);
    Mesh::from_faces(&corners, faces).unwrap()
}

/// From 0 for white to about 1 for ink.
fn ink(image: &Image, x: f64, y: f64) -> f64 {
    f64::from(255 - image.get_pixel(x as u32, y as u32).unwrap().r) / 231.0
}
