//! Lighting and the tone curve, as docs/materials.md states them.

use std::f64::consts::PI;

use rastrum::glam::{DMat3, DVec3};
use rastrum::{Camera, Color, Material, Mesh, Shape, Texture, Transform};

use super::{bytes, encoded, from_above, gap, image, linear, material, square, studio};
use crate::ray_caster::{cast, centers, corners};
use crate::support::draw;

const AMBIENT: f64 = 0.11;
const LAMPS: [([f64; 3], f64, f64); 5] = [
    ([0.0, 1.0, 0.0], 90.0, 0.24),
    ([-0.52, 0.62, 0.59], 21.0, 6.1),
    ([0.85, 0.1, 0.5], 14.0, 2.0),
    ([0.0, 0.1, 1.0], 40.0, 0.5),
    ([-0.85, -0.15, -0.5], 30.0, 0.5),
];

/// The light toward `eye`. Both vectors have x right, y up and z toward the viewer.
fn lit(material: &Material, normal: DVec3, eye: DVec3) -> DVec3 {
    let (facing, roughness) = (normal.dot(eye).max(0.0), material.roughness);
    let mirrored = 2.0 * facing * normal - eye;
    let (mut diffuse, mut specular) = (AMBIENT, AMBIENT);
    for (direction, degrees, radiance) in LAMPS {
        let (direction, radius) = (DVec3::from(direction).normalize(), degrees.to_radians());
        let share = radius.sin().powi(2);
        diffuse += radiance * share * (direction.dot(normal) + share).max(0.0) / (1.0 + share);
        let blur = 0.035 + 1.6 * roughness * roughness;
        let [outer, inner] = [radius + blur, radius - blur].map(|it| it.clamp(0.0, PI).cos());
        let step = ((direction.dot(mirrored) - outer) / (inner - outer)).clamp(0.0, 1.0);
        let gain = radiance * (1.0 - radius.cos()) / (1.0 - outer.midpoint(inner));
        specular += gain * step * step * (3.0 - 2.0 * step);
    }
    let schlick = |head_on: f64| {
        head_on + ((1.0 - roughness).powi(2) - head_on).max(0.0) * (1.0 - facing).powi(5)
    };
    let (color, coat) = (linear(material.color), schlick(0.04));
    let painted = color * diffuse * (1.0 - coat) + specular * coat;
    painted.lerp(color.map(schlick) * specular, material.metallic)
}

/// Khronos's PBR Neutral curve, from its specification's constants.
fn toned(light: DVec3) -> DVec3 {
    let (least, knee) = (light.min_element(), 0.76);
    let light = light - if least < 0.08 { least - 6.25 * least * least } else { 0.04 };
    let peak = light.max_element();
    if peak < knee {
        return light;
    }
    let bent = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
    (light * bent / peak).lerp(DVec3::splat(bent), 1.0 - 1.0 / (0.15 * (peak - bent) + 1.0))
}

