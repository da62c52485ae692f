//! The volume inside closed triangles, however they are wound.

mod nesting;

use glam::DVec3;

use super::topology::Edge;

/// The volume that the triangles enclose, given that every edge has an even count of them.
/// There is none for a surface with only one side, such as a Klein bottle.
///
/// A shell is a cavity if it lies within the bounds of a larger one that is wound the other way.
pub(crate) fn volume(
    positions: &[DVec3],
    triangles: &[[u32; 3]],
    welded: &[u32],
    edges: &[Edge],
) -> Option<f64> {
    let signs = windings(triangles, welded, edges)?;
    let mut joined = Sets::new(positions.len());
    for edge in edges {
        joined.join(welded[edge.ends[0] as usize], welded[edge.ends[1] as usize], false);
    }
    let (mut shells, mut places) = (Vec::new(), vec![None; positions.len()]);
    for (triangle, sign) in triangles.iter().zip(signs) {
        let root = joined.find(welded[triangle[0] as usize]).0 as usize;
        let origin = positions[root];
        let place = *places[root].get_or_insert_with(|| {
            shells.push(Shell { volume: 0.0, low: origin, high: origin });
            shells.len() as u32 - 1
        });
        let shell = &mut shells[place as usize];
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        // From a point of the shell, so that a far model loses no precision.
        shell.volume += sign * (a - origin).dot((b - a).cross(c - a));
        (shell.low, shell.high) = (shell.low.min(a).min(b).min(c), shell.high.max(a).max(b).max(c));
    }
    Some(total(shells) / 6.0)
}

/// Triangles that hang together.
struct Shell {
    /// Six times its signed volume.
    volume: f64,
    low: DVec3,
    high: DVec3,
}

fn total(mut shells: Vec<Shell>) -> f64 {
    shells.retain(|shell| shell.volume != 0.0);
    shells.sort_by(|left, right| right.volume.abs().total_cmp(&left.volume.abs()));
    if shells.iter().all(|shell| shell.volume.signum() == shells[0].volume.signum()) {
        return shells.iter().fold(0.0, |total, shell| total + shell.volume.abs());
    }
    let boxes: Vec<_> = shells.iter().map(|shell| [shell.low, shell.high]).collect();
    let held = shells.iter().zip(nesting::first_holders(&boxes));
    held.fold(0.0, |total, (shell, holder)| total + shell.volume * shells[holder].volume.signum())
}

/// For each triangle, −1 if it is wound against most of the surface that it is part of, else 1.
pub(super) fn windings(triangles: &[[u32; 3]], welded: &[u32], edges: &[Edge]) -> Option<Vec<f64>> {
    let mut sets = Sets::new(triangles.len());
    for edge in edges.iter().filter(|edge| edge.count == 2) {
        let [from, to] = edge.ends.map(|vertex| welded[vertex as usize]);
        let [a, b, c] = triangles[edge.triangles[1] as usize].map(|vertex| welded[vertex as usize]);
        // Neighbours that are wound alike run along their edge in opposite directions.
        let opposed = [(a, b), (b, c), (c, a)].contains(&(from, to));
        sets.join(edge.triangles[0], edge.triangles[1], opposed).then_some(())?;
    }
    let found: Vec<_> = (0..triangles.len() as u32).map(|triangle| sets.find(triangle)).collect();
    let mut votes = vec![0_i32; triangles.len()];
    for &(root, opposed) in &found {
        votes[root as usize] += if opposed { 1 } else { -1 };
    }
    let agrees = |&(root, opposed): &(u32, bool)| opposed == (votes[root as usize] > 0);
    Some(found.iter().map(|triangle| if agrees(triangle) { 1.0 } else { -1.0 }).collect())
}

/// Disjoint sets. Each member has a parent, and knows whether it is opposed to it.
pub(super) struct Sets(Vec<(u32, bool)>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).map(|member| (member, false)).collect())
    }

    /// A member's root, and whether it is opposed to that.
    pub fn find(&mut self, mut member: u32) -> (u32, bool) {
        let mut opposed = false;
        loop {
            let (parent, first) = self.0[member as usize];
            if parent == member {
                return (member, opposed);
            }
            let (grandparent, second) = self.0[parent as usize];
            self.0[member as usize] = (grandparent, first ^ second);
            (member, opposed) = (grandparent, opposed ^ first ^ second);
        }
    }

    /// Tells whether this agrees with what is known already.
    pub fn join(&mut self, left: u32, right: u32, opposed: bool) -> bool {
        let ((left, first), (right, second)) = (self.find(left), self.find(right));
        let opposed = opposed ^ first ^ second;
        if left != right {
            self.0[left.max(right) as usize] = (left.min(right), opposed);
        }
        left != right || !opposed
    }
}
