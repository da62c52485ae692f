//! The suite's scenes with materials, in the studio look.

use crate::{
    AlphaMode, Color, Image, Look, Material, Mesh, Result, Scene, Shape, Texture, Transform, Wrap,
};

pub(super) fn scenes() -> Result<Vec<(String, Scene)>> {
    let teapot = Mesh::open("builtin:teapot")?.value;
    let positions = Vec::from_iter(teapot.positions());
    let uvs = Vec::from_iter(positions.iter().map(|&[x, y, z]| [x as f32, (y - z) as f32]));
    let teapot = Shape::mesh(teapot.with_uvs(uvs)?);

    let map = Some(Texture { wrap: [Wrap::Repeat, Wrap::Mirror], ..Texture::new(weave()) });
    let mapped = Material {
        metallic: 1.0,
        emissive: Color::rgb(40, 20, 0),
        color_map: map.clone(),
        metallic_roughness_map: map.clone(),
        normal_map: map.clone(),
        occlusion_map: map.clone(),
        emissive_map: map.clone(),
        ..Material::default()
    };
    let with_alpha =
        |alpha_mode| Material { color_map: map.clone(), alpha_mode, ..Material::default() };
    let across = Transform::rotate_3d(70.0, [0.0, 0.3, 1.0]);
    let scene = |name: &str, shapes: Vec<Shape>, has_ground: bool| {
        let mut scene = Scene { look: Look::Studio, aa: 2, shapes, ..Scene::new(200, 150) };
        (scene.shadow, scene.grid, scene.axes) = (has_ground, has_ground, has_ground);
        (format!("studio, {name}"), scene)
    };
    Ok(vec![
        scene("every map, on the ground", vec![teapot.clone().material(mapped)], true),
        scene(
            "a mask through glass",
            vec![
                teapot.clone().material(with_alpha(AlphaMode::Mask)),
                teapot.material(with_alpha(AlphaMode::Blend)).transform(across),
            ],
            false,
        ),
        scene("a cloud", vec![Shape::mesh(Mesh::from_points(&positions)?)], false),
    ])
}

/// Its sides are no powers of two, and each channel has a pattern of its own.
pub(super) fn weave() -> Image {
    let mut image = Image::new(37, 22, Color::WHITE);
    for (x, y) in (0..37 * 22).map(|index| (index % 37, index / 37)) {
        let [r, g, b, a] = [7 * x, 11 * y, 255 - x * y / 6, 8 * (x ^ y)].map(|it| it as u8);
        image.set_pixel(x, y, Color::rgba(r, g, b, a));
    }
    image
}
