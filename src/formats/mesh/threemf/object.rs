//! An object of a model: a mesh, or a list of other objects.

use glam::{DAffine3, DVec3};

use super::painted;
use super::xml::{Element, Value, optional, real, text, whole};
use crate::error::{Error, Result};
use crate::formats::mesh::scanner::{Words, coordinate, quoted};
use crate::scene::mesh::attributes::NONE;

/// The id of a group of properties, and an index into it for each corner.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Choice {
    pub group: u32,
    pub indices: [u32; 3],
}

impl Choice {
    pub const NONE: Self = Self { group: NONE, indices: [0; 3] };
}

pub(super) struct Object {
    pub id: u32,
    /// Empty for none.
    pub name: String,
    /// Whether its type is `other`, which is not printed.
    pub is_other: bool,
    /// What its triangles and beams take unless they choose for themselves.
    pub choice: Choice,
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Up to the last triangle that differs from `choice`.
    pub choices: Vec<Choice>,
    /// The filament that a slicer painted on each triangle, or 0, up to the last that has one.
    pub filaments: Vec<u8>,
    pub beams: Vec<([u32; 2], Choice)>,
    /// What its beams take in place of `choice`.
    pub beam_choice: Choice,
    pub components: Vec<Reference>,
}

/// A component, or an item of the build.
#[derive(Clone)]
pub(super) struct Reference {
    /// The model that has the object, if it is another.
    pub path: Option<String>,
    pub id: u32,
    pub transform: DAffine3,
}

impl Object {
    pub(super) fn new(element: &Element) -> Result<Self> {
        let [id, name, kind, group, index] =
            element.attributes([b"id", b"name", b"type", b"pid", b"pindex"])?;
        let choice = choice(Choice::NONE, group, [index, None, None])?;
        Ok(Self {
            id: whole(id, "id")?,
            name: name.map(text).unwrap_or_default(),
            is_other: kind == Some(b"other"),
            choice,
            positions: Vec::new(),
            triangles: Vec::new(),
            choices: Vec::new(),
            filaments: Vec::new(),
            beams: Vec::new(),
            beam_choice: choice,
            components: Vec::new(),
        })
    }

    pub(super) fn add_vertex(&mut self, element: &Element) -> Result<()> {
        let [x, y, z] = element.attributes([b"x", b"y", b"z"])?;
        self.positions.push(DVec3::new(real(x, "x")?, real(y, "y")?, real(z, "z")?));
        Ok(())
    }

    pub(super) fn add_triangle(&mut self, element: &Element) -> Result<()> {
        let [a, b, c, group, p1, p2, p3, bambu, prusa] = element.attributes([
            b"v1",
            b"v2",
            b"v3",
            b"pid",
            b"p1",
            b"p2",
            b"p3",
            b"paint_color",
            b"mmu_segmentation",
        ])?;
        let (own, count) = (choice(self.choice, group, [p1, p2, p3])?, self.triangles.len());
        if own != self.choice {
            self.choices.resize(count, self.choice);
            self.choices.push(own);
        }
        if let Some(code) = bambu.or(prusa).filter(|code| !code.is_empty()) {
            let damaged = || Error::input(format!("{} is no painted triangle", quoted(code)));
            self.filaments.resize(count, 0);
            self.filaments.push(painted::filament(code, bambu.is_some()).ok_or_else(damaged)?);
        }
        self.triangles.push([self.vertex(a, "v1")?, self.vertex(b, "v2")?, self.vertex(c, "v3")?]);
        Ok(())
    }

    /// Begins a lattice, and says whether it is clipped by a mesh.
    pub(super) fn add_lattice(&mut self, element: &Element) -> Result<bool> {
        let [group, index, clipping] = element.attributes([b"pid", b"pindex", b"clippingmode"])?;
        self.beam_choice = choice(self.choice, group, [index, None, None])?;
        Ok(clipping.is_some_and(|mode| mode != b"none"))
    }

    pub(super) fn add_beam(&mut self, element: &Element) -> Result<()> {
        let [a, b, group, index] = element.attributes([b"v1", b"v2", b"pid", b"p1"])?;
        let ends = [self.vertex(a, "v1")?, self.vertex(b, "v2")?];
        self.beams.push((ends, choice(self.beam_choice, group, [index, None, None])?));
        Ok(())
    }

    #[inline]
    fn vertex(&self, value: Value, name: &str) -> Result<u32> {
        let (index, count) = (whole(value, name)?, self.positions.len());
        if index as usize >= count {
            let cause = format!("vertex {index} is used, but there are {count}, counted from 0");
            return Err(Error::input(cause));
        }
        Ok(index)
    }
}

/// What an element chooses, where it would otherwise have `inherited`.
#[inline]
fn choice(inherited: Choice, group: Value, [first, second, third]: [Value; 3]) -> Result<Choice> {
    let group = optional(group, "pid")?.unwrap_or(inherited.group);
    Ok(match optional(first, "p1")? {
        _ if group == NONE => Choice::NONE,
        None if inherited.group != NONE => inherited,
        first => {
            let first = first.unwrap_or(0);
            let [second, third] = [optional(second, "p2")?, optional(third, "p3")?];
            Choice { group, indices: [first, second.unwrap_or(first), third.unwrap_or(first)] }
        }
    })
}

impl Reference {
    pub(super) fn new(element: &Element) -> Result<Self> {
        let [id, path, matrix] = element.attributes([b"objectid", b"path", b"transform"])?;
        let numbers = Words(matrix.unwrap_or_default()).take(13).map(coordinate);
        let transform = match &numbers.collect::<Result<Vec<_>>>()?[..] {
            [] => DAffine3::IDENTITY,
            numbers if numbers.len() == 12 => DAffine3::from_cols_slice(numbers),
            _ => return Err(Error::input("a transform needs 12 numbers")),
        };
        let path = path.filter(|path| !path.is_empty()).map(text);
        Ok(Self { path, id: whole(id, "objectid")?, transform })
    }
}
