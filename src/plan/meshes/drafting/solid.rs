//! All of a scene's triangles together, and the edges that a drawing of them may show.

use foldhash::HashMap;
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::meetings;
use super::occlusion::Sight;
use crate::error::Result;
use crate::geometry::bvh::Bvh;
use crate::geometry::normals::crease_cosine;
use crate::geometry::topology::Edge;
use crate::limits::{Limit, Limits};
use crate::plan::meshes::aabb::Aabb;
use crate::plan::meshes::cast::{Piece, Pieces};

/// The cosine of about a quarter of a degree, which is more than f32 corners bend a flat face.
const FLAT: f64 = 0.999_99;
/// A face is seen edge on within this sine.
const EDGE_ON: f32 = 1e-4;
/// What a triangle counts as against the limit on primitives, by the memory that it takes here.
const WEIGHT: u64 = 5;

/// What an instance does in a drawing.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::plan::meshes) enum Role {
    None,
    Hides,
    Drawn { crease: f64 },
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub ends: [DVec3; 2],
    /// The instance whose pen draws it.
    pub source: usize,
}

/// An edge between smooth faces, which shows while both lie to one side of it.
struct Fold {
    ends: [u32; 2],
    /// The unit vectors from it into each face.
    wings: [Vec3; 2],
    source: u32,
}

pub(in crate::plan::meshes) struct Solid {
    /// In the scene.
    pub(super) positions: Vec<DVec3>,
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) tree: Bvh,
    /// The longest side of its bounds.
    pub(super) size: f64,
    /// How far a vertex may be from its true place, if its file held f32.
    pub(super) rounding: f64,
    /// Creases, borders, the meshes' own lines, and where solids meet.
    sharp: Vec<Line>,
    folds: Vec<Fold>,
    pub(super) warning: Option<String>,
}

impl Solid {
    pub(super) fn new(pieces: &Pieces, roles: &[Role], limits: &Limits) -> Result<Self> {
        let pieces = Vec::from_iter(pieces.all.iter().filter(|it| roles[it.source] != Role::None));
        let count: u64 = pieces
            .iter()
            .map(|it| it.mesh.filled_count().max(it.mesh.positions.len()) as u64)
            .sum();
        let what =
            format_args!("a drawing of {count} triangles counts as {WEIGHT} primitives for each");
        limits.check(Limit::Primitives, count * WEIGHT, what)?;
        crate::scene::mesh::check_count(count as usize)?;
        let (mut positions, mut triangles, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        let (mut sharp, mut folds) = (Vec::new(), Vec::new());
        for piece @ &Piece { source, transform, .. } in pieces {
            let (mesh, first, (shells, _)) =
                (piece.mesh.filled(), positions.len() as u32, piece.shells());
            // With its seams closed, nothing shows through them.
            positions.extend(
                shells
                    .welded
                    .iter()
                    .map(|&it| transform.transform_point3(mesh.positions[it as usize])),
            );
            triangles.extend(mesh.triangles.iter().map(|it| it.map(|vertex| first + vertex)));
            let is_drawn = roles[source] != Role::Hides;
            let owner = |it: &[u32; 3]| {
                (!piece.is_cap).then(|| meetings::Owner {
                    shell: first + shells.of(it[0]),
                    source: is_drawn.then_some(source as u32),
                })
            };
            owners.extend(mesh.triangles.iter().map(owner));
            let Role::Drawn { crease } = roles[source] else { continue };
            let own = &positions[first as usize..];
            let line = |ends: [u32; 2]| Line { ends: ends.map(|it| own[it as usize]), source };
            sharp.extend(mesh.lines.iter().copied().map(line));
            let (wings, cosine) =
                (Wings::new(own, &mesh.triangles, &shells.edges), crease_cosine(crease));
            for edge in shells.edges.iter().filter(|_| !piece.is_cap) {
                match (edge.count == 2).then(|| wings.of(edge)) {
                    None => sharp.push(line(edge.ends)),
                    Some(Some([one, other]))
                        if -one.dot(other) < cosine.min(FLAT) && !edge.diagonal =>
                    {
                        sharp.push(line(edge.ends))
                    }
                    Some(Some([one, other])) if -one.dot(other) < 1.0 - 1e-10 => {
                        let (ends, wings) =
                            (edge.ends.map(|it| first + it), [one.as_vec3(), other.as_vec3()]);
                        folds.push(Fold { ends, wings, source: source as u32 });
                    }
                    _ => {}
                }
            }
        }
        let tree = Bvh::new(&positions, &triangles);
        let bounds = if triangles.is_empty() { [DVec3::ZERO; 2] } else { tree.bounds(tree.root()) };
        let (size, reach) =
            (Aabb::of(bounds).size(), bounds[0].abs().max(bounds[1].abs()).max_element());
        let rounding = (reach * 2e-7).min(size * 1e-4);
        let mut solid =
            Self { positions, triangles, tree, size, rounding, sharp, folds, warning: None };
        match meetings::lines(&solid, &owners) {
            Some(lines) => solid.sharp.extend(lines),
            None => {
                solid.warning = Some(
                    "the solids overlap too much for the lines where they meet to be drawn".into(),
                )
            }
        }
        Ok(solid)
    }

    #[inline]
    pub(super) fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.positions[vertex as usize])
    }

    /// The sharp ones, and the silhouettes.
    pub(super) fn lines(&self, sight: &Sight) -> Vec<Line> {
        let silhouette = |fold: &Fold| {
            let ends @ [from, to] = fold.ends.map(|vertex| self.positions[vertex as usize]);
            let aside = (to - from).cross(sight.toward_eye(from)).try_normalize()?.as_vec3();
            let side = |wing: Vec3| {
                Some(wing.dot(aside)).filter(|it| it.abs() > EDGE_ON).map(f32::is_sign_positive)
            };
            // Where a fillet runs into a wall that is seen edge on, only one face has a side.
            match fold.wings.map(side) {
                [None, None] | [Some(true), Some(false)] | [Some(false), Some(true)] => None,
                _ => Some(Line { ends, source: fold.source as usize }),
            }
        };
        let mut lines = self.sharp.clone();
        lines.par_extend(self.folds.par_iter().filter_map(silhouette));
        lines
    }
}

