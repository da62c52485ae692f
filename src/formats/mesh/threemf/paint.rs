//! What a triangle's choice of properties comes to: colours, a place in a texture, and a material.

use foldhash::HashMap;

use super::archive::{Archive, Entry};
use super::layers::{Images, Layer, blend};
use super::object::Choice;
use super::properties::{Blend, Finish, Group, ImageFile, Properties};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::scene::material::{AlphaMode, Material};
use crate::scene::mesh::attributes::NONE;

/// Each colour under a texture takes a copy of it. Past this many, the colour is white.
const MOST_BAKED: usize = 64;
/// The opacity of a material that is only said to be translucent.
const TRANSLUCENT: u8 = 128;

#[derive(Clone, Copy)]
pub(super) struct Paint {
    /// At each corner. They are opaque, or transparent for none.
    pub colors: [Color; 3],
    pub uvs: Option<[[f32; 2]; 3]>,
    /// Its place in [`Painter::materials`], or [`NONE`]. It has the colour in it, unless that
    /// differs between the corners.
    pub material: u32,
}

impl Paint {
    pub const NONE: Self = Self { colors: [Color::TRANSPARENT; 3], uvs: None, material: NONE };
}

/// All that tells one material from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Recipe {
    color: Color,
    finish: Option<Finish>,
    texture: Option<Layered>,
}

/// The model and the id of the lowest image, the colour under it, and the layers from it up.
type Layered = ((Entry, u32), Color, Vec<(Layer, Blend)>);

/// A triangle's layers, gathered from the lowest.
struct Stack<'a> {
    /// All that is under the first image.
    colors: [Color; 3],
    finish: Option<Finish>,
    image: Option<(u32, &'a ImageFile, [[f32; 2]; 3])>,
    layers: Vec<(Layer, Blend)>,
}

pub(super) struct Painter<'a, 'b> {
    pub materials: Vec<Material>,
    recipes: HashMap<Recipe, u32>,
    images: Images,
    /// Each image's entry, by its model and id.
    opened: HashMap<(Entry, u32), Option<Entry>>,
    baked: usize,
    archive: &'a mut Archive,
    context: &'a mut Context<'b>,
}

impl<'a, 'b> Painter<'a, 'b> {
    pub(super) fn new(archive: &'a mut Archive, context: &'a mut Context<'b>) -> Self {
        let (materials, recipes, images, opened) = Default::default();
        Self { materials, recipes, images, opened, baked: 0, archive, context }
    }

    /// `properties` are those of `model`.
    pub(super) fn paint(
        &mut self,
        choice: Choice,
        model: Entry,
        properties: &Properties,
    ) -> Result<Paint> {
        if choice == Choice::NONE {
            return Ok(Paint::NONE);
        }
        let mut stack =
            Stack { colors: [Color::WHITE; 3], finish: None, image: None, layers: Vec::new() };
        let added = match properties.group(choice.group) {
            Some(Group::Layers { layers, indices }) => {
                let mut added = true;
                for (level, &(group, method)) in layers.iter().enumerate() {
                    let index = |entry: u32| indices.get(entry as usize * layers.len() + level);
                    let indices = choice.indices.map(|entry| index(entry).copied().unwrap_or(NONE));
                    let method = (level > 0).then_some(method);
                    added &=
                        self.add(&mut stack, Choice { group, indices }, method, model, properties)?;
                }
                added
            }
            _ => self.add(&mut stack, choice, None, model, properties)?,
        };
        if !added {
            let id = choice.group;
            self.context.warn(format_args!("a property that the group {id} lacks is left out"));
            return Ok(Paint::NONE);
        }
        self.finish(stack, model).map_err(|error: Error| error.at(self.archive.place(model)))
    }

