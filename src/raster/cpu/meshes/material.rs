//! Shading with materials, and shading clouds: the shared rules, once for each primitive in a pixel.

use fearless_simd::dispatch;

use super::BinnedMesh;
use super::depth::ZBuffer;
use crate::color::Color;
use crate::plan::meshes::studio::{LOBES, Lobes};
use crate::raster::SampleGrid;
use crate::raster::cpu::vector::{Floats, Level, Transposed};
use crate::raster::rules::Point;
use crate::raster::rules::studio::{Appearance, Stage, Surface, Triangle, encoded};

/// How many triangles are kept ready. The next row of pixels mostly shows the same ones.
const KEPT: usize = 512;
/// The surfaces that are lit together.
const BATCH: usize = 64;

/// The samples of one pixel that one primitive won.
#[derive(Clone, Copy, Default)]
struct Coverage {
    /// The pixel's first sample, in the band.
    first: usize,
    /// A byte for each row of samples, and in it a bit for each.
    mask: u64,
}

impl Coverage {
    #[inline(always)]
    fn fill(mut self, color: Color, width: usize, samples: &mut [Color]) {
        while self.mask != 0 {
            let bit = self.mask.trailing_zeros() as usize;
            samples[self.first + bit / 8 * width + bit % 8] = color;
            self.mask &= self.mask - 1;
        }
    }
}

/// Opaque surfaces that wait to be lit.
struct Batch {
    count: usize,
    surfaces: Transposed<{ size_of::<Surface>() / 4 }, BATCH>,
    coverages: [Coverage; BATCH],
}

impl Batch {
    #[inline(always)]
    fn lit(&self, stage: &Stage<'_>, lobes: impl Fn(usize) -> Lobes) -> Transposed<3, BATCH> {
        let mut lights = Transposed::ZERO;
        for lane in 0..BATCH {
            lights.set(lane, stage.light::<Floats>(&self.surfaces.get(lane), &lobes(lane)));
        }
        lights
    }

    fn flush(&mut self, level: Level, stage: &Stage<'_>, width: usize, samples: &mut [Color]) {
        let (surfaces, lobes) = (&self.surfaces, &*LOBES);
        let roughness = |lane: usize| surfaces.get::<Surface>(lane).roughness as u8;
        // Without a map of roughness, the lanes mostly share their lobes.
        let lights =
            if (0..self.count).fold(true, |same, lane| same & (roughness(lane) == roughness(0))) {
                let shared = &lobes[usize::from(roughness(0))];
                dispatch!(level, _ => self.lit(stage, #[inline(always)] |_| *shared))
            } else {
                let mut own = Transposed::<{ size_of::<Lobes>() / 4 }, BATCH>::ZERO;
                (0..BATCH).for_each(|lane| own.set(lane, lobes[usize::from(roughness(lane))]));
                dispatch!(level, _ => self.lit(stage, #[inline(always)] |lane| own.get(lane)))
            };
        for (lane, coverage) in self.coverages[..self.count].iter().enumerate() {
            coverage.fill(encoded(lights.get(lane), 255), width, samples);
        }
        self.count = 0;
    }
}

pub(super) fn shade_surfaces(
    level: Level,
    stage: &Stage<'_>,
    meshes: &[&BinnedMesh<'_>],
    grid: &SampleGrid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    let (mut kept, width) = (vec![None::<(u32, Triangle<'_>)>; KEPT], grid.width());
    let mut batch =
        Batch { count: 0, surfaces: Transposed::ZERO, coverages: [Coverage::default(); BATCH] };
    dispatch!(level, _ => for_each_fragment(meshes, grid, nearest, #[inline(always)] |id, point, coverage| {
        let place = &mut kept[(id.wrapping_mul(0x9e37_79b9) >> (32 - KEPT.ilog2())) as usize];
        let (_, triangle) = match place {
            Some(known) if known.0 == id => known,
            _ => {
                let mesh = super::mesh_of(meshes, id);
                place.insert((id, Triangle::new(mesh.task.draw, (id - mesh.ids.start) as usize)))
            }
        };
        match stage.appearance(triangle, point) {
            Appearance::Finished(color) => coverage.fill(color, width, samples),
            Appearance::Lit(surface, _) => {
                batch.surfaces.set(batch.count, surface);
                batch.coverages[batch.count] = coverage;
                batch.count += 1;
                if batch.count == BATCH {
                    batch.flush(level, stage, width, samples);
                }
            }
        }
    }));
    batch.flush(level, stage, width, samples);
}

pub(super) fn shade_points(
    stage: &Stage<'_>,
    meshes: &[&BinnedMesh<'_>],
    grid: &SampleGrid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    for_each_fragment(meshes, grid, nearest, |id, point, coverage| {
        let mesh = super::mesh_of(meshes, id);
        // Nothing is left of a point that is clipped.
        let [vertex, ..] = mesh.whole(id - mesh.ids.start).unwrap_or_default();
        let color = stage.shade_point(Color::unpacked(vertex.color), vertex.depth as u32, point);
        coverage.fill(color, grid.width(), samples);
    });
}

/// Visits what `meshes` won, with an id and a pixel's centre.
#[inline(always)]
fn for_each_fragment(
    meshes: &[&BinnedMesh<'_>],
    grid: &SampleGrid,
    nearest: &ZBuffer,
    mut visit: impl FnMut(u32, Point, Coverage),
) {
    let (aa, width, first_id) = (256 >> grid.bits, grid.width(), meshes[0].ids.start as i32);
    for top in (0..grid.height()).step_by(aa) {
        let rows = Vec::from_iter((top..top + aa).map(|row| &nearest.ids(row)[..width]));
        let first = rows.iter().filter_map(|ids| ids.iter().position(|&id| id >= first_id)).min();
        let last = rows.iter().filter_map(|ids| ids.iter().rposition(|&id| id >= first_id)).max();
        let (Some(first), Some(last)) = (first, last) else { continue };
        for left in (first - first % aa..=last).step_by(aa) {
            let point = grid.pixel_center([grid.low[0] + left as i32, grid.low[1] + top as i32]);
            let mut won = mask_of(&rows, left, |id| id >= first_id);
            while won != 0 {
                let bit = won.trailing_zeros() as usize;
                let id = rows[bit / 8][left + bit % 8];
                let mask = mask_of(&rows, left, |other| other == id);
                visit(id as u32, point, Coverage { first: top * width + left, mask });
                won &= !mask;
            }
        }
    }
}

/// The samples of the pixel at `left` whose ids are wanted.
#[inline(always)]
fn mask_of(rows: &[&[i32]], left: usize, is_wanted: impl Fn(i32) -> bool) -> u64 {
    let bit = |row: usize, column: usize| {
        u64::from(is_wanted(rows[row][left + column])) << (8 * row + column)
    };
    match rows.len() {
        1 => bit(0, 0),
        2 => bit(0, 0) | bit(0, 1) | bit(1, 0) | bit(1, 1),
        aa => (0..aa)
            .flat_map(|row| (0..aa).map(move |column| (row, column)))
            .map(|(row, column)| bit(row, column))
            .sum(),
    }
}
