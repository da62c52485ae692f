//! How triangles join: equal positions, and shared edges.

mod seams;

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::welder::PositionSet;
pub(crate) use seams::close_seams;

/// The most triangles, or vertices, that a mesh may hold: every corner has a 32-bit number.
pub(crate) const MOST_TRIANGLES: usize = u32::MAX as usize / 3;

/// For each vertex, the lowest index with the same position.
pub(crate) fn weld(positions: &[DVec3]) -> Vec<u32> {
    let mut set = PositionSet::with_capacity(positions.len());
    let mut welded = Vec::with_capacity(positions.len());
    set.for_each_hashed(positions, |set, position, hash| {
        welded.push(set.find_or_add(positions, position, hash, welded.len() as u32));
    });
    welded
}

/// The corners of triangles, grouped by a vertex. Corner k of triangle t is number 3t + k.
pub(crate) struct CornersByVertex {
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl CornersByVertex {
    /// A counting sort. `keys` takes a triangle's welded vertices to those its corners go under.
    pub(crate) fn new(
        triangles: &[[u32; 3]],
        welded: &[u32],
        keys: impl Fn([u32; 3]) -> [u32; 3],
    ) -> Self {
        let keys = |&[a, b, c]: &[u32; 3]| {
            keys([welded[a as usize], welded[b as usize], welded[c as usize]])
        };
        // Counts lie two places on, so that filling leaves each group's start in its own place.
        let mut starts = vec![0; welded.len() + 2];
        for keys in triangles.iter().map(keys) {
            keys.iter().for_each(|&key| starts[key as usize + 2] += 1);
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut corners = vec![0; triangles.len() * 3];
        for (triangle, keys) in triangles.iter().map(keys).enumerate() {
            for (corner, &key) in keys.iter().enumerate() {
                let next = &mut starts[key as usize + 1];
                corners[*next as usize] = (3 * triangle + corner) as u32;
                *next += 1;
            }
        }
        Self { starts, corners }
    }

    /// The corners under a vertex, in rising order.
    pub(crate) fn at(&self, vertex: usize) -> &[u32] {
        self.within(vertex..vertex + 1)
    }

    /// Those under each of some vertices in turn.
    pub(crate) fn within(&self, vertices: Range<usize>) -> &[u32] {
        &self.corners[self.starts[vertices.start] as usize..self.starts[vertices.end] as usize]
    }
}

/// A side of one or more triangles, after welding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    /// The vertices, as the first triangle has them.
    pub(crate) ends: [u32; 2],
    /// The first two triangles that share it: twice the same for a border.
    pub(crate) triangles: [u32; 2],
    /// How many triangles share it.
    pub(crate) count: u32,
    /// Whether it only splits faces.
    pub(crate) diagonal: bool,
}

impl Edge {
    /// Whether it is on the rim of a hole.
    pub(crate) fn is_open(&self) -> bool {
        self.count % 2 == 1
    }
}

/// Each edge once, ordered by its welded ends.
///
/// Edges of no length are left out, and triangles that have one do not count as neighbours.
pub(crate) fn edges(triangles: &[[u32; 3]], diagonals: &[u8], welded: &[u32]) -> Vec<Edge> {
    const BLOCK: usize = 1 << 12;
    let sides = CornersByVertex::new(triangles, welded, |[a, b, c]| [a.min(b), b.min(c), c.min(a)]);
    let edges_of_block = |start: usize| {
        let (mut edges, mut around) = (Vec::with_capacity(3 * BLOCK), Vec::new());
        for vertex in start..welded.len().min(start + BLOCK) {
            around.clear();
            around.extend(sides.at(vertex).iter().map(|&side| Side::new(triangles, welded, side)));
            around.sort_unstable_by_key(|side| u64::from(side.far) << 32 | u64::from(side.number));
            let groups = around.chunk_by(|left, right| left.far == right.far);
            edges.extend(groups.filter_map(|group| join(triangles, diagonals, group)));
        }
        edges
    };
    let blocks: Vec<usize> = (0..welded.len()).step_by(BLOCK).collect();
    let mut edges = Vec::with_capacity(triangles.len() * 3 / 2);
    // A few blocks at a time, or every edge would be held twice.
    for wave in blocks.chunks(64) {
        let parts: Vec<_> = wave.par_iter().map(|&start| edges_of_block(start)).collect();
        parts.iter().for_each(|part| edges.extend_from_slice(part));
    }
    edges
}

/// A triangle's side, seen from its lower welded end.
struct Side {
    /// The higher welded end.
    far: u32,
    /// The number of the corner that it starts at.
    number: u32,
    /// Whether its triangle has two equal corners.
    collapsed: bool,
}

impl Side {
    fn new(triangles: &[[u32; 3]], welded: &[u32], number: u32) -> Self {
        let [a, b, c] = from_corner(triangles, number);
        let [a, b, c] = [welded[a as usize], welded[b as usize], welded[c as usize]];
        Self { far: a.max(b), number, collapsed: a == b || b == c || c == a }
    }
}

/// The vertices of a corner's triangle, starting with the corner's own.
#[inline]
pub(crate) fn from_corner(triangles: &[[u32; 3]], corner: u32) -> [u32; 3] {
    let [a, b, c] = triangles[corner as usize / 3];
    let (twice, first) = ([a, b, c, a, b], corner as usize % 3);
    [twice[first], twice[first + 1], twice[first + 2]]
}

fn join(triangles: &[[u32; 3]], diagonals: &[u8], sides: &[Side]) -> Option<Edge> {
    let neighbours = || sides.iter().filter(|side| !side.collapsed).map(|side| side.number);
    let first = neighbours().next()?;
    let [from, to, _] = from_corner(triangles, first);
    // A collapsed triangle may still hold a face's own edge.
    let diagonal = sides.iter().all(|side| {
        diagonals
            .get(side.number as usize / 3)
            .is_some_and(|bits| bits >> (side.number % 3) & 1 == 1)
    });
    Some(Edge {
        ends: [from, to],
        triangles: [first / 3, neighbours().nth(1).unwrap_or(first) / 3],
        count: neighbours().count() as u32,
        diagonal,
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn welding_finds_the_first_equal_position() {
        let positions = [DVec3::X, DVec3::ZERO, DVec3::X, -DVec3::ZERO, DVec3::Y, DVec3::X];
        assert_eq!(weld(&positions), [0, 1, 0, 1, 4, 0]);
    }

    #[test]
    fn a_welder_keeps_its_numbers_as_it_grows() {
        let point = |index: u32| DVec3::new((index % 70).into(), (index / 70 % 70).into(), 0.0);
        let (mut welder, mut indices) = (crate::geometry::welder::Welder::default(), Vec::new());
        welder.add(&Vec::from_iter((0..9800).map(point)), &mut indices);
        assert!(indices.into_iter().eq((0..4900).chain(0..4900)));
        assert!(welder.into_positions().into_iter().eq((0..4900).map(point)));
    }

    #[test]
    fn a_quad_has_four_borders_and_a_diagonal() {
        let found = edges(&[[0, 1, 2], [4, 2, 3]], &[0b100, 0b001], &[0, 1, 2, 3, 0]);
        let shared = Edge { ends: [2, 0], triangles: [0, 1], count: 2, diagonal: true };
        assert_eq!(found.len(), 5);
        assert_eq!(found[1], shared);
        assert_eq!(found[2], Edge { ends: [3, 4], triangles: [1, 1], count: 1, diagonal: false });
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn edges_match_a_map(triangles in prop::collection::vec([0..8_u32, 0..8, 0..8], 0..30)) {
            let welded = [0, 1, 2, 3, 4, 5, 1, 3];
            let key = |a: u32, b: u32| {
                let (a, b) = (welded[a as usize], welded[b as usize]);
                (a.min(b), a.max(b))
            };
            let mut expected = BTreeMap::<_, Vec<u32>>::new();
            for (&[a, b, c], index) in triangles.iter().zip(0..) {
                let keys = [key(a, b), key(b, c), key(c, a)];
                if keys.iter().all(|(low, high)| low != high) {
                    keys.iter().for_each(|&key| expected.entry(key).or_default().push(index));
                }
            }
            let found = edges(&triangles, &[], &welded);
            prop_assert_eq!(found.len(), expected.len());
            for (edge, (ends, sharing)) in found.iter().zip(expected) {
                prop_assert_eq!(key(edge.ends[0], edge.ends[1]), ends);
                prop_assert_eq!(edge.count as usize, sharing.len());
                prop_assert_eq!(edge.triangles, [sharing[0], sharing[1.min(sharing.len() - 1)]]);
            }
        }
    }
}
