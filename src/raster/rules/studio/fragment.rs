//! Where in a triangle a point of the canvas lies, and what varies across the triangle by that.
//!
//! The weights come from edge functions on the corners' homogeneous coordinates, after Olano and
//! Greer. They are right in perspective, and for corners behind the eye, so nothing is clipped.

use crate::plan::meshes::Draw;
use crate::plan::meshes::studio::{MaterialRecord, Studio};
use crate::raster::rules::Point;
use crate::raster::rules::transform::transform;

/// A triangle whose corners are ready to be weighted.
#[derive(Clone, Copy)]
pub(crate) struct Triangle<'a> {
    draw: &'a Draw,
    vertices: [usize; 3],
    /// x, y, z and w, each corner's on a scale of its own. It is at 2¹⁸ x / w subpixels.
    places: [[i64; 4]; 3],
    /// By how many bits a corner's scale is coarser than the finest of the three.
    drops: [u32; 3],
    normals: [[i32; 3]; 3],
}

/// A triangle at one point of the canvas.
pub(super) struct Fragment<'a> {
    triangle: &'a Triangle<'a>,
    /// From the point to each corner, along x and along y.
    offsets: [[i64; 3]; 2],
    /// The bits that were cut from the offsets and the weights together.
    cut: u32,
    weights: [i64; 3],
    total: i64,
    /// The weights as 16,384ths of the total.
    shares: [i32; 3],
    /// Whether the corners go anticlockwise in the picture.
    pub is_reversed: bool,
    pub depth: u32,
}

/// How many bits to cut from all of `values` for each to fit in `bits` and a sign.
#[inline(always)]
fn excess<const N: usize>(values: [i64; N], bits: u32) -> u32 {
    let merged = values.iter().fold(0, |merged, value| merged | (value ^ (value >> 63)));
    (64 - merged.leading_zeros()).saturating_sub(bits)
}

#[inline(always)]
fn cross(a: [i64; 3], b: [i64; 3]) -> [i64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
fn dot(a: [i64; 3], b: [i64; 3]) -> i64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn each<T>(value: impl Fn(usize) -> T) -> [T; 3] {
    [value(0), value(1), value(2)]
}

#[inline(always)]
fn turned(rows: &[[i32; 4]; 3], [x, y, z]: [i16; 3]) -> [i32; 3] {
    let [x, y, z] = [x, y, z].map(i32::from);
    each(|at| (rows[at][0] * x + rows[at][1] * y + rows[at][2] * z) >> 14)
}

impl<'a> Triangle<'a> {
    #[inline(always)]
    pub fn new(draw: &'a Draw, index: usize) -> Self {
        let chunk = &*draw.chunk;
        let vertices = each(|corner| chunk.indices[3 * index + corner] as usize);
        let (mut places, mut exponents) = ([[0; 4]; 3], [0; 3]);
        for (corner, &vertex) in vertices.iter().enumerate() {
            let [x, y, z, w] = transform(draw, vertex);
            // On a canvas of a usual size, x and y are about this much smaller than w.
            let place = [x, y, z >> 12, w >> 12];
            let (cut, tier) = (excess(place, 30), chunk.tiers.get(vertex).map_or(0, |&it| it));
            places[corner] = [place[0] >> cut, place[1] >> cut, place[2] >> cut, place[3] >> cut];
            exponents[corner] = cut as i32 + draw.matrices[tier as usize].rows[3].exponent;
        }
        let least = exponents[0].min(exponents[1]).min(exponents[2]);
        let drops = each(|corner| (exponents[corner] - least).min(31) as u32);
        let normals = each(|at| turned(&draw.normal_matrix, chunk.surface.normals[vertices[at]]));
        Self { draw, vertices, places, drops, normals }
    }

    #[inline]
    pub(super) fn material<'s>(&self, studio: &'s Studio) -> &'s MaterialRecord {
        let own = self.draw.chunk.surface.materials[self.vertices[0]];
        &studio.materials.records[self.draw.first_material as usize + usize::from(own)]
    }

    #[inline(always)]
    pub(super) fn at(&self, point: Point) -> Fragment<'_> {
        let places = &self.places;
        let (zs, ws) = (each(|at| places[at][2]), each(|at| places[at][3]));
        let offset = |axis: usize| each(|at| (places[at][axis] << 18) - point[axis] * ws[at]);
        let (xs, ys) = (offset(0), offset(1));
        let first_cut = excess(xs, 29).max(excess(ys, 29));
        let offsets = [each(|at| xs[at] >> first_cut), each(|at| ys[at] >> first_cut)];
        let edges = cross(offsets[0], offsets[1]);
        let second_cut = excess(edges, 29);
        let edges = each(|at| edges[at] >> second_cut);
        let is_reversed = dot(edges, ws) < 0;
        // A pixel's centre may be just outside, and then takes the values of the rim.
        let mut edges = each(|at| if is_reversed { -edges[at] } else { edges[at] }.max(0));
        if each(|at| edges[at] >> self.drops[at]) == [0; 3] {
            edges = [1 << 29; 3];
        }
        let weights = each(|at| edges[at] >> self.drops[at]);
        let total = weights[0] + weights[1] + weights[2];

        let coarse = excess([total], 16);
        let share = |at: usize| {
            ((((weights[at] >> coarse) as u32) << 14) / (total >> coarse) as u32) as i32
        };
        let shares = [(1 << 14) - share(1) - share(2), share(1), share(2)];
        let (z, w) = (dot(edges, zs), dot(edges, ws));
        let last_cut = excess([z, w], 30);
        let w = (w >> last_cut).max(1);
        let depth = ((((z >> last_cut).clamp(0, w) as u64) << 30) / w as u64) as u32;
        let cut = first_cut + second_cut;
        Fragment { triangle: self, offsets, cut, weights, total, shares, is_reversed, depth }
    }
}

