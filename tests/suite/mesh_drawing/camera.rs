//! Fitting the camera, and the warnings that follow it.

use rastrum::{Backend, Camera, Color, Fit, Mesh, Mode, Region, Renderer, Scene, Shape, View};

use super::{builtin, scene, warnings, warns_of};
use crate::sandbox::{Sandbox, assert_holds};
use crate::support::{draw, lit};

const STRAYS: [[f64; 3]; 3] = [[900.0, 0.0, 0.0], [0.0, -700.0, 40.0], [-400.0, 500.0, 300.0]];

fn ring() -> Vec<[f64; 3]> {
    Mesh::torus(2.0, 0.7, 64).unwrap().positions().collect()
}

fn cloud(points: &[[f64; 3]]) -> Scene {
    scene(100, Shape::mesh(Mesh::from_points(points).unwrap()).point_size(1.0))
}

/// The greater of the width and the height of what is drawn.
fn span(scene: &Scene) -> i32 {
    let pixels = lit(scene);
    let along = |axis: usize| pixels.iter().map(move |pixel| pixel[axis]);
    [0, 1]
        .map(|axis| along(axis).max().unwrap() - along(axis).min().unwrap() + 1)
        .into_iter()
        .max()
        .unwrap()
}

#[test]
fn strays_are_named_and_the_bulk_is_fitted_without_them() {
    // In the last, every second point is on one spot, as where a scanner saw nothing.
    let blind: Vec<_> = ring().into_iter().flat_map(|point| [point, [0.0; 3]]).collect();
    let haze = (1..=200).map(|step| [f64::from(step) * 5.0, f64::from(step % 7), 9.0]).collect();
    let cases = [
        (ring(), STRAYS.into()),
        (ring(), vec![[1e30; 3]]),
        (ring(), haze),
        (blind, STRAYS.into()),
    ];
    for (bulk, strays) in cases {
        let (alone, mut all) = (cloud(&bulk), cloud(&[strays.clone(), bulk].concat()));
        warns_of(&all, &format!("({} of them); --fit bulk", strays.len()));
        all.camera.fit = Fit::Bulk;
        assert_eq!(warnings(&all), [""; 0]);
        let eyes = |scene: &Scene| {
            [scene.fitted_camera().unwrap().eye, scene.turntable(2).unwrap().last().unwrap().eye]
        };
        assert_eq!(eyes(&all), eyes(&alone));
        assert!(span(&all) > 85);
    }
}

#[test]
fn a_far_triangle_is_a_stray_but_a_plate_round_fine_detail_is_not() {
    let with = |corners: [[f64; 3]; 3]| {
        let torus = builtin("torus");
        let positions = Vec::from_iter(torus.positions().chain(corners));
        let last = [3, 2, 1].map(|back| positions.len() as u32 - back);
        scene(
            40,
            Shape::mesh(Mesh::new(&positions, [torus.triangles(), &[last]].concat()).unwrap()),
        )
    };
    warns_of(&with([[40.0, 0.0, 0.0], [40.0, 0.1, 0.0], [40.0, 0.0, 0.1]]), "--fit bulk");
    let plate = with([[-20.0, -20.0, 0.0], [20.0, -20.0, 0.0], [0.0, 20.0, 0.0]]);
    let models = Mesh::BUILTINS.iter().map(|name| Shape::mesh(Mesh::open(name).unwrap().value));
    for mut whole in models.map(|shape| scene(40, shape)).chain([plate]) {
        assert_eq!(warnings(&whole), [""; 0]);
        let eye = whole.fitted_camera().unwrap().eye;
        whole.camera.fit = Fit::Bulk;
        assert_eq!(whole.fitted_camera().unwrap().eye, eye);
    }
}

#[test]
fn warnings_follow_the_camera() {
    let scene = cloud(&[ring(), STRAYS.into()].concat());
    let mut prepared = Renderer::new(Backend::Reference).unwrap().prepare(&scene).unwrap();
    for (camera, count) in [(Camera::look_at([9.0; 3], [0.0; 3]), 0), (Camera::default(), 1)] {
        prepared.set_camera(&camera).unwrap();
        assert_eq!(prepared.warnings().len(), count);
    }
}

