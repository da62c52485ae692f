//! A scene's meshes as arrays number them: all their triangles, and then each one's lines and points.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::instance::Instance;
use crate::scene::mesh::{Mesh, Part};

#[derive(Default)]
pub(crate) struct Roster {
    members: Vec<Member>,
    /// The counts of all the members.
    pub total: Counts,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub triangles: usize,
    wires: usize,
    /// A mesh that names none is one part.
    parts: usize,
    pub vertices: usize,
}

struct Member {
    mesh: Arc<Mesh>,
    transform: DMat4,
    before: Counts,
}

/// A triangle, line or point. Its last corner stands for those that it lacks.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    /// How many it has.
    pub corners: usize,
    /// Counting on through the scene's meshes.
    pub vertices: [usize; 3],
    /// In the scene.
    pub places: [DVec3; 3],
    /// Whether it stands for all of a face that crosses itself, which reaches beyond it.
    pub is_fill: bool,
}

impl Roster {
    pub(super) fn new(instances: &[Instance]) -> Self {
        let mut roster = Self::default();
        for Instance { mesh, transform, .. } in instances {
            let total = &mut roster.total;
            roster.members.push(Member {
                mesh: mesh.clone(),
                transform: *transform,
                before: *total,
            });
            total.triangles += mesh.triangles.len();
            total.wires += mesh.lines.len() + mesh.points.len();
            total.parts += mesh.parts.len().max(1);
            total.vertices += mesh.positions.len();
        }
        roster
    }

    pub fn has(&self, id: i32) -> bool {
        usize::try_from(id).is_ok_and(|id| id < self.total.triangles + self.total.wires)
    }

    /// The member that has `id`, how many corners that has, and its index in the member's list of such.
    fn find(&self, id: usize) -> (&Member, usize, usize) {
        let last = |is_before: &dyn Fn(&Counts) -> bool| {
            &self.members[self.members.partition_point(|member| is_before(&member.before)) - 1]
        };
        let Some(wire) = id.checked_sub(self.total.triangles) else {
            let member = last(&|before| before.triangles <= id);
            return (member, 3, id - member.before.triangles);
        };
        let member = last(&|before| before.wires <= wire);
        let own = wire - member.before.wires;
        own.checked_sub(member.mesh.lines.len())
            .map_or((member, 2, own), |point| (member, 1, point))
    }

    pub fn element(&self, id: usize) -> Element {
        let (Member { mesh, transform, before }, corners, index) = self.find(id);
        let vertices = match corners {
            3 => mesh.triangles[index],
            2 => [0, 1, 1].map(|end| mesh.lines[index][end]),
            _ => [mesh.points[index]; 3],
        };
        Element {
            corners,
            vertices: vertices.map(|vertex| before.vertices + vertex as usize),
            places: vertices.map(|it| transform.transform_point3(mesh.positions[it as usize])),
            is_fill: corners == 3 && mesh.is_replaced(index),
        }
    }

    /// There is none for what a file has outside its named parts.
    pub fn part(&self, id: usize) -> Option<usize> {
        let (Member { mesh, before, .. }, corners, index) = self.find(id);
        let range = |part: &Part| -> Range<usize> {
            [&part.points, &part.lines, &part.triangles][corners - 1].clone()
        };
        let own = mesh.parts.partition_point(|part| range(part).end <= index);
        let holds = mesh.parts.get(own).is_some_and(|part| range(part).contains(&index));
        (holds || mesh.parts.is_empty()).then_some(before.parts + own)
    }
}
