//! Smooth normals that keep their sign, and that leave flat faces flat.
//!
//! A mean of the faces round a vertex bends a flat face toward the fillet at its rim, and smears
//! that over the whole face. So triangles are first joined into *flats*, and a wide flat gives its
//! normal to narrow neighbours and takes nothing from them.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::normals::{crease_cosine, unit_scale};
use super::topology::{CornersByVertex, from_corner};

/// The length of a unit vector in integers.
pub(crate) const UNIT: i32 = 1 << 14;
/// The sine of an angle that is more than f32 corners bend a flat face.
const COPLANAR: f32 = 0.002;
/// A flat leads the neighbours that are this many times as narrow.
const LEAD: f32 = 2.5;
/// Two flats whose bend times their width is this share of the mesh are no steps of one curve.
const COARSEST: f32 = 0.08;
/// Past this many faces at a vertex, each keeps its own normal there.
const MOST_FACES: usize = 256;

#[derive(Clone, Copy)]
struct Face {
    /// Zero if it has no area.
    normal: Vec3,
    /// Of its flat, as a share of the mesh's size: twice the area over the perimeter.
    width: f32,
    /// Whether the flat has other triangles. Those of a scan seldom do.
    is_shared: bool,
}

/// A unit vector in integers.
#[inline]
pub(crate) fn quantized(vector: Vec3) -> [i16; 3] {
    let scaled = vector * (UNIT as f32 / vector.length_squared().sqrt());
    // Casts cut toward zero, and make zero of NaN.
    [scaled.x, scaled.y, scaled.z].map(|value| (value + 0.5f32.copysign(value)) as i16)
}

/// The normal at each corner, on the side from which its triangle goes anticlockwise.
pub(crate) fn smooth_normals(
    positions: &[DVec3],
    triangles: &[[u32; 3]],
    welded: &[u32],
    crease_degrees: f64,
) -> Vec<[[i16; 3]; 3]> {
    let sides = Sides::new(positions, triangles);
    let (corners, measures) = rayon::join(
        || CornersByVertex::new(triangles, welded, |vertices| vertices),
        || sides.measures(),
    );
    let faces = flats(measures, &sides.coplanar_pairs(&corners, welded));
    let cosine = crease_cosine(crease_degrees) as f32;
    // Each word is written once, by whichever thread has its vertex.
    let words: Vec<[AtomicU64; 3]> = triangles.par_iter().map(|_| Default::default()).collect();
    let smooth = |around: &mut Vec<(Face, f32)>, vertex: usize| {
        around.clear();
        around.extend(corners.at(vertex).iter().map(|&corner| {
            let face = faces[corner as usize / 3];
            (face, face.width * face.width * sides.angle(corner))
        }));
        let mut last = (Vec3::ZERO, 0);
        for (&corner, &(own, _)) in corners.at(vertex).iter().zip(&*around) {
            let sum = if around.len() > MOST_FACES { own.normal } else { own.mean(around, cosine) };
            if sum != last.0 {
                let [x, y, z] = quantized(sum);
                last = (sum, bytemuck::must_cast([x, y, z, 0]));
            }
            words.as_flattened()[corner as usize].store(last.1, Ordering::Relaxed);
        }
    };
    (0..welded.len()).into_par_iter().with_min_len(1024).for_each_init(Vec::new, smooth);
    let normal = |word: AtomicU64| {
        let [x, y, z, _]: [i16; 4] = bytemuck::must_cast(word.into_inner());
        [x, y, z]
    };
    words.into_iter().map(|words| words.map(normal)).collect()
}

impl Face {
    /// The weighted sum of the faces `around` a vertex that this one goes smoothly into.
    #[inline]
    fn mean(self, around: &[(Self, f32)], crease_cosine: f32) -> Vec3 {
        // Past a right angle, a sharp turn must not be mistaken for a face that is wound backward.
        let reversed_below = if crease_cosine > 0.0 { 0.0 } else { -0.75 };
        let (mut peers, mut leaders) = (Vec3::ZERO, Vec3::ZERO);
        for &(other, weight) in around {
            let dot = other.normal.dot(self.normal);
            let sign = if dot < reversed_below { -1.0 } else { 1.0 };
            let narrower = self.width.min(other.width);
            // Twice this is the square of a small angle.
            let is_coarse = 2.0 * (1.0 - dot * sign) * narrower * narrower > COARSEST * COARSEST;
            if dot * sign < crease_cosine || (self.is_shared && other.is_shared && is_coarse) {
                continue;
            }
            if other.leads(self) {
                leaders += other.normal * (weight * sign);
            } else if !self.leads(other) {
                peers += other.normal * (weight * sign);
            }
        }
        let sum = if leaders == Vec3::ZERO { peers } else { leaders };
        let size = sum.abs().max_element();
        if size > 1e-30 { sum / size } else { self.normal }
    }

    #[inline]
    fn leads(self, other: Self) -> bool {
        self.is_shared && self.width > LEAD * other.width
    }
}

