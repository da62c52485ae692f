use std::f64::consts::PI;

use rastrum::{Color, Look, Material, Mesh, Mode, Scene, Shape, Texture, View};

use super::*;

/// Of the caps in a view that faces them, by their ids, which follow those of so many `triangles`.
fn cap_area(shape: &Shape, triangles: usize, section: &str, view: View) -> f64 {
    let mut scene = seen(view, 40.0, [shape.clone()]);
    scene.magnify(3.0);
    scene.inspection.section = Some(section.parse().unwrap());
    let ids = survey(&scene).ids.values;
    ids.iter().filter(|&&id| id >= triangles as i32).count() as f64 / (120.0 * 120.0)
}

#[test]
fn caps_have_the_areas_of_a_tubes_and_a_toruss_sections() {
    let (tube, torus) = (tube(1.0, 2.0), Mesh::torus(2.0, 0.75, 180).unwrap());
    let ring = |height: f64| 4.0 * PI * 2.0 * (0.75f64.powi(2) - height * height).sqrt();
    for (mesh, section, view, expected) in [
        (&tube, "z=0.3", View::Top, 3.0 * PI),
        // Through its vertices, and slantwise, which from above is the same ring.
        (&tube, "-y=0", View::Front, 4.0),
        (&tube, "0.3,0.2,1,0", View::Top, 3.0 * PI),
        (&tube, "x=1.5", View::Right, 4.0 * 1.75f64.sqrt()),
        (&torus, "z=0", View::Top, ring(0.0)),
        (&torus, "-z=0.5", View::Bottom, ring(0.5)),
        (&torus, "x=0", View::Right, 2.0 * PI * 0.75 * 0.75),
    ] {
        let area = cap_area(&Shape::mesh(mesh.clone()), mesh.triangles().len(), section, view);
        assert!((area / expected - 1.0).abs() < 0.004, "{section}: {area} for {expected}");
    }
}

#[test]
fn cavities_islands_and_bad_windings() {
    let [outer, cavity, island] = [2.5, 2.0, 1.0].map(|half| Mesh::sphere(half, 120).unwrap());
    let joined = |meshes: [&Mesh; 3], is_reversed: &dyn Fn(usize, usize) -> bool| {
        let (mut positions, mut triangles) = (Vec::new(), Vec::new());
        for (shell, mesh) in meshes.into_iter().enumerate() {
            for (index, it) in mesh.triangles().iter().enumerate() {
                let [a, b, c] = it.map(|vertex| vertex + positions.len() as u32);
                triangles.push(if is_reversed(shell, index) { [a, c, b] } else { [a, b, c] });
            }
            positions.extend(mesh.positions());
        }
        let count = triangles.len();
        cap_area(&Shape::mesh(Mesh::new(&positions, triangles).unwrap()), count, "z=0", View::Top)
            / PI
    };
    let all = [&island, &outer, &cavity];
    let areas = [
        joined(all, &|shell, _| shell == 2),
        joined(all, &|shell, index| (shell != 2) ^ (index % 7 == 0)),
        joined(all, &|_, _| false),
    ];
    // Shells that are wound alike are solids within a solid.
    assert!(
        areas.into_iter().zip([3.25, 3.25, 6.25]).all(|(area, it)| (area - it).abs() < 0.02),
        "{areas:?}"
    );
}

#[test]
fn an_open_mesh_is_only_cut_and_arrays_keep_its_own_numbers() {
    let whole = tube(1.0, 2.0);
    let open = Mesh::new(&Vec::from_iter(whole.positions()), &whole.triangles()[1..]).unwrap();
    let mut scene = seen(View::Iso, 40.0, [Shape::mesh(open.clone())]);
    let before = survey(&scene);
    scene.inspection.section = Some("z=0.25".parse().unwrap());
    let after = survey(&scene);
    assert!(prepare(&scene).warnings().concat().contains("not closed"));
    let heights = Vec::from_iter(open.positions().map(|it| it[2] as f32));
    let [old, new] = [&before, &after].map(|it| it.interpolate(&heights, None).unwrap().values);
    assert!(after.ids.values.iter().all(|&id| id < open.triangles().len() as i32));
    assert!((0.24..0.251).contains(&new.iter().copied().fold(-9.0, f32::max)));
    let kept = Vec::from_iter((0..old.len()).filter(|&at| old[at] < 0.24));
    let same = kept.iter().filter(|&&at| {
        before.ids.values[at] == after.ids.values[at]
            && (before.depth.values[at] - after.depth.values[at]).abs() < 1e-3
    });
    assert!(kept.len() > 5000 && same.count() > kept.len() * 99 / 100);
}

