//! Laying views out on a sheet. Its units are the scene's, with x right, y up and z toward the viewer.

use glam::{DMat3, DMat4, DVec2, DVec3};

use super::Pieces;
use crate::error::{Error, Result};
use crate::plan::meshes::drafting::notes;
use crate::plan::meshes::models::Models;
use crate::plan::meshes::{Placed, fit, view};
use crate::scene::Scene;
use crate::scene::camera::{Camera, View};
use crate::scene::inspection::Section;

pub(in crate::plan::meshes) struct Sheet {
    pub views: Vec<SheetView>,
    pub camera: Camera,
    /// The size of its text, in pixels.
    pub em: f64,
    /// The section's plane, if only the views that face it are cut.
    pub cutting_plane: Option<(DVec3, f64)>,
}

pub(in crate::plan::meshes) struct SheetView {
    pub view: View,
    /// From the scene to the sheet.
    pub placement: DMat4,
    /// The least and greatest corners of the whole model on the sheet.
    pub bounds: [DVec3; 2],
    pub is_cut: bool,
    /// Whether it has the overall width, below it, and the overall height, to its left.
    pub dimensions: [bool; 2],
    /// How many pixels below the model its name is.
    pub drop: f64,
    /// How many pixels its notes reach left of and below the model, and right of and above it.
    pub overhang: [DVec2; 2],
}

impl Sheet {
    /// By custom, sections and pictorial views have none.
    pub fn has_hidden_lines(&self, index: usize) -> bool {
        let SheetView { view, is_cut, .. } = self.views[index];
        view != View::Iso && !(is_cut && self.cutting_plane.is_some())
    }

    pub(super) fn new(
        scene: &Scene,
        whole: &Pieces,
        plane: Option<(DVec3, f64)>,
        models: &mut Models,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        view::check_camera(&scene.camera)?;
        let (inspection, size) = (&scene.inspection, DVec2::from(scene.size.map(f64::from)));
        let names = &inspection.views;
        if let Some(twice) = (0..names.len()).find(|&index| names[..index].contains(&names[index]))
        {
            return Err(Error::at_key("views", format!("`{}` is given twice", names[twice])));
        }
        let placed: Vec<Placed> =
            whole.all.iter().map(|it| models.place(&it.mesh, it.transform)).collect();
        let up = scene.camera.up.map_or(placed[0].quantizer.mesh.up, DVec3::from);
        let mut views = Vec::from_iter(names.iter().map(|&view| {
            let (azimuth, elevation) = view.angles();
            let axes = view::axes(up, azimuth, elevation)
                * DMat3::from_diagonal(DVec3::new(1.0, 1.0, -1.0));
            let [x, y, z] = axes.to_cols_array_2d().map(DVec3::from);
            let reaches =
                fit::reaches(&placed, scene.camera.fit, DVec3::ZERO, [x, y, z, -x, -y, -z], None);
            let bounds = [-DVec3::from_slice(&reaches[3..]), DVec3::from_slice(&reaches)];
            let is_cut = plane.is_some_and(|(normal, _)| normal.dot(z) > 1e-6);
            SheetView {
                view,
                placement: DMat4::from_mat3(axes.transpose()),
                bounds,
                is_cut,
                dimensions: [false; 2],
                drop: 0.0,
                overhang: [DVec2::ZERO; 2],
            }
        }));
        let cutting_plane = plane.filter(|_| views.iter().any(|view| view.is_cut));
        if let (Some(Section { normal, offset }), None) =
            (plane.and(inspection.section), cutting_plane)
        {
            let other = Section { normal: normal.map(|it| 0.0 - it), offset: 0.0 - offset };
            let facing =
                |view: &SheetView| view.placement.row(2).truncate().dot(other.normal.into());
            let advice = match views.iter().any(|view| facing(view) > 1e-6) {
                true => format!("try the section {other}"),
                false => "add a view that does".into(),
            };
            warnings.push(format!("no view faces the cut, so all of them are cut; {advice}"));
            views.iter_mut().for_each(|view| view.is_cut = true);
        }
        if scene.shadow || scene.grid || scene.axes {
            warnings.push("a sheet of views has no shadow, grid or axes".into());
        }
        if inspection.dimensions {
            share_dimensions(&mut views);
            if views.iter().all(|view| view.view == View::Iso) {
                warnings
                    .push("an isometric view has no dimensions; add a view such as `front`".into());
            }
        }
        let em =
            (size.min_element() / scene.pixel_ratio / 52.0).round().max(7.0) * scene.pixel_ratio;
        let arrange = |views: &mut [SheetView]| {
            arrange(views, inspection.first_angle, size, em, cutting_plane.is_some())
        };
        let mut scale = arrange(&mut views);
        // The notes' overhang changes the scale, and the scale changes that a little.
        for _ in 0..3 {
            notes::measure(scene, &mut views, scale, em)?;
            scale = arrange(&mut views);
        }
        let depth = views
            .iter()
            .map(|view| (view.bounds[1] - view.bounds[0]).max_element())
            .fold(0.0, f64::max);
        let intrinsics =
            [[scale, 0.0, size.x / 2.0 - 0.5], [0.0, scale, size.y / 2.0 - 0.5], [0.0, 0.0, 1.0]];
        let facing = [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, -1.0]];
        let eye = [0.0, 0.0, if depth > 0.0 { depth } else { 1.0 }];
        let camera = Camera {
            orthographic: true,
            fit: scene.camera.fit,
            ..Camera::opencv(intrinsics, facing, eye)
        };
        Ok(Self { views, camera, em, cutting_plane })
    }
}

