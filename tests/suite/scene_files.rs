//! Reading scene files: what each key makes, and where each error points.

use rastrum::glam::DMat4;
use rastrum::{
    Backend, Camera, Cap, Color, Coordinates, ErrorKind, Limit, Limits, Place, Renderer, Scene,
    Shape, Transform, View,
};

use crate::damage::mutations;

fn read(text: &str) -> Scene {
    Scene::read(text.as_bytes(), "scene").unwrap_or_else(|error| panic!("{error}")).value
}

fn assert_same(left: &impl std::fmt::Debug, right: &impl std::fmt::Debug) {
    assert_eq!(format!("{left:?}"), format!("{right:?}"));
}

/// Checks that reading fails where `marked` has a `▶`, for a reason that holds `cause`.
#[track_caller]
fn assert_refused(marked: &str, cause: &str) {
    let (before, after) = marked.split_once('▶').unwrap();
    let line = before.matches('\n').count() as u64 + 1;
    let column = before.rsplit('\n').next().unwrap().chars().count() as u64 + 1;
    let error = Scene::read([before, after].concat().as_bytes(), "scene").unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Input, Some("scene")));
    assert_eq!(error.place(), Some(&Place::LineColumn(line, column)), "{error}");
    assert!(error.cause().contains(cause), "{error}");
}

const TOML: &str = r##"
size = [64, 48.0]
background = "transparent" # café
window = { x = [0, 4], y = [-1, 1] }
aa = 2

[camera]
view = "top"
azimuth = 10
up = "-y"

[[shapes]]
type = "group"
width = 2.5
transform = [{ scale = 2 }, { rotate = 45, about = [10, 10] }]

[[shapes.shapes]]
from = [20, 10]
to = [0x1e, 1_8]
type = "line"
stroke = "#c00"
cap = "round"
"##;

const JSON: &str = r##"{
  "$schema": "scene.schema.json",
  "size": [64, 48], "background": "transparent", "aa": 2, "origin": null,
  "window": {"x": [0, 4], "y": [-1, 1]},
  "camera": {"view": "top", "azimuth": 1e1, "up": [0, -1, 0]},
  "shapes": [{
    "shapes": [{"type": "line", "from": [20, 10], "to": [30, 18], "stroke": "#c00", "cap": "round"}],
    "transform": [{"scale": 2}, {"rotate": 45, "about": [10, 10]}],
    "type": "group", "width": 2.5
  }]
}"##;

#[test]
fn both_formats_give_the_scene_that_the_library_builds() {
    let mut expected = Scene::new(64, 48);
    expected.background = Color::TRANSPARENT;
    expected.coordinates = Coordinates::Window { x: [0.0, 4.0], y: [-1.0, 1.0] };
    expected.aa = 2;
    expected.camera = Camera::default().with_view(View::Top);
    expected.camera.azimuth = Some(10.0);
    expected.camera.up = Some([0.0, -1.0, 0.0]);
    let line = Shape::line([20.0, 10.0], [30.0, 18.0]).stroke(Color::rgb(204, 0, 0));
    let turn = Transform::rotate(45.0).about([10.0, 10.0]);
    let group = Shape::group([line.cap(Cap::Round)]).width(2.5);
    expected.add(group.transform(Transform::scale_3d([2.0; 3]).then(turn)));

    for text in [TOML, JSON] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), windows.as_bytes(), &utf16] {
            assert_same(&Scene::read(bytes, "scene").unwrap().value, &expected);
        }
    }
}

