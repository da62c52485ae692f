//! Polygon faces in space, and how they split into triangles.

mod crossed;

use earcut::Earcut;
use glam::{DVec2, DVec3};

use super::normals::unit_scale;
use crossed::Allowance;
pub(crate) use crossed::Fill;

/// A dent this shallow, as a share of its face's size, may come from rounding a convex face.
const DENT: f64 = 1e-3;
/// A triangle this thin, as a share of its face's size, does no harm by lying outside it.
const SLIVER: f64 = 1e-4;

/// Faces of three or more corners, each a list of vertex indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Faces {
    corners: Vec<u32>,
    sizes: Vec<u32>,
}

/// Faces as triangles.
#[derive(Default)]
pub(crate) struct Split {
    /// The n − 2 triangles of each face, wound as it is.
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each triangle, a bit for every side that only splits the face.
    pub(crate) diagonals: Vec<u8>,
    /// For the faces that cross themselves.
    pub(crate) fills: Vec<Fill>,
    /// How many more such faces there are, which would take too long to fill.
    pub(crate) unfilled: usize,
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

    pub(crate) fn corner_count(&self) -> usize {
        self.corners.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.corners[..];
        self.sizes.iter().map_while(move |&size| rest.split_off(..size as usize))
    }

    /// The corners of the first face that has more than `corners`, and is further from convex than
    /// rounding can make it.
    pub(crate) fn concave_above(&self, corners: usize, positions: &[DVec3]) -> Option<usize> {
        let mut splitter = Splitter::default();
        let found = self.iter().filter(|face| face.len() > corners.max(3)).find(|face| {
            splitter.flatten(positions, face);
            !splitter.is_nearly_convex()
        });
        found.map(<[u32]>::len)
    }

    /// Every face of more than `corners` must be [nearly convex](Self::concave_above).
    pub(crate) fn split(&self, corners: usize, positions: &[DVec3]) -> Split {
        let mut split = Split::default();
        split.triangles.reserve_exact(self.triangle_count());
        split.diagonals.reserve_exact(self.triangle_count());
        let (mut splitter, mut budget) =
            (Splitter::default(), Allowance::for_corners(self.corners.len()));
        for face in self.iter() {
            let (first, last) = (split.triangles.len(), face.len() as u32 - 1);
            for &[a, b, c] in splitter.split(positions, face, face.len() > corners) {
                split.triangles.push([a, b, c].map(|corner| face[corner as usize]));
                let inner = [b != a + 1, c != b + 1, (a, c) != (0, last)].map(u8::from);
                split.diagonals.push(inner[0] | inner[1] << 1 | inner[2] << 2);
            }
            if last > 2 && splitter.find_fold(positions, face) {
                let replaces = first..split.triangles.len();
                match crossed::fill(face, &splitter.outline, replaces, &mut budget) {
                    Some(fill) => split.fills.push(fill),
                    None => split.unfilled += 1,
                }
            }
        }
        split
    }