#[test]
fn fit_is_a_flag_and_a_scene_key() {
    let vertex = |[x, y, z]: [f64; 3]| format!("v {x} {y} {z}\n");
    let obj: String = ring().into_iter().chain(STRAYS).map(vertex).collect();
    let toml = "aa = 2\ncamera.fit = 'bulk'\nshapes = [{ type = 'mesh', source = 'a.obj' }]";
    let sandbox = Sandbox::with(&[("a.obj", obj.as_bytes()), ("a.toml", toml.as_bytes())]);
    let run = |line: &str| sandbox.run(&format!("render --size 48 --backend cpu {line}"), 0);
    assert_holds(&run("a.toml --fit all -o all.png"), &["warning: a.toml:", "--fit bulk"]);
    for line in ["a.obj --look classic --fit bulk -o flag.png", "a.toml -o key.png"] {
        assert!(!run(line).contains("warning"));
    }
    assert_eq!(sandbox.image("flag.png"), sandbox.image("key.png"));
    assert_ne!(sandbox.image("all.png"), sandbox.image("key.png"));
}

#[test]
fn a_wide_view_is_filled_to_nine_tenths() {
    for (name, view) in [("cube", View::Iso), ("cube", View::Front), ("cup", View::Iso)] {
        for fov in [45.0, 90.0, 120.0, 150.0, 179.0] {
            let mut scene = scene(100, Shape::mesh(builtin(name)).edges(rastrum::Edges::All));
            scene.camera = scene.camera.with_view(view);
            scene.camera.fov = fov;
            assert!((89..=92).contains(&span(&scene)), "{name} at {fov}: {}", span(&scene));
            let (picture, fitted) = (draw(&scene), scene.fitted_camera().unwrap());
            match fitted.fov < fov {
                true => warns_of(&scene, &format!("so {}° is used", fitted.fov)),
                false => assert_eq!(warnings(&scene), [""; 0]),
            }
            assert!(fitted.fov >= fov.min(100.0) && (view == View::Iso || fitted.fov == fov));
            scene.camera = fitted;
            assert_eq!(draw(&scene), picture);
        }
    }
}

#[test]
fn a_cloud_with_the_backgrounds_colour_is_named() {
    let points = ring();
    let colored = |color: Color, every: usize| {
        let pick = |index| if index % every == 0 { Color::rgb(200, 0, 0) } else { color };
        let colors = Vec::from_iter((0..points.len()).map(pick));
        Shape::mesh(Mesh::from_points(&points).unwrap().with_vertex_colors(colors).unwrap())
    };
    let on = |background: Color, shape: Shape| {
        let mut scene = scene(20, shape);
        scene.background = background;
        scene
    };
    let (snow, soot) = (Color::rgb(250, 248, 244), Color::rgb(12, 10, 16));
    for lost in [
        on(Color::WHITE, colored(snow, 64)),
        on(Color::BLACK, colored(soot, 10)),
        on(Color::WHITE, Shape::mesh(builtin("torus")).mode(Mode::Points).color(snow)),
    ] {
        warns_of(&lost, "most points have nearly the background's colour");
    }
    for seen in [
        on(Color::BLACK, colored(snow, 64)),
        on(Color::TRANSPARENT, colored(snow, 64)),
        on(Color::WHITE, colored(snow, 2)),
        on(Color::WHITE, colored(snow, 64).color(soot)),
    ] {
        assert_eq!(warnings(&seen), [""; 0]);
    }
}

#[test]
fn a_near_plane_in_empty_space_costs_no_depth() {
    let mut scene = scene(60, Shape::mesh(builtin("cup")));
    let renderer = Renderer::new(Backend::Reference).unwrap();
    let ids =
        |scene: &Scene| renderer.surfaces(scene, Region::whole(scene.size)).unwrap().ids.values;
    let expected = (draw(&scene), ids(&scene));
    for near in [1e-6, 1e-9, 1e-300] {
        scene.camera.near = Some(near);
        assert_eq!((draw(&scene), ids(&scene)), expected);
        assert_eq!(warnings(&scene), [""; 0]);
    }
}

#[test]
fn depth_that_collapses_is_named() {
    let floor = [[-30.0, -30.0, 0.0], [30.0, -30.0, 0.0], [0.0, 30.0, 0.0]];
    let mut grazing = scene(20, Shape::mesh(builtin("torus")));
    grazing.add(Shape::mesh(Mesh::new(&floor, [[0, 1, 2]]).unwrap()));
    grazing.camera = Camera::look_at([5.0, -7.0, 4e-7], [0.0; 3]);
    let mut inside = scene(20, Shape::mesh(builtin("torus")));
    inside.camera = Camera::look_at([0.0; 3], [1.0, 0.0, 0.0]);
    assert_eq!(warnings(&inside), [""; 0]);
    inside.camera.near = Some(1e-10);
    for mut scene in [grazing, inside] {
        warns_of(&scene, "depth cannot tell near faces from far ones");
        let advice = warnings(&scene)[0].split_once("--near ").unwrap().1.parse().unwrap();
        scene.camera.near = Some(advice);
        assert!(advice < 0.01 && warnings(&scene).is_empty());
    }
}
