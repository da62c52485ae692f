//! Questions about a prepared scene.

use glam::{DMat4, DVec2, DVec3};

use super::Prepared;
use crate::error::Result;
use crate::raster::{Region, reference};

/// What is drawn at a pixel, from [`Prepared::primitive_at`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// A mesh's triangle, in input order. The count runs on through the scene's meshes, less
    /// those in the wireframe and points modes. With an [`Inspection`](crate::Inspection), it is as in [`Surfaces::ids`](crate::Surfaces::ids).
    Triangle(u32),
    /// A mesh's edge, line or point, in the order that they are drawn.
    Wire(u32),
    /// A part of this member of [`Scene::shapes`](crate::Scene::shapes), which is 2D.
    Shape(usize),
}

/// A point of the meshes, from [`Prepared::spot_at`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// Where it is in the scene.
    pub position: [f64; 3],
    /// The nearest vertex that shows within reach, if any does.
    pub vertex: Option<[f64; 3]>,
    /// The name of its part, if that has one.
    pub part: Option<String>,
    /// What an [`Inspection`](crate::Inspection) knows that part alone by: its name, or else `#` and its index.
    pub selector: Option<String>,
}

impl Prepared {
    /// What [`surfaces`](Self::surfaces) has at a pixel, or else at the nearest within so many pixels' `reach`.
    /// It runs on the CPU.
    pub fn spot_at(&mut self, x: u32, y: u32, reach: u32) -> Result<Option<Spot>> {
        let ([width, height], reach) = (self.size(), reach.min(256));
        if x >= width || y >= height {
            return Ok(None);
        }
        let [left, top] = [x, y].map(|at| at.saturating_sub(reach));
        let region = Region {
            x: left,
            y: top,
            width: width.min(x + reach + 1) - left,
            height: height.min(y + reach + 1) - top,
        };
        let found = self.surveyor.survey(
            None,
            self.renderer.engine.chunking(),
            &mut self.models,
            region,
        )?;
        let (Some(view), roster) = (found.view, &self.surveyor.roster) else { return Ok(None) };
        let (middle, matrix) = (DVec2::new(x.into(), y.into()) + 0.5, view.to_pixels());
        let center = |at: usize| {
            DVec2::from(
                [left + at as u32 % region.width, top + at as u32 / region.width].map(f64::from),
            ) + 0.5
        };
        let hits = (0..region.area()).filter(|&at| found.drawn()[at] >= 0);
        let hits =
            Vec::from_iter(hits.map(|at| {
                (center(at), found.drawn()[at] as usize, f64::from(found.depth.values[at]))
            }));
        let nearest = hits
            .iter()
            .min_by(|one, other| one.0.distance(middle).total_cmp(&other.0.distance(middle)));
        let Some(&(pixel, drawn, depth)) = nearest else { return Ok(None) };
        let [origin, direction] = view.ray(pixel);
        let (element, seen) = (roster.as_drawn(drawn), view.unseen(origin + direction * depth));
        let position = element.placement.map_or(seen, |it| it.inverse().transform_point3(seen));
        let corners = hits
            .iter()
            .map(|hit| roster.as_drawn(hit.1))
            .flat_map(|it| it.places.map(|place| (place, it.placement)));
        let shows = |(place, placement): (DVec3, Option<DMat4>)| {
            let placed = placement.map_or(place, |it| it.transform_point3(place));
            let (at, own) = (matrix.project_point3(placed).truncate(), view.seen(placed).z);
            // It is hidden if all round it is well before it.
            let slack = 4.0 / view.magnification(own);
            let mut round = hits.iter().filter(|hit| hit.0.distance(at) < 1.5);
            let is_hidden = round.clone().count() >= 6 && round.all(|hit| hit.2 < own - slack);
            (at.distance(middle) <= reach.into() && !is_hidden)
                .then(|| (at.distance(middle), place))
        };
        let vertex = corners.filter_map(shows).min_by(|one, other| one.0.total_cmp(&other.0));
        let part = roster.part(drawn).map(|part| (part, roster.part_name(part)));
        Ok(Some(Spot {
            position: if element.corners == 1 { element.places[0] } else { position }.into(),
            vertex: vertex.map(|it| it.1.into()),
            part: part.and_then(|(_, name)| Some(name?.0.into())),
            selector: part.map(|(index, name)| match name {
                Some((name, true)) if name == crate::plain_text(name) => name.into(),
                _ => format!("#{index}"),
            }),
        }))
    }

    /// What is on top at a pixel, or `None` for the background and outside the picture.
    ///
    /// A 2D shape counts if it covers any of the pixel's samples, and a mesh if it covers the
    /// centre. It runs on the CPU, and visits every primitive.
    pub fn primitive_at(&self, x: u32, y: u32) -> Option<Primitive> {
        let pixel = Region { x, y, width: 1, height: 1 };
        pixel.check(self.size()).ok()?;
        reference::pick::shape(&self.plan, pixel).map(Primitive::Shape).or_else(|| {
            let meshes = self.plan.meshes()?;
            let [triangle, wire] = reference::pick::mesh(meshes, self.size(), pixel);
            let triangle = triangle.map(|drawn| meshes.numbering.triangle(drawn));
            let roster = self.surveyor.cast.picture_roster();
            let triangle =
                triangle.map(|it| roster.map_or(it, |roster| roster.id(it as usize) as u32));
            wire.map(Primitive::Wire).or(triangle.map(Primitive::Triangle))
        })
    }

    /// For a pixel within the frame of a figure: its x and y and what it holds, as lines of text for
    /// people. Otherwise there are none.
    pub fn reading_at(&self, x: u32, y: u32) -> Vec<String> {
        let Some((grid, frame)) = &self.figure else { return Vec::new() };
        let pixel = [x.wrapping_sub(frame.corner[0]), y.wrapping_sub(frame.corner[1])];
        let is_inside = pixel[0] < frame.size[0] && pixel[1] < frame.size[1];
        let lines = if is_inside { grid.reading(pixel) } else { Vec::new() };
        lines.iter().map(|line| crate::error::plain_text(line)).collect()
    }

    /// What may be wrong with the picture though it can be drawn, such as glyphs that the font
    /// lacks. Each is safe to print. They follow the camera and the scene.
    pub fn warnings(&self) -> Vec<String> {
        let of_meshes = self.plan.meshes().into_iter().flat_map(|meshes| &meshes.warnings);
        of_meshes.chain(&self.plan.warnings).cloned().collect()
    }

    /// How many points, lines, ellipses, triangles and polygons the shapes have become.
    pub fn primitive_count(&self) -> u64 {
        self.plan.primitive_count()
    }

    /// The combined view, projection and viewport matrix: that of the meshes, if there are any.
    ///
    /// It takes a point of the scene to (x, y, z, w), which is at pixel (x/w, y/w) from the top
    /// left. For meshes, z/w is 1 at the near plane and falls with distance.
    pub fn matrix(&self) -> DMat4 {
        let view = self.plan.meshes().and_then(|meshes| meshes.view);
        view.map_or(self.plan.planar_view, |view| view.to_pixels())
    }
}