    /// The triangles of [`split`](Self::split) again, as places among the corners of all faces.
    /// A face may pass one vertex twice, so its triangles' vertices would not tell those.
    pub(crate) fn split_corners(&self, corners: usize, positions: &[DVec3]) -> Vec<[u32; 3]> {
        let (mut splitter, mut first) = (Splitter::default(), 0);
        let mut triangles = Vec::with_capacity(self.triangle_count());
        for face in self.iter() {
            let own = splitter.split(positions, face, face.len() > corners);
            triangles.extend(own.iter().map(|triangle| triangle.map(|corner| first + corner)));
            first += face.len() as u32;
        }
        triangles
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
    fn split(&mut self, positions: &[DVec3], face: &[u32], nearly_convex: bool) -> &[[u32; 3]] {
        let last = face.len() as u32 - 1;
        self.triangles.clear();
        if last > 2 {
            self.flatten(positions, face);
        }
        if last == 2 || self.is_convex() {
            self.triangles.extend((1..last).map(|corner| [0, corner, corner + 1]));
        } else if nearly_convex {
            // Halving takes linear time, and leaves the thin triangles on the rim.
            self.triangles.extend(divide(last, |from, to| from.midpoint(to)));
        } else {
            self.clip_ears(last);
        }
        &self.triangles
    }

    /// Projects the face along the axis nearest to its normal.
    fn flatten(&mut self, positions: &[DVec3], face: &[u32]) {
        let points = unit_points(positions, face);
        let normal: DVec3 =
            points.clone().zip(points.clone().skip(1)).map(|(a, b)| a.cross(b)).sum();
        self.project(points, normal);
    }

    fn project(&mut self, points: impl Iterator<Item = DVec3>, normal: DVec3) {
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

    /// Whether no corner is more than a [`DENT`] inside the line between its neighbours, nor
    /// between those 2, 4, 8 and so on corners away.
    fn is_nearly_convex(&self) -> bool {
        let count = self.outline.len();
        let at = |index: usize| self.outline[index % count];
        let sign = (0..count).map(|index| at(index).perp_dot(at(index + 1))).sum::<f64>().signum();
        let mut strides = (0..).map(|power| 1 << power).take_while(|stride| 3 * stride <= count);
        strides.all(|stride| {
            (0..count).step_by(stride).all(|index| {
                let [a, b, c] = [0, 1, 2].map(|step| at(index + step * stride));
                let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
                (b - a).perp_dot(c - a) * sign >= -DENT * longest
            })
        })
    }

    /// Whether the face is flat and yet its triangles fold over each other, as they do if it
    /// crosses itself. If so, the outline becomes the face in its own plane.
    fn find_fold(&mut self, positions: &[DVec3], face: &[u32]) -> bool {
        let (mut least, mut most) = (0.0_f64, 0.0_f64);
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|corner| self.outline[corner as usize]);
            let area = (b - a).perp_dot(c - a);
            (least, most) = (least.min(area), most.max(area));
        }
        // Lobes that cancel leave no normal, so a thin outline may be the face seen edge on.
        if least * most == 0.0 && most - least > DENT {
            return false;
        }
        let points: Vec<DVec3> = unit_points(positions, face).collect();
        let measured = self.triangles.iter().map(|triangle| {
            let [a, b, c] = triangle.map(|corner| points[corner as usize]);
            (a, (b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)))
        });
        let area = |(_, cross, _): &(DVec3, DVec3, f64)| cross.length_squared();
        let largest = measured.clone().max_by(|left, right| area(left).total_cmp(&area(right)));
        let Some((origin, cross, longest)) = largest else { return false };
        let (normal, width) = (cross.normalize_or_zero(), cross.length() / longest);
        // A twisted face only seems to cross itself, and must stay joined to its neighbours.
        let is_flat = points.iter().all(|&at| (at - origin).dot(normal).abs() <= width / 100.0);
        let folds = is_flat
            && measured.clone().any(|(_, cross, longest)| cross.dot(normal) < -SLIVER * longest);
        if folds {
            self.project(points.into_iter(), normal);
        }
        folds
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
        self.triangles.extend(divide(last, |from, to| {
            let before = &ears[..ears.partition_point(|ear| (ear[0], ear[1]) <= (from, to))];
            match before.last() {
                Some(&[first, end, middle]) if first == from && end == to => middle,
                Some(&[first, end, _]) if first == from => end,
                _ => from + 1,
            }
        }));
    }
}

/// The face's corners, with the first at the origin and the farthest about 1 from it.
fn unit_points(positions: &[DVec3], face: &[u32]) -> impl Iterator<Item = DVec3> + Clone {
    let origin = positions[face[0] as usize] * 0.5;
    let offsets = face.iter().map(move |&vertex| positions[vertex as usize] * 0.5 - origin);
    let size = offsets.clone().fold(0.0, |most, offset| offset.abs().max_element().max(most));
    let scale = unit_scale(size);
    offsets.map(move |offset| offset * scale)
}

/// The triangles of a face whose corners run from 0 to `last`. `apex` gives the third corner of
/// the one that stands on a chord.
fn divide(last: u32, apex: impl Fn(u32, u32) -> u32) -> impl Iterator<Item = [u32; 3]> {
    let mut chords = vec![(0, last)];
    std::iter::from_fn(move || {
        let (from, to) = chords.pop()?;
        let middle = apex(from, to);
        chords.extend([(middle, to), (from, middle)].iter().filter(|(from, to)| to - from > 1));
        Some([from, middle, to])
    })
}
