//! Sizing a cloud's points so that they close the gaps between them.

use glam::DVec3;
use rayon::prelude::*;

use crate::plan::matrix::SUBPIXELS;
use crate::plan::meshes::bulk::sample;

/// The most points that neighbours are looked for among.
const MOST_POINTS: usize = 1 << 16;
const PROBES: usize = 64;
const NEIGHBOURS: usize = 8;

/// The distance within which four points in five have eight neighbours.
pub(in crate::plan::meshes) fn spacing(positions: &[DVec3], points: &[u32]) -> f64 {
    // A multiplicative hash thins the cloud evenly, whatever the order of its rows.
    let share = (MOST_POINTS as f64 / points.len() as f64).min(1.0);
    let is_kept = |index: u32| {
        let mixed = index.wrapping_mul(0x9e37_79b9);
        f64::from((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b)) < libm::ldexp(share, 32)
    };
    let kept = points.iter().filter(|&&point| is_kept(point));
    let kept = Vec::from_iter(kept.map(|&point| positions[point as usize]));
    let reach = |probe: usize| {
        let mut nearest = [f64::INFINITY; NEIGHBOURS];
        for square in kept.iter().map(|point| point.distance_squared(kept[probe])) {
            if square > 0.0 && square < nearest[NEIGHBOURS - 1] {
                nearest[NEIGHBOURS - 1] = square;
                nearest.sort_unstable_by(f64::total_cmp);
            }
        }
        nearest[NEIGHBOURS - 1]
    };
    let probes = Vec::from_iter(sample(kept.len()).step_by(1 + kept.len().min(1024) / PROBES));
    let mut squares: Vec<f64> = probes.into_par_iter().map(reach).collect();
    squares.sort_unstable_by(f64::total_cmp);
    // Points lie on surfaces, so the area for each goes with the share that was kept.
    squares.get(squares.len() * 4 / 5).map_or(0.0, |square| (square * share).sqrt())
}

/// In subpixels, for points that are `spacing` pixels from their eighth nearest in a picture of `size`.
pub(in crate::plan::meshes) fn point_radius(spacing: f64, size: [u32; 2]) -> u32 {
    // Discs of this radius leave under 1% of a surface bare, if they fall at random.
    let radius = 0.8 * spacing;
    let most = (f64::from(size[0].min(size[1])) / 75.0).clamp(1.0, 32.0);
    (radius.min(most).max(0.75) * SUBPIXELS).round() as u32
}
