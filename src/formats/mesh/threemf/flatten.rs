//! A build as one mesh.

use std::collections::hash_map;

use foldhash::HashMap;

use super::archive::Archive;
use super::build::{Address, Build, Placement};
use super::object::{Choice, Object};
use super::paint::{Paint, Painter};
use super::slicer::Project;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::limits::Limit;
use crate::scene::mesh::attributes::NONE;
use crate::scene::mesh::{Mesh, Part, check_count};
use crate::scene::style::Look;

/// A mesh as it grows. A list of colours, materials or corners reaches its last entry that is set.
struct Flattener<'a, 'b> {
    mesh: Mesh,
    build: &'a Build,
    project: &'a Project,
    painter: Painter<'a, 'b>,
    /// Triangles often share their choice with the one before, or with many.
    last: Option<(Address, Choice, Paint)>,
    /// For the placement at hand, the copy of a vertex that has each colour.
    copies: HashMap<(u32, Color), u32>,
    /// Each pair of texture coordinates, by its bits.
    uvs: HashMap<[u32; 2], u32>,
}

pub(super) fn mesh(
    build: Build,
    project: &Project,
    archive: &mut Archive,
    context: &mut Context,
) -> Result<Mesh> {
    let sum = |count: fn(&Placement, &Object) -> usize| {
        build
            .placements
            .iter()
            .map(|it| count(it, build.object(it.object)))
            .fold(0, usize::saturating_add)
    };
    let vertices = sum(|_, object| object.positions.len());
    let triangles = sum(|placement, _| placement.pieces.iter().map(|it| it.triangles.len()).sum());
    let beams = sum(|_, object| object.beams.len());
    let counts = [
        (Limit::Triangles, triangles, "triangles"),
        (Limit::Triangles, beams, "beams"),
        (Limit::Vertices, vertices, "vertices"),
    ];
    for (limit, count, plural) in counts {
        context.limits.check(
            limit,
            count as u64,
            format_args!("the build has {count} {plural}"),
        )?;
        check_count(count)?;
    }
    let mesh = Mesh::of_triangles(Vec::with_capacity(vertices), Vec::with_capacity(triangles))?;
    let (painter, (last, copies, uvs)) = (Painter::new(archive, context), Default::default());
    let mut flattener = Flattener { mesh, build: &build, project, painter, last, copies, uvs };
    build.placements.iter().try_for_each(|placement| flattener.place(placement))?;
    Ok(flattener.finish())
}

impl Flattener<'_, '_> {
    fn place(&mut self, placement: &Placement) -> Result<()> {
        let Placement { object: address, transform, pieces } = placement;
        let (object, first) = (self.build.object(*address), self.mesh.positions.len());
        self.mesh
            .positions
            .extend(object.positions.iter().map(|&it| transform.transform_point3(it)));
        if !self.mesh.positions[first..].iter().all(|position| position.is_finite()) {
            return Err(Error::input(format!(
                "object {} is placed at no finite position",
                object.id
            )));
        }
        // A mirror turns the faces inside out, unless their corners are reversed too.
        let order = if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        self.copies.clear();
        for (number, piece) in pieces.iter().enumerate() {
            let starts = (self.mesh.triangles.len(), self.mesh.lines.len());
            let own = self.project.color(piece.filament);
            for index in piece.triangles.clone() {
                let choice = object.choices.get(index).copied().unwrap_or(object.choice);
                let painted = object.filaments.get(index).filter(|&&filament| filament > 0);
                let paint = match painted.map(|&filament| self.project.color(filament)) {
                    Some(color) if color.a > 0 => Paint { colors: [color; 3], ..Paint::NONE },
                    _ => self.paint(*address, choice, own)?,
                };
                self.add_triangle(
                    object.triangles[index].map(|it| it + first as u32),
                    paint,
                    order,
                );
            }
            for &(ends, choice) in object.beams.iter().filter(|_| number == 0) {
                let [color, ..] = self.paint(*address, choice, own)?.colors;
                set(&mut self.mesh.line_colors, self.mesh.lines.len(), color, Color::TRANSPARENT);
                self.mesh.lines.push(ends.map(|it| it + first as u32));
            }
            let (triangles, lines) =
                (starts.0..self.mesh.triangles.len(), starts.1..self.mesh.lines.len());
            self.mesh.parts.push(Part { name: piece.name.clone(), triangles, lines, points: 0..0 });
            check_count(self.mesh.positions.len())?;
        }
        Ok(())
    }

