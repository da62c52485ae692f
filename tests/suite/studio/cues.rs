//! What shows a model's shape: occlusion, the depth cue, normals, shadows and the shading of clouds.

use std::collections::BTreeSet;

use rastrum::{Backend, Camera, Color, Image, Look, Mesh, Mode, Renderer, Scene, Shape, Transform};

use super::{from_above, green, square, studio};

fn draw(mut scene: Scene, size: [u32; 2]) -> Image {
    scene.size = size;
    Renderer::new(Backend::Cpu).unwrap().render(&scene).unwrap()
}

/// It stands on the ground.
fn block([x, y, z]: [f64; 3]) -> Shape {
    let place =
        Transform::scale_3d([x, y, z / 2.0]).then(Transform::translate_3d([0.0, 0.0, z / 2.0]));
    Shape::mesh(Mesh::open("builtin:cube").unwrap().value).transform(place)
}

#[test]
fn a_view_straight_down_shows_every_step() {
    let steps = [[4.0, 4.0, 1.0], [3.0, 3.0, 1.5], [2.0, 2.0, 2.0], [1.0, 1.0, 2.5]].map(block);
    let drawn = draw(studio(from_above(10.0), steps), [200; 2]);
    let treads = [26, 46, 66, 100].map(|x| green(&drawn, x, 100));
    assert!(treads.windows(2).all(|pair| pair[1] >= pair[0] + 3), "{treads:?}");
    for riser in [40, 60, 80] {
        let [foot, top] = [riser - 1, riser + 1].map(|x| green(&drawn, x, 100));
        assert!(top - foot > 12, "{foot} below {top}");
    }
}

#[test]
fn occlusion_leaves_no_noise_on_a_plane_and_no_halo() {
    let slope = Shape::mesh(square(40.0)).transform(Transform::rotate_3d(50.0, [1.0, 0.0, 0.0]));
    let drawn = draw(studio(from_above(10.0), [slope]), [120; 2]);
    assert!(
        (0..120 * 120).all(|at| green(&drawn, at % 120, at / 120) == green(&drawn, 0, at / 120))
    );

    let afloat = Shape::mesh(square(1.0)).transform(Transform::translate_3d([0.0, 0.0, 9.0]));
    let drawn = draw(studio(from_above(10.0), [Shape::mesh(square(40.0)), afloat]), [120; 2]);
    assert_eq!(BTreeSet::from_iter((0..120).map(|x| green(&drawn, x, 60))).len(), 2);
}

/// A plate whose rim is rounded in steps of 15°, which the classic look smooths into its top.
#[test]
fn a_flat_face_stays_flat_beside_a_fillet() {
    let rim = (0..=6).map(|step| (f64::from(step) * 15.0).to_radians());
    let profile =
        [[-4.0, 0.5]].into_iter().chain(rim.map(|at| [3.0 + at.sin() / 2.0, at.cos() / 2.0]));
    let positions = Vec::from_iter(profile.flat_map(|[x, z]| [[x, -9.0, z], [x, 9.0, z]]));
    let triangles =
        (0..7).flat_map(|at| [[0, 2, 3], [0, 3, 1]].map(|corners| corners.map(|it| it + 2 * at)));
    let plate = Mesh::new(&positions, Vec::from_iter(triangles)).unwrap();
    let drawn = draw(studio(from_above(8.0), [Shape::mesh(plate)]), [160; 2]);
    let shades =
        |xs: std::ops::Range<u32>| BTreeSet::from_iter(xs.map(|x| green(&drawn, x, 80))).len();
    assert_eq!(shades(2..139), 1);
    assert!(shades(140..149) > 6);
}

#[test]
fn black_and_white_models_show_on_their_own_colour() {
    for color in [Color::BLACK, Color::WHITE] {
        let mut scene = studio(Camera::default(), [block([1.0, 1.0, 2.0]).color(color)]);
        scene.background = color;
        let drawn = draw(scene, [100; 2]);
        let mut shades = [[50, 28], [30, 62], [70, 62], [1, 1]].map(|[x, y]| green(&drawn, x, y));
        shades.sort_unstable();
        assert!(shades.windows(2).all(|pair| pair[1] - pair[0] >= 4), "{shades:?}");
    }
}

