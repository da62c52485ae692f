//! Making and measuring meshes.

use std::f64::consts::PI;

use proptest::prelude::*;
use rastrum::glam::DVec3;
use rastrum::{Color, Limit, Limits, Mesh, Scene};

fn builtin(name: &str) -> Mesh {
    Mesh::open(format!("builtin:{name}")).unwrap().value
}

fn corners(mesh: &Mesh) -> Vec<[DVec3; 3]> {
    let positions: Vec<_> = mesh.positions().map(DVec3::from).collect();
    mesh.triangles().iter().map(|triangle| triangle.map(|at| positions[at as usize])).collect()
}

/// A mesh in which no two triangles share an index.
fn soup(corners: &[[DVec3; 3]]) -> Mesh {
    let positions: Vec<_> = corners.as_flattened().iter().map(DVec3::to_array).collect();
    let triangles = (0..corners.len() as u32).map(|index| [0, 1, 2].map(|k| 3 * index + k));
    Mesh::from_faces(&positions, triangles).unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not {expected}");
}

#[test]
fn constructors_check_their_input() {
    let points = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    let quad = || Mesh::from_faces(&points, [[0, 1, 3, 2]]).unwrap();
    let cases = [
        (Mesh::new(&points, [[0, 1, 4]]), "triangle 0 uses vertex 4"),
        (Mesh::from_lines(&points, [[0, 1], [9, 0]]), "line 1 uses vertex 9"),
        (Mesh::from_faces(&points, [[0, 1]]), "face 0 has fewer than 3 corners"),
        (Mesh::from_points(&[[0.0, f64::NAN, 0.0]]), "position 0 is not finite"),
        (Mesh::from_patches(&[[points; 4]], 0), "1 to 1024 steps"),
        (Mesh::sphere(-1.0, 8), "a radius must be finite and above 0"),
        (Mesh::torus(2.0, 1.0, 2), "3 to 4096 steps"),
        (Mesh::torus(f64::MAX, f64::MAX, 8), "not finite"),
        (quad().with_vertex_colors([Color::BLACK]), "1 colours for 4 vertices"),
        (quad().with_face_colors([Color::BLACK; 2]), "2 colours for 1 faces"),
    ];
    for (result, message) in cases {
        let error = result.unwrap_err();
        assert!(error.cause().contains(message), "{error}");
    }
    assert_eq!(
        quad().with_face_colors([Color::BLACK]).unwrap().triangle_colors(),
        [Color::BLACK; 2]
    );
    assert!(Mesh::open("builtin:teapt").unwrap_err().cause().contains("did you mean `teapot`"));
}

#[test]
fn the_platonic_solids_are_regular() {
    let root = f64::sqrt;
    // Faces, vertices and edges, and the volume for an edge of 1.
    let solids = [
        ("tetrahedron", (4, 4, 6), root(2.0) / 12.0),
        ("cube", (6, 8, 12), 1.0),
        ("octahedron", (8, 6, 12), root(2.0) / 3.0),
        ("dodecahedron", (12, 20, 30), (15.0 + 7.0 * root(5.0)) / 4.0),
        ("icosahedron", (20, 12, 30), (15.0 + 5.0 * root(5.0)) / 12.0),
    ];
    for (name, counts, volume) in solids {
        let mesh = builtin(name);
        let (found, positions) =
            (mesh.statistics(), Vec::from_iter(mesh.positions().map(DVec3::from)));
        assert_eq!((found.faces, found.vertices, found.edges), counts);
        for [from, to] in mesh.edges() {
            let length = positions[from as usize].distance(positions[to as usize]);
            assert_near(found.volume.unwrap(), volume * length.powi(3), 1e-12);
        }
    }
}

#[test]
fn every_built_in_solid_is_closed_and_wound_outward() {
    for name in Mesh::BUILTINS.iter().filter(|name| !name.ends_with("teapot")) {
        let mesh = Mesh::open(name).unwrap().value;
        let signed: f64 = corners(&mesh).iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum();
        assert_near(signed, mesh.statistics().volume.expect(name), 1e-12);
    }
    assert!(!builtin("teapot").statistics().closed);
}

