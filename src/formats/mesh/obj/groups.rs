//! The `o` and `g` statements, which name a model's parts.

use crate::formats::text::decode;
use crate::scene::mesh::{Mesh, Part};

/// How many faces, lines, points and vertices come before a statement.
pub(super) type Counts = [usize; 4];

#[derive(Default)]
pub(super) struct Groups {
    pub objects: Names,
    pub groups: Names,
}

/// Each name, with where it starts to apply.
#[derive(Default)]
pub(super) struct Names(Vec<(Counts, String)>);

impl Names {
    pub fn start(&mut self, name: &[u8], next: Counts) {
        self.0.pop_if(|(first, _)| *first == next);
        self.0.push((next, decode(name.into())));
    }

    fn parts(self, mesh: &Mesh, is_cloud: bool) -> Vec<Part> {
        let triangles = mesh.first_triangles(self.0.iter().map(|(counts, _)| counts[0]));
        // In the mesh's own lists. A cloud's points are its vertices.
        let starts =
            self.0.iter().zip(triangles).map(|(&([_, line, point, vertex], _), triangle)| {
                [triangle, line, if is_cloud { vertex } else { point }]
            });
        let end = [mesh.triangles.len(), mesh.lines.len(), mesh.points.len()];
        let starts = Vec::from_iter(starts.chain([end]));
        let mut parts: Vec<Part> = Vec::new();
        for ((_, name), [from, to]) in self.0.into_iter().zip(starts.array_windows()) {
            if from == to || name.is_empty() {
                continue;
            }
            // Writers repeat a name, as they do at each change of material.
            let ends = |it: &Part| [it.triangles.end, it.lines.end, it.points.end];
            let same = parts.pop_if(|last| last.name == name && ends(last) == *from);
            let from =
                same.map_or(*from, |it| [it.triangles, it.lines, it.points].map(|it| it.start));
            let [triangles, lines, points] = [0, 1, 2].map(|kind| from[kind]..to[kind]);
            parts.push(Part { name, triangles, lines, points });
        }
        parts
    }
}

impl Groups {
    /// The objects, unless the file has at most one and is divided by its groups.
    pub fn parts(self, mesh: &Mesh, is_cloud: bool) -> Vec<Part> {
        let objects = self.objects.parts(mesh, is_cloud);
        if objects.len() > 1 {
            return objects;
        }
        let groups = self.groups.parts(mesh, is_cloud);
        if groups.len() > objects.len() { groups } else { objects }
    }
}
