//! The lines in which different solids pass through each other.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;

use super::occlusion::chord;
use super::solid::{Line, Solid};
use crate::geometry::bvh::Node;

/// The sine of 8°. Faces that cross at less are flush, or facets of one round fit.
const GRAZING: f64 = 0.139;
/// The most pairs of boxes to compare: so many, and so many more for each triangle.
const MOST_PAIRS: [u64; 2] = [1 << 22, 32];

/// A cap has none, since it meets only its own solid.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub shell: u32,
    /// If it is drawn, and does not only hide.
    pub source: Option<u32>,
}

/// Which shells the triangles below a node are of.
#[derive(Clone, Copy, PartialEq)]
enum Shells {
    None,
    One(u32),
    Several,
}

struct Search<'a> {
    solid: &'a Solid,
    owners: &'a [Option<Owner>],
    /// By node.
    shells: Vec<Shells>,
    pairs: AtomicU64,
}

/// It gives up if there are too many pairs of triangles to try.
pub(super) fn lines(solid: &Solid, owners: &[Option<Owner>]) -> Option<Vec<Line>> {
    let mut search =
        Search { solid, owners, shells: vec![Shells::None; solid.tree.nodes()], pairs: 0.into() };
    search.mark(solid.tree.root());
    let mut lines = Vec::new();
    search.between([solid.tree.root(); 2], 0, &mut lines).map(|()| lines)
}

impl Search<'_> {
    fn mark(&mut self, node: Node) -> Shells {
        let both = |one, other| match (one, other) {
            (Shells::None, only) | (only, Shells::None) => only,
            _ if one == other => one,
            _ => Shells::Several,
        };
        let own = |&triangle: &u32| {
            self.owners[triangle as usize].map_or(Shells::None, |it| Shells::One(it.shell))
        };
        self.shells[node.number] = match node.children() {
            Some([first, second]) => both(self.mark(first), self.mark(second)),
            None => self.solid.tree.triangles(node).iter().map(own).fold(Shells::None, both),
        };
        self.shells[node.number]
    }

    fn between(
        &self,
        nodes @ [one, other]: [Node; 2],
        depth: u32,
        lines: &mut Vec<Line>,
    ) -> Option<()> {
        let (tree, shells) = (&self.solid.tree, nodes.map(|node| self.shells[node.number]));
        let [[low, high], [other_low, other_high]] = nodes.map(|node| tree.bounds(node));
        if shells.contains(&Shells::None)
            || shells[0] == shells[1] && shells[0] != Shells::Several
            || low.cmpgt(other_high).any()
            || other_low.cmpgt(high).any()
        {
            return Some(());
        }
        let most = MOST_PAIRS[0] + MOST_PAIRS[1] * self.owners.len() as u64;
        (self.pairs.fetch_add(1, Ordering::Relaxed) < most).then_some(())?;
        let is_larger = (high - low).element_sum() >= (other_high - other_low).element_sum();
        let pairs: &[[Node; 2]] = match (one.children(), other.children()) {
            (Some([first, second]), _) if one == other => {
                &[[first; 2], [second; 2], [first, second]]
            }
            (Some([first, second]), rest) if is_larger || rest.is_none() => {
                &[[first, other], [second, other]]
            }
            (_, Some([first, second])) => &[[one, first], [one, second]],
            _ => {
                for (index, &first) in tree.triangles(one).iter().enumerate() {
                    let others = &tree.triangles(other)[if one == other { index + 1 } else { 0 }..];
                    lines.extend(others.iter().filter_map(|&second| self.meeting([first, second])));
                }
                return Some(());
            }
        };
        if depth > 8 {
            return pairs.iter().try_for_each(|&pair| self.between(pair, depth + 1, lines));
        }
        use rayon::prelude::*;
        let apart = |&pair: &[Node; 2]| {
            let mut own = Vec::new();
            self.between(pair, depth + 1, &mut own).map(|()| own)
        };
        lines
            .extend(pairs.par_iter().map(apart).collect::<Option<Vec<_>>>()?.into_iter().flatten());
        Some(())
    }

    fn meeting(&self, triangles: [u32; 2]) -> Option<Line> {
        let [first, second] = triangles.map(|triangle| self.owners[triangle as usize]);
        let (first, second) =
            first.zip(second).filter(|(first, second)| first.shell != second.shell)?;
        let corners = triangles.map(|triangle| self.solid.corners(triangle));
        let normals = corners.map(|[a, b, c]| (b - a).cross(c - a).normalize_or_zero());
        let along = Some(normals[0].cross(normals[1]))
            .filter(|it| it.length_squared() > GRAZING * GRAZING)?;
        // Each triangle meets the other's plane in a chord, and the two chords lie on one line.
        let own = |own: usize| {
            let ends =
                chord(corners[own], corners[1 - own][0], normals[1 - own], self.solid.rounding)?;
            Some(if along.dot(ends[1] - ends[0]) < 0.0 { [ends[1], ends[0]] } else { ends })
        };
        let (one, other, is_before) =
            (own(0)?, own(1)?, |one: DVec3, other: DVec3| along.dot(other - one) > 0.0);
        let from = if is_before(one[0], other[0]) { other[0] } else { one[0] };
        let to = if is_before(one[1], other[1]) { one[1] } else { other[1] };
        let source = first.source.max(second.source)? as usize;
        is_before(from, to).then_some(Line { ends: [from, to], source })
    }
}
