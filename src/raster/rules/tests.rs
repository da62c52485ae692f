//! Each shared rule against an answer that is worked out in another way.

use std::array;

use glam::{DVec2, DVec3, DVec4};
use proptest::prelude::*;

use super::interpolate::{covers, depth_bias, mix, triangle_weights, wire_weights};
use super::transform::{Projected, pixel, place, project, transform};
use super::{Point, clip, ellipse, light, paint, polygon, resolve, shade, silhouette};
use crate::plan::meshes::{Meshes, unpack_normal};
use crate::plan::shapes::Kind;
use crate::plan::{Canvas, Chunking, Pass, Plan};
use crate::raster::{Region, SampleGrid};
use crate::{Camera, Color, FillRule, Mesh, Mode, Scene, Shape, Topology, Transform};

fn real(point: Point) -> DVec2 {
    DVec2::new(point[0] as f64, point[1] as f64)
}

fn channels(color: Color) -> DVec4 {
    <[u8; 4]>::from(color).map(f64::from).into()
}

fn points<const COUNT: usize>(reach: i64) -> impl Strategy<Value = [Point; COUNT]> {
    any::<[[u32; 2]; COUNT]>().prop_map(move |all| all.map(|at| at.map(|it| i64::from(it) % reach)))
}

/// By solving for `point` in terms of two sides.
fn barycentric(corners: [Point; 3], point: DVec2) -> Option<DVec3> {
    let [a, b, c] = corners.map(real);
    let sides = glam::DMat2::from_cols(b - a, c - a);
    let solved = (sides.determinant() != 0.0).then(|| sides.inverse() * (point - a))?;
    Some(DVec3::new(1.0 - solved.x - solved.y, solved.x, solved.y))
}

fn grid(side: u32) -> SampleGrid {
    SampleGrid::upright(&Canvas::plain([side; 2]), Region::whole([side; 2]))
}

fn plan(scene: &Scene) -> Plan {
    let cast = crate::plan::meshes::Cast::of(scene, &mut Default::default()).unwrap();
    Plan::new(
        (scene, &cast),
        Vec::new(),
        &|_| unreachable!(),
        Chunking::default(),
        &mut Default::default(),
    )
    .unwrap()
}

