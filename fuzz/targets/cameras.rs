#![no_main]

use rastrum::{Camera, Input, Mesh, OpenOptions, Scene, Shape};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = OpenOptions::default();
    let read = Camera::open_list(Input::bytes(bytes, "cameras"), &options);
    let Some(cameras) = rastrum_fuzz::accepted(read) else { return };
    let mut scene = Scene::new(16, 12);
    scene.camera = cameras[0];
    scene.add(Shape::mesh(Mesh::sphere(1.0, 6).unwrap()));
    rastrum_fuzz::draw(&scene);
});
