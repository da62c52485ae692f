//! What each pixel shows of the meshes, as arrays. A back end finds the depths and ids, and the
//! rest follows from those in f64.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::picture::Array;
use crate::plan::meshes::{Element, Meshes, Roster, Viewpoint};
use crate::raster::{Region, Visibility};

/// So many pixels are worth another thread.
const SHARE: usize = 1 << 14;

/// The nearest triangle at each pixel's centre, whatever the scene's modes and anti-aliasing.
/// [`Scene::depth_of`](crate::Scene::depth_of) says whether lines and points count too.
#[derive(Clone)]
#[non_exhaustive]
pub struct Surfaces {
    /// Its distance along the view axis in scene units, or infinity for none.
    pub depth: Array<f32>,
    /// Its index in input order, counting on through the scene's meshes, or −1 for none. After all
    /// the triangles come each mesh's lines and then its points, and then for a section's caps, one for each part.
    pub ids: Array<i32>,
    /// What each pixel shows in the roster's terms, unless that is its id.
    drawn: Option<Vec<i32>>,
    roster: Arc<Roster>,
    pub(super) view: Option<Viewpoint>,
    region: Region,
}

impl Surfaces {
    /// From what was `visible` of `meshes` in `region`, in the same memory.
    pub(super) fn new(
        Visibility { mut depths, mut ids }: Visibility,
        meshes: Option<&Meshes>,
        roster: Arc<Roster>,
        region: Region,
    ) -> Self {
        let view = meshes.and_then(|meshes| meshes.view);
        depths.par_chunks_mut(SHARE).zip(ids.par_chunks_mut(SHARE)).for_each(|(depths, ids)| {
            match view {
                Some(view) => view.distances(depths),
                None => depths.fill(f32::INFINITY.to_bits()),
            }
            ids.iter_mut().for_each(|id| *id = id.wrapping_sub(1));
            if let Some(numbering) = meshes.map(|it| &it.numbering).filter(|it| !it.is_plain()) {
                let drawn = ids.iter_mut().filter(|id| **id != u32::MAX);
                drawn.for_each(|id| *id = numbering.triangle(*id));
            }
        });
        let size = [region.width, region.height];
        let depth = Array { size, channels: None, values: bytemuck::cast_vec(depths) };
        let mut ids = Array { size, channels: None, values: bytemuck::cast_vec(ids) };
        let drawn = (!roster.is_plain).then(|| {
            let own =
                |&drawn: &i32| if drawn < 0 { drawn } else { roster.id(drawn as usize) as i32 };
            let own = ids.values.par_iter().map(own).collect();
            std::mem::replace(&mut ids.values, own)
        });
        Self { depth, ids, drawn, roster, view, region }
    }

    pub(super) fn drawn(&self) -> &[i32] {
        self.drawn.as_ref().unwrap_or(&self.ids.values)
    }

    /// The face's unit normal in the scene's axes, turned toward the eye. It is 0 where there is no triangle.
    pub fn normals(&self) -> Array<f32> {
        let face = |id| {
            let Element { places: [a, b, c], placement, .. } = self.roster.element(id);
            let unit = |side: DVec3| side / side.abs().max_element();
            let normal = unit(b - a).cross(unit(c - a)).normalize_or_zero();
            (
                normal,
                placement.map_or([normal, a], |it| {
                    [it.transform_vector3(normal), it.transform_point3(a)]
                }),
            )
        };
        self.each(Some(3), 0.0, face, |&(normal, [placed, place]), _, view, values| {
            let sign = if placed.dot(view.toward_eye(place)) < 0.0 { -1.0 } else { 1.0 };
            values.copy_from_slice(&(normal * sign + 0.0).as_vec3().to_array());
        })
    }

    /// The index of the part, counting on through the scene's meshes, or −1 for none. A mesh that
    /// names no [parts](crate::Mesh::parts) is one.
    pub fn part_ids(&self) -> Array<i32> {
        let part = |id| self.roster.part(id).map_or(-1, |part| part as i32);
        self.each(None, -1, part, |&part, _, _, values| values[0] = part)
    }

    /// The barycentric weights of the triangle's three corners, correct in perspective, or 0 for none.
    /// A line uses the first two, and a point the first. A section's cap has none.
    pub fn weights(&self) -> Array<f32> {
        self.each(
            Some(3),
            0.0,
            |id| self.seen(id),
            |element, pixel, view, values| {
                values.copy_from_slice(&weights(element, view.ray(pixel)).as_vec3().to_array());
            },
        )
    }

