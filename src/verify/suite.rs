//! The scenes that check a back end when no others are given.

use std::sync::Arc;

use crate::{
    Blend, Camera, Color, Data, DataKind, Edges, Filter, LogoOptions, Mesh, Mode, Paint, Result,
    Scene, Shape, Transform,
};

macro_rules! examples {
    ($($name:literal),+) => {
        [$(($name, include_bytes!(concat!("../../examples/", $name)).as_slice())),+]
    };
}

pub(super) fn scenes() -> Result<Vec<(String, Scene)>> {
    let mut scenes = teapots()?;
    scenes.push(("instances that hide each other".into(), heap()?));
    scenes.extend(super::studio::scenes()?);
    for (name, text) in examples!(
        "tea.toml",
        "shapes.toml",
        "harbour.toml",
        "gear.toml",
        "sheet.toml",
        "options.toml",
        "plot.toml"
    ) {
        scenes.push((name.into(), Scene::read(text, name)?.value));
    }
    for (name, text) in examples!("exact.toml", "harbour.toml") {
        let scene = Scene { exact: true, aa: 1, ..Scene::read(text, name)?.value };
        scenes.push((format!("{name}, by exact coverage"), scene));
    }
    scenes.push(("images in every blend mode, over a mesh".into(), blends()?));
    for (name, text) in examples!(
        "logo/box.logo",
        "logo/window.logo",
        "logo/hook.logo",
        "logo/star.logo",
        "logo/spiral.logo",
        "logo/koch.logo",
        "logo/dragon.logo",
        "logo/tree.logo"
    ) {
        let options = LogoOptions { size: [160, 160], ..LogoOptions::default() };
        scenes.push((name.into(), Scene::read_logo(text, name, &options)?.value));
    }
    scenes.extend(DataKind::ALL.iter().map(|&kind| (format!("data as {kind}"), data(kind))));
    scenes.extend(super::tables::scenes()?);
    scenes.push(("100,000 lines and circles".into(), crowd()));
    Ok(scenes)
}

/// Enough for the back ends to cull clusters.
fn heap() -> Result<Scene> {
    let (ring, mut scene) = (Shape::mesh(Mesh::torus(1.0, 0.5, 16)?), Scene::new(160, 120));
    for number in 0..125u8 {
        let place = [number % 5, number / 5 % 5, number / 25].map(|step| 0.8 * f64::from(step));
        let color = Color::rgb(2 * number, 150, 250 - number);
        scene.add(ring.clone().color(color).transform(Transform::translate_3d(place)));
    }
    Ok(scene)
}

/// Every mode with and without anti-aliasing, from outside and from inside the pot.
fn teapots() -> Result<Vec<(String, Scene)>> {
    let teapot = Shape::mesh(Arc::new(Mesh::open("builtin:teapot")?.value));
    let mut styles: Vec<_> =
        Mode::ALL.iter().map(|&mode| (mode.name(), teapot.clone().mode(mode))).collect();
    styles.push(("wide outline", teapot.edges(Edges::Outline).width(3.0)));
    let mut inside = Camera::look_at([-0.4, 0.3, 1.2], [2.0, 0.0, 1.4]);
    inside.fov = 100.0;
    let mut scenes = Vec::new();
    for (style, shape) in styles {
        for (view, camera, aa) in [
            ("outside", Camera::default(), 1),
            ("outside", Camera::default(), 2),
            ("inside", inside, 1),
        ] {
            let mut scene = Scene::new(320, 240);
            (scene.camera, scene.aa) = (camera, aa);
            scene.add(shape.clone());
            scenes.push((format!("teapot, {style}, from {view}, aa {aa}"), scene));
        }
    }
    Ok(scenes)
}

fn blends() -> Result<Scene> {
    let (mut scene, weave) = (Scene::new(240, 160), Arc::new(super::studio::weave()));
    scene.add(Shape::mesh(Mesh::open("builtin:teapot")?.value));
    for ((index, &mode), &filter) in (0..).zip(Blend::ALL).zip(Filter::ALL.iter().cycle()) {
        let [x, y] = [index % 6 * 40, index / 6 * 50].map(f64::from);
        let paint = Paint::image(Arc::clone(&weave), [x, y], [x + 50.0, y + 60.0]).filter(filter);
        scene.add(Shape::circle([x + 20.0, y + 30.0], 27.0).fill_with(paint).blend(mode));
    }
    Ok(scene)
}

/// A trace that keeps crossing itself.
fn data(kind: DataKind) -> Scene {
    let zigzag = |step: u32, period: u32| f64::from((step % (2 * period)).abs_diff(period));
    let points: Vec<[f64; 2]> =
        (0..4000).map(|step| [zigzag(7 * step, 401), zigzag(step * step / 90, 283)]).collect();
    let data = match kind {
        DataKind::Points => Data::points(points),
        DataKind::Segments => Data::segments(points.as_flattened().as_chunks().0),
        _ => Data::polyline(points),
    };
    let mut scene = Scene::new(160, 120);
    scene.add(Shape::data(data));
    scene
}

/// Overlapping shapes, each in a colour of its own, so that any slip in their order shows.
fn crowd() -> Scene {
    let mut state = 1u64;
    let mut below = |limit: u32| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as u32 % limit
    };
    let mut scene = Scene::new(640, 480);
    for index in 0..100_000 {
        let [x, y] = [700, 540].map(|limit| f64::from(below(limit)) - 30.0);
        let [across, down] = [(); 2].map(|()| f64::from(below(61)) - 30.0);
        let [r, g, b] = [(); 3].map(|()| below(256) as u8);
        let shape = match index % 2 {
            0 => Shape::line([x, y], [x + across, y + down]),
            _ => Shape::circle([x, y], across.abs()),
        };
        scene.add(shape.stroke(Color::rgb(r, g, b)));
    }
    scene
}
