//! Materials and the studio look.

use std::path::PathBuf;
use std::sync::Arc;

use rastrum::wgpu::Limits;
use rastrum::{
    AlphaMode, Camera, Color, Edges, Filter, Image, Look, Material, Mesh, Mode, OpenOptions,
    Region, Renderer, Scene, Shape, Texture, Transform, Wrap,
};

use crate::random::Random;
use crate::{Subject, Test, is_full, seeds};

pub const TESTS: &[Test] = &[
    ("random_materials", random_materials),
    ("random_clouds", random_clouds),
    ("more_layers_than_are_peeled", more_layers_than_are_peeled),
    ("textured_floor_to_the_horizon", textured_floor_to_the_horizon),
    ("a_studio_region_is_a_cut_of_the_whole", a_region_is_a_cut_of_the_whole),
    ("the_studio_follows_the_camera", the_studio_follows_the_camera),
];
pub const GPU_TESTS: &[Test] = &[("textures_past_the_limits", textures_past_the_limits)];
pub const FILE_TESTS: &[Test] = &[("model_files_in_both_looks", model_files_in_both_looks)];

impl Random {
    fn image(&mut self, [width, height]: [u32; 2]) -> Image {
        let mut image = Image::new(width, height, Color::WHITE);
        for index in 0..width * height {
            image.set_pixel(index % width, index / width, self.color());
        }
        image
    }

    fn texture(&mut self) -> Texture {
        let size = [(); 2].map(|()| self.pick(&[1, 2, 5, 16, 37]));
        let mut texture = Texture::new(self.image(size));
        texture.wrap = [(); 2].map(|()| self.pick(Wrap::ALL));
        texture.filter = self.pick(Filter::ALL);
        if self.below(3) == 0 {
            let reach = self.pick(&[1.0, 40.0, 1e6]);
            texture.transform = [(); 6].map(|()| self.between(-reach, reach));
        }
        texture
    }

    fn material(&mut self) -> Material {
        let mut share = || self.between(-0.3, 1.3).clamp(0.0, 1.0);
        let mut material = Material::default();
        (material.metallic, material.roughness) = (share(), share());
        (material.alpha_cutoff, material.occlusion_strength) = (share(), share());
        (material.color, material.alpha_mode) = (self.color(), self.pick(AlphaMode::ALL));
        (material.unlit, material.double_sided) = (self.below(8) == 0, self.below(3) > 0);
        material.normal_scale = self.pick(&[1.0, -0.5, 1e4]);
        if self.below(4) == 0 {
            material.emissive = self.opaque();
            material.emissive_strength = self.pick(&[0.3, 1.0, 1e4]);
        }
        for map in [
            &mut material.color_map,
            &mut material.metallic_roughness_map,
            &mut material.normal_map,
            &mut material.occlusion_map,
            &mut material.emissive_map,
        ] {
            *map = (self.below(5) < 2).then(|| self.texture());
        }
        material
    }

    fn normals(&mut self, count: usize) -> Vec<[f32; 3]> {
        (0..count).map(|_| self.position(1.0).map(|value| value as f32)).collect()
    }

    /// Meshes with and without materials, among all that can stand round them.
    fn studio(&mut self) -> Scene {
        let mut scene = self.space();
        scene.shapes.truncate(self.below(2));
        for _ in 0..1 + self.below(3) {
            let mut mesh = self.mesh();
            let count = mesh.positions().len();
            let uv = |_| [(); 2].map(|()| self.between(-1.0, 2.0) as f32);
            mesh = mesh.with_uvs(Vec::from_iter((0..count).map(uv))).unwrap();
            if self.below(4) == 0 {
                mesh = mesh.with_normals(self.normals(count)).unwrap();
            }
            let turn = Transform::rotate_3d(self.between(0.0, 360.0), self.position(1.0));
            let stretch = Transform::scale_3d([1.0, self.pick(&[1.0, -0.4]), 1.0]);
            let shape = Shape::mesh(mesh)
                .mode(self.pick(&[Mode::Shaded, Mode::Shaded, Mode::Flat, Mode::Unlit]))
                .edges(self.pick(&[Edges::None, Edges::None, Edges::Outline]))
                .transform(stretch.then(turn));
            scene.add(if self.below(5) == 0 { shape } else { shape.material(self.material()) });
        }
        scene.look = self.pick(&[Look::Studio, Look::Studio, Look::Studio, Look::Classic]);
        [scene.shadow, scene.grid, scene.axes] = [12, 5, 8].map(|odds| self.below(odds) == 0);
        scene
    }
}

fn random_materials(subject: &Subject) {
    for seed in seeds(40) {
        subject.check(&format!("studio {seed}"), &Random(seed).studio());
    }
}

fn random_clouds(subject: &Subject) {
    for seed in seeds(8) {
        let mut random = Random(seed);
        let positions = Vec::from_iter(Mesh::torus(2.0, 0.8, 44).unwrap().positions());
        let mut cloud = Mesh::from_points(&positions).unwrap();
        if seed & 1 == 1 {
            cloud = cloud.with_normals(random.normals(positions.len())).unwrap();
        }
        if seed & 2 == 2 {
            let colors = Vec::from_iter(positions.iter().map(|_| random.opaque()));
            cloud = cloud.with_vertex_colors(colors).unwrap();
        }
        let mut scene = random.space();
        scene.shapes.truncate(random.below(2));
        (scene.look, scene.camera.zoom) = (Look::Studio, 1.0);
        let shape = Shape::mesh(cloud);
        scene.add(if seed & 4 == 4 { shape.point_size(random.between(0.5, 9.0)) } else { shape });
        subject.check(&format!("cloud {seed}"), &scene);
    }
}