/// A flat square with a ball's normals faces the camera, so nothing occludes it and its depth is even.
#[test]
fn light_matches_for_paint_and_metal() {
    let places = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let normals = places.map(|[x, z]: [f64; 2]| DVec3::new(1.3 * x, -1.0, 1.1 * z).normalize());
    let wall = Mesh::new(&places.map(|[x, z]| [x, 0.0, z]), [[0, 1, 2], [0, 2, 3]]).unwrap();
    let wall = wall.with_normals(normals.map(|normal| normal.as_vec3().to_array())).unwrap();
    let (eye, triangles) = (DVec3::new(0.0, -2.4, 0.0), corners(&wall, Transform::IDENTITY));
    let (camera, to_view) =
        (Camera::look_at(eye.into(), [0.0; 3]), DMat3::from_rotation_x(-PI / 2.0));
    for (color, metallic, roughness, emissive) in [
        (Color::rgb(200, 60, 40), 0.0, 0.6, Color::BLACK),
        (Color::WHITE, 0.0, 0.2, Color::BLACK),
        (Color::rgb(255, 215, 130), 1.0, 0.4, Color::BLACK),
        (Color::rgb(90, 140, 220), 0.4, 1.0, Color::rgb(120, 30, 0)),
    ] {
        let material = material(|it| {
            (it.color, it.metallic, it.roughness, it.emissive) =
                (color, metallic, roughness, emissive)
        });
        let drawn = draw(&studio(camera, [Shape::mesh(wall.clone()).material(material.clone())]));
        let mut worst = 0.0_f64;
        for (center, &pixel) in centers().zip(drawn.pixels()) {
            let hit = cast(&triangles, &camera, center).unwrap();
            let mixed = |[a, b, c]: [DVec3; 3]| DMat3::from_cols(a, b, c) * hit.weights;
            let normal = mixed(wall.triangles()[hit.id as usize].map(|at| normals[at as usize]));
            let [normal, eye] = [normal, eye - mixed(triangles[hit.id as usize])]
                .map(|vector| to_view * vector.normalize());
            let expected = encoded(toned(lit(&material, normal, eye) + linear(emissive)));
            worst = worst.max(gap(bytes(pixel), expected));
        }
        assert!(worst <= 2.0, "{color:?} is off by {worst}");
    }
}

#[test]
fn a_face_toward_the_camera_shows_its_base_colour() {
    for color in [Color::rgb(200, 40, 40), Color::rgb(60, 160, 90), Color::rgb(128, 128, 128)] {
        let drawn = draw(&studio(from_above(2.0), [Shape::mesh(square(3.0)).color(color)]));
        let shown = drawn.get_pixel(24, 18).unwrap();
        assert!(gap(bytes(shown), bytes(color)) <= 12.0, "{shown:?} for {color:?}");
    }
}

#[test]
fn a_normal_map_lights_as_the_normals_that_it_holds() {
    for texel in [Color::rgb(196, 128, 236), Color::rgb(128, 50, 228), Color::rgb(190, 70, 223)] {
        let normal = ((bytes(texel) - 128.0) / 127.0).as_vec3().to_array();
        let map = Some(Texture::new(image([2; 2], |_, _| texel)));
        let [mapped, given, flat] = [
            Shape::mesh(square(3.0)).material(material(|it| it.normal_map = map)),
            Shape::mesh(square(3.0).with_normals([normal; 4]).unwrap())
                .material(Material::default()),
            Shape::mesh(square(3.0)).material(Material::default()),
        ]
        .map(|shape| draw(&studio(from_above(2.0), [shape.color(Color::rgb(150, 150, 150))])))
        .map(|drawn| bytes(drawn.get_pixel(24, 18).unwrap()));
        assert!(gap(mapped, given) <= 1.0 && gap(mapped, flat) > 4.0, "{mapped}, {given}, {flat}");
    }
}

#[test]
fn the_other_maps_multiply_their_settings() {
    let map = |color| Some(Texture::new(image([1; 2], |_, _| color)));
    let shown = |material: Material| {
        let shape = Shape::mesh(square(3.0)).material(material).color(Color::rgb(160, 120, 90));
        bytes(draw(&studio(from_above(2.0), [shape])).get_pixel(24, 18).unwrap())
    };
    let glow = Color::rgb(20, 140, 60);
    let mapped = material(|it| {
        (it.metallic, it.roughness, it.emissive) = (1.0, 1.0, Color::WHITE);
        (it.metallic_roughness_map, it.emissive_map) = (map(Color::rgb(0, 51, 204)), map(glow));
    });
    let plain = material(|it| (it.metallic, it.roughness, it.emissive) = (0.8, 0.2, glow));
    assert!(gap(shown(mapped), shown(plain)) <= 1.0);

    let occluded = material(|it| {
        (it.occlusion_map, it.occlusion_strength) = (map(Color::rgb(51, 255, 255)), 0.5)
    });
    let open = material(|it| it.color = Color::rgb(160, 120, 90));
    let expected = encoded(toned(0.6 * lit(&open, DVec3::Z, DVec3::Z)));
    assert!(gap(shown(occluded), expected) <= 1.5);
}