/// Without normals, only eye-dome lighting can give it more than one colour.
#[test]
fn a_cloud_is_closed_and_shaded() {
    let torus = Mesh::torus(2.0, 0.8, 120).unwrap();
    let cloud = Mesh::from_points(&Vec::from_iter(torus.positions())).unwrap();
    let [solid, studio, classic] =
        [(&torus, Look::Studio), (&cloud, Look::Studio), (&cloud, Look::Classic)].map(
            |(mesh, look)| {
                let mut scene = studio(Camera::default(), [Shape::mesh(mesh.clone())]);
                scene.look = look;
                draw(scene, [320; 2])
            },
        );
    let shades = |image: &Image| BTreeSet::from_iter(image.pixels().iter().map(|it| it.g)).len();
    assert!(shades(&studio) > 60 && shades(&classic) == 2);
    let inside = solid.pixels().iter().zip(studio.pixels()).filter(|pair| *pair.0 != Color::WHITE);
    let bare = inside.clone().filter(|pair| *pair.1 == Color::WHITE).count();
    assert!(bare * 30 < inside.count(), "{bare}");
}

#[test]
fn a_shadow_fades_with_distance_and_is_alpha_on_no_background() {
    let mut scene = studio(from_above(4.0), [block([1.0, 1.0, 0.5])]);
    (scene.shadow, scene.background) = (true, Color::TRANSPARENT);
    scene.camera.up = Some([0.0, 0.0, 1.0]);
    let drawn = draw(scene, [160; 2]);
    let row = Vec::from_iter((120..160).map(|x| drawn.get_pixel(x, 80).unwrap()));
    assert!(row[0].a > 30 && row[39].a == 0, "{row:?}");
    assert!(row.windows(2).all(|pair| pair[1].a <= pair[0].a && pair[0].g == 0), "{row:?}");
}

/// A small turn may move edges, and must leave the shades between them nearly as they were.
#[test]
fn a_turntable_does_not_flicker() {
    let parts = [Shape::mesh(square(3.0)), block([1.0, 1.0, 1.0])];
    let frames = [40.0, 40.2, 40.4].map(|azimuth| {
        let mut scene = studio(Camera::default(), parts.clone());
        (scene.camera.azimuth, scene.aa, scene.shadow) = (Some(azimuth), 2, true);
        (scene.camera.target, scene.camera.height) = (Some([0.0; 3]), Some(7.0));
        draw(scene, [200, 150])
    });
    for pair in frames.windows(2) {
        let change = |(one, other): (&Color, &Color)| one.g.abs_diff(other.g);
        let changes = pair[0].pixels().iter().zip(pair[1].pixels()).map(change);
        let jumps = changes.filter(|&change| change > 4).count();
        assert!(jumps < 300, "{jumps}");
    }
}

#[test]
fn the_grid_never_shows_through_a_model() {
    let ring = Shape::mesh(Mesh::torus(2.0, 0.8, 24).unwrap());
    let picture = |mode, grid| {
        let mut scene = studio(Camera::default(), [ring.clone().mode(mode)]);
        scene.grid = grid;
        draw(scene, [160; 2])
    };
    let solid = picture(Mode::Unlit, false);
    for mode in [Mode::Shaded, Mode::HiddenLine] {
        let [bare, gridded] = [false, true].map(|grid| picture(mode, grid));
        // The grid moves the near plane, and with it the rounding of depths.
        let changed =
            (0..160 * 160).filter(|&at| bare.pixels()[at].g.abs_diff(gridded.pixels()[at].g) > 4);
        let (beside, upon): (Vec<_>, Vec<_>) =
            changed.partition(|&at| solid.pixels()[at] == Color::WHITE);
        assert!(beside.len() > 500 && upon.is_empty(), "{mode}: {upon:?}");
    }
}
