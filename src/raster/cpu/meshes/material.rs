//! Shading with materials, and shading clouds: the shared rules, once for each primitive in a pixel.

use super::BinnedMesh;
use super::depth::ZBuffer;
use crate::color::Color;
use crate::raster::SampleGrid;
use crate::raster::rules::Point;
use crate::raster::rules::studio::{Stage, Triangle};

/// How many triangles are kept ready. The next row of pixels mostly shows the same ones.
const KEPT: usize = 256;

#[inline(always)]
pub(super) fn shade_surfaces(
    stage: &Stage<'_>,
    meshes: &[&BinnedMesh<'_>],
    grid: &SampleGrid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    let mut kept: Vec<Option<(u32, Triangle<'_>)>> = vec![None; KEPT];
    for_each_fragment(
        meshes,
        grid,
        nearest,
        samples,
        #[inline(always)]
        |id, point| {
            let place = &mut kept[(id.wrapping_mul(0x9e37_79b9) >> 24) as usize];
            let (_, triangle) = match place {
                Some(known) if known.0 == id => known,
                _ => {
                    let mesh = super::mesh_of(meshes, id);
                    place
                        .insert((id, Triangle::new(mesh.task.draw, (id - mesh.ids.start) as usize)))
                }
            };
            stage.shade(triangle, point)
        },
    );
}

pub(super) fn shade_points(
    stage: &Stage<'_>,
    meshes: &[&BinnedMesh<'_>],
    grid: &SampleGrid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    for_each_fragment(meshes, grid, nearest, samples, |id, point| {
        let mesh = super::mesh_of(meshes, id);
        // Nothing is left of a point that is clipped.
        let [vertex, ..] = mesh.whole(id - mesh.ids.start).unwrap_or_default();
        stage.shade_point(Color::unpacked(vertex.color), vertex.depth as u32, point)
    });
}

/// Colours the samples that `meshes` won. `shade` is given an id and a pixel's centre.
#[inline(always)]
fn for_each_fragment(
    meshes: &[&BinnedMesh<'_>],
    grid: &SampleGrid,
    nearest: &ZBuffer,
    samples: &mut [Color],
    mut shade: impl FnMut(u32, Point) -> Color,
) {
    let (aa, width, first_id) = (256 >> grid.bits, grid.width(), meshes[0].ids.start as i32);
    let mut known = Vec::<(i32, Color)>::new();
    for (top, samples) in (0..).step_by(aa).zip(samples.chunks_mut(aa * width)) {
        let rows = Vec::from_iter((top..top + aa).map(|row| &nearest.ids(row)[..width]));
        let first = rows.iter().filter_map(|ids| ids.iter().position(|&id| id >= first_id)).min();
        let last = rows.iter().filter_map(|ids| ids.iter().rposition(|&id| id >= first_id)).max();
        let (Some(first), Some(last)) = (first, last) else { continue };
        for left in (first - first % aa..=last).step_by(aa) {
            let point = grid.pixel_center([grid.low[0] + left as i32, grid.low[1] + top as i32]);
            known.clear();
            for (row, ids) in rows.iter().enumerate() {
                let pixel = ids[left..left + aa].iter().zip(&mut samples[row * width + left..]);
                for (&id, sample) in pixel.filter(|&(&id, _)| id >= first_id) {
                    *sample = match known.iter().find(|(other, _)| *other == id) {
                        Some(&(_, color)) => color,
                        None => known.push_mut((id, shade(id as u32, point))).1,
                    };
                }
            }
        }
    }
}
