use rastrum::{Color, Mode, View};

use super::*;

fn sheet(views: &[View], first_angle: bool) -> Scene {
    let mut scene = Scene::new(480, 360);
    scene.add(block([3.0, 2.0, 1.0], [7.0, -5.0, 2.0]));
    (scene.inspection.views, scene.inspection.first_angle) = (views.into(), first_angle);
    scene
}

/// The left, top, width and height of the pixels whose normal in the scene is this one.
fn face(surfaces: &Surfaces, normal: [f32; 3]) -> [usize; 4] {
    let normals = surfaces.normals().values;
    let pixels = Vec::from_iter((0..480 * 360).filter(|&at| normals[3 * at..][..3] == normal));
    let ends = |of: fn(usize) -> usize| {
        (
            pixels.iter().map(|&at| of(at)).min().unwrap(),
            pixels.iter().map(|&at| of(at)).max().unwrap(),
        )
    };
    let ((left, right), (top, bottom)) = (ends(|at| at % 480), ends(|at| at / 480));
    [left, top, right + 1 - left, bottom + 1 - top]
}

#[test]
fn views_are_aligned_at_one_scale_in_either_order() {
    for first_angle in [false, true] {
        let found = survey(&sheet(&[View::Right, View::Front, View::Top], first_angle));
        let [front, top, right] =
            [[0.0, -1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]].map(|it| face(&found, it));
        assert_eq!([front[0], front[2], front[1], front[3]], [top[0], top[2], right[1], right[3]]);
        assert!(
            top[3].abs_diff(right[2]) <= 1
                && front[2].abs_diff(3 * front[3]) <= 3
                && front[2] > 200
        );
        assert_eq!([top[1] < front[1], right[0] > front[0]], [!first_angle; 2]);
        assert!(found.ids.values.iter().all(|&id| id < 12));
    }
}

#[test]
fn everything_fits_on_the_sheet() {
    for (views, size) in [
        (View::ALL, [480, 360]),
        (&[View::Top, View::Front][..], [200, 500]),
        (&[View::Iso], [300, 100]),
    ] {
        let mut scene = sheet(views, false);
        scene.restyle(|shape| shape.mode(Mode::Drawing));
        (scene.size, scene.inspection.dimensions, scene.inspection.section) =
            (size, true, Some("-y=5".parse().unwrap()));
        let image = draw(&scene);
        let inked = Vec::from_iter(
            (0..size[0] * size[1]).filter(|&at| image.pixels()[at as usize].r < 255),
        );
        let is_inside = |at: &u32| {
            (4..size[0] - 4).contains(&(at % size[0])) && (4..size[1] - 4).contains(&(at / size[0]))
        };
        assert!(inked.len() > 500 && inked.iter().all(is_inside), "{views:?}");
    }
}

#[test]
fn a_sheet_makes_room_for_its_notes() {
    let mut scene = sheet(&[View::Front, View::Top], false);
    let notes = [
        Shape::dimension([4.0, -3.0, 3.0], [10.0, -3.0, 3.0], "{}", 70.0).in_view(View::Top),
        Shape::label([10.0, -7.0, 2.0], "Ground and lapped", [40.0, 0.0]),
    ];
    scene.shapes.extend(notes.map(|note| note.color(Color::rgb(255, 0, 0))));
    let image = draw(&scene);
    let is_red = |at: &usize| image.pixels()[*at].r == 255 && image.pixels()[*at].g < 200;
    let red = Vec::from_iter((0..480 * 360).filter(is_red));
    let (top, right) = (red[0] / 480, red.iter().map(|at| at % 480).max().unwrap());
    assert!((1..20).contains(&top) && right < 479, "{top} {right}");
    assert_eq!(prepare(&scene).warnings(), [""; 0]);
}

#[test]
fn what_would_mislead_gets_a_warning() {
    let warning = |change: fn(&mut Scene)| {
        let mut scene = sheet(&[View::Front], false);
        change(&mut scene);
        prepare(&scene).warnings().concat()
    };
    let end_on =
        warning(|it| _ = it.add(Shape::dimension([4.0, -7.0, 3.0], [4.0, -3.0, 3.0], "{}", 9.0)));
    assert_eq!(end_on, "the dimension `4` is seen end on");
    let far = warning(|it| _ = it.add(Shape::label([4.0, -7.0, 3.0], "far", [900.0, 0.0])));
    assert!(far.starts_with("`far` runs off the picture"), "{far}");
    assert_eq!(
        warning(|it| it.inspection.explode = Some(1.0)),
        "there is only one part to explode"
    );
    let exploded = warning(|it| {
        it.add(block([1.0; 3], [0.0; 3]));
        (it.inspection.explode, it.inspection.dimensions) = (Some(1.0), true);
    });
    assert!(exploded.ends_with("of the exploded parts"), "{exploded}");
    let edge_on = warning(|it| it.inspection.section = "z=2".parse().ok());
    assert!(edge_on.ends_with("add a view that does"), "{edge_on}");
}

#[test]
fn a_plane_that_misses_leaves_the_sheet_as_it_is() {
    let mut scene = sheet(&[View::Front, View::Top], false);
    let whole = draw(&scene);
    scene.inspection.section = "z=9".parse().ok();
    assert_eq!(draw(&scene), whole);
}

#[test]
fn only_the_views_that_face_a_section_are_cut() {
    let mut scene = sheet(&[View::Front, View::Top], false);
    let depth = |scene: &Scene| {
        let [.., width, height] = face(&survey(scene), [0.0, 0.0, 1.0]);
        (6.0 * height as f64 / width as f64).round()
    };
    scene.inspection.section = Some("-y=5".parse().unwrap());
    assert!(depth(&scene) == 4.0 && survey(&scene).ids.values.contains(&12));
    scene.inspection.section = Some("y=-5".parse().unwrap());
    assert_eq!(depth(&scene), 2.0);
    assert_eq!(
        prepare(&scene).warnings(),
        ["no view faces the cut, so all of them are cut; try the section -y=5"]
    );
    scene.inspection.views.push(View::Top);
    assert_eq!(rastrum::render(&scene).unwrap_err().to_string(), "views: `top` is given twice");
}