proptest! {
    #[test]
    fn weights_and_coverage_are_barycentric([a, b, c, point] in points(5000)) {
        let Some(exact) = barycentric([a, b, c], real(point)) else { return Ok(()) };
        let found = DVec3::from(triangle_weights([a, b, c], point).map(|weight| weight as f64));
        prop_assert!(found.element_sum() > 0.0);
        prop_assert!((found / found.element_sum()).abs_diff_eq(exact, 1e-6 * exact.abs().max_element()));
        if exact.abs().min_element() > 1e-9 {
            prop_assert_eq!(covers([a, b, c], point), exact.min_element() > 0.0);
        }
    }

    #[test]
    fn a_wire_s_weights_give_the_point_on_it([from, to] in points(5000), share in 0.0..1.0f64) {
        let point = real(from).lerp(real(to), share).round();
        let [first, second, _] = wire_weights([from, to], [point.x as i64, point.y as i64]);
        let found = real(from).lerp(real(to), second as f64 / (first + second) as f64);
        prop_assert!(found.distance(point) < 1.5);
    }

    #[test]
    fn a_bias_is_the_depth_s_slope_over_the_reach([a, b, c, [p, q], [r, _]] in points(50_000)) {
        let depth = |point| Some(barycentric([a, b, c], point)?.dot(DVec3::new(p as f64, q as f64, r as f64)));
        let [Some(here), Some(right), Some(below)] = [DVec2::ZERO, DVec2::X, DVec2::Y].map(depth) else { return Ok(()) };
        let exact = (300.0 * ((right - here).abs() + (below - here).abs())).min((1 << 30) as f64);
        prop_assert!((depth_bias([a, b, c], [p, q, r], 300) as f64 - 64.0 - exact).abs() < 1.0 + exact * 1e-6);
    }

    #[test]
    fn a_mix_is_the_weighted_mean(weights: [u32; 3], colors: [[u8; 4]; 3]) {
        let (colors, total) = (colors.map(Color::from), weights.map(f64::from).iter().sum::<f64>());
        let exact: DVec4 = (0..3).map(|at| channels(colors[at]) * f64::from(weights[at]) / total).sum();
        prop_assert!(channels(mix(weights.map(i64::from), colors)).abs_diff_eq(exact, 0.502));
    }

    #[test]
    fn shading_is_correct_in_perspective([a, b, c] in points(2048), colors: [[u8; 4]; 3], [[p, q], [r, _]] in points(9)) {
        let (depths, sample) = ([p, q, r].map(|it| (it + 1) << 24), [0, 1].map(|axis| ((a[axis] + b[axis] + c[axis]) / 768) as i32));
        let point = real(grid(8).pixel_center(sample));
        let Some(flat) = barycentric([a, b, c], point).filter(|it| it.min_element() > 0.0) else { return Ok(()) };
        // Depth is proportional to 1/w.
        let weights = flat * DVec3::from(depths.map(|depth| depth as f64));
        let exact: DVec4 = (0..3).map(|at| channels(colors[at].into()) * weights[at] / weights.element_sum()).sum();
        let corners: [_; 3] = array::from_fn(|at| Projected { position: [a, b, c][at], depth: depths[at], color: colors[at].into() });
        prop_assert!(channels(shade::shade(&corners, false, true, sample, &grid(8))).abs_diff_eq(exact, 0.502));
    }

    #[test]
    fn blending_and_resolving_are_premultiplied_sums(colors: [[u8; 4]; 4]) {
        let colors = colors.map(Color::from);
        let premultiplied = |color: Color| channels(color).with_w(1.0) * f64::from(color.a) / 255.0;
        let is_near = |found: Color, exact: DVec4| {
            exact.w == 0.0 || channels(found).abs_diff_eq((exact / exact.w).with_w(255.0 * exact.w), 0.501)
        };
        let [top, bottom] = [colors[0], colors[1]].map(premultiplied);
        prop_assert!(is_near(colors[0].over(colors[1]), top + bottom * (1.0 - top.w)));
        prop_assert!(is_near(resolve::mean(colors.into_iter()), colors.map(premultiplied).iter().sum::<DVec4>() / 4.0));
    }

    #[test]
    fn spans_hold_the_samples_that_a_polygon_winds_round(corners in points::<7>(2048), is_odd: bool) {
        let edges = || (0..7).map(|at| [corners[at], corners[(at + 1) % 7]]);
        let (mut found, grid) = ([[false; 8]; 8], grid(8));
        let rule = if is_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        polygon::spans(edges(), rule, &grid, |y, columns| columns.for_each(|x| found[y as usize][x as usize] = true));
        for [x, y] in (0..64).map(|at| grid.sample_at(at)) {
            // A sample on an edge counts as a little to its right, and less below it.
            let point = real(grid.pixel_center([x, y])) + DVec2::new(1e-4, 1e-8);
            let angle: f64 = edges().map(|[from, to]| {
                let [from, to] = [real(from) - point, real(to) - point];
                from.perp_dot(to).atan2(from.dot(to))
            }).sum();
            let turns = (angle / std::f64::consts::TAU).round() as i32;
            prop_assert_eq!(found[y as usize][x as usize], if is_odd { turns % 2 != 0 } else { turns != 0 });
        }
    }

    #[test]
    fn a_reach_ends_at_the_ellipse(a in 1..300u32, b in 1..300u32, share in 0.0..=1.0f64) {
        let x = (share * f64::from(2 * a)) as u32;
        let exact = f64::from(2 * b) * (1.0 - (f64::from(x) / f64::from(2 * a)).powi(2)).sqrt();
        prop_assert_eq!(ellipse::doubled_reach(x as i32, a, b), (exact + 1e-9) as i32);
    }

    #[test]
    fn the_near_plane_cuts_a_triangle_where_floats_do(near in 1.1..9.0f64, [[p, q], [r, s]] in points(1000)) {
        // Only the first corner has z past w.
        let exact = [[0.0, 0.0, near, 1.0], [p as f64, q as f64, 0.5, 1e4], [r as f64, -s as f64, 0.2, 3e3]].map(DVec4::from);
        let colors = [Color::WHITE, Color::BLACK, Color::BLACK];
        let given: [_; 3] = array::from_fn(|at| ((exact[at] * 1e13).to_array().map(|it| it as i64), colors[at]));
        prop_assert_eq!(given.map(|(vertex, _)| clip::outside(vertex)), [1, 0, 0]);
        let found = clip::clip_corners(&given);
        prop_assert_eq!(found.len(), 4);
        for (found, inner) in [(found[0], exact[1]), (found[3], exact[2])] {
            let share = (inner.w - inner.z) / (inner.w - inner.z + near - 1.0);
            let cut = inner.lerp(exact[0], share);
            prop_assert!(real(found.position).abs_diff_eq(DVec2::new(cut.x, cut.y) / cut.w * (1 << 30) as f64, 1.0));
            prop_assert!((f64::from(found.color.r) - 255.0 * share).abs() < 0.51);
        }
    }
}

/// The largest distance, in pixels, between the teapot's integer projection and a pinhole's.
fn worst_error(eye: DVec3, offset: DVec3) -> f64 {
    let teapot = Mesh::open("builtin:teapot").unwrap().value;
    let mut scene = Scene::new(1920, 1080);
    scene.camera = Camera::look_at((eye + offset).into(), (DVec3::Z + offset).into());
    scene.camera.fov = 40.0;
    scene.add(Shape::mesh(teapot.clone()).transform(Transform::translate_3d(offset.into())));
    let meshes = crate::plan::meshes::Cast::of(&scene, &mut Default::default()).and_then(|cast| {
        Meshes::for_arrays(
            &cast,
            &scene.camera,
            Canvas::plain(scene.size),
            Chunking::default(),
            &mut Default::default(),
        )
    });
    let draw = &meshes.unwrap().unwrap().surfaces[0];

    let ahead = (DVec3::Z - eye).normalize();
    let right = ahead.cross(DVec3::Z).normalize();
    let focal = 540.0 / 20f64.to_radians().tan();
    let error = |(&source, &vertex): (&u32, &u32)| {
        let ray = teapot.positions[source as usize] - eye;
        let exact =
            DVec2::new(ray.dot(right), ray.dot(ahead.cross(right))) / ray.dot(ahead) * focal;
        let found = real(project(transform(draw, vertex as usize), Color::BLACK).position) / 256.0;
        found.distance(exact + DVec2::new(960.0, 540.0))
    };
    teapot.triangles.as_flattened().iter().zip(&draw.chunk.indices).map(error).fold(0.0, f64::max)
}

