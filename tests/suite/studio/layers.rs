//! Translucent surfaces, masks and back faces.

use rastrum::glam::DVec3;
use rastrum::{AlphaMode, Camera, Color, Filter, Mode, Shape, Texture, Transform};

use super::{bytes, from_above, gap, image, material, square, studio};
use crate::ray_caster::{cast, centers, corners};
use crate::support::draw;

#[test]
fn crossing_sheets_blend_in_order_of_depth_at_each_pixel() {
    let sheets = [
        (Color::rgba(255, 0, 0, 150), Transform::rotate_3d(35.0, [0.0, 1.0, 0.0])),
        (Color::rgba(0, 0, 255, 100), Transform::rotate_3d(-40.0, [0.2, 1.0, 0.0])),
        (Color::rgb(0, 160, 0), Transform::translate_3d([0.0, 0.0, -0.3])),
        (Color::rgba(255, 200, 0, 200), Transform::rotate_3d(50.0, [1.0, 0.0, 0.0])),
    ];
    let shapes = sheets.map(|(color, transform)| {
        let alpha_mode = if color.a < 255 { AlphaMode::Blend } else { AlphaMode::Opaque };
        let material = material(|it| (it.color, it.alpha_mode) = (color, alpha_mode));
        Shape::mesh(square(1.0)).material(material).mode(Mode::Unlit).transform(transform)
    });
    let camera = Camera::look_at([1.0, -2.0, 4.0], [0.0; 3]);
    let (drawn, mut orders) = (draw(&studio(camera, shapes)), std::collections::HashSet::new());
    for (center, &pixel) in centers().zip(drawn.pixels()) {
        let mut hits = Vec::from_iter(sheets.iter().filter_map(|&(color, transform)| {
            Some((cast(&corners(&square(1.0), transform), &camera, center)?, color))
        }));
        hits.sort_by(|one, other| other.0.depth.total_cmp(&one.0.depth));
        let is_tied = hits.windows(2).any(|pair| pair[0].0.depth - pair[1].0.depth < 1e-3);
        let is_on_edge = hits.iter().any(|(hit, _)| hit.weights.min_element() < 1e-3);
        if !hits.is_empty() && !is_tied && !is_on_edge {
            let over =
                |below: DVec3, color: Color| below.lerp(bytes(color), f64::from(color.a) / 255.0);
            let order = Vec::from_iter(hits.iter().map(|hit| hit.1));
            let expected = order.iter().copied().fold(DVec3::splat(255.0), over);
            assert!(gap(bytes(pixel), expected) <= 2.0, "{pixel:?} for {expected} at {center}");
            orders.insert(order);
        }
    }
    assert!(orders.len() > 12, "{}", orders.len());
}

#[test]
fn a_mask_keeps_what_reaches_its_cutoff() {
    let mut texture =
        Texture::new(image([4, 1], |x, _| Color::rgba(200, 0, 0, [0, 101, 103, 255][x as usize])));
    (texture.filter, texture.transform[0], texture.transform[4]) = (Filter::Nearest, 0.25, 0.5);
    let leaf = material(|it| {
        (it.color_map, it.alpha_mode, it.alpha_cutoff) = (Some(texture), AlphaMode::Mask, 0.4)
    });
    let behind = Color::rgb(0, 0, 200);
    let shapes = [
        Shape::mesh(square(2.0)).material(leaf),
        Shape::mesh(square(2.0)).color(behind).transform(Transform::translate_3d([0.0, 0.0, -1.0])),
    ];
    let drawn = draw(&studio(from_above(3.0), shapes.map(|shape| shape.mode(Mode::Unlit))));
    let row = [6, 18, 30, 42].map(|x| drawn.get_pixel(x, 18).unwrap());
    assert_eq!(row, [behind, behind, Color::rgb(200, 0, 0), Color::rgb(200, 0, 0)]);
}

#[test]
fn a_one_sided_face_shows_from_its_front_also_when_mirrored() {
    let shows = |transform| {
        let material = material(|it| (it.color, it.double_sided) = (Color::BLACK, false));
        let shape = Shape::mesh(square(1.0)).material(material).transform(transform);
        draw(&studio(from_above(3.0), [shape])).get_pixel(24, 18) != Some(Color::WHITE)
    };
    assert!(shows(Transform::IDENTITY));
    assert!(shows(Transform::scale_3d([-1.0, 1.0, 1.0])));
    assert!(!shows(Transform::rotate_3d(180.0, [1.0, 0.0, 0.0])));
}
