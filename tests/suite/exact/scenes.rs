//! Exact coverage from scene files and flags.

use rastrum::{Color, Scene, Shape};

use super::{assert_near, at, ink, scene};
use crate::sandbox::{Sandbox, assert_holds};
use crate::support::draw;

#[test]
fn magnifying_scales_what_is_measured_in_pixels() {
    let shapes = [
        Shape::line([2.0, 4.0], [38.0, 4.0]).width(2.0).dash(&[4.0, 2.0]),
        Shape::points([[10.0, 10.0]]).point_size(4.0),
        Shape::text([2.0, 36.0], "Ho"),
    ];
    for shape in shapes {
        let mut scene = scene(40, [shape]);
        let small = ink(&draw(&scene));
        scene.magnify(2.5);
        assert_eq!(scene.size, [100; 2]);
        assert_near(ink(&draw(&scene)), 6.25 * small, small / 50.0);
    }
}

#[test]
fn meshes_under_exact_shapes_take_two_by_two_samples() {
    let read = |aa: &str| {
        let text =
            format!("size = [40, 40]\naa = {aa}\nshapes = [{{ type = 'sphere', radius = 1 }}]");
        Scene::read(text.as_bytes(), "a.toml").unwrap().value
    };
    let (sampled, mut exact) = (draw(&read("2")), read("'exact'"));
    assert!(draw(&exact) == sampled);
    let image = draw(exact.add(Shape::rect([0.0; 2], [20.5, 40.0]).fill(Color::BLACK)));
    assert_near(at(&image, 20, 20).g.into(), f64::from(at(&sampled, 20, 20).g) / 2.0, 0.5);
    assert_eq!(at(&image, 21, 20), at(&sampled, 21, 20));
}

#[test]
fn flags_do_what_keys_do() {
    let shapes = "size = [20, 20]\nshapes = [{ type = 'circle', center = [9, 9], radius = 6 }]";
    let keyed = format!("aa = 'exact'\npixel_ratio = 2\n{shapes}");
    let sandbox = Sandbox::with(&[("a.toml", shapes.as_bytes()), ("b.toml", keyed.as_bytes())]);
    assert!(
        !sandbox.run("render a.toml --aa exact --pixel-ratio 2 -o a.png", 0).contains("warning")
    );
    sandbox.run("render b.toml -o b.png", 0);
    assert!(
        sandbox.image("a.png") == sandbox.image("b.png") && sandbox.image("a.png").width() == 40
    );
}

#[test]
fn mistakes_in_paints_and_effects_have_their_line() {
    for (keys, cause) in [
        ("fill = { type = 'lineer' }", "did you mean `linear`?"),
        (
            "fill = { type = 'radial', center = [0, 0], radius = 1, stop = [] }",
            "did you mean `stops`?",
        ),
        (
            "fill = { type = 'linear', from = [0, 0], to = [1, 0], stops = [[1, 'red'], [0, 'red']] }",
            "before",
        ),
        ("fill = { type = 'image', source = 'absent.png' }", "absent.png"),
        ("opacity = 2", "0 to 1"),
        ("blend = 'multiple'", "did you mean `multiply`?"),
        ("clip = { type = 'circle', center = [0, 0] }", "radius"),
    ] {
        let text = format!("[[shapes]]\ntype = 'rect'\nfrom = [0, 0]\nto = [9, 9]\n{keys}");
        let said = Scene::read(text.as_bytes(), "a.toml").unwrap_err().to_string();
        assert_holds(&said, &["a.toml: line 5", cause]);
    }
}

#[test]
fn shapes_before_data_keep_their_window() {
    let mut scene = scene(10, [Shape::rect([0.0; 2], [1.0; 2]).fill(Color::BLACK)]);
    scene.coordinates = rastrum::Coordinates::Window { x: [0.0, 2.0], y: [0.0, 2.0] };
    let image = draw(scene.add(Shape::data(rastrum::Data::points([[1.9, 1.9]]))));
    assert_eq!([(4, 9), (9, 0), (0, 0)].map(|(x, y)| at(&image, x, y).a), [255, 255, 0]);
    assert_near(ink(&image), 26.0, 0.0);
}
