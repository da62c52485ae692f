//! Halving short pieces of a Bézier curve of high degree, from a few of their control points.
//!
//! De Casteljau's steps cost the square of the degree. But after a few halvings, a piece's control
//! points follow a polynomial of low degree in their index, to within rounding. A few of them then
//! give the rest, and a small matrix gives the same few of each half.

use std::array;
use std::f64::consts::PI;

use glam::DVec2;

/// How many control points stand for a piece.
const KEPT: usize = 25;

/// The kept control points of a piece. The first and the last are its ends.
pub(super) type Condensed = [DVec2; KEPT];
type Weights = [f64; KEPT];

/// The tables for pieces with one number of control points.
pub(super) struct Condenser {
    indices: [usize; KEPT],
    /// How much the kept points count in each control point: Lagrange's polynomials.
    whole: Vec<Weights>,
    /// How much they count in each kept point of each half.
    halves: [[Weights; KEPT]; 2],
}

impl Condenser {
    /// With fewer control points than this, plain halving is about as quick.
    pub const LEAST_POINTS: usize = 128;

    pub fn new(count: usize) -> Self {
        // Chebyshev's spacing keeps rounding errors from growing.
        let indices: [usize; KEPT] = array::from_fn(|rank| {
            let share = 0.5 - 0.5 * libm::cos(rank as f64 * PI / (KEPT - 1) as f64);
            rank + (share * (count - KEPT) as f64).round() as usize
        });
        let product = |at: usize, own: usize| -> f64 {
            let others = indices.iter().filter(|&&other| other != own);
            others.map(|&other| at as f64 - other as f64).product()
        };
        let scales = indices.map(|own| product(own, own));
        let lagrange = |at| array::from_fn(|rank| product(at, indices[rank]) / scales[rank]);
        let whole: Vec<Weights> = (0..count).map(lagrange).collect();

        // Each of de Casteljau's rounds starts with a point of the first half, and ends with one
        // of the second. Both are sums by a row of Pascal's triangle.
        let (mut halves, mut pascal) = ([[[0.0; KEPT]; KEPT]; 2], vec![1.0]);
        for round in 0..count {
            for (half, index, first) in [(0, round, 0), (1, count - 1 - round, count - 1 - round)] {
                let Ok(rank) = indices.binary_search(&index) else { continue };
                halves[half][rank] = array::from_fn(|kept| {
                    pascal.iter().zip(&whole[first..]).map(|(share, row)| share * row[kept]).sum()
                });
            }
            let mut before = 0.0;
            pascal.push(0.0);
            for share in &mut pascal {
                (*share, before) = ((*share + before) / 2.0, *share);
            }
        }
        Self { indices, whole, halves }
    }

    /// The kept ones of a piece's control points, if they give the others.
    pub fn condense(&self, point: impl Fn(usize) -> DVec2) -> Option<Condensed> {
        let piece = self.indices.map(&point);
        let size = piece.iter().map(|point| point.abs().max_element()).fold(1.0, f64::max);
        // Farther out, even the rounding could show.
        let is_given = |(index, given): (_, DVec2)| given.abs_diff_eq(point(index), size * 1e-14);
        (size < 1e7 && self.control_points(&piece).enumerate().all(is_given)).then_some(piece)
    }

    pub fn control_points(&self, piece: &Condensed) -> impl Iterator<Item = DVec2> {
        self.whole.iter().map(|weights| weighted(piece, weights))
    }

    pub fn halve(&self, piece: &Condensed) -> [Condensed; 2] {
        let [first, mut second] =
            self.halves.each_ref().map(|half| half.each_ref().map(|row| weighted(piece, row)));
        (second[0], second[KEPT - 1]) = (first[KEPT - 1], piece[KEPT - 1]);
        [first, second]
    }
}

fn weighted(piece: &Condensed, weights: &Weights) -> DVec2 {
    let offsets = piece.iter().zip(weights).map(|(&point, &weight)| (point - piece[0]) * weight);
    piece[0] + offsets.sum::<DVec2>()
}

#[test]
fn a_half_has_the_ends_of_the_true_one_and_a_rough_piece_is_declined() {
    let condenser = Condenser::new(200);
    let smooth = |index: usize| DVec2::from_angle(index as f64 / 50.0) * 1000.0;
    let points: Vec<_> = (0..200).map(|index| smooth(index).to_array()).collect();
    let [_, second] = condenser.halve(&condenser.condense(smooth).unwrap());
    let [third_quarter, _] = condenser.halve(&second);
    for (found, u) in [(third_quarter[0], 0.5), (third_quarter[KEPT - 1], 0.75)] {
        let expected = super::bezier::bezier_point(&points, u).unwrap();
        assert!(found.distance(expected.into()) < 1e-9, "{found} at {u}");
    }
    assert!(condenser.condense(|index| smooth(index) + f64::from(index == 90) * 1e-6).is_none());
}
