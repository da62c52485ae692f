//! Normals for lighting, which treats a normal and its opposite alike.

use std::sync::atomic::{AtomicU32, Ordering};

use fearless_simd::{Level, dispatch};
use glam::DVec3;
use rayon::prelude::*;

use super::angle::sin_cos;
use super::topology::{CornersByVertex, from_corner};

/// Past this many faces at a vertex, those that face nearly the same way are taken together.
const MOST_FACES_COMPARED: usize = 128;
/// How many vertices a thread takes at a time, and how many of their corners it measures at once.
const STRETCH: usize = 128;

/// A triangle's unit normal, or zero if it has no area.
pub(crate) fn face_normal(positions: &[DVec3], triangle: [u32; 3]) -> DVec3 {
    let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
    let cross = (b - a).cross(c - a);
    let square = cross.length_squared();
    if square.is_normal() {
        return cross / square.sqrt();
    }
    // Halves can be subtracted without overflow.
    let side = |end: DVec3| {
        let side = end * 0.5 - a * 0.5;
        side * unit_scale(side.abs().max_element())
    };
    side(b).cross(side(c)).normalize_or_zero()
}

/// A power of two that brings `size` near to 1, and so rounds nothing.
pub(crate) fn unit_scale(size: f64) -> f64 {
    libm::ldexp(1.0, (-libm::frexp(size).1).clamp(-1000, 1000))
}

/// A normal of any length as a point of the upper half of an octahedron.
///
/// The low and high halves are x and y as i16s, and z is 32767 − |x| − |y|. Zero points along z.
pub(crate) fn pack_normal(normal: DVec3) -> u32 {
    let size = normal.abs().element_sum();
    let below = (normal.z, normal.y, normal.x) < (0.0, 0.0, 0.0);
    let DVec3 { x, y, .. } = normal / if below { -size } else { size };
    // Casts cut toward zero, and make zero of NaN.
    let round = |value: f64| (value * 32767.0 + 0.5_f64.copysign(value)) as i16;
    let x = round(x);
    // Two halves that both round outward would leave z at −1.
    let room = i16::MAX - x.abs();
    u32::from(x as u16) | u32::from(round(y).clamp(-room, room) as u16) << 16
}

/// The least cosine between the normals of two faces that meet smoothly.
///
/// It has a little slack, or rounding would decide each edge of a twelve-sided prism at 30°.
pub(crate) fn crease_cosine(crease_degrees: f64) -> f64 {
    sin_cos((crease_degrees + 0.05).clamp(0.0, 180.0)).1
}

/// The packed normal at each corner: the mean, by area and angle, of the faces round its welded
/// vertex that lie within the crease angle of its own face.
pub(crate) fn corner_normals(
    positions: &[DVec3],
    triangles: &[[u32; 3]],
    welded: &[u32],
    crease_degrees: f64,
) -> Vec<[u32; 3]> {
    let size = || positions.iter().fold(DVec3::ZERO, |most, position| most.max(position.abs()));
    let (corners, size) =
        rayon::join(|| CornersByVertex::new(triangles, welded, |vertices| vertices), size);
    let scale = unit_scale(size.max_element());
    let crease = Crease::new(crease_degrees);
    // Each word is written once, by whichever thread has its vertex.
    let words: Vec<[AtomicU32; 3]> = triangles.par_iter().map(|_| Default::default()).collect();
    let flat = words.as_flattened();
    let level = Level::new();
    let firsts = (0..welded.len()).into_par_iter().step_by(STRETCH).with_min_len(8);
    firsts.for_each_init(Vec::new, |faces, first| {
        let vertices = first..welded.len().min(first + STRETCH);
        let sides = |corner: u32| {
            let [a, b, c] = from_corner(triangles, corner);
            let at = |vertex: u32| positions[vertex as usize] * scale;
            [at(b) - at(a), at(c) - at(a)]
        };
        faces.clear();
        for part in corners.within(vertices.clone()).chunks(STRETCH) {
            dispatch!(level, _ => Face::measure(part, sides, faces));
        }
        let mut rest = &faces[..];
        for around in vertices.map(|vertex| corners.at(vertex)) {
            crease.smooth(rest.split_off(..around.len()).unwrap_or_default(), |index, word| {
                flat[around[index] as usize].store(word, Ordering::Relaxed);
            });
        }
    });
    words.into_iter().map(|words| words.map(AtomicU32::into_inner)).collect()
}

/// glam takes its root from `libm`, at the cost of a call. The processor's own has the same bits.
#[inline]
fn length(vector: DVec3) -> f64 {
    vector.length_squared().sqrt()
}

