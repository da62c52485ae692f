//! Meshes that are made from another: some of its parts, moved apart, or cut by a plane.

use foldhash::HashMap;
use glam::DVec3;

use super::attributes::{Attribute, Attributes, NONE};
use super::filled::mix;
use super::{Hint, Mesh};
use crate::geometry::faces::Faces;

/// It has no fills or parts of its own.
#[derive(Clone)]
pub(crate) struct Excerpt {
    pub mesh: Mesh,
    pub origins: Origins,
}

/// For each point, each line and each triangle, the index of the one that it came from.
pub(crate) type Origins = [Vec<u32>; 3];

/// A point so far along from one corner of a primitive to another.
type Between = ([usize; 2], f64);

impl Excerpt {
    pub fn of(source: &Mesh) -> Self {
        let (mut triangles, mut next) = (Vec::new(), 0);
        for fill in &source.fills {
            triangles.extend(
                (next..fill.replaces.start)
                    .chain(fill.triangles.iter().map(|_| fill.replaces.start)),
            );
            next = fill.replaces.end;
        }
        triangles.extend(next..source.triangles.len());
        let mut mesh = source.filled().into_owned();
        if !source.fills.is_empty() && !source.diagonals.is_empty() {
            let bits =
                |&from: &usize| if source.is_replaced(from) { 0 } else { source.diagonals[from] };
            mesh.diagonals = triangles.iter().map(bits).collect();
        }
        (mesh.fills, mesh.parts, mesh.polygons, mesh.is_welded) =
            (Vec::new(), Vec::new(), Faces::default(), Hint(false));
        let all = |count: usize| Vec::from_iter(0..count as u32);
        let origins = [
            all(mesh.points.len()),
            all(mesh.lines.len()),
            triangles.into_iter().map(|it| it as u32).collect(),
        ];
        Self { mesh, origins }
    }

    /// Gives each primitive the offset that `place` does for its number of corners and its origin, with a key
    /// for that offset, or else leaves it out.
    pub fn arrange(&mut self, place: impl Fn(usize, u32) -> Option<(usize, DVec3)>) {
        let kept = [0, 1, 2].map(|kind| {
            let is_kept = |&index: &usize| place(kind + 1, self.origins[kind][index]).is_some();
            Vec::from_iter((0..self.origins[kind].len()).filter(is_kept))
        });
        self.take(&kept);
        // Parts may share vertices.
        let mut moved = HashMap::default();
        for corners in 1..=3 {
            for at in 0..corners * self.origins[corners - 1].len() {
                let Some((key, offset)) = place(corners, self.origins[corners - 1][at / corners])
                    .filter(|it| it.1 != DVec3::ZERO)
                else {
                    continue;
                };
                let (mesh, vertex) = {
                    let vertex = self.mesh.corners(corners)[at];
                    (&mut self.mesh, vertex)
                };
                let own = *moved.entry((vertex, key)).or_insert_with(|| {
                    let own = mesh.add_vertex([vertex; 2], 0.0);
                    mesh.positions[own as usize] += offset;
                    own
                });
                mesh.corners(corners)[at] = own;
            }
        }
    }

    /// Keeps what has a `height` of 0 or less, which is given for each vertex.
    pub fn cut(&mut self, heights: &[f64]) {
        let is_kept = |vertex: &u32| heights[*vertex as usize] <= 0.0;
        let Self { mesh, .. } = self;
        let mut kept: [Vec<usize>; 3] = Default::default();
        kept[0].extend((0..mesh.points.len()).filter(|&index| is_kept(&mesh.points[index])));
        kept[1]
            .extend((0..mesh.lines.len()).filter(|&index| mesh.lines[index].iter().any(is_kept)));
        // Each triangle that the plane passes through is replaced by the fan of what is left.
        let mut pieces = Vec::new();
        for (index, triangle) in mesh.triangles.iter().enumerate() {
            if triangle.iter().all(is_kept) {
                kept[2].push(index);
            } else if triangle.iter().any(|&vertex| heights[vertex as usize] < 0.0) {
                let bits = mesh.diagonals.get(index).copied().unwrap_or(0);
                for piece in clipped(triangle.map(|vertex| heights[vertex as usize]), bits) {
                    pieces.push((kept[2].len(), piece));
                    kept[2].push(index);
                }
            }
        }
        self.take(&kept);
        let (mesh, mut made) = (&mut self.mesh, HashMap::default());
        let mut vertex = |mesh: &mut Mesh, ends: [u32; 2], share: f64| match share {
            0.0 => ends[0],
            _ => *made.entry(ends).or_insert_with(|| mesh.add_vertex(ends, share)),
        };
        for index in 0..mesh.lines.len() {
            let ends = mesh.lines[index];
            if let Some(out) = ends.iter().position(|end| !is_kept(end)) {
                let ends = [ends[1 - out], ends[out]];
                mesh.lines[index][out] =
                    vertex(mesh, ends, crossing(ends.map(|it| heights[it as usize])));
            }
        }
        mesh.diagonals
            .resize(if pieces.is_empty() { mesh.diagonals.len() } else { mesh.triangles.len() }, 0);
        for (index, (corners, diagonals)) in pieces {
            let whole = mesh.triangles[index];
            mesh.triangles[index] =
                corners.map(|(ends, share)| vertex(mesh, ends.map(|end| whole[end]), share));
            mesh.diagonals[index] = diagonals;
            let Attributes { normals, uvs: [first, second], tangents, .. } = &mut mesh.attributes;
            normals.cut(index, corners);
            first.cut(index, corners);
            second.cut(index, corners);
            tangents.cut(index, corners);
        }
    }

