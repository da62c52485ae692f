//! A mesh as it is drawn, when some of its faces cross themselves.

use std::borrow::Cow;

use glam::DVec4;

use super::attributes::{Attributes, NONE};
use super::{Hint, Mesh};
use crate::color::Color;
use crate::geometry::faces::Fill;

impl Mesh {
    /// The triangles that are drawn: the mesh's own, with its fills in place.
    pub(crate) fn filled(&self) -> Cow<'_, Self> {
        if self.fills.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut mesh = Self { is_welded: Hint(false), ..self.clone() };
        // Each triangle, with the number of the one whose colour it takes.
        let mut drawn: Vec<([u32; 3], usize)> = Vec::new();
        let own = |index: usize| (self.triangles[index], index);
        let mut next = 0;
        for Fill { replaces, points, triangles } in &self.fills {
            let first = mesh.positions.len() as u32;
            drawn.extend((next..replaces.start).map(own));
            drawn.extend(triangles.iter().map(|it| (it.map(|at| first + at), replaces.start)));
            next = replaces.end;
            for &(ends, share) in points {
                let [from, to] = ends.map(|vertex| vertex as usize);
                mesh.positions.push(self.positions[from].lerp(self.positions[to], share));
                if let Some(&color) = self.vertex_colors.get(from) {
                    mesh.vertex_colors.push(mix([color, self.vertex_colors[to]], share));
                }
            }
        }
        drawn.extend((next..self.triangles.len()).map(own));
        mesh.triangles = drawn.iter().map(|&(triangle, _)| triangle).collect();
        mesh.triangle_colors =
            drawn.iter().filter_map(|&(_, from)| self.triangle_colors.get(from).copied()).collect();
        let Attributes { normals, uvs: [first, second], tangents, triangle_materials, .. } =
            &mut mesh.attributes;
        *triangle_materials =
            drawn.iter().filter_map(|&(_, from)| triangle_materials.get(from).copied()).collect();
        // A fill's corners are new, and have no values.
        for corners in
            [&mut normals.corners, &mut first.corners, &mut second.corners, &mut tangents.corners]
        {
            let kept = |&(_, from): &([u32; 3], usize)| {
                corners.get(from).map(|&own| if self.is_replaced(from) { [NONE; 3] } else { own })
            };
            *corners = drawn.iter().filter_map(kept).collect();
        }
        Cow::Owned(mesh)
    }

    /// How many triangles are drawn.
    pub(crate) fn filled_count(&self) -> usize {
        let counts = self.fills.iter().map(|fill| (fill.triangles.len(), fill.replaces.len()));
        counts.fold(self.triangles.len(), |count, (added, replaced)| count + added - replaced)
    }

    /// Whether a fill is drawn in place of this triangle.
    pub(crate) fn is_replaced(&self, triangle: usize) -> bool {
        let before = self.fills.partition_point(|fill| fill.replaces.end <= triangle);
        self.fills.get(before).is_some_and(|fill| fill.replaces.contains(&triangle))
    }
}

/// A colour between two. If one is missing, it is that of the nearer.
pub(super) fn mix(ends: [Color; 2], share: f64) -> Color {
    if ends.iter().any(|color| color.a == 0) {
        return ends[usize::from(share > 0.5)];
    }
    let [from, to] = ends.map(|color| DVec4::from(<[u8; 4]>::from(color).map(f64::from)));
    from.lerp(to, share).round().to_array().map(|channel| channel as u8).into()
}
