//! What a surface is made of: glTF's metallic-roughness model.

use std::sync::Arc;

use crate::color::Color;
use crate::error::{Error, Result};
use crate::names::named_enum;
use crate::picture::Image;

/// How a surface takes light. A map multiplies the setting that it is named for.
///
/// ```
/// # use rastrum::{Color, Material, Mesh, Shape};
/// let mut gold = Material::default();
/// (gold.color, gold.metallic, gold.roughness) = (Color::rgb(255, 215, 130), 1.0, 0.3);
/// let ring = Shape::mesh(Mesh::torus(1.0, 0.2, 64)?).material(gold);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The base colour, white by default. The colours of a mesh's vertices multiply it.
    pub color: Color,
    /// From 0, the default, for paint or plastic, to 1 for bare metal.
    pub metallic: f64,
    /// From 0 for a mirror to 1 for chalk. The default is 0.5.
    pub roughness: f64,
    /// The light that it gives off, which lights nothing else. Black by default.
    pub emissive: Color,
    /// Multiplies `emissive`. The default is 1.
    pub emissive_strength: f64,
    /// What the base colour's alpha does.
    pub alpha_mode: AlphaMode,
    /// The least alpha, from 0 to 1, that a mask keeps. The default is 0.5.
    pub alpha_cutoff: f64,
    /// Whether it shows its base colour as it is, with no light and no tone curve.
    pub unlit: bool,
    /// Whether a face shows from behind, where its corners go clockwise. By default it does.
    pub double_sided: bool,
    /// In sRGB, with alpha.
    pub color_map: Option<Texture>,
    /// Roughness is in green, and metal in blue.
    pub metallic_roughness_map: Option<Texture>,
    /// Normals in the surface's own axes: red along u, green up the image, and blue outward.
    pub normal_map: Option<Texture>,
    /// Multiplies the slopes of `normal_map`. The default is 1.
    pub normal_scale: f64,
    /// Red is the share of the light that arrives.
    pub occlusion_map: Option<Texture>,
    /// How much of `occlusion_map` applies, from 0 to 1, the default.
    pub occlusion_strength: f64,
    /// In sRGB.
    pub emissive_map: Option<Texture>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            color: Color::WHITE,
            metallic: 0.0,
            roughness: 0.5,
            emissive: Color::BLACK,
            emissive_strength: 1.0,
            alpha_mode: AlphaMode::Opaque,
            alpha_cutoff: 0.5,
            unlit: false,
            double_sided: true,
            color_map: None,
            metallic_roughness_map: None,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            emissive_map: None,
        }
    }
}

impl Material {
    /// Requires that its numbers are in range.
    pub(crate) fn check(&self) -> Result<()> {
        for (name, value, range) in [
            ("metallic", self.metallic, 0.0..=1.0),
            ("roughness", self.roughness, 0.0..=1.0),
            ("alpha_cutoff", self.alpha_cutoff, 0.0..=f64::MAX),
            ("occlusion_strength", self.occlusion_strength, 0.0..=1.0),
            ("emissive_strength", self.emissive_strength, 0.0..=f64::MAX),
            ("normal_scale", self.normal_scale, f64::MIN..=f64::MAX),
        ] {
            let wanted = match range.clone().into_inner() {
                _ if range.contains(&value) => continue,
                (0.0, 1.0) => "0 to 1",
                (0.0, _) => "finite and 0 or more",
                _ => "finite",
            };
            return Err(Error::input(format!("a material's {name} must be {wanted}, not {value}")));
        }
        match self.maps().iter().flatten().flat_map(|map| map.transform).all(f64::is_finite) {
            true => Ok(()),
            false => Err(Error::input("a texture's transform must be finite")),
        }
    }

    /// In the order of the fields.
    pub(crate) fn maps(&self) -> [Option<&Texture>; 5] {
        [
            &self.color_map,
            &self.metallic_roughness_map,
            &self.normal_map,
            &self.occlusion_map,
            &self.emissive_map,
        ]
        .map(Option::as_ref)
    }
}

/// An image on a surface. Its top left corner is at (u, v) = (0, 0), and its bottom right at (1, 1).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// Textures made from clones of one `Arc` share their texels.
    pub image: Arc<Image>,
    /// What lies past its edges, along u and along v. It repeats by default.
    pub wrap: [Wrap; 2],
    /// Trilinear by default.
    pub filter: Filter,
    /// `[a, b, c, d, e, f]` looks a surface's (u, v) up at (a u + c v + e, b u + d v + f).
    pub transform: [f64; 6],
    /// Which of the mesh's two sets of coordinates it takes.
    pub(crate) uv_set: usize,
}

impl Texture {
    pub(crate) const IDENTITY: [f64; 6] = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];

    /// The image, with every default.
    pub fn new(image: impl Into<Arc<Image>>) -> Self {
        Self {
            image: image.into(),
            wrap: [Wrap::Repeat; 2],
            filter: Filter::Trilinear,
            transform: Self::IDENTITY,
            uv_set: 0,
        }
    }
}

named_enum! {
    /// What a material's alpha does.
    pub enum AlphaMode as "alpha mode" {
        /// Nothing.
        Opaque = "opaque",
        /// Where it is below the cutoff, the surface has a hole.
        Mask = "mask",
        /// What is behind shows through.
        Blend = "blend",
    }
}

named_enum! {
    /// What lies past a texture's edge.
    pub enum Wrap as "wrap mode" {
        /// The image again.
        Repeat = "repeat",
        /// The texels of the edge.
        Clamp = "clamp",
        /// The image's reflection.
        Mirror = "mirror",
    }
}

named_enum! {
    /// How a texture's texels become a colour.
    pub enum Filter as "filter" {
        /// The nearest one.
        Nearest = "nearest",
        /// A mix of the nearest four.
        Bilinear = "bilinear",
        /// That, from the two mipmaps whose texels are nearest to a pixel in size.
        Trilinear = "trilinear",
    }
}