impl Fragment<'_> {
    #[inline(always)]
    fn mixed(&self, values: [[i32; 3]; 3]) -> [i32; 3] {
        let [a, b, c] = self.shares;
        each(|axis| a * values[0][axis] + b * values[1][axis] + c * values[2][axis])
    }

    /// Of any length.
    #[inline(always)]
    pub fn normal(&self) -> [i32; 3] {
        self.mixed(self.triangle.normals)
    }

    /// Of any length, and its handedness.
    pub fn tangent(&self) -> ([i32; 3], i32) {
        let Triangle { draw, vertices, .. } = self.triangle;
        let tangents = vertices.map(|vertex| draw.chunk.surface.tangents[vertex]);
        let turned = tangents.map(|[x, y, z, _]| turned(&draw.tangent_matrix, [x, y, z]));
        (self.mixed(turned), tangents[0][3].into())
    }

    /// The vertices' colour, if they have any.
    #[inline(always)]
    pub fn tint(&self) -> Option<[u32; 4]> {
        let (tints, [a, b, c]) = (&self.triangle.draw.chunk.surface.tints, self.triangle.vertices);
        let (tints, shares) = ([*tints.get(a)?, tints[b], tints[c]], self.shares);
        let sum =
            |channel| each(|at| shares[at] as u32 * u32::from(tints[at][channel])).iter().sum();
        Some([0, 1, 2, 3].map(sum).map(|sum: u32| sum >> 14))
    }

    /// The corners' u, and their v.
    #[inline]
    fn uvs(&self, slot: usize) -> [[i64; 3]; 2] {
        let Triangle { draw, vertices, .. } = self.triangle;
        let lists = &draw.chunk.surface;
        let uvs = each(|at| lists.uvs[vertices[at] * lists.slots + slot]);
        [each(|at| uvs[at][0].into()), each(|at| uvs[at][1].into())]
    }

    #[inline]
    pub fn uv(&self, slot: usize) -> [i32; 2] {
        self.uvs(slot).map(|own| {
            let rise = dot(self.weights, each(|at| own[at] - own[0]));
            (own[0] + rise.div_euclid(self.total)) as i32
        })
    }

    /// The [`logarithm`] of how far `uv` moves for a pixel: along x and then y, for u and for v.
    #[inline]
    pub fn slopes(&self, slot: usize, uv: [i32; 2]) -> [[i32; 2]; 2] {
        let (triangle, uvs) = (self.triangle, self.uvs(slot));
        let ws = each(|at| triangle.places[at][3]);
        // How the edge functions change as the point moves.
        let steps = [cross(ws, self.offsets[1]), cross(ws, self.offsets[0])];
        let cut = excess(steps[0], 30).max(excess(steps[1], 30));
        let scale = 256 * (8 + cut as i32 - self.cut as i32) - logarithm(self.total as u64);
        steps.map(|step| {
            let step = each(|at| step[at] >> cut >> triangle.drops[at]);
            let away = |axis: usize| each(|at| uvs[axis][at] - i64::from(uv[axis]));
            [0, 1].map(|axis| logarithm(dot(step, away(axis)).unsigned_abs()) + scale)
        })
    }
}

/// To base 2, in 256ths, with straight lines between the powers of two. That of 0 is that of 1.
#[inline]
pub(super) fn logarithm(value: u64) -> i32 {
    let whole = (value | 1).ilog2();
    (whole << 8 | ((value << (63 - whole)) >> 55) as u32 & 255) as i32
}