#[test]
fn what_is_left_keeps_its_colours_and_textures() {
    let corners = [[-2.0, -2.0, 0.0], [2.0, -2.0, 0.0], [2.0, 2.0, 0.0], [-2.0, 2.0, 0.0]];
    let colors =
        [Color::rgb(255, 0, 0), Color::rgb(0, 255, 0), Color::rgb(0, 0, 255), Color::BLACK];
    let square = Mesh::from_faces(&corners, [[0, 1, 2, 3]]).unwrap();
    let (mut image, mut material) = (Image::new(2, 2, Color::WHITE), Material::default());
    (0..4).for_each(|at| image.set_pixel(at % 2, at / 2, colors[at as usize]));
    material.color_map = Some(Texture::new(image));
    let uvs = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
    for shape in [
        Shape::mesh(square.clone().with_vertex_colors(colors).unwrap()),
        Shape::mesh(square.clone().with_uvs(uvs).unwrap()).material(material).mode(Mode::Unlit),
        Shape::mesh(square).mode(Mode::Wireframe),
    ] {
        let mut scene = seen(View::Top, 40.0, [shape]);
        let whole = draw(&scene);
        scene.inspection.section = Some("x=0.5".parse().unwrap());
        let cut = draw(&scene);
        for (x, y) in (0..240)
            .flat_map(|x| (0..240).map(move |y| (x, y)))
            .filter(|(x, _)| !(139..142).contains(x))
        {
            let expected = if x < 140 { whole.get_pixel(x, y).unwrap() } else { Color::WHITE };
            let [one, other] = [expected, cut.get_pixel(x, y).unwrap()].map(<[u8; 4]>::from);
            assert!(
                (0..4).all(|at| one[at].abs_diff(other[at]) <= 2),
                "{one:?} and {other:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn a_cap_is_outlined_in_every_mode_and_look_and_hatched_in_a_drawing() {
    for (&mode, &look) in Mode::ALL
        .iter()
        .filter(|&&it| it != Mode::Points)
        .flat_map(|it| std::iter::repeat(it).zip(Look::ALL))
    {
        let mut scene: Scene = seen(
            View::Top,
            40.0,
            [Shape::mesh(Mesh::sphere(2.5, 90).unwrap()).mode(mode).width(2.0)],
        );
        (scene.look, scene.inspection.section) = (look, Some("z=1.5".parse().unwrap()));
        let image = draw(&scene);
        assert!(ink(&image, 200.0, 125.0).max(ink(&image, 199.0, 125.0)) > 0.9, "{mode} {look}");
        let inside = Vec::from_iter((70..170).map(|x| ink(&image, x.into(), 110.0)));
        let lines = inside.array_windows().filter(|[one, next]| *one == 0.0 && *next > 0.0).count();
        // They are 6 pixels apart, and lean by 45°.
        assert!(
            mode == Mode::Wireframe
                || if mode == Mode::Drawing { (11..=13).contains(&lines) } else { lines == 0 },
            "{mode}: {lines}"
        );
    }
}

#[test]
fn a_plane_that_misses_gets_a_warning_and_a_bad_one_an_error() {
    let mut scene = seen(View::Iso, 40.0, [block([1.0; 3], [0.0; 3])]);
    for (section, words) in [
        ("z=1", "the section z=1 cuts nothing away"),
        ("0,2,0,-9", "the section 0,2,0,-9 cuts everything away"),
    ] {
        scene.inspection.section = Some(section.parse().unwrap());
        assert_eq!(prepare(&scene).warnings(), [words]);
    }
    assert!(draw(&scene).pixels().iter().all(|&pixel| pixel == Color::WHITE));
    for text in ["w=1", "z=", "z=nan", "0,0,0,1", "1,2,3", "--z=1"] {
        assert!(text.parse::<rastrum::Section>().is_err(), "{text}");
    }
}
