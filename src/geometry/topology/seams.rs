//! Seams: open edges that fail to meet only because their ends were rounded differently.

use glam::DVec3;

use super::Edge;

/// The widest seam, as a share of the mesh's size.
const OF_SIZE: f64 = 5e-7;
/// And as a share of the open edges beside it, so that a tiny hole is not taken for a seam.
const OF_EDGE: f64 = 1e-3;

/// An end of an open edge, which may be `slack` from its true place along each axis.
#[derive(Clone, Copy)]
struct End {
    vertex: u32,
    position: DVec3,
    slack: f64,
}

/// Joins in `welded` the ends of open edges that nearly meet, and tells whether there were any.
pub(crate) fn close_seams(positions: &[DVec3], edges: &[Edge], welded: &mut [u32]) -> bool {
    let mut ends = open_ends(positions, edges, welded);
    let mut groups = vec![&mut ends[..]];
    // Twice round, since ends that a later axis takes away may have chained others together.
    for axis in [0, 1, 2, 0, 1, 2] {
        groups = groups.into_iter().flat_map(|group| overlapping(group, axis)).collect();
    }
    let mut joined: Vec<u32> = (0..welded.len() as u32).collect();
    let mut any = false;
    for group in groups {
        let first = group[0];
        for end in &group[1..] {
            if (end.position - first.position).abs().max_element() <= end.slack + first.slack {
                (joined[end.vertex as usize], any) = (first.vertex, true);
            }
        }
    }
    welded.iter_mut().for_each(|vertex| *vertex = joined[*vertex as usize]);
    any
}

fn open_ends(positions: &[DVec3], edges: &[Edge], welded: &[u32]) -> Vec<End> {
    let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    let mut longest = vec![0.0; positions.len()];
    for edge in edges {
        let [from, to] = edge.ends.map(|vertex| positions[vertex as usize]);
        (low, high) = (low.min(from).min(to), high.max(from).max(to));
        if edge.is_open() {
            for vertex in edge.ends.map(|vertex| welded[vertex as usize] as usize) {
                longest[vertex] = (to - from).abs().max_element().max(longest[vertex]);
            }
        }
    }
    let widest = (high - low).max_element() * OF_SIZE;
    let end = |(vertex, longest): (u32, f64)| {
        let position = positions[vertex as usize];
        let gap = widest.max(rounding(position)).min(longest * OF_EDGE);
        End { vertex, position, slack: gap / 2.0 }
    };
    (0..).zip(longest).filter(|&(_, longest)| longest > 0.0).map(end).collect()
}

/// A few steps of the floats that hold `position`, which are coarse far from the origin.
fn rounding(position: DVec3) -> f64 {
    let is_single = position.as_vec3().as_dvec3() == position;
    2.0 * position.abs().max_element() * if is_single { f32::EPSILON.into() } else { f64::EPSILON }
}

/// The runs of two or more ends whose slack overlaps along `axis`.
fn overlapping(ends: &mut [End], axis: usize) -> impl Iterator<Item = &mut [End]> {
    let start = move |end: &End| end.position[axis] - end.slack;
    ends.sort_unstable_by(|left, right| start(left).total_cmp(&start(right)));
    let mut reach = f64::NEG_INFINITY;
    let runs = ends.chunk_by_mut(move |end, next| {
        reach = reach.max(end.position[axis] + end.slack);
        start(next) <= reach
    });
    runs.filter(|run| run.len() > 1)
}
