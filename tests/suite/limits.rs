//! Each limit refuses by name, and can be raised.

use std::io::{self, Read};

use rastrum::{Backend, CsvOptions, Data, Limit, Limits, Mesh, Plot, Renderer, Scene, Shape};

use crate::mesh_files::textures::gltf;
use crate::sandbox::{Sandbox, TRIANGLE, assert_holds};
use crate::support::lit;

const DART: &str = "v 0 0 0\nv 2 1 0\nv 0 2 0\nv 1 1 0\nf 1 2 3 4\n";
const CLOUD: &str = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\n\
                     property float z\nend_header\n0 0 0\n1 1 1\n";
const CUBES: &str = "[[shapes]]\ntype = 'group'\nshapes = [{ type = 'mesh', source = 'builtin:cube' }]\n\
                     [[shapes]]\ntype = 'mesh'\nsource = 'builtin:cube'";
const SQUARE: &str = "to side :n\nif :n > 0 [fd 9 rt 90 side :n - 1]\nend\nside 4";

#[test]
fn each_limit_allows_exactly_its_value() {
    let sandbox = Sandbox::with(&[
        ("a.stl", TRIANGLE.as_bytes()),
        ("a.obj", DART.as_bytes()),
        ("a.ply", CLOUD.as_bytes()),
        ("a.csv", b"x,y\n1,2\n3,4\n"),
        ("a.gltf", gltf("data:,%00%00%00%01%00%00%00%01%00", "data:,P1 2 1 0 1").as_bytes()),
        ("a.logo", SQUARE.as_bytes()),
        ("cubes.toml", CUBES.as_bytes()),
        ("mesh.json", br#"{"shapes": [{"type": "mesh", "source": "a.obj"}]}"#),
        ("data.json", br#"{"shapes": [{"type": "data", "source": "a.csv"}]}"#),
        ("dashes.json", br#"{"shapes": [{"type": "line", "from": [0, 0], "to": [5, 0], "width": 2, "dash": [1]}]}"#),
        ("a.svg", b"<svg xmlns='http://www.w3.org/2000/svg'><g id='a'><g/></g><use href='#a'/></svg>"),
        ("ball.json", br#"{"shapes": [{"type": "sphere", "radius": 1, "steps": 8}]}"#),
    ]);
    let cases = [
        ("render a.stl", Limit::Pixels, 64),
        ("render a.stl --region 0,0,4,3", Limit::Pixels, 12),
        ("render a.csv --region 0,0,4,3", Limit::Pixels, 64),
        ("trace circle 3", Limit::Pixels, 64),
        ("render a.stl", Limit::FileBytes, TRIANGLE.len()),
        ("render mesh.json", Limit::FileBytes, DART.len()),
        ("render data.json", Limit::FileBytes, 12),
        ("render cubes.toml", Limit::SceneBytes, CUBES.len()),
        ("render a.logo", Limit::SceneBytes, SQUARE.len()),
        ("render a.ply", Limit::LineBytes, 16),
        ("render a.ply", Limit::HeaderBytes, CLOUD.find("end_header").unwrap()),
        ("render a.csv", Limit::HeaderBytes, 3),
        ("render cubes.toml", Limit::Nesting, 5),
        ("render mesh.json", Limit::Nesting, 3),
        ("render a.logo", Limit::Nesting, 3),
        ("render cubes.toml", Limit::Instances, 2),
        ("render mesh.json", Limit::Instances, 1),
        ("render a.stl a.obj", Limit::Instances, 2),
        ("render cubes.toml", Limit::Triangles, 24),
        ("render ball.json", Limit::Triangles, 48),
        ("render ball.json", Limit::SolidTriangles, 48),
        ("render a.obj", Limit::Triangles, 2),
        ("render a.ply", Limit::Vertices, 2),
        ("render a.obj", Limit::FaceCorners, 4),
        ("render a.gltf", Limit::Texels, 2),
        ("render a.logo", Limit::LogoSteps, 119),
        ("render a.logo", Limit::LogoCalls, 5),
        ("render a.logo", Limit::LogoSegments, 5),
        ("render dashes.json", Limit::Primitives, 6),
        ("render a.svg", Limit::SvgElements, 6),
        ("render a.svg", Limit::Nesting, 4),
    ];
    for (command, limit, needed) in cases {
        let line = |most| format!("{command} --size 8 -o out.png --limit {limit}={most}");
        sandbox.run(&line(needed), 0);
        let named = format!("past the limit `{limit}` of {}", needed - 1);
        assert_holds(&sandbox.run(&line(needed - 1), 2), &[&named, &format!("--limit {limit}=N")]);
    }
    assert!(Limit::ALL.iter().all(|limit| cases.iter().any(|case| case.1 == *limit)));
}

#[test]
fn the_flag_takes_exponents_and_none_and_refuses_the_rest() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("info builtin:teapot --limit triangles=6.32e3 --limit nesting=none", 0);
    sandbox.run("info builtin:teapot --limit triangles=6.31e3", 2);
    for (setting, complaint) in [
        ("triangle=5", "did you mean `triangles`"),
        ("triangles", "NAME=N"),
        ("triangles=-1", "whole number"),
        ("triangles=inf", "whole number"),
        ("nesting=1e6", "no higher than 100000"),
    ] {
        assert_holds(
            &sandbox.run(&format!("info builtin:cube --limit {setting}"), 2),
            &[complaint],
        );
    }
}

#[test]
fn an_endless_stream_is_stopped() {
    let mut options = CsvOptions::default();
    options.limits = options.limits.with(Limit::FileBytes, 1 << 17).with(Limit::SceneBytes, 99);
    let endless = |start: &'static str| start.as_bytes().chain(io::repeat(b' '));
    let limits = options.limits;
    let errors = [
        Mesh::read_within(endless(DART), "in", limits).unwrap_err(),
        Data::read(endless("1,2\n"), "in", &options).unwrap_err(),
        Scene::read_within(endless(CUBES), "in", limits).unwrap_err(),
    ];
    let expected = [Limit::FileBytes, Limit::FileBytes, Limit::SceneBytes];
    assert_eq!(errors.map(|error| error.limit()), expected.map(Some));

    options.limits = Limits::default().with(Limit::LineBytes, 1 << 19);
    let error = Data::read(endless("1,2\n3,4\n5,").take(1 << 21), "in", &options).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::LineBytes));
}

#[test]
fn raised_nesting_overflows_no_stack() {
    let limits = Limits::default().with(Limit::Nesting, u64::MAX);
    let nested = |open: &str, middle: &str, close: &str| {
        [open.repeat(30_000), middle.into(), close.repeat(30_000)].concat()
    };
    let point = r#"{"type": "points", "points": [[1, 2]]}"#;
    let groups = nested(r#"{"type": "group", "shapes": ["#, point, "]}");
    let text = format!(r#"{{"size": [4, 4], "shapes": [{groups}]}}"#);
    let scene = Scene::read_within(text.as_bytes(), "deep", limits).unwrap().value;
    assert_eq!(lit(&scene.clone()), [[1, 2]]);

    let mut options = rastrum::LogoOptions::default();
    options.limits = limits;
    let program = format!("print {} + count {}", nested("(", "5", ")"), nested("[", "a", "]"));
    let warnings = Scene::read_logo(program.as_bytes(), "deep", &options).unwrap().warnings;
    assert_holds(&warnings[0], &["printed: 6"]);

    let mut plot = Plot::new([nested("(", "x", ")")]);
    assert_eq!(Shape::plot(plot.clone()).unwrap_err().limit(), Some(Limit::Nesting));
    plot.limits = limits;
    let mut scene = Scene::new(160, 120);
    Renderer::new(Backend::Cpu).unwrap().prepare(scene.add(Shape::plot(plot).unwrap())).unwrap();
}

#[test]
fn the_manual_gives_each_default() {
    let manual = include_str!("../../docs/limits.md").replace(',', "");
    for &limit in Limit::ALL {
        assert_holds(&manual, &[&format!("| `{limit}` | {} |", Limits::default().get(limit))]);
    }
}