#[test]
fn curved_solids_have_their_analytic_measures() {
    let measures = |mesh: rastrum::Result<Mesh>| mesh.unwrap().statistics();
    let (sphere, torus) = (measures(Mesh::sphere(2.0, 201)), measures(Mesh::torus(3.0, 1.0, 200)));
    assert_near(sphere.area, 16.0 * PI, 1e-3);
    assert_near(torus.area, 12.0 * PI * PI, 1e-3);
    assert_near(torus.volume.unwrap(), 6.0 * PI * PI, 1e-3);
    assert_eq!(sphere.vertices + sphere.faces, sphere.edges + 2);
    assert_eq!(torus.vertices + torus.faces, torus.edges);
    assert_near(measures(Mesh::ellipsoid([1.0, 2.0, 3.0], 200)).volume.unwrap(), 8.0 * PI, 1e-3);
    let diamond = measures(Mesh::superellipsoid([1.0; 3], [2.0; 2], 16));
    assert_near(diamond.volume.unwrap(), 4.0 / 3.0, 1e-12);
}

#[test]
fn only_solids_that_differ_count_toward_their_limit() {
    let read = |radii: [u32; 3]| {
        let shapes =
            radii.map(|radius| format!("{{ type = 'sphere', radius = {radius}, steps = 8 }}"));
        let text = format!("shapes = [{}]", shapes.join(","));
        let limits = Limits::default().with(Limit::SolidTriangles, 2 * 48);
        Scene::read_within(text.as_bytes(), "balls", limits)
    };
    assert!(read([1, 2, 1]).is_ok());
    assert_eq!(read([1, 2, 3]).unwrap_err().limit(), Some(Limit::SolidTriangles));
}

#[test]
fn patches_weld_whichever_way_their_borders_run() {
    let point =
        |x: usize, y: usize| [x as f64 / 7.0, y as f64 / 3.0, ((x * 5 + y * y) % 7) as f64 / 9.0];
    let left = std::array::from_fn(|row| std::array::from_fn(|column| point(column, row)));
    let right = std::array::from_fn(|row| std::array::from_fn(|column| point(6 - row, 3 - column)));
    let found = Mesh::from_patches(&[left, right], 7).unwrap().statistics();
    assert_eq!((found.vertices, found.open_edges), (8 * 15, 6 * 7));
}

#[test]
fn volume_ignores_winding_and_distance() {
    let cube = corners(&builtin("cube"));
    let moved = |scale: f64, x: f64| -> Vec<_> {
        cube.iter().map(|triangle| triangle.map(|at| at * scale + DVec3::X * x)).collect()
    };
    let volume = |parts: &[Vec<[DVec3; 3]>]| soup(&parts.concat()).statistics().volume;
    let mut patchy = moved(1.0, 1e9);
    [0, 3, 4, 11].iter().for_each(|&index| patchy[index].swap(0, 1));
    assert_eq!(volume(&[patchy]), Some(8.0));
    // A negative scale turns the cube inside out.
    assert_eq!(volume(&[moved(-1.0, 0.0)]), Some(8.0));
    assert_eq!(volume(&[moved(1.0, 0.0), moved(-0.5, 5.0)]), Some(9.0));
    assert_eq!(volume(&[moved(1.0, 0.0), moved(-0.5, 0.0)]), Some(7.0));
    assert_eq!(volume(&[moved(1.0, 0.0), moved(1.0, 2.0)]), Some(16.0));
    let open = soup(&cube[1..]).statistics();
    assert_eq!((open.vertices, open.open_edges, open.closed, open.volume), (8, 3, false, None));
}

#[test]
fn rounding_leaves_a_mesh_closed_but_a_gap_does_not() {
    let torus = corners(&Mesh::torus(2.0, 1.0, 12).unwrap());
    let volume = soup(&torus).statistics().volume.unwrap();
    // Each triangle moves its own way, so that hardly any two still meet.
    let shaken = |scale: f64, by: f64| {
        let shift = |index: u32| DVec3::from([1, 3, 7].map(|step| f64::from(index * step).sin()));
        let moved =
            (0..).zip(&torus).map(|(index, it)| it.map(|at| (at + shift(index) * by) * scale));
        soup(&Vec::from_iter(moved)).statistics()
    };
    for scale in [1.0, 1e-9, 1e9] {
        for by in [1e-15, 1e-11, 3e-7] {
            let found = shaken(scale, by);
            assert_eq!((found.closed, found.open_edges), (true, 0));
            assert_near(found.volume.unwrap(), volume * scale.powi(3), 1e-5);
        }
        assert_eq!(shaken(scale, 1e-5).volume, None);
    }

    // Far from the origin, one step of an f32 is a larger share of the size.
    let cube = corners(&builtin("cube"));
    let mut far = Vec::from_iter(cube.iter().map(|it| it.map(|at| at + 100.0)));
    far[0][0].x = (far[0][0].x as f32).next_up().into();
    assert!(soup(&far).statistics().closed);

    // A hole is open however small it is beside the rest.
    let speck = cube[1..].iter().map(|it| it.map(|at| at * 1e-9));
    assert_eq!(soup(&Vec::from_iter(speck.chain(cube.clone()))).statistics().open_edges, 3);
}

