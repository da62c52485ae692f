//! Looking textures up.

use rastrum::glam::{DAffine2, DVec2, DVec3};
use rastrum::{Camera, Color, Filter, Image, Mode, Shape, Texture, Transform, Wrap};

use super::{bytes, encoded, gap, image, linear, material, square, studio};
use crate::ray_caster::{cast, centers, corners};
use crate::support::draw;

fn patchwork() -> Image {
    let channel = |x: u32, y: u32, step: u32| (40 + (x * step + y * y * 53) % 200) as u8;
    image([5, 3], |x, y| Color::rgb(channel(x, y, 37), channel(y, x, 91), channel(x, y, 113)))
}

/// As OpenGL has it, in linear light.
fn look_up(texture: &Texture, uv: DVec2) -> DVec3 {
    let size = [texture.image.width(), texture.image.height()].map(f64::from);
    let place =
        DAffine2::from_cols_array(&texture.transform).transform_point2(uv) * DVec2::from(size);
    let texel = |place: DVec2| {
        let [x, y] = [0, 1].map(|axis| {
            let (at, side) = (place[axis].floor(), size[axis]);
            (match texture.wrap[axis] {
                Wrap::Repeat => at.rem_euclid(side),
                Wrap::Clamp => at.clamp(0.0, side - 1.0),
                _ => at.rem_euclid(2.0 * side).min((-1.0 - at).rem_euclid(2.0 * side)),
            }) as u32
        });
        linear(texture.image.get_pixel(x, y).unwrap())
    };
    if texture.filter == Filter::Nearest {
        return texel(place);
    }
    let (first, share) = (place - 0.5, (place - 0.5).fract_gl());
    let row = |start: DVec2| texel(start).lerp(texel(start + DVec2::X), share.x);
    row(first).lerp(row(first + DVec2::Y), share.y)
}

fn floor(reach: f64, texture: &Texture) -> Shape {
    let material = material(|it| it.color_map = Some(texture.clone()));
    Shape::mesh(square(reach)).material(material).mode(Mode::Unlit)
}

#[test]
fn lookups_match_in_perspective_also_when_clipped() {
    let triangles = corners(&square(3.0), Transform::IDENTITY);
    let skewed = [0.7, 0.4, -0.3, 0.9, 0.21, -0.6];
    // The second eye is over the floor, of which a part is behind it.
    for eye in [[1.0, -9.0, 6.0], [0.3, -1.0, 0.9]] {
        for (filter, wrap, transform) in [
            (Filter::Nearest, [Wrap::Repeat, Wrap::Mirror], None),
            (Filter::Nearest, [Wrap::Clamp, Wrap::Repeat], Some(skewed)),
            (Filter::Bilinear, [Wrap::Repeat, Wrap::Clamp], None),
            (Filter::Bilinear, [Wrap::Mirror, Wrap::Repeat], Some(skewed)),
        ] {
            let (mut texture, camera) = (Texture::new(patchwork()), Camera::look_at(eye, [0.0; 3]));
            (texture.filter, texture.wrap) = (filter, wrap);
            texture.transform = transform.unwrap_or(texture.transform);
            let (drawn, mut checked) = (draw(&studio(camera, [floor(3.0, &texture)])), 0);
            for (center, &color) in centers().zip(drawn.pixels()) {
                let Some(hit) = cast(&triangles, &camera, center) else { continue };
                let [a, b, c] = triangles[hit.id as usize];
                let spot = a * hit.weights.x + b * hit.weights.y + c * hit.weights.z;
                let near = [DVec2::ONE, DVec2::new(1.0, -1.0), -DVec2::ONE, DVec2::new(-1.0, 1.0)];
                // A place is held to 1/256 texel.
                let answers = near.map(|side| DVec2::new(spot.x, -spot.y) + side / 700.0);
                let answers = answers.map(|uv| encoded(look_up(&texture, uv)));
                let low = answers.into_iter().fold(DVec3::INFINITY, DVec3::min);
                let high = answers.into_iter().fold(DVec3::ZERO, DVec3::max);
                if spot.abs().max_element() < 2.98 {
                    let miss = gap(bytes(color), bytes(color).clamp(low, high));
                    assert!(
                        miss <= 1.0,
                        "{filter} {wrap:?} at {center}: {color:?} for {low} to {high}"
                    );
                    checked += 1;
                }
            }
            assert!(checked > 700, "{checked}");
        }
    }
}

#[test]
fn a_floor_to_the_horizon_settles_on_its_mean_light() {
    let checks =
        image([64; 2], |x, y| if (x / 8 + y / 8) % 2 == 0 { Color::BLACK } else { Color::WHITE });
    let (mut texture, mean) = (Texture::new(checks), encoded(DVec3::splat(0.5)).x);
    let mut worst = |filter| {
        texture.filter = filter;
        let far = [0.0, 0.013, 0.4].map(|step| {
            let camera = Camera::look_at([step, 0.0, 1.0], [step + 3.0, 10.0, 1.0]);
            // The horizon is at row 18, and in these rows a pixel spans several checks.
            draw(&studio(camera, [floor(1e4, &texture)])).pixels()[19 * 48..27 * 48].to_vec()
        });
        far.concat().iter().map(|color| (f64::from(color.g) - mean).abs()).fold(0.0, f64::max)
    };
    assert!(worst(Filter::Trilinear) <= 1.0);
    assert!(worst(Filter::Bilinear) > 100.0);
}

#[test]
fn a_magnified_texture_takes_no_mipmap() {
    let [sharp, mipmapped] = [Filter::Bilinear, Filter::Trilinear].map(|filter| {
        let mut texture = Texture::new(patchwork());
        texture.filter = filter;
        draw(&studio(super::from_above(4.0), [floor(3.0, &texture)]))
    });
    assert_eq!(sharp, mipmapped);
}

#[test]
fn an_unlit_texture_keeps_every_byte() {
    let ramp = image([48, 36], |x, y| {
        let step = (y * 48 + x) as u8;
        Color::rgb(step, 255 - step, step / 2)
    });
    let mut texture = Texture::new(ramp.clone());
    texture.transform = [1.0 / 48.0, 0.0, 0.0, 1.0 / 36.0, 0.5, 0.5];
    texture.filter = Filter::Nearest;
    assert_eq!(draw(&studio(super::from_above(36.0), [floor(30.0, &texture)])), ramp);
}