/// Each of the model's three sizes goes to the first view that shows it.
fn share_dimensions(views: &mut [SheetView]) {
    let mut shown: Vec<DVec3> = Vec::new();
    for view in views.iter_mut().filter(|view| view.view != View::Iso) {
        for side in (0..2).filter(|&side| view.bounds[1][side] > view.bounds[0][side]) {
            let axis = view.placement.row(side).truncate();
            view.dimensions[side] = shown.iter().all(|other| other.dot(axis).abs() < 0.5);
            shown.push(axis);
        }
    }
}

/// Each view's column and row, with rows counted upward.
fn cells(views: &[SheetView], first_angle: bool) -> Vec<[i32; 2]> {
    let sign = if first_angle { -1 } else { 1 };
    let own = |view: &SheetView| match view.view {
        View::Iso => None,
        View::Front => Some([0, 0]),
        View::Back => Some([2, 0]),
        View::Left => Some([-sign, 0]),
        View::Right => Some([sign, 0]),
        View::Top => Some([0, sign]),
        View::Bottom => Some([0, -sign]),
    };
    let taken = Vec::from_iter(views.iter().filter_map(own));
    // The isometric view takes an empty corner, or else a column of its own.
    let last = |axis: usize| taken.iter().map(|cell| cell[axis]).filter(|&it| it != 0).max();
    let iso = [last(0).filter(|_| last(1).is_some()).unwrap_or(3), last(1).unwrap_or(0)];
    views.iter().map(|view| own(view).unwrap_or(iso)).collect()
}

/// Moves the views to their places, and gives the pixels for each unit.
fn arrange(
    views: &mut [SheetView],
    first_angle: bool,
    size: DVec2,
    em: f64,
    has_letters: bool,
) -> f64 {
    let (cells, letters) = (cells(views, first_angle), if has_letters { 1.6 * em } else { 0.0 });
    for index in 0..views.len() {
        // The names in one row are level, if their views are as tall.
        let is_below = views
            .iter()
            .zip(&cells)
            .any(|(it, cell)| cell[1] == cells[index][1] && it.dimensions[0]);
        views[index].drop = (if is_below { 4.4 * em } else { 2.0 * em }).max(letters + 2.0 * em);
    }
    // For each column and each row: its number, its extent in units, and the pixels before and after that.
    let lanes = [0, 1].map(|axis| {
        let mut lanes = std::collections::BTreeMap::<i32, [f64; 3]>::new();
        for (view, cell) in views.iter().zip(&cells) {
            let before = if axis == 1 {
                view.drop + 0.5 * em
            } else if view.dimensions[1] {
                4.0 * em
            } else {
                letters
            };
            // A long label may lie beside the next view, so sideways only the sheet's edges make room.
            let overhang = |side: usize, way: i32| {
                let is_outer = cells.iter().all(|other| (other[0] - cell[0]) * way <= 0);
                if axis == 1 || is_outer { view.overhang[side][axis] - 1.5 * em } else { 0.0 }
            };
            let extent = view.bounds[1][axis] - view.bounds[0][axis];
            let own = [extent, before.max(overhang(0, -1)), letters.max(overhang(1, 1))];
            let lane = lanes.entry(cell[axis]).or_default();
            *lane = [0, 1, 2].map(|at| lane[at].max(own[at]));
        }
        lanes
    });
    let sums = lanes
        .each_ref()
        .map(|lanes| [0, 1, 2].map(|at| lanes.values().map(|it| it[at]).sum::<f64>()));
    let gaps = lanes.each_ref().map(|lanes| lanes.len() as f64 + 1.0);
    let fitting = |axis: usize| {
        let room = size[axis] - sums[axis][1] - sums[axis][2] - gaps[axis] * 2.0 * em;
        room.max(size[axis] / 8.0) / sums[axis][0]
    };
    let scale = Some(fitting(0).min(fitting(1))).filter(|it| it.is_finite()).unwrap_or(1.0);
    for (view, cell) in views.iter_mut().zip(&cells) {
        let mut shift = -view.bounds[0].midpoint(view.bounds[1]);
        for (axis, lanes) in lanes.iter().enumerate() {
            let pixels = |[extent, before, after]: [f64; 3]| extent * scale + before + after;
            let gap = (size[axis] - pixels(sums[axis])) / gaps[axis];
            let start =
                lanes.range(..cell[axis]).map(|(_, &lane)| pixels(lane) + gap).sum::<f64>() + gap;
            let [extent, before, _] = lanes[&cell[axis]];
            shift[axis] += (start + before - size[axis] / 2.0) / scale + extent / 2.0;
        }
        view.placement = DMat4::from_translation(shift) * view.placement;
        view.bounds = view.bounds.map(|corner| corner + shift);
    }
    scale
}