    /// Mixes `values` by the [`weights`](Self::weights), and gives NaN where nothing shows. Each vertex of
    /// each of the scene's meshes has so many `channels` of them, side by side, or else one.
    pub fn interpolate(&self, values: &[f32], channels: Option<u32>) -> Result<Array<f32>> {
        let (width, vertices) = (channels.unwrap_or(1) as usize, self.roster.total.vertices);
        if width == 0 || Some(values.len()) != vertices.checked_mul(width) {
            let rows = values.len() / width.max(1);
            return Err(Error::input(format!(
                "there are values for {rows} vertices, but the meshes have {vertices}"
            )));
        }
        let count = self.ids.values.len().saturating_mul(width);
        Vec::<f32>::new().try_reserve_exact(count).map_err(|_| {
            Error::input(format!("{width} values for each pixel do not fit in memory"))
        })?;
        Ok(self.each(
            channels,
            f32::NAN,
            |id| self.seen(id),
            |element, pixel, view, mixed| {
                let (Some(vertices), weights) =
                    (element.vertices, weights(element, view.ray(pixel)))
                else {
                    return;
                };
                for (channel, mixed) in mixed.iter_mut().enumerate() {
                    let own = vertices.map(|vertex| f64::from(values[vertex * width + channel]));
                    *mixed = weights.dot(own.into()) as f32;
                }
            },
        ))
    }

    /// An element with its corners in view space.
    fn seen(&self, id: usize) -> Element {
        let element = self.roster.element(id);
        let placed = |place| element.placement.map_or(place, |it| it.transform_point3(place));
        let seen = |place| self.view.map_or(place, |view| view.seen(placed(place)));
        Element { places: element.places.map(seen), ..element }
    }

    /// Has `fill` give the values of each pixel that shows anything, from what `find` makes of its id.
    fn each<T: Copy + Send, Found>(
        &self,
        channels: Option<u32>,
        nothing: T,
        find: impl Fn(usize) -> Found + Sync,
        fill: impl Fn(&Found, DVec2, &Viewpoint, &mut [T]) + Sync,
    ) -> Array<T> {
        let (Region { x, y, width, height }, count) = (self.region, channels.unwrap_or(1) as usize);
        let mut values = vec![nothing; self.region.area() * count];
        let rows = values.par_chunks_mut(width as usize * count);
        let rows = rows.zip(self.drawn().par_chunks(width as usize)).enumerate();
        rows.with_min_len(SHARE / width as usize).for_each(|(row, (values, ids))| {
            // Neighbours mostly show the same thing.
            let mut last = None;
            for ((column, values), &id) in (x..).zip(values.chunks_mut(count)).zip(ids) {
                let (Some(view), true) = (&self.view, self.roster.has(id)) else { continue };
                last.take_if(|(known, _)| *known != id);
                let (_, found) = last.get_or_insert_with(|| (id, find(id as usize)));
                fill(
                    found,
                    DVec2::new(column.into(), f64::from(y) + row as f64) + 0.5,
                    view,
                    values,
                );
            }
        });
        Array { size: [width, height], channels, values }
    }
}

/// Those of the point where a ray meets a triangle's plane, or comes nearest to a line.
fn weights(element: &Element, [origin, direction]: [DVec3; 2]) -> DVec3 {
    if element.vertices.is_none() {
        return DVec3::ZERO;
    }
    // Along the ray, each corner falls on the plane through its origin.
    let [a, b, c] = element.places.map(|place| (place - origin - direction * place.z).truncate());
    let weights = match element.corners {
        3 => DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)),
        2 => DVec3::new(b.dot(b - a), a.dot(a - b), 0.0),
        _ => DVec3::X,
    };
    let shares = |weights: DVec3| weights / weights.element_sum();
    // Corners are snapped to subpixels, so a centre may lie just outside what covers it.
    let weights = if element.is_fill { weights } else { shares(weights).max(DVec3::ZERO) };
    Some(shares(weights)).filter(|shares| shares.is_finite()).unwrap_or(DVec3::X)
}

impl std::fmt::Debug for Surfaces {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Surfaces");
        fields.field("depth", &self.depth).field("ids", &self.ids).finish_non_exhaustive()
    }
}
