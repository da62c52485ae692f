//! Cutting pieces by a plane, and capping their closed shells.

use std::sync::atomic::{AtomicBool, Ordering};

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::{Piece, Pieces};
use crate::color::Color;
use crate::geometry::section::{Cap, Chord, caps};
use crate::plan::meshes::aabb::Aabb;
use crate::plan::meshes::instance::Instance;
use crate::scene::mesh::Mesh;
use crate::scene::mesh::excerpt::{Excerpt, crossing};

/// A vertex this near the plane, as a share of its mesh's size, is on it.
const ON_PLANE: f64 = 1e-7;
/// Where solids overlap, the smaller cap stands this far proud, as a share of the size of all.
const PROUD: f64 = 1e-4;
/// Among more caps, overlaps are not looked for.
const MOST_RANKED: usize = 4096;

/// A cap, in the scene.
pub(in crate::plan::meshes) struct Face {
    pub rings: Vec<Vec<DVec3>>,
    pub normal: DVec3,
    pub source: usize,
    /// Counts the parts that have caps.
    pub turn: usize,
}

/// Two unit vectors in a plane, at right angles.
pub(in crate::plan::meshes) fn plane_axes(normal: DVec3) -> [DVec3; 2] {
    let across =
        DVec3::AXES[normal.abs().min_position()].reject_from_normalized(normal).normalize();
    [across, normal.cross(across)]
}

pub(super) fn cut(
    whole: &Pieces,
    sources: &[Instance],
    plane @ (normal, _): (DVec3, f64),
) -> Pieces {
    let lacks_caps = AtomicBool::new(false);
    let cut = |piece: &Piece| cut_piece(piece, &sources[piece.source].mesh, plane, &lacks_caps);
    let (left, mut all): (Vec<_>, Vec<_>) = whole.all.par_iter().map(cut).unzip();
    raise_overlapping(Vec::from_iter(all.iter_mut().flatten()), normal);
    let (mut pieces, mut parts) = (Pieces::default(), foldhash::HashMap::default());
    for ((piece, left), caps) in whole.all.iter().zip(left).zip(all) {
        let source = &sources[piece.source].mesh;
        pieces.all.extend(left);
        pieces.all.extend(capping(piece, source, &caps, normal));
        for Cap { rings, triangle, .. } in caps {
            let next = parts.len();
            let turn =
                *parts.entry((piece.source, source.part_of(3, triangle as usize))).or_insert(next);
            pieces.faces.push(Face { rings, normal, source: piece.source, turn });
        }
    }
    Pieces { lacks_caps: lacks_caps.into_inner(), ..pieces }
}

/// What is left of it, and its caps in the scene, whose triangles are those of its `source`.
fn cut_piece(
    piece: &Piece,
    source: &Mesh,
    (normal, offset): (DVec3, f64),
    lacks_caps: &AtomicBool,
) -> (Option<Piece>, Vec<Cap>) {
    let heights = |mesh: &Mesh| {
        let places =
            Vec::from_iter(mesh.positions.iter().map(|&it| piece.transform.transform_point3(it)));
        let slack = Aabb::of(places.iter().copied()).size() * ON_PLANE;
        let height = |place: &DVec3| {
            Some(normal.dot(*place) - offset).filter(|it| it.abs() > slack).unwrap_or(0.0)
        };
        (Vec::from_iter(places.iter().map(height)), places)
    };
    let (heights, places) = heights(&piece.mesh.filled());
    if heights.iter().all(|&height| height <= 0.0) {
        return (Some(piece.clone()), Vec::new());
    }
    if heights.iter().all(|&height| height > 0.0) {
        return (None, Vec::new());
    }
    let mut excerpt = Excerpt::of(&piece.mesh);
    for (corners, origins) in (1..).zip(&mut excerpt.origins) {
        origins.iter_mut().for_each(|it| *it = piece.origin(corners, *it as usize) as u32);
    }
    let (shells, reversed) = piece.shells();
    // The two sides of a seam must agree.
    let heights = Vec::from_iter(shells.welded.iter().map(|&vertex| heights[vertex as usize]));
    let chord = |(index, &triangle): (usize, &[u32; 3])| {
        let [a, b, c] = triangle.map(|vertex| shells.welded[vertex as usize]);
        let is_cut = |vertex: u32| heights[vertex as usize] > 0.0;
        let sides =
            if reversed[index] { [[b, a], [c, b], [a, c]] } else { [[a, b], [b, c], [c, a]] };
        let leaving = sides.into_iter().find(|&[from, to]| !is_cut(from) && is_cut(to))?;
        let [outer, inner] = sides.into_iter().find(|&[from, to]| is_cut(from) && !is_cut(to))?;
        let [from, to] = leaving.map(|vertex| places[vertex as usize]);
        let triangle = excerpt.origins[2][index];
        if !shells.is_closed(a) {
            lacks_caps.store(true, Ordering::Relaxed);
            return None;
        }
        (leaving != [inner, outer]).then(|| Chord {
            edges: [leaving, [inner, outer]],
            start: from.lerp(to, crossing(leaving.map(|vertex| heights[vertex as usize]))),
            triangle,
            shell: shells.of(a),
            part: source.part_of(3, triangle as usize),
        })
    };
    let chords = Vec::from_iter(excerpt.mesh.triangles.iter().enumerate().filter_map(chord));
    excerpt.cut(&heights);
    (piece.of_excerpt(excerpt), caps(&chords, plane_axes(normal)))
}