#[test]
fn cavities_are_found_among_many_shells() {
    let (cube, mut shells, mut volume) = (corners(&builtin("cube")), Vec::new(), 0.0);
    for index in 0..300 {
        let place = DVec3::from([index % 7, index / 7 % 7, index / 49].map(f64::from)) * 10.0;
        // Every third is inside out. Each holds up to two more, by turns a cavity and a solid.
        let size = (2.0 + f64::from(index % 5) / 2.0) * if index % 3 == 0 { -1.0 } else { 1.0 };
        for share in [1.0_f64, -0.5, 0.25].into_iter().take(1 + index as usize / 4 % 3) {
            shells.extend(cube.iter().map(|it| it.map(|at| at * size * share + place)));
            volume += (2.0 * size.abs() * share).powi(3);
        }
    }
    assert_eq!(soup(&shells).statistics().volume, Some(volume));
}

/// Splits a face in a tilted plane, and checks that its triangles cover it exactly once.
fn check_split(outline: &[[f64; 2]]) {
    let (across, up) = (DVec3::new(0.0, 0.6, 0.8), DVec3::NEG_X);
    let positions: Vec<_> =
        outline.iter().map(|&[x, y]| (across * x + up * y).to_array()).collect();
    let mesh = Mesh::from_faces(&positions, [Vec::from_iter(0..outline.len() as u32)]).unwrap();
    let next = outline.iter().cycle().skip(1);
    let area: f64 = outline.iter().zip(next).map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum();
    assert_eq!(mesh.triangles().len(), outline.len() - 2);
    assert_near(mesh.statistics().area, area.abs(), 1e-9);
    for [a, b, c] in corners(&mesh) {
        assert!((b - a).cross(c - a).dot(across.cross(up)) * area > -1e-9);
    }
    let first = |index: usize| outline.iter().position(|at| *at == outline[index % outline.len()]);
    let sides =
        (0..outline.len()).map(|index| [index, index + 1].map(|at| first(at).unwrap() as u32));
    let mut sides: Vec<_> =
        sides.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    sides.sort_unstable();
    sides.dedup();
    assert_eq!(mesh.edges(), sides);
}

#[test]
fn awkward_faces_split_exactly() {
    let outlines: [&[[u8; 2]]; 5] = [
        // A dart, corners in line, a repeated corner, a comb, and a hole joined by a slit.
        &[[0, 0], [2, 1], [4, 0], [2, 4]],
        &[[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [3, 2], [0, 2], [0, 1]],
        &[[0, 0], [2, 0], [2, 0], [2, 2], [0, 2], [0, 0]],
        &[[0, 0], [5, 0], [5, 3], [4, 3], [4, 1], [3, 1], [3, 3], [2, 3], [2, 1], [1, 1], [0, 3]],
        &[[0, 0], [3, 0], [3, 3], [0, 3], [0, 0], [1, 1], [1, 2], [2, 2], [2, 1], [1, 1]],
    ];
    for outline in outlines {
        let mut outline: Vec<_> = outline.iter().map(|at| at.map(f64::from)).collect();
        for _ in 0..2 {
            for _ in 0..outline.len() {
                check_split(&outline);
                outline.rotate_left(1);
            }
            outline.reverse();
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn skylines_split_exactly(heights in prop::collection::vec(1..5_u8, 2..120)) {
        let top = heights.iter().enumerate().map(|(x, &y)| [x as f64, f64::from(y)]);
        let floor = (0..heights.len()).rev().map(|x| [x as f64, 0.0]);
        check_split(&top.chain(floor).collect::<Vec<_>>());
    }

    #[test]
    fn any_face_gives_two_triangles_fewer_than_corners(face in prop::collection::vec(0..20_u32, 3..120)) {
        let positions: Vec<_> = builtin("dodecahedron").positions().collect();
        let mesh = Mesh::from_faces(&positions, [&face]).unwrap();
        prop_assert_eq!(mesh.triangles().len(), face.len() - 2);
    }
}