/// A face as one of its corners sees it. With no area, both fields are zero.
#[derive(Clone, Copy, Default)]
struct Face {
    normal: DVec3,
    weight: f64,
}

impl Face {
    /// Appends the faces of up to [`STRETCH`] corners. A list for each coordinate lets the roots and
    /// the divisions go in vectors.
    #[inline(always)]
    fn measure(corners: &[u32], sides: impl Fn(u32) -> [DVec3; 2], faces: &mut Vec<Self>) {
        let [mut x, mut y, mut z, mut u, mut v, mut w] = [[0.0; STRETCH]; 6];
        for (at, &corner) in (0..STRETCH).zip(corners) {
            let [first, second] = sides(corner);
            ([x[at], y[at], z[at]], [u[at], v[at], w[at]]) = (first.into(), second.into());
        }
        for at in 0..STRETCH {
            let face = Self::between([x[at], y[at], z[at]].into(), [u[at], v[at], w[at]].into());
            ([x[at], y[at], z[at]], w[at]) = (face.normal.into(), face.weight);
        }
        let face = |at: usize| Self { normal: DVec3::new(x[at], y[at], z[at]), weight: w[at] };
        faces.extend((0..corners.len().min(STRETCH)).map(face));
    }

    #[inline(always)]
    fn between(first: DVec3, second: DVec3) -> Self {
        let (cross, dot) = (first.cross(second), first.dot(second));
        let area = length(cross);
        // This rises from 0 to 2 as the angle does from 0 to π.
        let angle = 1.0 - dot / (dot.abs() + area);
        let face = Self { normal: cross * area.recip(), weight: area * angle.max(f64::EPSILON) };
        if area < 1e-150 { Self::default() } else { face }
    }
}

struct Crease {
    cosine: f64,
    half_cosine: f64,
    /// A face whose cosine with another is below this is taken to be wound the other way.
    reversed_below: f64,
}

impl Crease {
    fn new(degrees: f64) -> Self {
        let cosine = crease_cosine(degrees);
        // Past a right angle, a sharp turn must not be mistaken for a reversed face.
        let reversed_below = if cosine > 0.0 { 0.0 } else { -0.75 };
        Self { cosine, half_cosine: (0.5 + 0.5 * cosine).sqrt(), reversed_below }
    }

    #[inline]
    fn align(&self, normal: DVec3, with: DVec3) -> DVec3 {
        if normal.dot(with) < self.reversed_below { -normal } else { normal }
    }

    /// The weighted sum of the faces that lie within the crease angle of `own`.
    #[inline]
    fn sum(&self, faces: &[Face], own: DVec3) -> DVec3 {
        faces.iter().fold(DVec3::ZERO, |sum, face| {
            let normal = self.align(face.normal, own);
            if normal.dot(own) >= self.cosine { sum + normal * face.weight } else { sum }
        })
    }

    /// Gives `store` the word for each of the faces round one vertex.
    fn smooth(&self, faces: &[Face], mut store: impl FnMut(usize, u32)) {
        let first =
            faces.iter().find(|face| face.weight > 0.0).map_or(DVec3::Z, |face| face.normal);
        let weighted = |face: &Face| self.align(face.normal, first) * face.weight;
        let total = faces.iter().fold(DVec3::ZERO, |sum, face| sum + weighted(face));
        let (shared, least) = (pack_normal(total), length(total) * self.half_cosine);
        // Faces within half the angle of their mean are within the whole of each other.
        let near = |face: &Face| self.align(face.normal, first).dot(total) >= least;
        if least > 0.0 && faces.iter().all(|face| face.weight == 0.0 || near(face)) {
            return (0..faces.len()).for_each(|index| store(index, shared));
        }
        let word = |own: Face, among: &[Face]| {
            if own.weight == 0.0 { shared } else { pack_normal(self.sum(among, own.normal)) }
        };
        if faces.len() <= MOST_FACES_COMPARED {
            return faces
                .iter()
                .enumerate()
                .for_each(|(index, &own)| store(index, word(own, faces)));
        }
        // Cells of two or three degrees: there are about two thousand, however many the faces.
        let cell = |face: &Face| pack_normal(face.normal) & 0xfc00_fc00;
        let mut order: Vec<_> = faces.iter().map(cell).zip(0..).collect();
        order.sort_unstable();
        let cells = || order.chunk_by(|left, right| left.0 == right.0);
        let merged: Vec<_> = cells()
            .map(|members| self.merge(members.iter().map(|member| faces[member.1])))
            .collect();
        for (members, &own) in cells().zip(&merged) {
            let word = word(own, &merged);
            for &(_, index) in members {
                store(index, if faces[index].weight == 0.0 { shared } else { word });
            }
        }
    }

