//! Which edges of an outline show.

use crate::plan::meshes::{Draw, Silhouette, unpack_normal};

/// Whether one of a draw's wires shows from where the eye is.
#[inline]
pub(crate) fn shows(draw: &Draw, wire: usize) -> bool {
    let chunk = &draw.chunk;
    let Some(silhouette) = chunk.silhouettes.get(wire) else { return true };
    let vertex = chunk.vertices[chunk.indices[2 * wire] as usize].position;
    let ray =
        [0, 1, 2].map(|axis| i64::from(draw.eye[axis]) - i64::from(vertex[axis] >> draw.eye[3]));
    let [first, second] = silhouette.normals.map(|packed| {
        let normal = unpack_normal(packed);
        (0..3).map(|axis| i64::from(normal[axis]) * ray[axis]).sum::<i64>() < 0
    });
    match silhouette.shows {
        Silhouette::IF_SIGNS_DIFFER => first != second,
        Silhouette::IF_SIGNS_AGREE => first == second,
        _ => true,
    }
}
