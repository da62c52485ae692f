//! From what is drawn to what the scene has. Arrays number all its meshes' triangles, then each mesh's
//! lines and points, and last a section's caps.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::cast::{Piece, Staging};
use super::instance::Instance;
use crate::scene::mesh::Mesh;

pub(crate) struct Roster {
    sources: Vec<Source>,
    /// The counts of all the sources.
    pub total: Counts,
    members: Vec<Member>,
    /// Those of the members.
    drawn: Counts,
    /// Whether they are the sources as they are, so that what is drawn has its own id.
    pub is_plain: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    triangles: usize,
    wires: usize,
    /// A mesh that names none is one part.
    parts: usize,
    pub vertices: usize,
}

struct Source {
    mesh: Arc<Mesh>,
    name: Option<Arc<str>>,
    before: Counts,
}

struct Member {
    piece: Piece,
    placement: Option<DMat4>,
    before: Counts,
}

/// A triangle, line or point. Its last corner stands for those that it lacks.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    /// How many it has.
    pub corners: usize,
    /// Counting on through the scene's meshes. A cap has none.
    pub vertices: Option<[usize; 3]>,
    /// In the scene.
    pub places: [DVec3; 3],
    /// From there to the sheet, if it is on one.
    pub placement: Option<DMat4>,
    /// Whether it stands for all of a face that crosses itself, which reaches beyond it.
    pub is_fill: bool,
}

impl Counts {
    /// Gives them as they were before.
    fn add(&mut self, mesh: &Mesh) -> Self {
        let sum = Self {
            triangles: self.triangles + mesh.triangles.len(),
            wires: self.wires + mesh.lines.len() + mesh.points.len(),
            parts: self.parts + mesh.parts.len().max(1),
            vertices: self.vertices + mesh.positions.len(),
        };
        std::mem::replace(self, sum)
    }
}

/// Here `drawn` is the number of a primitive of a piece, counted as ids are.
impl Roster {
    pub(super) fn new<'a>(
        sources: &[Instance],
        pieces: impl Iterator<Item = (&'a Staging, &'a Piece)>,
    ) -> Self {
        let [mut total, mut drawn] = [Counts::default(); 2];
        let source = |Instance { mesh, style, .. }: &Instance| Source {
            mesh: mesh.clone(),
            name: style.name.clone(),
            before: total.add(mesh),
        };
        let member = |(staging, piece): (&Staging, &Piece)| Member {
            piece: piece.clone(),
            placement: staging.placement,
            before: drawn.add(&piece.mesh),
        };
        let (sources, members) =
            (Vec::from_iter(sources.iter().map(source)), Vec::from_iter(pieces.map(member)));
        let is_own =
            |(index, it): (usize, &Member)| it.piece.source == index && it.piece.origins.is_none();
        let is_plain = members.len() == sources.len() && members.iter().enumerate().all(is_own);
        Self { sources, total, members, drawn, is_plain }
    }

    pub fn has(&self, drawn: i32) -> bool {
        usize::try_from(drawn).is_ok_and(|drawn| drawn < self.drawn.triangles + self.drawn.wires)
    }

    /// Its member, how many corners it has, and its index in the member's list of such.
    fn find(&self, drawn: usize) -> (&Member, usize, usize) {
        let last = |is_before: &dyn Fn(&Counts) -> bool| {
            &self.members[self.members.partition_point(|member| is_before(&member.before)) - 1]
        };
        let Some(wire) = drawn.checked_sub(self.drawn.triangles) else {
            let member = last(&|before| before.triangles <= drawn);
            return (member, 3, drawn - member.before.triangles);
        };
        let member = last(&|before| before.wires <= wire);
        let own = wire - member.before.wires;
        own.checked_sub(member.piece.mesh.lines.len())
            .map_or((member, 2, own), |point| (member, 1, point))
    }

    /// The same in its source.
    fn origin(&self, drawn: usize) -> (&Member, &Source, usize, usize) {
        let (member, corners, index) = self.find(drawn);
        let own = if member.piece.is_cap { 3 } else { corners };
        (member, &self.sources[member.piece.source], own, member.piece.origin(corners, index))
    }

    pub fn id(&self, drawn: usize) -> usize {
        let (member, Source { mesh, before, .. }, corners, index) = self.origin(drawn);
        match corners {
            _ if member.piece.is_cap => {
                self.total.triangles
                    + self.total.wires
                    + self.part(drawn).unwrap_or(self.total.parts)
            }
            3 => before.triangles + index,
            _ => {
                self.total.triangles
                    + before.wires
                    + index
                    + if corners == 1 { mesh.lines.len() } else { 0 }
            }
        }
    }

    /// What it is, or is a piece of.
    pub fn element(&self, drawn: usize) -> Element {
        let (Member { piece, .. }, Source { mesh, before, .. }, corners, index) =
            self.origin(drawn);
        if piece.is_cap {
            return self.as_drawn(drawn);
        }
        let offset = piece.offsets.get(mesh.part_of(corners, index).unwrap_or(mesh.parts.len()));
        let vertices = vertices(mesh, corners, index);
        let place = |vertex: usize| {
            offset.map_or(mesh.positions[vertex], |&it| mesh.positions[vertex] + it)
        };
        Element {
            corners,
            vertices: Some(vertices.map(|vertex| before.vertices + vertex)),
            places: vertices.map(|vertex| piece.transform.transform_point3(place(vertex))),
            placement: self.find(drawn).0.placement,
            is_fill: corners == 3 && mesh.is_replaced(index),
        }
    }

    /// As a section has left it.
    pub fn as_drawn(&self, drawn: usize) -> Element {
        let (&Member { ref piece, placement, .. }, corners, index) = self.find(drawn);
        let place = |vertex: usize| piece.transform.transform_point3(piece.mesh.positions[vertex]);
        let places = vertices(&piece.mesh, corners, index).map(place);
        Element { corners, vertices: None, places, placement, is_fill: false }
    }

    /// There is none for what a file has outside its named parts.
    pub fn part(&self, drawn: usize) -> Option<usize> {
        let (_, Source { mesh, before, .. }, corners, index) = self.origin(drawn);
        mesh.part_of(corners, index)
            .or(mesh.parts.is_empty().then_some(0))
            .map(|own| before.parts + own)
    }

    /// A part's name or its shape's, if it has one, and whether no other part has that.
    pub fn part_name(&self, part: usize) -> Option<(&str, bool)> {
        let source = &self.sources[self.sources.partition_point(|it| it.before.parts <= part) - 1];
        let own = source.mesh.parts.get(part - source.before.parts).map(|it| &*it.name);
        let name = own.or(source.name.as_deref()).filter(|name| !name.is_empty())?;
        let count = |it: &Source| match it.name.as_deref() == Some(name) {
            true => it.mesh.parts.len().max(1),
            false => it.mesh.parts().filter(|&other| other == name).count(),
        };
        Some((name, self.sources.iter().map(count).sum::<usize>() == 1))
    }
}

fn vertices(mesh: &Mesh, corners: usize, index: usize) -> [usize; 3] {
    let vertices = match corners {
        3 => mesh.triangles[index],
        2 => [0, 1, 1].map(|end| mesh.lines[index][end]),
        _ => [mesh.points[index]; 3],
    };
    vertices.map(|vertex| vertex as usize)
}