/// Finds the faces beside an edge, past the slivers with which exporters fill T-junctions.
struct Wings<'a> {
    positions: &'a [DVec3],
    triangles: &'a [[u32; 3]],
    /// For each sliver, the triangle across its longest side.
    beyond: HashMap<u32, u32>,
}

impl<'a> Wings<'a> {
    fn new(positions: &'a [DVec3], triangles: &'a [[u32; 3]], edges: &[Edge]) -> Self {
        let mut wings = Self { positions, triangles, beyond: HashMap::default() };
        for edge in edges.iter().filter(|edge| edge.count == 2) {
            for side in 0..2 {
                if wings.is_longest_of_sliver(edge, edge.triangles[side]) {
                    wings.beyond.insert(edge.triangles[side], edge.triangles[1 - side]);
                }
            }
        }
        wings
    }

    fn is_longest_of_sliver(&self, edge: &Edge, triangle: u32) -> bool {
        let [from, to] = edge.ends.map(|vertex| self.positions[vertex as usize]);
        let [a, b, c] =
            self.triangles[triangle as usize].map(|vertex| self.positions[vertex as usize]);
        let longest =
            [b - a, c - b, a - c].map(DVec3::length_squared).into_iter().fold(0.0, f64::max);
        let height = 1e-6 * longest.sqrt().max(a.abs().max_element());
        (to - from).length_squared() >= longest
            && (b - a).cross(c - a).length_squared()
                < longest * (height * height).min(longest * 1e-6)
    }

    /// There are none for a sliver's longest side, since its other two stand for that.
    fn of(&self, edge: &Edge) -> Option<[DVec3; 2]> {
        let [from, to] = edge.ends.map(|vertex| self.positions[vertex as usize]);
        let along = (to - from).try_normalize()?;
        let wing = |side: usize| {
            let mut triangle = edge.triangles[side];
            (self.beyond.get(&triangle) != Some(&edge.triangles[1 - side])).then_some(())?;
            for _ in 0..16 {
                let Some(&next) = self.beyond.get(&triangle) else { break };
                triangle = next;
            }
            let away = self.triangles[triangle as usize]
                .map(|it| (self.positions[it as usize] - from).reject_from_normalized(along));
            away.into_iter()
                .max_by(|one, other| one.length_squared().total_cmp(&other.length_squared()))?
                .try_normalize()
        };
        Some([wing(0)?, wing(1)?])
    }
}