#[test]
fn the_integer_projection_is_within_a_256th_of_a_pixel_of_f64() {
    for eye in [[4.0, -6.0, 3.0], [-0.3, 4.0, 5.0], [900.0, 20.0, -70.0]].map(DVec3::from) {
        for offset in [DVec3::ZERO, DVec3::new(1e6, -3e6, 2e5)] {
            let error = worst_error(eye, offset);
            assert!(error > 0.0 && error < 1.0 / 256.0, "{error} from {eye} at {offset}");
        }
    }
}

/// A sphere of radius 1, seen from 3 along −y. Its lights' axes are then x, z and −y.
fn sphere(mode: Mode) -> Plan {
    let mut scene = Scene::new(64, 64);
    scene.camera = Camera::look_at([0.0, -3.0, 0.0], [0.0; 3]);
    scene.camera.up = Some([0.0, 0.0, 1.0]);
    let color = Color::rgb(200, 120, 40);
    scene.add(Shape::mesh(Mesh::open("builtin:sphere").unwrap().value).mode(mode).color(color));
    plan(&scene)
}

#[test]
fn lighting_is_lambert_s_and_blinn_s() {
    let plan = sphere(Mode::Shaded);
    let Meshes { surfaces, lighting, .. } = plan.meshes().unwrap();
    for (index, vertex) in surfaces[0].chunk.vertices.iter().enumerate() {
        let [x, y, z] = unpack_normal(vertex.normal).map(f64::from);
        let normal = DVec3::new(x, z, -y).normalize();
        let lit = |light: [i32; 4], exponent| {
            let light = DVec4::from(light.map(f64::from)) / 4096.0;
            normal.dot(light.truncate()).abs().powi(exponent) * light.w
        };
        let diffuse: f64 = lighting.lamps.iter().map(|&lamp| lit(lamp, 1)).sum();
        let strength = f64::from(lighting.ambient[0]) / 4096.0 + diffuse;
        let exact = DVec3::new(200.0, 120.0, 40.0) * strength + 255.0 * lit(lighting.highlight, 32);
        let found = channels(light::vertex_color(lighting, &surfaces[0], index)).truncate();
        assert!(found.abs_diff_eq(exact.min(DVec3::splat(255.0)), 1.5), "{found} for {exact}");
    }
}

#[test]
fn a_sphere_s_silhouette_is_where_the_eye_s_rays_touch_it() {
    let plan = sphere(Mode::Edges);
    let draw = &plan.meshes().unwrap().wires[0];
    let shown = (0..draw.chunk.len()).filter(|&wire| silhouette::shows(draw, wire));
    let ends =
        shown.map(|wire| draw.chunk.vertices[draw.chunk.indices[2 * wire] as usize].position);
    let heights = Vec::from_iter(ends.map(|end| DVec3::from(end.map(f64::from)).normalize().y));
    assert!(
        heights.len() > 20 && heights.iter().all(|y| (y + 1.0 / 3.0).abs() < 0.15),
        "{heights:?}"
    );
}

#[test]
fn a_2d_vertex_is_placed_and_a_gradient_painted_as_floats_would() {
    let (corners, turn) = ([[1.3, 2.7], [60.1, 9.9], [20.5, 50.2]], Transform::rotate(17.0));
    let colors = [Color::rgb(255, 0, 0), Color::rgb(0, 255, 0), Color::rgba(0, 0, 255, 90)];
    let mut scene = Scene::new(64, 64);
    scene.add(Shape::list(Topology::Triangles, corners).vertex_colors(colors).transform(turn));
    let plan = plan(&scene);
    let [Pass::Primitives(chunks)] = &plan.passes[..] else { panic!("one pass") };
    let placed: [Point; 3] =
        array::from_fn(|at| place(&chunks[0], chunks[0].translucent[Kind::Triangle].vertex(at)));
    for (found, corner) in placed.into_iter().zip(corners) {
        let exact = DVec2::from_angle(17f64.to_radians()).rotate(corner.into());
        assert!((real(found) / 256.0).abs_diff_eq(exact, 0.51 / 256.0), "{found:?} for {exact}");
        assert_eq!(pixel(found, &plan.canvas), exact.floor().as_ivec2().to_array());
    }
    let point = [20 * 256, 25 * 256];
    let weights = barycentric(placed, real(point)).unwrap();
    let exact: DVec4 = (0..3).map(|at| channels(colors[at]) * weights[at]).sum();
    assert!(channels(paint::layer_color(&chunks[0], 0, point)).abs_diff_eq(exact, 0.502));
}