fn square(reach: f64) -> Mesh {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let positions = corners.map(|[x, y]| [x * reach, y * reach, 0.0]);
    let uvs = positions.map(|[x, y, _]| [x as f32, y as f32]);
    Mesh::new(&positions, [[0, 1, 2], [0, 2, 3]]).unwrap().with_uvs(uvs).unwrap()
}

/// Some of the sheets cross, and some lie in one plane.
fn more_layers_than_are_peeled(subject: &Subject) {
    let (mut random, mut scene, sheet) = (Random(1), Scene::new(48, 36), Arc::new(square(1.0)));
    for layer in 0..22 {
        let mut glass = Material::default();
        (glass.color, glass.alpha_mode) = (Color { a: 30, ..random.opaque() }, AlphaMode::Blend);
        let tilt = Transform::rotate_3d(random.pick(&[0.0, 0.0, 9.0]), [1.0, 0.0, 0.0]);
        let place = tilt.then(Transform::translate_3d([0.0, 0.0, f64::from(layer / 2) / 50.0]));
        scene.add(Shape::mesh(Arc::clone(&sheet)).material(glass).transform(place));
    }
    subject.check("layers", &scene);
}

fn floor(image: Image, reach: f64, [width, height]: [u32; 2]) -> Scene {
    let (mut scene, mut material) = (Scene::new(width, height), Material::default());
    material.color_map = Some(Texture::new(image));
    scene.camera = Camera::look_at([0.0, 0.0, 1.0], [3.0, 10.0, 0.0]);
    scene.add(Shape::mesh(square(reach)).material(material));
    scene
}

fn textured_floor_to_the_horizon(subject: &Subject) {
    subject.check("textured floor", &floor(Random(2).image([32, 24]), 1e4, [120, 50]));
}

fn textures_past_the_limits(subject: &Subject) {
    let limits = Limits {
        max_storage_buffer_binding_size: 1 << 21,
        max_buffer_size: 1 << 21,
        max_texture_dimension_2d: 512,
        ..Limits::default()
    };
    let (device, queue) = crate::device::open(subject, limits);
    let renderer = Renderer::from_device(&device, &queue).unwrap();
    let mut scene = floor(Random(3).image([1501, 400]), 30.0, [130, 70]);
    scene.shapes.extend(Random(3).studio().shapes);
    (scene.look, scene.shadow, scene.camera.fov) = (Look::Studio, true, 8.0);
    subject.compare("large texture", &scene, &renderer.render(&scene).unwrap());
}

fn teapot_on_the_ground() -> Scene {
    let mut scene = crate::meshes::teapot(Mode::Shaded);
    (scene.look, scene.shadow, scene.grid, scene.axes) = (Look::Studio, true, true, true);
    scene
}

fn a_region_is_a_cut_of_the_whole(subject: &Subject) {
    let scene = teapot_on_the_ground();
    let whole = subject.renderer().render(&scene).unwrap();
    subject.compare("studio teapot", &scene, &whole);
    let region = Region { x: 61, y: 43, width: 37, height: 59 };
    let part = subject.renderer().prepare(&scene).unwrap().render_region(region).unwrap();
    for index in 0..region.width * region.height {
        let [x, y] = [index % region.width, index / region.width];
        assert_eq!(part.get_pixel(x, y), whole.get_pixel(region.x + x, region.y + y), "{x}, {y}");
    }
}

fn the_studio_follows_the_camera(subject: &Subject) {
    let mut scene = teapot_on_the_ground();
    let mut prepared = subject.renderer().prepare(&scene).unwrap();
    prepared.render().unwrap();
    (scene.camera.azimuth, scene.camera.up) = (Some(100.0), Some([1.0, 0.0, 0.0]));
    prepared.set_camera(&scene.camera).unwrap();
    subject.compare("studio teapot, moved", &scene, &prepared.render().unwrap());
}

/// The readable files that `MANIFEST.tsv` lists in the folder `RASTRUM_MODELS`: all, or a sample.
fn model_files_in_both_looks(subject: &Subject) {
    let folder = PathBuf::from(std::env::var_os("RASTRUM_MODELS").unwrap());
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let rows = manifest.lines().filter_map(|row| row.split_once("\tok\t"));
    let is_small = |facts: &str| facts.split('\t').take(2).all(|count| count.len() < 5);
    let names = rows.filter(|(_, facts)| is_full() || is_small(facts)).map(|(name, _)| name);
    let names = Vec::from_iter(names.step_by(if is_full() { 1 } else { 4 }));
    assert!(names.len() > 5);
    for name in names {
        let mut scene = rastrum::open(folder.join(name), &OpenOptions::default()).unwrap().value;
        scene.size = [96, 72];
        for &look in Look::ALL {
            scene.look = look;
            subject.check(&format!("{name} {look}"), &scene);
        }
    }
}
