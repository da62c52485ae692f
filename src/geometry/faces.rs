//! Polygon faces in space, and how they split into triangles.

use earcut::Earcut;
use glam::{DVec2, DVec3};

use super::normals::unit_scale;

/// Faces of three or more corners, each a list of vertex indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Faces {
    corners: Vec<u32>,
    sizes: Vec<u32>,
}

impl Faces {
    pub(crate) fn push(&mut self, corners: &[u32]) {
        self.corners.extend_from_slice(corners);
        self.sizes.push(corners.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    pub(crate) fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.sizes.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.corners[..];
        self.sizes.iter().map_while(move |&size| rest.split_off(..size as usize))
    }

    /// The corners of the first face that is not convex and has more than `corners`.
    pub(crate) fn concave_above(&self, corners: usize, positions: &[DVec3]) -> Option<usize> {
        let mut splitter = Splitter::default();
        let found = self.iter().filter(|face| face.len() > corners.max(3)).find(|face| {
            splitter.flatten(positions, face);
            !splitter.is_convex()
        });
        found.map(<[u32]>::len)
    }

    /// The n − 2 triangles of each face, wound as it is, and for each a bit for every side that
    /// only splits the face.
    pub(crate) fn split(&self, positions: &[DVec3]) -> (Vec<[u32; 3]>, Vec<u8>) {
        let mut triangles = Vec::with_capacity(self.triangle_count());
        let mut diagonals = Vec::with_capacity(self.triangle_count());
        let mut splitter = Splitter::default();
        for face in self.iter() {
            let last = face.len() as u32 - 1;
            for &[a, b, c] in splitter.split(positions, face) {
                triangles.push([a, b, c].map(|corner| face[corner as usize]));
                let inner = [b != a + 1, c != b + 1, (a, c) != (0, last)].map(u8::from);
                diagonals.push(inner[0] | inner[1] << 1 | inner[2] << 2);
            }
        }
        (triangles, diagonals)
    }
}

/// Splits one face after another. A triangle is three places in the face, in rising order, which
/// is the face's own winding.
#[derive(Default)]
struct Splitter {
    outline: Vec<DVec2>,
    earcut: Earcut<f64>,
    triangles: Vec<[u32; 3]>,
}

impl Splitter {
    fn split(&mut self, positions: &[DVec3], face: &[u32]) -> &[[u32; 3]] {
        let last = face.len() as u32 - 1;
        self.triangles.clear();
        if last > 2 {
            self.flatten(positions, face);
        }
        if last == 2 || self.is_convex() {
            self.triangles.extend((1..last).map(|corner| [0, corner, corner + 1]));
        } else {
            self.clip_ears(last);
        }
        &self.triangles
    }

    /// Projects the face along the axis nearest to its normal.
    fn flatten(&mut self, positions: &[DVec3], face: &[u32]) {
        let origin = positions[face[0] as usize] * 0.5;
        let offsets = face.iter().map(|&vertex| positions[vertex as usize] * 0.5 - origin);
        let size = offsets.clone().fold(0.0, |most, offset| offset.abs().max_element().max(most));
        let scale = unit_scale(size);
        let points = offsets.map(|offset| offset * scale);
        let normal: DVec3 =
            points.clone().zip(points.clone().skip(1)).map(|(a, b)| a.cross(b)).sum();
        let axis = normal.abs().max_position();
        self.outline.clear();
        self.outline.extend(points.map(|at| DVec2::new(at[(axis + 1) % 3], at[(axis + 2) % 3])));
    }

    /// Whether the outline turns the same way at every corner, and never runs straight on.
    fn is_convex(&self) -> bool {
        let at = |index: usize| self.outline[index % self.outline.len()];
        let turn = |index| (at(index + 1) - at(index)).perp_dot(at(index + 2) - at(index + 1));
        let sign = turn(0).signum();
        (0..self.outline.len()).all(|index| turn(index) * sign > 0.0)
    }

    /// Takes earcut's triangles, and fills the gaps of no area that it leaves where corners
    /// repeat or lie in line. Whatever it gives, the result has n − 2 triangles that join up.
    fn clip_ears(&mut self, last: u32) {
        let mut ears: Vec<u32> = Vec::new();
        self.earcut.earcut(self.outline.iter().map(DVec2::to_array), &[], &mut ears);
        let ears = ears.as_chunks_mut::<3>().0;
        for ear in ears.iter_mut() {
            ear.sort_unstable();
            ear.swap(1, 2);
        }
        // Each is now [first, last, middle], so that it can be found by the chord that it spans.
        ears.sort_unstable();
        let mut chords = vec![(0, last)];
        while let Some((from, to)) = chords.pop() {
            let before = &ears[..ears.partition_point(|ear| (ear[0], ear[1]) <= (from, to))];
            let middle = match before.last() {
                Some(&[first, end, middle]) if first == from && end == to => middle,
                Some(&[first, end, _]) if first == from => end,
                _ => from + 1,
            };
            self.triangles.push([from, middle, to]);
            chords.extend([(middle, to), (from, middle)].iter().filter(|(from, to)| to - from > 1));
        }
    }
}