    /// Adds a layer, which has no `method` if it is the lowest, and says whether the model has it.
    fn add<'p>(
        &mut self,
        stack: &mut Stack<'p>,
        choice: Choice,
        method: Option<Blend>,
        model: Entry,
        properties: &'p Properties,
    ) -> Result<bool> {
        match properties.group(choice.group) {
            Some(Group::Colors { colors, is_material, finishes, .. }) => {
                let Some(colors) = corners(colors, choice) else { return Ok(false) };
                match finishes.and_then(|id| properties.group(id)) {
                    Some(Group::Finishes(list)) => {
                        stack.finish = corners(list, choice).map(|it| it[0])
                    }
                    Some(_) => self.context.warn("display properties from textures are left out"),
                    None => {}
                }
                match method {
                    // Only a material can be seen through. An alpha of zero is a writer's mistake.
                    None => {
                        let alpha = Some(colors[0].a).filter(|&alpha| *is_material && alpha > 0);
                        stack.colors =
                            colors.map(|color| Color { a: alpha.unwrap_or(255), ..color });
                    }
                    Some(method) if stack.image.is_none() => {
                        stack.colors =
                            [0, 1, 2].map(|at| blend(colors[at], stack.colors[at], method));
                    }
                    Some(method) => stack.layers.push((Layer::Color(self.one_of(colors)), method)),
                }
            }
            Some(&Group::Coordinates { image: id, ref uvs }) => {
                let (Some(uvs), Some(Group::Image(file))) =
                    (corners(uvs, choice), properties.group(id))
                else {
                    return Ok(false);
                };
                if !self.opened.contains_key(&(model, id)) {
                    let entry = self.images.open(file, self.archive, self.context)?;
                    self.opened.insert((model, id), entry);
                }
                let Some(entry) = self.opened[&(model, id)] else { return Ok(true) };
                let (_, lowest, own) = *stack.image.get_or_insert((id, file, uvs));
                if own == uvs && lowest.tiles == file.tiles {
                    stack.layers.push((Layer::Image(entry), method.unwrap_or(Blend::Mix)));
                } else {
                    self.context
                        .warn("a texture that lies differently from the one under it is left out");
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A texture can take in one colour for a whole triangle.
    fn one_of(&mut self, colors: [Color; 3]) -> Color {
        if colors != [colors[0]; 3] {
            self.context.warn(
                "where colours are layered with a texture, a triangle has its first corner's",
            );
        }
        colors[0]
    }

    fn finish(&mut self, stack: Stack, model: Entry) -> Result<Paint> {
        let Stack { mut colors, finish, image, layers } = stack;
        let alpha = if finish == Some(Finish::Translucent) {
            colors[0].a.min(TRANSLUCENT)
        } else {
            colors[0].a
        };
        colors = colors.map(|color| Color { a: 255, ..color });
        if image.is_none() && finish.is_none() && alpha == 255 {
            return Ok(Paint { colors, ..Paint::NONE });
        }
        // Colours under a texture that only multiplies them can stay on the vertices.
        let is_product = layers.iter().all(|&(_, method)| method == Blend::Multiply);
        let ground = if is_product { Color::WHITE } else { self.one_of(colors) };
        colors = if is_product { colors } else { [ground; 3] };
        let color = if is_product && colors == [colors[0]; 3] { colors[0] } else { Color::WHITE };
        let texture = image.map(|(id, ..)| ((model, id), ground, layers));
        let recipe = Recipe { color: Color { a: alpha, ..color }, finish, texture };
        let material = self.material(recipe, image.map(|(_, file, _)| file))?;
        Ok(Paint { colors, uvs: image.map(|(.., uvs)| uvs), material })
    }

    fn material(&mut self, mut recipe: Recipe, file: Option<&ImageFile>) -> Result<u32> {
        if let Some(&known) = self.recipes.get(&recipe) {
            return Ok(known);
        }
        let mut material = Material { color: recipe.color, ..Material::default() };
        if let Some(((_, ground, layers), file)) = recipe.texture.as_mut().zip(file) {
            let is_plain = *ground == Color::WHITE && layers.len() == 1;
            if !is_plain && self.baked >= MOST_BAKED {
                self.context.warn(
                    "there are too many blends of layers, so some have only their lowest texture",
                );
                *ground = Color::WHITE;
                layers.truncate(1);
                return self.material(recipe, Some(file));
            }
            self.baked += usize::from(!is_plain);
            material.color_map = Some(self.images.bake(*ground, layers, file, self.context)?);
        }
        if let Some(Finish::Opaque { metallic, roughness }) = recipe.finish {
            [material.metallic, material.roughness] =
                [metallic, roughness].map(|it| f64::from(it) / 255.0);
        }
        material.alpha_mode =
            if recipe.color.a < 255 { AlphaMode::Blend } else { AlphaMode::Opaque };
        self.materials.push(material);
        Ok(*self.recipes.entry(recipe).or_insert(self.materials.len() as u32 - 1))
    }
}

fn corners<T: Copy>(list: &[T], choice: Choice) -> Option<[T; 3]> {
    let [a, b, c] = choice.indices.map(|index| list.get(index as usize).copied());
    Some([a?, b?, c?])
}
