//! Making the draws and the depth maps for one camera.

use glam::DMat3;

use super::aabb::Aabb;
use super::draw::{Draw, Shader};
use super::instance::Finish;
use super::studio::{DepthMap, Lights, MapKind, MapParams, Response, point_radius};
use super::view::{Viewpoint, check_camera};
use super::{Body, Meshes, Placed, axes, fit, warnings};
use crate::error::Result;
use crate::plan::Canvas;
use crate::plan::matrix::SUBPIXELS;
use crate::scene::camera::{Camera, Fit};

/// Opaque surfaces, translucent ones, and wires.
#[derive(Default)]
struct Lists {
    surfaces: Vec<Draw>,
    translucent: Vec<Draw>,
    wires: Vec<Draw>,
    triangles: u32,
}

impl Meshes {
    /// Makes the draws anew for `camera`. No chunk changes.
    pub fn aim(&mut self, camera: &Camera, canvas: Canvas) -> Result<()> {
        check_camera(camera)?;
        let placed = self.framed.clone();
        let settled = fit::settle(camera, &placed, canvas.size, false)?;
        self.scenery.place(&placed, settled.up.unwrap_or_default(), camera.fit);
        // The camera is not fitted to the ground, but its clipping planes must hold it.
        let all = Vec::from_iter(
            placed.iter().chain(self.scenery.bodies().map(|it| &it.placed)).cloned(),
        );
        let view = Viewpoint::new(&settled, &all, canvas.size);

        let [mut lists, mut grid] = <[Lists; 2]>::default();
        for body in self.bodies.iter().chain(&self.scenery.square) {
            lists.add(body, &body.placed, &view, canvas)?;
        }
        self.scenery
            .grid
            .iter()
            .try_for_each(|body| grid.add(body, &body.placed, &view, canvas))?;
        let (corner, transforms) = axes::place(&view, canvas);
        for (body, transform) in self.axes.iter().zip(transforms) {
            lists.add(body, &Placed { transform, ..body.placed.clone() }, &corner, canvas)?;
        }
        if self.is_for_arrays {
            lists.wires.drain(..).try_for_each(|wire| wire.join(&mut lists.surfaces))?;
        }
        self.studio.maps = self.maps(&lists, &view, canvas)?;
        if !self.studio.materials.records.is_empty() {
            self.studio.lights = Lights::new(&view, seen(&placed, camera.fit, &view));
        }
        // A Bresenham pixel's centre can be a pixel from the true line.
        self.reach = lists.wires.iter().map(|wire| (2 * wire.radius).max(256)).max().unwrap_or(0);
        (self.grid, self.surfaces, self.translucent, self.wires) =
            (grid.wires, lists.surfaces, lists.translucent, lists.wires);
        self.view = Some(view);
        self.warnings.clone_from(&self.lasting_warnings);
        self.warnings.extend(warnings::strays(camera, &placed));
        self.warnings.extend(warnings::narrowed(camera, &settled));
        self.warnings.extend(warnings::coarse_depth(&view).filter(|_| self.ink().is_none()));
        Ok(())
    }

    /// The depth maps that it takes to shade the draws of the picture.
    fn maps(&self, picture: &Lists, view: &Viewpoint, canvas: Canvas) -> Result<Vec<DepthMap>> {
        let mut maps = Vec::<DepthMap>::new();
        let mut add = |kind, (params, view): (MapParams, Viewpoint)| {
            let at = maps.last().map_or(0, |last| last.params.texels().end as u32);
            let draws = self.map_draws(kind, &view, params.reduction, canvas)?;
            maps.push(DepthMap { kind, draws, params: MapParams { at, ..params } });
            Result::<()>::Ok(())
        };
        let (params, reduced) = MapParams::of_picture(view, canvas.size);
        let is_lit = self.studio.materials.records.iter().any(|it| it.response == Response::Lit);
        if is_lit && !picture.surfaces.is_empty() {
            add(MapKind::Occlusion, (params, reduced))?;
        }
        let clouds = || picture.wires.iter().filter(|draw| draw.shader == Shader::Cloud);
        if let Some(radius) = clouds().map(|draw| draw.radius >> params.reduction).max() {
            // Points that their normals light already need less of it.
            let strength = if clouds().all(|draw| draw.lit) { 150 } else { 330 };
            let reach = 10.0 * f64::from(radius) / SUBPIXELS + 6.0;
            add(MapKind::EyeDome, (params.with_taps(reach, strength), reduced))?;
        }
        if let Some(ground) = self.scenery.square.as_ref().and(self.scenery.ground()) {
            add(MapKind::Shadow, ground.shadow_map())?;
        }
        Ok(maps)
    }

    fn map_draws(
        &self,
        kind: MapKind,
        view: &Viewpoint,
        reduction: u32,
        canvas: Canvas,
    ) -> Result<Vec<Draw>> {
        let mut draws = Vec::new();
        for Body { placed, subsets } in &self.bodies {
            for (finish, chunks) in subsets {
                let is_wanted = match kind {
                    MapKind::EyeDome => finish.shader == Shader::Cloud,
                    _ => finish.subset.is_surface(),
                };
                for chunk in chunks.iter().filter(|_| is_wanted) {
                    let mut finish = finish.clone();
                    if kind == MapKind::EyeDome {
                        // A smaller disc could miss every texel.
                        let picture = view.rescaled(f64::from(1 << reduction), Default::default());
                        finish.radius =
                            (radius(&finish, placed, &picture, canvas) >> reduction).max(184);
                    }
                    let draw = Draw::new(chunk, &finish, placed, view)?.bare();
                    match kind {
                        MapKind::Shadow => Draw { culls: 0, ..draw }.join(&mut draws)?,
                        _ if chunk.surface.class.is_translucent => {}
                        _ => draw.join(&mut draws)?,
                    }
                }
            }
        }
        Ok(draws)
    }
}

impl Lists {
    fn add(
        &mut self,
        body: &Body,
        placed: &Placed,
        view: &Viewpoint,
        canvas: Canvas,
    ) -> Result<()> {
        let first = self.triangles;
        for (finish, chunks) in &body.subsets {
            let finish = Finish { radius: radius(finish, placed, view, canvas), ..finish.clone() };
            for chunk in chunks.iter() {
                let first_triangle =
                    if chunk.surface.numbers.is_empty() { self.triangles } else { first };
                let draw = Draw { first_triangle, ..Draw::new(chunk, &finish, placed, view)? };
                draw.join(match chunk.corners {
                    3 if chunk.surface.class.is_translucent => &mut self.translucent,
                    3 => &mut self.surfaces,
                    _ => &mut self.wires,
                })?;
                self.triangles += if chunk.corners == 3 { chunk.len() as u32 } else { 0 };
            }
        }
        Ok(())
    }
}

/// A wire's radius, which for a cloud follows the camera.
fn radius(finish: &Finish, placed: &Placed, view: &Viewpoint, canvas: Canvas) -> u32 {
    finish.spacing.map_or(finish.radius, |spacing| {
        let seen = seen(std::slice::from_ref(placed), Fit::Bulk, view);
        let scale = libm::cbrt(DMat3::from_mat4(placed.transform).determinant().abs());
        let distance = seen.center().z.max(seen.size() / 8.0);
        point_radius(spacing * scale * view.magnification(distance), canvas.size)
    })
}

/// A box in view space that holds the bodies.
fn seen(bodies: &[Placed], fit: Fit, view: &Viewpoint) -> Aabb {
    let corners =
        |body: &Placed| body.quantizer.bounds_for(fit).corners(view.matrix * body.transform);
    Aabb::of(bodies.iter().flat_map(corners))
}
