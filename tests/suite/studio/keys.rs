//! Materials and the studio look from scene files and flags.

use rastrum::{AlphaMode, Camera, Color, Filter, Look, Mesh, Scene, Shape, Texture, Wrap};

use super::{image, material};
use crate::sandbox::{Sandbox, assert_holds};
use crate::support::draw;

const SQUARE: &[u8] =
    b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 2 0\nvt 2 2\nvt 0 2\nf 1/1 2/2 3/3 4/4\n";
const SCENE: &str = r##"
size = [64, 48]
look = "studio"
shadow = true
grid = true
axes = true

[[shapes]]
type = "mesh"
source = "square.obj"

[shapes.material]
color = "#ffcc88c0"
metallic = 0.3
roughness = 0.7
emissive = "#203040"
emissive_strength = 2
color_map = { source = "map.png", wrap = ["mirror", "clamp"], filter = "nearest", transform = [1, 0.2, 0, 1, 0.1, 0] }
normal_map = "map.png"
normal_scale = 0.5
occlusion_map = "map.png"
occlusion_strength = 0.25
"##;

#[test]
fn a_scene_file_sets_what_the_library_does() {
    let sandbox = Sandbox::with(&[("square.obj", SQUARE), ("scene.toml", SCENE.as_bytes())]);
    let map = image([4; 2], |x, y| Color::rgb(60 * x as u8, 70 * y as u8, 220));
    map.save(sandbox.0.path().join("map.png")).unwrap();
    let (plain, mut skewed) = (Texture::new(map.clone()), Texture::new(map));
    (skewed.wrap, skewed.filter) = ([Wrap::Mirror, Wrap::Clamp], Filter::Nearest);
    skewed.transform = [1.0, 0.2, 0.0, 1.0, 0.1, 0.0];
    let material = material(|it| {
        (it.color, it.alpha_mode) = (Color::rgba(255, 204, 136, 192), AlphaMode::Blend);
        (it.metallic, it.roughness, it.color_map) = (0.3, 0.7, Some(skewed));
        (it.emissive, it.emissive_strength) = (Color::rgb(32, 48, 64), 2.0);
        (it.normal_map, it.normal_scale) = (Some(plain.clone()), 0.5);
        (it.occlusion_map, it.occlusion_strength) = (Some(plain), 0.25);
    });
    let (mut scene, square) = (Scene::new(64, 48), Mesh::open(sandbox.0.path().join("square.obj")));
    (scene.look, scene.camera) = (Look::Studio, Camera::default());
    (scene.shadow, scene.grid, scene.axes) = (true, true, true);
    scene.add(Shape::mesh(square.unwrap().value).material(material));
    sandbox.run("render scene.toml -o scene.png", 0);
    assert_eq!(sandbox.image("scene.png"), draw(&scene));
}

#[test]
fn a_bad_material_is_refused_with_its_place() {
    for (key, words) in [
        ("metallic = 2", "0 to 1"),
        ("roughnes = 1", "did you mean `roughness`"),
        ("color_map = 'gone.png'", "gone.png"),
        ("color_map = { source = 'scene.toml' }", "image"),
        ("alpha_mode = 'glass'", "blend"),
    ] {
        let text = format!("[[shapes]]\ntype = 'sphere'\nradius = 1\nmaterial.{key}\n");
        let sandbox = Sandbox::with(&[("scene.toml", text.as_bytes())]);
        assert_holds(&sandbox.run("render scene.toml -o a.png", 2), &["scene.toml: line 4", words]);
    }
    let (mut scene, ball) = (Scene::new(8, 8), Mesh::open("builtin:sphere").unwrap().value);
    scene.add(Shape::mesh(ball).material(material(|it| it.roughness = f64::NAN)));
    assert_holds(&rastrum::render(&scene).unwrap_err().to_string(), &["roughness must be 0 to 1"]);
}

#[test]
fn each_flag_changes_the_picture() {
    let (sandbox, mut pictures) = (Sandbox::with(&[]), Vec::new());
    for flags in [
        "--look classic",
        "--look studio",
        "--look studio --shadow",
        "--look studio --grid",
        "--look studio --axes",
        "--mode unlit",
    ] {
        let said = sandbox.run(&format!("render builtin:cup --size 96 -o a.png {flags}"), 0);
        assert!(!said.contains("warning"), "{said}");
        assert!(!pictures.contains(&sandbox.image("a.png")), "{flags}");
        pictures.push(sandbox.image("a.png"));
    }
}
