use rastrum::{Input, OpenOptions};

use super::*;
use crate::sandbox::{Sandbox, assert_holds};

/// Three unit squares in a row, which share their corners. Two have one name.
const ROW: &str = "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 3 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\nv 3 1 0\n\
                   o end\nf 1 2 6 5\no middle\nf 2 3 7 6\no end\nf 3 4 8 7\n";

fn row(change: impl FnOnce(&mut rastrum::Inspection)) -> Scene {
    let mut scene = rastrum::open(Input::bytes(ROW.as_bytes(), "row.obj"), &OpenOptions::default())
        .unwrap()
        .value;
    let camera = Camera::opencv(
        [[2.0, 0.0, 3.5], [0.0, 2.0, -0.5], [0.0, 0.0, 1.0]],
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [0.0, 0.0, 1.0],
    );
    (scene.size, scene.camera) = ([14, 1], camera);
    change(&mut scene.inspection);
    scene
}

fn parts(scene: &Scene) -> String {
    survey(scene)
        .part_ids()
        .values
        .iter()
        .map(|&part| char::from_digit(part as u32, 10).unwrap_or('.'))
        .collect()
}

#[test]
fn parts_are_chosen_hidden_and_exploded() {
    assert_eq!(parts(&row(|_| {})), "....001122....");
    assert_eq!(parts(&row(|it| it.parts = vec!["end".into()])), "....00..22....");
    assert_eq!(
        parts(&row(|it| (it.parts, it.hide) = (vec!["row".into()], vec!["#0".into()]))),
        "......1122...."
    );
    let exploded = row(|it| it.explode = Some(1.5));
    assert_eq!(parts(&exploded), ".00...11...22.");
    // Ids and weights still mean the file's own triangles.
    let (found, across) = (survey(&exploded), [0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 2.0, 3.0]);
    assert_eq!(
        (found.ids.values[12] / 2, found.interpolate(&across, None).unwrap().values[12]),
        (2, 2.75)
    );
}

#[test]
fn a_spot_has_its_place_its_vertex_and_its_part() {
    let mut scene = row(|it| it.hide = vec!["#0".into()]);
    (scene.size, scene.camera.zoom) = ([14, 9], 1.0);
    let mut prepared = prepare(&scene);
    assert_eq!(prepared.spot_at(4, 0, 0).unwrap(), None);
    let [middle, end] = [(6, 0), (9, 1)].map(|(x, y)| prepared.spot_at(x, y, 1).unwrap().unwrap());
    assert!(
        rastrum::glam::DVec3::from(middle.position).abs_diff_eq([1.25, 0.25, 0.0].into(), 1e-6)
    );
    assert_eq!((middle.vertex, end.vertex), (Some([1.0, 0.0, 0.0]), Some([3.0, 1.0, 0.0])));
    assert_eq!(
        [middle.selector, end.part, end.selector].map(Option::unwrap),
        ["middle", "end", "#2"]
    );
}

#[test]
fn solids_and_files_have_names_and_wrong_ones_are_refused() {
    let solid = |name: &str, z: u32| {
        crate::sandbox::TRIANGLE
            .replace("solid\nf", &format!("solid {name}\nf"))
            .replace("0 0 1", &format!("0 0 {z}"))
    };
    let (low, both) = (solid("low", 1), solid("low", 1) + &solid("high", 3));
    let sandbox = Sandbox::with(&[("both.stl", both.as_bytes()), ("one.stl", low.as_bytes())]);
    for (name, flags) in
        [("a", "one.stl"), ("b", "both.stl --hide high"), ("c", "one.stl both.stl --part one")]
    {
        sandbox.run(&format!("render {flags} --size 32 -o {name}.png"), 0);
        assert_eq!(sandbox.image(&format!("{name}.png")), sandbox.image("a.png"));
    }
    assert_holds(
        &sandbox.run("render both.stl --part hihg -o a.png", 2),
        &["both.stl: part: unknown part `hihg`; did you mean `high`?"],
    );
    assert_holds(
        &sandbox.run("render both.stl --hide both -o a.png", 2),
        &["every part is hidden"],
    );
    assert_holds(
        &sandbox.run("render both.stl --explode -1 -o a.png", 2),
        &["explode: must be 0 to"],
    );
    assert_holds(
        &sandbox.run("render both.stl --size 9 --dimensions --hidden none -o a.png", 0),
        &["--dimensions has no effect without --views", "--hidden has no effect except"],
    );
}
