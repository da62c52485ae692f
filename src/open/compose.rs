//! The scene that meshes or a table get when nothing says otherwise.

use super::OpenOptions;
use super::idle::{self, Holds};
use crate::color::Color;
use crate::error::{Error, Result, plain_text};
use crate::formats::Loaded;
use crate::formats::registry::Content;
use crate::scene::Scene;
use crate::scene::shape::Shape;
use crate::scene::style::Look;

/// Samples along each side of a pixel, for meshes.
const MESH_AA: u32 = 2;

/// Meshes that share a picture take these in turn, unless they have colours of their own.
const PALETTE: [Color; 6] = [
    Color::rgb(148, 178, 214),
    Color::rgb(226, 168, 112),
    Color::rgb(146, 196, 150),
    Color::rgb(214, 140, 146),
    Color::rgb(182, 160, 210),
    Color::rgb(214, 200, 128),
];

impl Scene {
    /// The scene that [`open`](crate::open()) makes of one input, or of several: tables as one, or
    /// meshes, each in a colour of its own. It has the first one's format, and all their files. Their warnings come
    /// first, and then those about options that change nothing.
    pub fn compose(
        inputs: impl IntoIterator<Item = Loaded<Content>>,
        options: &OpenOptions,
    ) -> Result<Loaded<Self>> {
        let inputs = joined(Vec::from_iter(inputs))?;
        let (format, name) = match &inputs[..] {
            [] => return Err(Error::input("there is no input")),
            [only] => (only.format, only.name.clone()),
            [first, ..] => (first.format, format!("{} meshes", inputs.len())),
        };
        let mut scene = Self { aa: MESH_AA, ..Self::default() };
        let (is_shared, mut warnings, mut files) = (inputs.len() > 1, Vec::new(), Vec::new());
        let (mut holds, mut has) = (None, [false; 3]);
        for (input, color) in inputs.into_iter().zip(PALETTE.into_iter().cycle()) {
            let refuse = |cause| Err(Error::input(cause).in_file(&input.name));
            match input.value {
                Content::Mesh(mesh) if mesh.is_empty() => {
                    return refuse("the mesh has nothing to draw");
                }
                Content::Mesh(mesh) => {
                    let counts = [mesh.triangles().len(), mesh.lines().len(), mesh.points().len()];
                    has = [0, 1, 2].map(|kind| has[kind] || counts[kind] > 0);
                    scene.look = if mesh.look == Look::Studio { mesh.look } else { scene.look };
                    let has_materials = options.look.unwrap_or(mesh.look) == Look::Studio
                        && !mesh.attributes.materials.is_empty();
                    let is_plain = !mesh.has_colors() && !has_materials;
                    let color = (is_shared && is_plain).then_some(color);
                    let stem = std::path::Path::new(&input.name)
                        .file_stem()
                        .unwrap_or_default()
                        .to_string_lossy();
                    let mut shape =
                        Shape::mesh(*mesh).name(stem.strip_prefix("builtin:").unwrap_or(&stem));
                    (shape.style.color, shape.style.is_palette_color) = (color, true);
                    scene.add(shape);
                }
                _ if is_shared => return refuse("only meshes can share a picture, or only tables"),
                Content::Scene(own) => {
                    (scene, holds) = (*own, Some(Holds::of_scene(format)));
                }
                Content::Data(data) if data.row_count() == 0 && !input.warnings.is_empty() => {
                    return refuse("no row has values in all the columns that are drawn");
                }
                Content::Data(data) => {
                    (scene.aa, holds) = (1, Some(Holds::Table(data.kind())));
                    scene.add(Shape::data(options.shaded(data)));
                }
            }
            warnings.extend(input.warnings);
            files.extend(input.files);
        }
        options.apply(&mut scene);
        if holds == Some(Holds::Svg) {
            scene.exact = true;
        }
        let [faces, lines, points] = has;
        let idle = idle::warnings(
            options,
            holds.unwrap_or(Holds::Meshes { faces, lines, points }),
            &scene,
        );
        warnings.extend(idle.iter().map(|words| plain_text(&format!("{name}: {words}"))));
        Ok(Loaded { value: scene, format, warnings, files, name })
    }
}

/// Several tables as one. Other inputs stay as they are.
fn joined(inputs: Vec<Loaded<Content>>) -> Result<Vec<Loaded<Content>>> {
    if inputs.len() < 2 || !inputs.iter().all(|input| matches!(input.value, Content::Data(_))) {
        return Ok(inputs);
    }
    let mut all = Loaded { name: format!("{} tables", inputs.len()), ..inputs[0].clone() };
    for next in inputs.into_iter().skip(1) {
        if let (Content::Data(data), Content::Data(more)) = (&mut all.value, &next.value) {
            *data = data.clone().joined(more).map_err(|error| error.in_file(&next.name))?;
        }
        all.warnings.extend(next.warnings);
        all.files.extend(next.files);
    }
    Ok(vec![all])
}
