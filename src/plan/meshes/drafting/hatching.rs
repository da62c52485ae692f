//! Parallel lines across a cut face. They lie in its plane, so whatever is before it hides them.

use glam::DVec3;

use super::occlusion::Sight;
use super::solid::Line;
use crate::plan::meshes::aabb::Aabb;
use crate::plan::meshes::cast::{Face, plane_axes};

/// A face that is magnified far past the canvas gets no more.
const MOST_LINES: f64 = 4096.0;
/// A face that is seen within this sine of edge on gets none, as they would run together.
const GRAZING: f64 = 0.1;

/// They are about `spacing` pixels apart, and lean the other way in the next part.
pub(super) fn lines(face: &Face, sight: &Sight, spacing: f64) -> Vec<Line> {
    let (bounds, [x, y]) = (Aabb::of(face.rings[0].iter().copied()), plane_axes(face.normal));
    let middle = bounds.center();
    let along = (x + if face.turn.is_multiple_of(2) { y } else { -y }).normalize();
    let (across, toward_eye) = (face.normal.cross(along), sight.toward_eye(middle).normalize());
    // The pixels for each unit at right angles to the line of sight.
    let step = toward_eye.any_orthonormal_vector() * bounds.size() * 1e-3;
    let [from, to] =
        [middle, middle + step].map(|point| sight.matrix.project_point3(point).truncate());
    let pitch =
        spacing * [1.0, 1.0, 1.5, 1.5, 0.7, 0.7][face.turn % 6] * step.length() / from.distance(to);
    let pitch = pitch.max(bounds.size() / MOST_LINES);
    if !pitch.is_finite() || face.normal.dot(toward_eye) < GRAZING {
        return Vec::new();
    }
    // Lines are counted from the scene's origin, so that those of one part are in step.
    let mut crossings: Vec<(i64, f64, DVec3)> = Vec::new();
    for ring in &face.rings {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let [start, end] = [from, to].map(|point| across.dot(point) / pitch + 0.25);
            for line in start.min(end).ceil() as i64..start.max(end).ceil() as i64 {
                let point = from.lerp(to, (line as f64 - start) / (end - start));
                crossings.push((line, along.dot(point), point));
            }
        }
    }
    crossings.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    crossings
        .as_chunks()
        .0
        .iter()
        .map(|[from, to]| Line { ends: [from.2, to.2], source: face.source })
        .collect()
}