    /// What an object's `choice` comes to, or else the colour of its `filament`.
    fn paint(&mut self, object: Address, choice: Choice, filament: Color) -> Result<Paint> {
        let paint = match self.last {
            Some((of, known, paint)) if (of, known) == (object, choice) => paint,
            _ => self.painter.paint(choice, object.0, &self.build.models[&object.0].properties)?,
        };
        self.last = Some((object, choice, paint));
        Ok(if paint.colors[0].a == 0 { Paint { colors: [filament; 3], ..paint } } else { paint })
    }

    fn add_triangle(&mut self, mut corners: [u32; 3], paint: Paint, order: [usize; 3]) {
        let index = self.mesh.triangles.len();
        if paint.colors == [paint.colors[0]; 3] {
            set(&mut self.mesh.triangle_colors, index, paint.colors[0], Color::TRANSPARENT);
        } else {
            corners = [0, 1, 2].map(|at| self.colored(corners[at], paint.colors[at]));
        }
        let attributes = &mut self.mesh.attributes;
        set(&mut attributes.triangle_materials, index, paint.material, NONE);
        if let Some(uvs) = paint.uvs {
            let list = &mut attributes.uvs[0];
            let places = order.map(|at| {
                *self.uvs.entry(uvs[at].map(f32::to_bits)).or_insert_with(|| {
                    list.values.push(uvs[at]);
                    list.values.len() as u32 - 1
                })
            });
            set(&mut list.corners, index, places, [NONE; 3]);
        }
        self.mesh.triangles.push(order.map(|at| corners[at]));
    }

    /// A copy of `vertex` in `color`. The vertex itself stays without, for the other triangles.
    fn colored(&mut self, vertex: u32, color: Color) -> u32 {
        match self.copies.entry((vertex, color)) {
            hash_map::Entry::Occupied(known) => *known.get(),
            hash_map::Entry::Vacant(new) => {
                let Mesh { positions, vertex_colors, .. } = &mut self.mesh;
                set(vertex_colors, positions.len(), color, Color::TRANSPARENT);
                positions.push(positions[vertex as usize]);
                *new.insert(positions.len() as u32 - 1)
            }
        }
    }

    fn finish(self) -> Mesh {
        let mut mesh = self.mesh;
        let count = mesh.triangles.len();
        fill(&mut mesh.vertex_colors, mesh.positions.len(), Color::TRANSPARENT);
        fill(&mut mesh.triangle_colors, count, Color::TRANSPARENT);
        fill(&mut mesh.line_colors, mesh.lines.len(), Color::TRANSPARENT);
        fill(&mut mesh.attributes.triangle_materials, count, NONE);
        fill(&mut mesh.attributes.uvs[0].corners, count, [NONE; 3]);
        mesh.attributes.materials = self.painter.materials;
        mesh.look = Look::Studio;
        mesh
    }
}

/// Sets an entry past the end of `list`, unless it is `none`.
#[inline]
fn set<T: Copy + PartialEq>(list: &mut Vec<T>, index: usize, value: T, none: T) {
    if value != none {
        list.resize(index, none);
        list.push(value);
    }
}

/// Makes a list whole, unless it is empty.
fn fill<T: Copy>(list: &mut Vec<T>, count: usize, none: T) {
    if !list.is_empty() {
        list.resize(count, none);
    }
}