#[test]
fn each_step_makes_its_transform() {
    let rows = |rows| Transform::from_matrix(DMat4::from_cols_array_2d(&rows).transpose());
    let (z, w) = ([0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]);
    let planar = rows([[1.0, 2.0, 0.0, 3.0], [4.0, 5.0, 0.0, 6.0], z, w]);
    let spatial = rows([[1.0, 2.0, 3.0, 4.0], [5.0, 6.0, 7.0, 8.0], z, w]);
    let turn = Transform::rotate_3d(30.0, [1.0, 0.0, 0.0]).about_3d([1.0, 2.0, 3.0]);
    for (step, expected) in [
        ("translate = [1, 2]", Transform::translate([1.0, 2.0])),
        ("translate = [1, 2, 3]", Transform::translate_3d([1.0, 2.0, 3.0])),
        ("scale = [2, 3]", Transform::scale([2.0, 3.0])),
        ("scale = [2, 3, 4]", Transform::scale_3d([2.0, 3.0, 4.0])),
        ("rotate = 30, axis = 'x', about = [1, 2, 3]", turn),
        ("shear = [0.5, 0]", Transform::shear([0.5, 0.0])),
        ("reflect = [1, 1]", Transform::reflect([1.0, 1.0])),
        ("reflect = [0, 0, 1]", Transform::reflect_3d([0.0, 0.0, 1.0])),
        ("matrix = [[1, 2, 3], [4, 5, 6]]", planar),
        ("matrix = [[1, 2, 3], [4, 5, 6], [0, 0, 1]]", planar),
        ("matrix = [[1, 2, 3, 4], [5, 6, 7, 8], [0, 0, 1, 0]]", spatial),
        ("matrix = [[1, 2, 3, 4], [5, 6, 7, 8], [0, 0, 1, 0], [0, 0, 0, 1]]", spatial),
    ] {
        let scene = read(&format!("[[shapes]]\ntype='group'\nshapes=[]\ntransform=[{{{step}}}]"));
        assert_same(&scene.shapes[0], &Shape::group([]).transform(expected));
    }
}

#[test]
fn errors_at_the_top_name_their_place_and_cause() {
    assert_refused("▶", "empty");
    assert_refused("▶# nothing\n", "empty");
    assert_refused("▶{}", "empty");
    assert_refused("size = [▶0, 5]", "`size`: expected a whole number from 1");
    assert_refused("size = [5, ▶5.5]", "found 5.5");
    assert_refused("size = ▶[5]", "expected a list of 2, found a list of 1");
    assert_refused("aa = ▶3", "1, 2, 4 or 8");
    assert_refused("▶backgrund = 'red'", "did you mean `background`?");
    assert_refused("background = ▶'reed'", "not a CSS colour");
    assert_refused("fog = 1\nversion = ▶2", "version 2");
    assert_refused("origin = 'top-left'\nwindow = ▶{ x = [0, 1], y = [0, 1] }", "not both");
    assert_refused("window = { x = ▶[1, 1], y = [0, 1] }", "must differ");
    assert_refused("aa = 1\n▶aa = 2", "`aa` is given twice");
    assert_refused("{\"aa\": 1,\n ▶\"aa\": 2}", "`aa` is given twice");
    assert_refused("{\"aa\": 1,\n ▶}", "not valid JSON: trailing comma");
    assert_refused("aa = 1\nbackground = ▶red", "not valid TOML");
    assert_refused("[camera]\nfov = ▶180", "below 180");
    assert_refused("[camera]\nup = ▶'w'", "an axis");
    assert_refused("[camera]\neye = [1, 1, 1]\ntarget = ▶[1, 1, 1]", "same point");
}