    fn merge(&self, faces: impl Iterator<Item = Face>) -> Face {
        faces.filter(|face| face.weight > 0.0).fold(Face::default(), |all, face| {
            let weight = all.weight + face.weight;
            let normal = all.normal.lerp(self.align(face.normal, all.normal), face.weight / weight);
            Face { normal: normal.normalize_or_zero(), weight }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::topology::weld;

    fn unpack(word: u32) -> DVec3 {
        let (x, y) = (f64::from(word as i16), f64::from((word >> 16) as i16));
        DVec3::new(x, y, 32767.0 - x.abs() - y.abs()).normalize()
    }

    /// A cone's side: vertex 0 is its tip, and its normals lean `lean` out for each unit up.
    fn cone(sides: u32, lean: f64) -> (Vec<DVec3>, Vec<[u32; 3]>) {
        let rim = (0..sides).map(|side| sin_cos(f64::from(side) * 360.0 / f64::from(sides)));
        let rim = rim.map(|(sine, cosine)| DVec3::new(cosine, sine, -lean));
        let triangles = (0..sides).map(|side| [0, side + 1, (side + 1) % sides + 1]);
        (std::iter::once(DVec3::ZERO).chain(rim).collect(), triangles.collect())
    }

    fn normals((positions, triangles): &(Vec<DVec3>, Vec<[u32; 3]>), crease: f64) -> Vec<[u32; 3]> {
        corner_normals(positions, triangles, &weld(positions), crease)
    }

    #[test]
    fn packing_keeps_the_axis_and_forgets_the_sign() {
        assert_eq!(pack_normal(DVec3::ZERO), 0);
        assert_eq!(pack_normal(DVec3::NEG_X), 32767);
        assert_eq!(pack_normal(DVec3::new(1.0, -1.0, -2.0)), 0x2000_e000);
        for normal in [DVec3::new(1.0, 1.0, 0.0), DVec3::new(-3.0, 2.0, -0.5), DVec3::Y] {
            assert_eq!(pack_normal(normal), pack_normal(-normal));
            assert!(unpack(pack_normal(normal)).z >= 0.0);
            assert!(unpack(pack_normal(normal)).cross(normal.normalize()).length() < 1e-4);
        }
    }

    #[test]
    fn size_does_not_matter() {
        let (positions, triangles) = cone(20, 0.5);
        for scale in [1e-300, 1e-90, 1e200, 1.7e308] {
            let scaled: Vec<_> = positions.iter().map(|position| *position * scale).collect();
            let expected = face_normal(&positions, triangles[3]);
            assert!(face_normal(&scaled, triangles[3]).distance(expected) < 1e-12);
            assert_eq!(normals(&(scaled, triangles.clone()), 30.0), normals(&cone(20, 0.5), 30.0));
        }
        assert_eq!(face_normal(&positions, [0, 1, 1]), DVec3::ZERO);
    }

    #[test]
    fn creases_stay_sharp_and_the_rest_is_smooth() {
        let pyramid = cone(4, 1.0);
        for (words, &triangle) in normals(&pyramid, 30.0).iter().zip(&pyramid.1) {
            assert_eq!(*words, [pack_normal(face_normal(&pyramid.0, triangle)); 3]);
        }
        assert!(normals(&cone(3, 9.0), 180.0).iter().all(|words| words[0] == 0));
        let smooth = normals(&cone(24, 1.0), 30.0);
        assert_eq!(smooth[0][1], smooth[23][2]);
        assert!(unpack(smooth[0][1]).distance(DVec3::new(1.0, 0.0, 1.0).normalize()) < 1e-4);
    }

    #[test]
    fn reversed_and_degenerate_faces_do_no_harm() {
        let mut shape = cone(24, 1.0);
        let mut expected = normals(&shape, 30.0);
        for index in [0, 5, 6] {
            shape.1[index].swap(1, 2);
            expected[index].swap(1, 2);
        }
        shape.1.push([1, 1, 2]);
        expected.push([expected[0][2], expected[0][2], expected[0][1]]);
        assert_eq!(normals(&shape, 30.0), expected);
    }

    #[test]
    fn a_tip_of_very_many_faces_follows_each_of_them() {
        let shape = cone(100_000, 1.0);
        for (words, &triangle) in normals(&shape, 30.0).iter().zip(&shape.1) {
            assert!(unpack(words[0]).dot(face_normal(&shape.0, triangle)) > 0.99);
        }
    }
}