/// Caps in one plane would fight for their samples.
fn raise_overlapping(mut caps: Vec<&mut Cap>, normal: DVec3) {
    caps.sort_by(|one, other| other.area.total_cmp(&one.area));
    let size = Aabb::of(caps.iter().flat_map(|cap| cap.bounds.map(|it| it.extend(0.0)))).size();
    let mut ranked: Vec<(&Cap, u32)> = Vec::new();
    for cap in caps.into_iter().take(MOST_RANKED) {
        let overlaps = |other: &Cap| {
            other.bounds[0].cmplt(cap.bounds[1]).all() && cap.bounds[0].cmplt(other.bounds[1]).all()
        };
        let rank =
            ranked.iter().filter(|it| overlaps(it.0)).map(|it| it.1 + 1).max().unwrap_or(0).min(8);
        cap.rings
            .iter_mut()
            .flatten()
            .for_each(|point| *point += normal * (size * PROUD * f64::from(rank)));
        ranked.push((cap, rank));
    }
}

/// Each cap takes the colour that its outline starts with.
fn capping(piece: &Piece, source: &Mesh, caps: &[Cap], normal: DVec3) -> Option<Piece> {
    let (mut positions, mut triangles, mut origins) = (Vec::new(), Vec::new(), Vec::new());
    let (mut rim, mut rim_origins) = (Vec::new(), Vec::new());
    for cap in caps {
        let first = positions.len() as u32;
        for ring in &cap.rings {
            let (start, count) = (positions.len() as u32, ring.len() as u32);
            rim.extend((0..count).map(|side| [start + side, start + (side + 1) % count]));
            positions.extend(ring);
        }
        rim_origins.resize(rim.len(), cap.triangle);
        triangles.extend(
            cap.triangles(plane_axes(normal)).into_iter().map(|it| it.map(|corner| first + corner)),
        );
        origins.resize(triangles.len(), cap.triangle);
    }
    let color = |&triangle: &u32| {
        let (index, attributes) = (triangle as usize, &source.attributes);
        let material = attributes
            .triangle_materials
            .get(index)
            .and_then(|&it| attributes.materials.get(it as usize));
        let own = [
            source.vertex_colors.get(source.triangles[index][0] as usize),
            source.triangle_colors.get(index),
            material.map(|it| &it.color),
        ];
        own.into_iter()
            .flatten()
            .find(|color| color.a > 0)
            .map_or(Color::TRANSPARENT, |&color| Color { a: 255, ..color })
    };
    let mut mesh = Mesh::of_triangles(positions, triangles).ok()?;
    // Only their rim is drawn as edges.
    mesh.lines = rim;
    (mesh.diagonals, mesh.triangle_colors) =
        (vec![0b111; origins.len()], origins.iter().map(color).collect());
    let caps = Piece { is_cap: true, transform: DMat4::IDENTITY, ..piece.clone() };
    caps.of_excerpt(Excerpt { mesh, origins: [Vec::new(), rim_origins, origins] })
}
