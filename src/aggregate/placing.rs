//! Where a scene's data lies on the canvas, and which values are at its sides.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use glam::DVec2;

use super::axis::{Axis, Plane, northing};
use super::{Aggregation, Appearance, MOST_COLORED, MOST_COUNTED};
use crate::error::{Error, Result};
use crate::plan::meshes::check_camera;
use crate::plan::{Canvas, walk};
use crate::plot::figure::{Figure, Frame};
use crate::scene::data::rows::{Extent, Window, is_whole};
use crate::scene::data::{Aspect, Binning, Columns, DataKind, Headings};
use crate::scene::shape::Geometry;
use crate::scene::{Coordinates, Scene};

/// What a figure adds to each end of a fitted range, as a share of it.
const MARGIN: f64 = 0.03;
/// A fitted map ends at the latitude that makes the world square.
const LAST_LATITUDE: f64 = 85.051_128_779_806_6;

/// One data shape of a scene.
pub(crate) struct Placed {
    pub aggregation: Aggregation<'static>,
    pub appearance: Appearance,
    /// The pixels that it is counted in.
    pub frame: Frame,
    /// What goes round them, for the first shape that asks for it.
    pub figure: Option<Figure>,
}

impl Placed {
    /// The scene's data shapes, in order. Each keeps at `most` so many categories apart.
    pub fn all(scene: &Scene, most: usize) -> Result<Vec<Self>> {
        let size = Canvas::of(scene)?.size;
        if !scene.has(|shape| matches!(shape.geometry, Geometry::Data(_))) {
            return Ok(Vec::new());
        }
        // Fitted shapes share their ranges, so that they line up.
        let (mut found, mut extent) = (Vec::new(), Extent::EMPTY);
        walk::leaves(scene, |leaf| {
            let Geometry::Data(data) = leaf.geometry else { return Ok(()) };
            let transform = leaf.transform.planar();
            if let Some([[left, bottom], [right, top]]) = data.bounds() {
                let corners = [[left, bottom], [right, bottom], [left, top], [right, top]];
                let corners =
                    corners.map(|corner| transform.transform_point2(corner.into()).into());
                if !is_whole(&corners) {
                    return Err(Error::input("a value is too large once it is transformed"));
                }
                extent = extent.union(Extent::of_points(&corners));
            }
            let (style, (binning, shading)) = (leaf.style, &*data.settings);
            let width = style.width.filter(|_| !shading.is_figure() || leaf.has_width());
            let dot = style.point_size.filter(|_| data.kind == DataKind::Points).or(width);
            let plane = fit(binning, [[0.0, 1.0]; 2], [1; 2])?;
            let aggregation = Aggregation::new(
                data.parts.to_vec(),
                data.headings.clone(),
                binning.reduce,
                plane,
                most,
            )?;
            let appearance =
                Appearance { shading: shading.clone(), color: style.color, dot, owner: leaf.owner };
            found.push((Aggregation { transform, ..aggregation }, appearance, *binning));
            Ok(())
        })?;
        check_camera(&scene.camera)?;
        let first = found.iter().position(|(_, appearance, _)| appearance.shading.is_figure());
        // Over meshes, data is an overlay that stays put.
        let (zoom, pan) = if scene.has_meshes() {
            (1.0, [0.0; 2])
        } else {
            (scene.camera.zoom, scene.camera.pan)
        };
        let plane = |binning: &Binning, Frame { corner, size: own }: Frame| {
            let usual = match scene.coordinates {
                Coordinates::Window { x, y } => [x, y],
                _ => fitted(extent, binning, if first.is_some() { MARGIN } else { 0.0 })?,
            };
            // The camera zooms about the middle of the picture, and not that of the frame.
            let [corner, own_size, whole] =
                [corner, own, size].map(|it| DVec2::from(it.map(f64::from)));
            let pan = DVec2::from(pan) + (corner + (own_size - whole) / 2.0) * (zoom - 1.0);
            let (ranges, is_mercator) = proportioned(binning, usual, own)?;
            let axes =
                [0, 1].map(|axis| Axis::new(ranges[axis], own[axis], zoom, [pan.x, -pan.y][axis]));
            Ok::<_, Error>(Plane { axes, is_mercator })
        };
        let (mut frame, mut figure) = (Frame { corner: [0; 2], size }, None);
        if let Some((aggregation, appearance, binning)) = first.map(|first| &found[first]) {
            let own = figure.insert(aggregation.meaning.figure(
                appearance,
                size,
                None,
                scene.background,
            )?);
            // The labels' widths decide the frame, and the frame may decide the ranges.
            for _ in 0..2 {
                frame = own.frame(plane(binning, frame)?.ranges());
            }
        }
        let place = |(index, (mut aggregation, appearance, binning)): (
            usize,
            (Aggregation<'static>, _, _),
        )| {
            aggregation.meaning.plane = plane(&binning, frame)?;
            Ok(Self {
                aggregation,
                appearance,
                frame,
                figure: figure.take_if(|_| first == Some(index)),
            })
        };
        found.into_iter().enumerate().map(place).collect()
    }
}

impl<'a> Aggregation<'a> {
    pub fn of_columns(columns: &Columns<'a>, size: [u32; 2]) -> Result<Self> {
        let (part, binning) = (columns.part(MOST_COLORED)?, &columns.binning);
        let plane = fit(binning, fitted(part.extent, binning, 0.0)?, size)?;
        let headings = Headings {
            value: columns.has_value().then(String::new),
            by: (!part.categories.is_empty()).then(String::new),
            ..Headings::default()
        };
        let aggregation =
            Self::new(vec![part], Arc::new(headings), binning.reduce, plane, MOST_COUNTED)?;
        Ok(Self { gaps: Some(AtomicU64::new(0)), ..aggregation })
    }
}

/// The ranges that hold an `extent`, with a `margin`.
fn fitted(extent: Extent, binning: &Binning, margin: f64) -> Result<Window> {
    if extent.rows == 0 {
        return Ok([[0.0, 1.0]; 2]);
    }
    let mut ranges = [0, 1].map(|axis| [extent.min[axis], extent.max[axis]]);
    let is_map = binning.aspect == Some(Aspect::Mercator);
    if let Some(wrong) = ranges[1].into_iter().find(|end| is_map && end.abs() > 90.0) {
        return Err(Error::input(format!("a Mercator map needs latitudes as y, and not {wrong}")));
    }
    for [low, high] in ranges.iter_mut().filter(|_| margin > 0.0) {
        let spare = *high * margin - *low * margin;
        (*low, *high) = ((*low - spare).max(f64::MIN), (*high + spare).min(f64::MAX));
    }
    ranges[1] =
        ranges[1].map(|end| if is_map { end.clamp(-LAST_LATITUDE, LAST_LATITUDE) } else { end });
    Ok(ranges)
}

fn fit(binning: &Binning, usual: Window, size: [u32; 2]) -> Result<Plane> {
    let (ranges, is_mercator) = proportioned(binning, usual, size)?;
    Ok(Plane {
        axes: [0, 1].map(|axis| Axis::new(ranges[axis], size[axis], 1.0, 0.0)),
        is_mercator,
    })
}

/// The ranges that are given or else `usual`, in the aspect that is asked for, and whether they are projected.
fn proportioned(binning: &Binning, usual: Window, size: [u32; 2]) -> Result<(Window, bool)> {
    if !binning.ranges.iter().flatten().flatten().all(|end| end.is_finite()) {
        return Err(Error::input("a range's ends must be finite"));
    }
    let mut ranges = [0, 1].map(|axis| binning.ranges[axis].unwrap_or(usual[axis]));
    let is_mercator = binning.aspect == Some(Aspect::Mercator);
    ranges[1] = ranges[1].map(|end| if is_mercator { northing(end) } else { end });
    if binning.aspect.is_some_and(|aspect| aspect != Aspect::Fill) {
        let halves = [0, 1]
            .map(|axis| (ranges[axis][1] / 2.0 - ranges[axis][0] / 2.0) / f64::from(size[axis]));
        let half =
            Some(halves[0].abs().max(halves[1].abs())).filter(|&half| half > 0.0).unwrap_or(1e-3);
        for axis in (0..2).filter(|&axis| halves[axis].abs() < half) {
            let ([from, to], reach) =
                (ranges[axis], half.copysign(halves[axis]) * f64::from(size[axis]));
            ranges[axis] =
                [-reach, reach].map(|it| (from.midpoint(to) + it).clamp(f64::MIN, f64::MAX));
        }
    }
    Ok((ranges, is_mercator))
}