/// A triangle's or a flat's unit normal, twice its area, and its perimeter.
type Measure = (Vec3, f32, f32);

/// The sides of a mesh's triangles, as shares of the mesh's size.
struct Sides<'a> {
    positions: &'a [DVec3],
    triangles: &'a [[u32; 3]],
    scale: f64,
}

impl<'a> Sides<'a> {
    fn new(positions: &'a [DVec3], triangles: &'a [[u32; 3]]) -> Self {
        let ends = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        let (low, high) =
            positions.iter().fold(ends, |(low, high), &at| (low.min(at), high.max(at)));
        let half = (high * 0.5 - low * 0.5).max_element();
        let scale = unit_scale(half);
        Self { positions, triangles, scale: scale / (2.0 * half * scale).max(0.5) }
    }

    /// The two that leave a corner.
    #[inline]
    fn at(&self, corner: u32) -> [Vec3; 2] {
        let [a, b, c] = from_corner(self.triangles, corner);
        let at = |vertex: u32| self.positions[vertex as usize] * self.scale;
        [(at(b) - at(a)).as_vec3(), (at(c) - at(a)).as_vec3()]
    }

    /// It rises from 0 to 2 as a corner's angle does from 0 to π.
    #[inline]
    fn angle(&self, corner: u32) -> f32 {
        let [first, second] = self.at(corner);
        let (dot, area) = (first.dot(second), length(first.cross(second)));
        (1.0 - dot / (dot.abs() + area)).max(f32::EPSILON)
    }

    fn measures(&self) -> Vec<Measure> {
        let measure = |triangle: usize| {
            let [a, b, c] =
                self.triangles[triangle].map(|at| self.positions[at as usize] * self.scale);
            let cross = (b - a).cross(c - a);
            let area = cross.length_squared().sqrt();
            let normal = if area > 1e-30 { (cross / area).as_vec3() } else { Vec3::ZERO };
            (normal, area as f32, [b - a, c - b, a - c].map(|it| length(it.as_vec3())).iter().sum())
        };
        (0..self.triangles.len()).into_par_iter().map(measure).collect()
    }

    /// The triangles that share a side and a plane, each pair with that side's length.
    fn coplanar_pairs(&self, corners: &CornersByVertex, welded: &[u32]) -> Vec<([u32; 2], f32)> {
        let block = |first: usize| {
            let (mut pairs, mut sides) = (Vec::new(), Vec::new());
            for vertex in first..welded.len().min(first + 4096) {
                sides.clear();
                for &corner in corners.at(vertex) {
                    let [_, one, other] = from_corner(self.triangles, corner);
                    let ends = [one, other].map(|end| welded[end as usize]).into_iter().zip(0..);
                    sides.extend(ends.filter(|it| it.0 as usize > vertex).map(|it| (it, corner)));
                }
                sides.sort_unstable();
                for sharing in sides.chunk_by(|left, right| left.0.0 == right.0.0) {
                    if let &[((_, which), one), (_, other)] = sharing {
                        let ([a, b], [c, d]) = (self.at(one), self.at(other));
                        let (first, second) = (unit(a.cross(b)), unit(c.cross(d)));
                        if length(first.cross(second)) < COPLANAR {
                            pairs.push(([one / 3, other / 3], length([a, b][which])));
                        }
                    }
                }
            }
            pairs
        };
        (0..welded.len()).into_par_iter().step_by(4096).flat_map_iter(block).collect()
    }
}

/// Joins the `pairs` of triangles into flats.
fn flats(mut measures: Vec<Measure>, pairs: &[([u32; 2], f32)]) -> Vec<Face> {
    let mut parents = Vec::from_iter(0..measures.len() as u32);
    let mut is_shared = vec![false; measures.len()];
    let root = |parents: &mut [u32], mut at: u32| {
        while parents[at as usize] != at {
            parents[at as usize] = parents[parents[at as usize] as usize];
            at = parents[at as usize];
        }
        at as usize
    };
    for &([one, other], side) in pairs {
        let [kept, joined] = [root(&mut parents, one), root(&mut parents, other)];
        if kept != joined {
            (parents[joined], is_shared[kept]) = (kept as u32, true);
            measures[kept].1 += measures[joined].1;
            measures[kept].2 += measures[joined].2;
        }
        measures[kept].2 -= 2.0 * side;
    }
    let face = |triangle: u32| {
        let flat = root(&mut parents, triangle);
        let (_, area, perimeter) = measures[flat];
        // No flat is wider than a disc of its area, though rounding may eat its perimeter.
        let width = (area / perimeter.max(f32::MIN_POSITIVE)).min(area.sqrt());
        Face { normal: measures[triangle as usize].0, width, is_shared: is_shared[flat] }
    };
    (0..measures.len() as u32).map(face).collect()
}

/// glam takes its root from `libm`, at the cost of a call. The processor's own has the same bits.
#[inline]
fn length(vector: Vec3) -> f32 {
    vector.length_squared().sqrt()
}

#[inline]
fn unit(vector: Vec3) -> Vec3 {
    vector / length(vector)
}
