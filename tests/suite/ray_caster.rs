//! Depth, ids and colours against rays cast in f64.

use rastrum::glam::{DVec2, DVec3};
use rastrum::{Backend, Camera, Color, Mesh, Mode, Region, Renderer, Scene, Shape, Transform};

use crate::support::draw;

pub const SIZE: [u32; 2] = [48, 36];

/// A ray's nearest triangle, its distance along the view axis, and its barycentric coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub id: i32,
    pub depth: f64,
    pub weights: DVec3,
}

/// Through a point of the canvas.
pub fn cast(triangles: &[[DVec3; 3]], camera: &Camera, point: DVec2) -> Option<Hit> {
    let [eye, target] = [camera.eye, camera.target].map(|place| DVec3::from(place.unwrap()));
    let ahead = (target - eye).normalize();
    let right = ahead.cross(DVec3::Z).normalize();
    let offset = (point - DVec2::from(SIZE.map(f64::from)) / 2.0) / f64::from(SIZE[1]);
    let aside = right * offset.x + ahead.cross(right) * offset.y;
    nearest(
        triangles,
        match camera.height {
            Some(height) => (eye + aside * height, ahead),
            None => (eye, ahead + aside * 2.0 * (camera.fov / 2.0).to_radians().tan()),
        },
    )
}

/// Möller–Trumbore against every triangle.
pub fn nearest(triangles: &[[DVec3; 3]], (origin, direction): (DVec3, DVec3)) -> Option<Hit> {
    let hits = (0..).zip(triangles).filter_map(|(id, &[a, b, c])| {
        let (pivot, lever) = (direction.cross(c - a), (origin - a).cross(b - a));
        let volume = (b - a).dot(pivot);
        let (u, v) = ((origin - a).dot(pivot) / volume, direction.dot(lever) / volume);
        let hit =
            Hit { id, depth: (c - a).dot(lever) / volume, weights: DVec3::new(1.0 - u - v, u, v) };
        (hit.weights.cmpge(DVec3::ZERO).all() && hit.depth > 0.0).then_some(hit)
    });
    hits.min_by(|one, other| one.depth.total_cmp(&other.depth))
}

pub fn corners(mesh: &Mesh, transform: Transform) -> Vec<[DVec3; 3]> {
    let positions: Vec<DVec3> =
        mesh.positions().map(|position| transform.apply_3d(position).into()).collect();
    mesh.triangles()
        .iter()
        .map(|triangle| triangle.map(|vertex| positions[vertex as usize]))
        .collect()
}

pub fn centers() -> impl Iterator<Item = DVec2> {
    (0..SIZE[0] * SIZE[1])
        .map(|index| DVec2::from([index % SIZE[0], index / SIZE[0]].map(f64::from)) + 0.5)
}

#[test]
fn depth_and_ids_match() {
    let (torus, solid) =
        (Mesh::torus(2.0, 0.8, 8).unwrap(), Mesh::open("builtin:dodecahedron").unwrap().value);
    let moved =
        Transform::rotate_3d(25.0, [1.0, 2.0, 0.5]).then(Transform::translate_3d([1.3, 0.2, 0.4]));
    let triangles = [corners(&torus, Transform::IDENTITY), corners(&solid, moved)].concat();
    let outside = Camera::look_at([6.0, -9.0, 5.0], [0.1, 0.0, 0.2]);
    let (mut parallel, mut inside) = (outside, Camera::look_at([-1.8, 0.3, 0.1], [-1.0, 2.0, 0.0]));
    (parallel.height, inside.fov) = (Some(5.0), 110.0);

    for camera in [outside, parallel, inside] {
        let mut scene = Scene::new(SIZE[0], SIZE[1]);
        (scene.camera, scene.aa) = (camera, 4);
        scene
            .add(Shape::mesh(torus.clone()).mode(Mode::Wireframe))
            .add(Shape::mesh(solid.clone()).transform(moved));
        let surfaces = Renderer::new(Backend::Reference)
            .unwrap()
            .surfaces(&scene, Region::whole(SIZE))
            .unwrap();
        let mut checked = 0;
        for (index, center) in centers().enumerate() {
            // Snapping moves a vertex by up to 1/512 pixel, so rays that near bracket the answer.
            let near = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].map(DVec2::from);
            let hits = near.map(|side| cast(&triangles, &camera, center + side / 400.0));
            let (ids, depths) = (
                hits.map(|hit| hit.map_or(-1, |hit| hit.id)),
                hits.map(|hit| hit.map_or(f64::INFINITY, |hit| hit.depth)),
            );
            let (id, depth) = (surfaces.ids.values[index], f64::from(surfaces.depth.values[index]));
            assert!(ids.contains(&id), "id {id} for {ids:?} at {center}");
            if ids == [id; 4] {
                let (low, high) = (
                    depths.into_iter().fold(f64::INFINITY, f64::min),
                    depths.into_iter().fold(0.0, f64::max),
                );
                assert!(
                    (low * 0.999_99..=high * 1.000_01).contains(&depth),
                    "depth {depth} for {depths:?} at {center}"
                );
                checked += usize::from(id >= 0);
            }
        }
        assert!(checked > 300, "{checked}");
    }
}

#[test]
fn colours_are_interpolated_in_perspective_also_when_clipped() {
    let positions = [[-3.0, -2.0, 0.0], [3.0, -2.0, 0.0], [0.0, 14.0, 0.0]];
    let floor = Mesh::new(&positions, [[0, 1, 2]]).unwrap();
    let triangles = corners(&floor, Transform::IDENTITY);
    let primaries = [Color::rgb(200, 0, 0), Color::rgb(0, 200, 0), Color::rgb(0, 0, 200)];
    for eye in [[0.2, -4.0, 1.5], [0.2, 0.0, 0.8]] {
        let mut camera = Camera::look_at(eye, [0.0, 4.0, 0.0]);
        camera.fov = 50.0;
        let [drawn, black, grey] = [primaries, [Color::BLACK; 3], [Color::rgb(200, 200, 200); 3]]
            .map(|colors| {
                let mut scene = Scene::new(SIZE[0], SIZE[1]);
                scene.camera = camera;
                draw(scene.add(Shape::mesh(floor.clone().with_vertex_colors(colors).unwrap())))
            });
        let hits: Vec<_> = centers()
            .enumerate()
            .filter_map(|(index, center)| Some((index, cast(&triangles, &camera, center)?)))
            .collect();
        assert!(hits.len() > 200);
        for (index, hit) in hits.into_iter().filter(|(_, hit)| hit.weights.min_element() > 0.001) {
            // The floor is evenly lit, so plain copies of it give the light's part.
            let [color, low, high] = [&drawn, &black, &grey].map(|image| {
                let Color { r, g, b, .. } = image.pixels()[index];
                DVec3::from([r, g, b].map(f64::from))
            });
            let expected = low + (high - low) * hit.weights;
            assert!((color - expected).abs().max_element() <= 1.1, "{color} for {expected}");
        }
    }
}