    /// Replaces its points, lines and triangles with those that have these indices.
    fn take(&mut self, indices: &[Vec<usize>; 3]) {
        fn take<T: Copy>(all: &mut Vec<T>, indices: &[usize]) {
            *all = indices.iter().filter_map(|&index| all.get(index).copied()).collect();
        }
        let (mesh, [points, lines, triangles]) = (&mut self.mesh, indices);
        self.origins.iter_mut().zip(indices).for_each(|(origins, indices)| take(origins, indices));
        take(&mut mesh.points, points);
        take(&mut mesh.point_colors, points);
        take(&mut mesh.lines, lines);
        take(&mut mesh.line_colors, lines);
        take(&mut mesh.triangle_colors, triangles);
        take(&mut mesh.diagonals, triangles);
        let Attributes { normals, uvs: [first, second], tangents, triangle_materials, .. } =
            &mut mesh.attributes;
        take(triangle_materials, triangles);
        for corners in [
            &mut mesh.triangles,
            &mut normals.corners,
            &mut first.corners,
            &mut second.corners,
            &mut tangents.corners,
        ] {
            take(corners, triangles);
        }
    }
}

/// How far from an end that is kept to one that is not the plane is.
pub(crate) fn crossing([kept, cut]: [f64; 2]) -> f64 {
    kept / (kept - cut)
}

/// What is left of a triangle whose corners have these `heights`, and each piece's bits of `diagonals`.
fn clipped(heights: [f64; 3], diagonals: u8) -> impl Iterator<Item = ([Between; 3], u8)> {
    // Each corner, with whether the side that starts there is a diagonal.
    let mut outline: Vec<(Between, u8)> = Vec::new();
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let (bit, between) = (diagonals >> from & 1, |ends: [usize; 2]| {
            (ends, crossing(ends.map(|it| heights[it])))
        });
        let leaves = heights[to] > 0.0;
        if heights[from] <= 0.0 {
            outline.push((([from; 2], 0.0), if leaves && heights[from] == 0.0 { 0 } else { bit }));
        }
        if heights[from] < 0.0 && leaves {
            outline.push((between([from, to]), 0));
        } else if heights[from] > 0.0 && heights[to] < 0.0 {
            outline.push((between([to, from]), bit));
        }
    }
    (2..outline.len()).map(move |last| {
        let [a, b, c] = [0, last - 1, last].map(|at| outline[at]);
        let [opening, closing] =
            [if last == 2 { a.1 } else { 1 }, if last + 1 == outline.len() { c.1 } else { 1 }];
        ([a.0, b.0, c.0], opening | b.1 << 1 | closing << 2)
    })
}

impl Mesh {
    /// Those of the primitives that have so many, end to end.
    fn corners(&mut self, count: usize) -> &mut [u32] {
        match count {
            1 => &mut self.points,
            2 => self.lines.as_flattened_mut(),
            _ => self.triangles.as_flattened_mut(),
        }
    }

    /// Adds one so far from one vertex to another, with all that vertices have.
    fn add_vertex(&mut self, ends: [u32; 2], share: f64) -> u32 {
        let ([from, to], count) = (ends.map(|end| end as usize), self.positions.len());
        self.positions.push(self.positions[from].lerp(self.positions[to], share));
        if !self.vertex_colors.is_empty() {
            self.vertex_colors.push(mix([self.vertex_colors[from], self.vertex_colors[to]], share));
        }
        let Attributes { normals, uvs: [first, second], tangents, .. } = &mut self.attributes;
        normals.add_vertex(count, ends, share);
        first.add_vertex(count, ends, share);
        second.add_vertex(count, ends, share);
        tangents.add_vertex(count, ends, share);
        count as u32
    }
}

impl<const N: usize> Attribute<[f32; N]> {
    fn between(&self, ends: [u32; 2], share: f64) -> Option<[f32; N]> {
        let (from, to) = self.get(ends[0]).zip(self.get(ends[1]))?;
        Some(std::array::from_fn(|at| {
            (f64::from(from[at]) * (1.0 - share) + f64::from(to[at]) * share) as f32
        }))
    }

    /// There are so many vertices before it.
    fn add_vertex(&mut self, count: usize, ends: [u32; 2], share: f64) {
        if self.corners.is_empty() && !self.values.is_empty() {
            self.values.resize(count, [0.0; N]);
            self.values.push(self.between(ends, share).unwrap_or([0.0; N]));
        }
    }

    /// Has a triangle's values be those at some new `corners`.
    fn cut(&mut self, triangle: usize, corners: [Between; 3]) {
        let Some(&whole) = self.corners.get(triangle) else { return };
        self.corners[triangle] = corners.map(|(ends, share)| {
            let Some(value) = self.between(ends.map(|end| whole[end]), share) else { return NONE };
            self.values.push(value);
            self.values.len() as u32 - 1
        });
    }
}