#[test]
fn errors_in_nested_shapes_name_their_place_and_cause() {
    let circle = |keys: &str, cause| {
        let group = "[[shapes]]\ntype = 'group'\n[[shapes.shapes]]\ntype = 'circle'";
        assert_refused(&format!("{group}\ncenter = [1, 1]\n{keys}"), cause);
    };
    circle("radius = ▶-1", "`radius`: expected a number, 0 or more, found -1");
    circle("radius = ▶nan", "finite");
    circle("radius = ▶1e999", "finite");
    circle("radius = ▶'5'", "found the text \"5\"");
    circle("▶raduis = 1", "did you mean `radius`?");
    circle("radius = 1\n▶mode = 'flat'", "`mode` means nothing for type `circle`");
    circle("radius = 1\n▶size = [1, 1]", "put it before the shapes");
    circle("radius = 1\ntransform = [▶{ scale = 2, rotate = 1 }]", "exactly one");
    circle("radius = 1\ntransform = [{ rotate = 1, axis = ▶[0, 0, 0] }]", "only zeros");
    circle("radius = 1\ntransform = [{ matrix = ▶[[1,0,0], [0,1,0], [1,0,1]] }]", "last row");
    assert_refused("aa = 1\n▶[[shapes]]\ntype = 'circle'\nradius = 1", "`center` is missing");
    assert_refused("[[shapes]]\ntype = ▶'circel'", "did you mean `circle`?");
    assert_refused("[[shapes]]\n▶typ = 'circle'", "did you mean `type`?");
    assert_refused(
        r#"{"$schema": "é \" ] \\", "shapes": [{"type": "group", "shapes": [
            {"points": [[1, 2e0], [-3, ▶true]], "type": "points"}]}]}"#,
        "`points`: expected a number, found true",
    );
}

#[test]
fn deep_nesting_is_refused_by_name() {
    let nested = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    let dotted = format!("{{{}a = ", "a.".repeat(70));
    for text in [
        nested(r#"{"type": "group", "shapes": ["#, "]}"),
        format!("shapes = [{}]", nested("{type = 'group', shapes = [", "]}")),
        format!("[[{}shapes]]", "shapes.".repeat(100_000)),
        format!("a = {}1{}", dotted.repeat(70), "}".repeat(70)),
    ] {
        let error = Scene::read(text.as_bytes(), "scene").unwrap_err();
        assert!(error.cause().contains("nested too deeply"), "{error}");
    }
}

#[test]
fn files_are_found_beside_the_scene_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let (scene, part) = (folder.path().join("scene.toml"), folder.path().join("part.stl"));
    // A binary STL that claims two triangles and has one, which earns a warning.
    let corners = [0.0_f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let triangle = corners.map(f32::to_le_bytes).concat();
    std::fs::write(&part, [&[0; 80][..], &[2, 0, 0, 0], &triangle, &[0; 2]].concat()).unwrap();
    let mesh = |source| format!("[[shapes]]\ntype = 'mesh'\nsource = '{source}'\n");
    std::fs::write(&scene, ["part.stl", "./part.stl", "builtin:teapot"].map(mesh).concat())
        .unwrap();
    let loaded = Scene::open(&scene).unwrap();
    assert_eq!(loaded.value.shapes.len(), 3);
    assert_eq!(loaded.files, [scene.clone(), part]);
    assert_eq!(loaded.warnings.len(), 1, "{:?}", loaded.warnings);

    std::fs::write(&scene, mesh("lost.stl")).unwrap();
    let error = Scene::open(&scene).unwrap_err();
    assert_eq!(error.place(), Some(&Place::LineColumn(3, 10)));
    assert!(error.cause().contains("lost.stl"), "{error}");
}

#[test]
fn no_damage_to_a_shape_panics() {
    let words =
        ["-", "0", "9", "e308", "e-320", "nan", ",", "[", "]", "{", "\"", " a ", "é", "\\u001b"];
    let lines = include_str!("version_1/pixels.toml").lines().map(str::trim);
    let shapes = lines.filter(|line| line.starts_with("{ type") && line.ends_with("},"));
    let limits = Limits::default().with(Limit::Triangles, 1000);
    let (renderer, mut drawn, mut refused) = (Renderer::new(Backend::Cpu).unwrap(), 0, 0);
    for damaged in shapes.flat_map(|shape| mutations(shape, &words).take(60)) {
        let text = format!("size = [32, 24]\nshapes = [{damaged}]");
        let scene = Scene::read_within(text.as_bytes(), "scene", limits);
        match scene.and_then(|scene| renderer.render(&scene.value)) {
            Ok(_) => drawn += 1,
            Err(error) => {
                assert!(error.kind() == ErrorKind::Input && error.place().is_some(), "{error}");
                refused += 1;
            }
        }
    }
    assert!(drawn > 100 && refused > 100, "{drawn} and {refused}");
}
