//! What a sheet says of its views: their names, the overall dimensions, and where the section is.

use glam::{DMat4, DVec2, DVec3};

use super::Pen;
use super::lettering::{Lettering, number};
use crate::geometry::font::Font;
use crate::plan::meshes::cast::{Sheet, SheetView};
use crate::scene::camera::View;
use crate::scene::shape::Shape;
use crate::scene::style::{Align, Baseline};

/// `matrix` takes the sheet to pixels. Text grows with the `zoom`, so that it keeps its place among the views.
pub(super) fn of(sheet: &Sheet, matrix: DMat4, pen: Pen, zoom: f64) -> Shape {
    let em = sheet.em * zoom.min(2.0);
    let lettering =
        Lettering { pen: Pen { width: pen.width / 2.0, ..pen }, em, font: Font::default() };
    let mut shapes = Vec::new();
    for view @ SheetView { bounds: [low, high], dimensions, .. } in &sheet.views {
        let [bottom_left, top_right] =
            [low, high].map(|&corner| matrix.project_point3(corner).truncate());
        let name = if view.view == View::Iso {
            "ISOMETRIC".into()
        } else {
            view.view.name().to_uppercase()
        };
        let is_section = view.is_cut && sheet.cutting_plane.is_some() && view.view != View::Iso;
        let name = if is_section { format!("{name}, SECTION A–A") } else { name };
        let below = DVec2::new(
            bottom_left.x.midpoint(top_right.x),
            bottom_left.y + view.drop * em / sheet.em,
        );
        shapes.push(lettering.text(below, &name, Align::Center, Baseline::Alphabetic));
        for (side, offset) in
            [(0, -2.6 * em), (1, 2.6 * em)].into_iter().filter(|it| dimensions[it.0])
        {
            let mut end = bottom_left;
            end[side] = top_right[side];
            shapes.push(lettering.dimension(
                [bottom_left, end],
                offset,
                &number(high[side] - low[side]),
            ));
        }
        let plane = sheet.cutting_plane.filter(|_| view.view != View::Iso);
        shapes.extend(plane.and_then(|plane| cutting_line(view, plane, matrix, &lettering)));
    }
    Shape::group(shapes)
}

/// In a view that sees the plane edge on: a chain line, with arrows that point the way that the section looks.
fn cutting_line(
    view: &SheetView,
    (normal, offset): (DVec3, f64),
    matrix: DMat4,
    lettering: &Lettering,
) -> Option<Shape> {
    let (turned, em) = (view.placement.transform_vector3(normal), lettering.em);
    let ([low, high], origin) = (view.bounds, view.placement.transform_point3(normal * offset));
    let along = Some(DVec3::new(-turned.y, turned.x, 0.0)).filter(|_| turned.z.abs() < 1e-6)?;
    let [mut first, mut last] = [f64::NEG_INFINITY, f64::INFINITY];
    for axis in 0..2 {
        let [one, other] = [low, high].map(|corner| (corner[axis] - origin[axis]) / along[axis]);
        (first, last) = (first.max(one.min(other)), last.min(one.max(other)));
    }
    let [from, to] = [first, last].map(|it| matrix.project_point3(origin + along * it).truncate());
    let (way, looking) =
        ((to - from).try_normalize().filter(|_| first < last)?, DVec2::new(-turned.x, turned.y));
    let mut shapes =
        vec![lettering.line(&[from, to]).dash(&[1.6 * em, 0.3 * em, 0.15 * em, 0.3 * em])];
    for (end, outward) in [(from, -way), (to, way)] {
        let tip = end + outward * 0.9 * em;
        shapes.push(
            lettering
                .line(&[end + outward * 0.25 * em, end + outward * 1.3 * em])
                .width(3.0 * lettering.pen.width),
        );
        shapes.extend([
            lettering.line(&[tip - looking * 1.6 * em, tip - looking * em / 2.0]),
            lettering.arrow(tip, looking),
        ]);
        shapes.push(lettering.text(tip - looking * 2.2 * em, "A", Align::Center, Baseline::Middle));
    }
    Some(Shape::group(shapes))
}
