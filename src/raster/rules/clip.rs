//! Clipping in homogeneous coordinates, to the near plane and to the box that integers can hold.
//!
//! Nothing is clipped to the canvas, so the canvas never moves a pixel.

use super::light::vertex_color;
use super::transform::{Clip, Projected, project, transform};
use crate::color::Color;
use crate::plan::meshes::{Draw, Lighting};

const PLANES: usize = 5;
/// Each plane adds at most one corner to a triangle.
const MOST_CORNERS: usize = 3 + PLANES;

/// Clip coordinates, then red, green and blue with 16 bits of fraction.
type ClipCorner = [i64; 7];

/// Which planes a vertex is outside, a bit for each.
#[inline]
pub(crate) fn outside(vertex: Clip) -> u32 {
    (0..PLANES).map(|plane| u32::from(!is_inside(&vertex, plane)) << plane).sum()
}

/// What is left of a draw's triangle or wire, with these `vertices`: a convex polygon, a wire, or
/// nothing.
pub(crate) fn clip(lighting: &Lighting, draw: &Draw, vertices: &[u32]) -> Vec<Projected> {
    let corner =
        |&at: &u32| (transform(draw, at as usize), vertex_color(lighting, draw, at as usize));
    clip_corners(&Vec::from_iter(vertices.iter().map(corner)))
}

pub(super) fn clip_corners(vertices: &[(Clip, Color)]) -> Vec<Projected> {
    if vertices.iter().fold(u32::MAX, |shared, &(vertex, _)| shared & outside(vertex)) != 0 {
        return Vec::new();
    }
    let widen = |&([x, y, z, w], Color { r, g, b, .. }): &(Clip, Color)| {
        let [r, g, b] = [r, g, b].map(|channel| i64::from(channel) << 16);
        [x, y, z, w, r, g, b]
    };
    let mut corners: Vec<ClipCorner> = vertices.iter().map(widen).collect();
    // Sutherland–Hodgman. A wire differs only in having no side from its last corner to its first.
    let closed = vertices.len() > 2;
    for plane in 0..PLANES {
        let mut kept = Vec::new();
        for (index, &corner) in corners.iter().enumerate() {
            let next = corners[(index + 1) % corners.len()];
            let has_side = closed || index == 0;
            match (is_inside(&corner, plane), is_inside(&next, plane)) {
                (true, false) if has_side => kept.extend([corner, crossing(corner, next, plane)]),
                (false, true) if has_side => kept.push(crossing(next, corner, plane)),
                (true, _) => kept.push(corner),
                (false, _) => {}
            }
        }
        kept.truncate(MOST_CORNERS);
        corners = kept;
    }
    // An occluder may have the background's alpha, which is the same at every vertex.
    let narrow = |[x, y, z, w, r, g, b]: ClipCorner| {
        let [r, g, b] = [r, g, b].map(|channel| ((channel + 0x8000) >> 16) as u8);
        project([x, y, z, w], Color::rgba(r, g, b, vertices[0].1.a))
    };
    corners.into_iter().map(narrow).collect()
}

fn is_inside(vertex: &[i64], plane: usize) -> bool {
    let (x, y, z, w) = (vertex[0], vertex[1], vertex[2], vertex[3]);
    [z, x, -x, y, -y][plane] < w
}

/// Sproull and Sutherland's midpoint subdivision. It needs no division, and the two triangles on
/// an edge reach the same point, so no crack opens.
fn crossing(mut inside: ClipCorner, mut outside: ClipCorner, plane: usize) -> ClipCorner {
    for _ in 0..62 {
        let middle: ClipCorner = std::array::from_fn(|index| (inside[index] + outside[index]) >> 1);
        if is_inside(&middle, plane) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// A convex polygon's triangles.
pub(crate) fn fan(corners: &[Projected]) -> impl Iterator<Item = [Projected; 3]> {
    corners.windows(2).skip(1).map(|pair| [corners[0], pair[0], pair[1]])
}

/// Whether a draw leaves out a triangle, or what is left of one, for facing away.
#[inline]
pub(crate) fn is_culled(draw: &Draw, corners: &[Projected]) -> bool {
    let half_area = |[a, b, c]: [Projected; 3]| {
        let [a, b, c] = [a.position, b.position, c.position];
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        // Halved, so that the sum fits, and away from zero.
        (area >> 1) + i64::from(area > 0)
    };
    draw.culls != 0 && fan(corners).map(half_area).sum::<i64>().signum() == i64::from(draw.culls)
}
