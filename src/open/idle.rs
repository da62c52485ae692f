//! The one table of which flags apply to what, so that a flag that changes nothing gets a warning.

use super::OpenOptions;
use crate::color::Color;
use crate::formats::logo::LOGO;
use crate::formats::svg::SVG;
use crate::scene::Scene;
use crate::scene::data::DataKind;
use crate::scene::style::{Edges, Look, Mode};

/// What the inputs are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holds {
    Meshes {
        faces: bool,
        lines: bool,
        points: bool,
    },
    /// Its shapes have styles of their own, so few flags can be ruled out.
    Scene,
    Logo,
    Svg,
    Table(DataKind),
}

impl Holds {
    pub fn of_scene(format: &str) -> Self {
        match format {
            LOGO => Self::Logo,
            SVG => Self::Svg,
            _ => Self::Scene,
        }
    }
}

/// A flag, and whether it was given.
type Flag = (&'static str, bool);

/// `scene` has had the flags applied.
pub(super) fn warnings(options: &OpenOptions, holds: Holds, scene: &Scene) -> Vec<String> {
    let (mut warnings, mut warned) = (Vec::new(), Vec::new());
    for (flags, is_idle, why) in table(options, holds, scene) {
        for (flag, _) in flags.into_iter().filter(|&(_, is_given)| is_given && is_idle) {
            if !warned.contains(&flag) {
                warnings.push(format!("{flag} has no effect {why}"));
                warned.push(flag);
            }
        }
    }
    let of_tables = options.table.is_given()
        || options.x_range.or(options.y_range).is_some()
        || options.scale.is_some()
        || options.colormap.is_some()
        || options.palette.is_some()
        || options.reduce.is_some()
        || options.aspect.is_some()
        || [&options.title, &options.x_label, &options.y_label].into_iter().any(Option::is_some);
    if of_tables && !matches!(holds, Holds::Table(_)) {
        warnings.push("not a table, so the flags of tables do nothing".into());
    }
    warnings
}

/// Each row has some flags, whether they are idle, and why. A flag's first such row counts.
fn table(options: &OpenOptions, holds: Holds, scene: &Scene) -> Vec<(Vec<Flag>, bool, String)> {
    let mode: Flag = ("--mode", options.mode.is_some());
    let aa = ("--aa", options.aa.is_some());
    let color = ("--color", options.color.is_some());
    let edges = ("--edges", options.edges.is_some());
    let stroke = ("--stroke", options.stroke.is_some());
    let width = ("--width", options.width.is_some());
    let point_size = ("--point-size", options.point_size.is_some());
    let crease = ("--crease", options.crease.is_some());
    let view = ("--view", options.view.is_some());
    let fov = ("--fov", options.fov.is_some());
    let look = ("--look", options.look.is_some());
    let own = &options.inspection;
    let hidden = ("--hidden", own.hidden.is_some());
    let of_sheets = vec![("--first-angle", own.first_angle), ("--dimensions", own.dimensions)];
    let placing = vec![
        view,
        fov,
        ("--azimuth", options.azimuth.is_some()),
        ("--elevation", options.elevation.is_some()),
        ("--orthographic", options.orthographic),
        ("--eye", options.eye.is_some()),
        ("--target", options.target.is_some()),
        ("--view-height", options.view_height.is_some()),
        ("--near", options.near.is_some()),
    ];
    let of_meshes = vec![
        look,
        ("--shadow", options.shadow),
        ("--grid", options.grid),
        ("--axes", options.axes && !matches!(holds, Holds::Table(_))),
        mode,
        edges,
        crease,
        ("--up", options.up.is_some()),
        ("--fit", options.fit.is_some()),
        ("--depth-of", options.depth_of.is_some()),
        ("--part", !own.parts.is_empty()),
        ("--hide", !own.hide.is_empty()),
        ("--explode", own.explode.is_some()),
        ("--section", own.section.is_some()),
        ("--views", !own.views.is_empty()),
        ("--measure", !options.measure.is_empty()),
    ];
    let of_meshes = [of_meshes, placing.clone(), of_sheets.clone(), vec![hidden]].concat();
    let of_density = vec![
        ("--scale", options.scale.is_some()),
        ("--colormap", options.colormap.is_some() || options.palette.is_some()),
        ("--reduce", options.reduce.is_some()),
        ("--value", options.table.value.is_some()),
        ("--by", options.table.by.is_some()),
    ];
    let is_translucent = |color: Option<Color>| color.is_some_and(|color| color.a < 255);
    let alphas = vec![
        ("the alpha of --color", is_translucent(options.color)),
        ("the alpha of --stroke", is_translucent(options.stroke)),
    ];

    let (is_table, is_scatter) =
        (matches!(holds, Holds::Table(_)), holds == Holds::Table(DataKind::Points));
    let (is_mesh, faces, lines, points) = match holds {
        Holds::Meshes { faces, lines, points } => (true, faces, lines, points),
        _ => (false, false, false, false),
    };
    let shown = options.mode.unwrap_or(Mode::Shaded);
    let has_surface = matches!(shown, Mode::Shaded | Mode::Flat | Mode::Unlit);
    let has_edges = !has_surface
        || scene.inspection.section.is_some()
        || options.edges.is_some_and(|edges| edges != Edges::None);
    let draws_lines = shown != Mode::Points && (lines || (faces && has_edges));
    let draws_points = points || shown == Mode::Points;
    // A scene's own `edges` may be an outline.
    let has_outline = options.edges.map_or(!is_mesh, |edges| edges == Edges::Outline);
    let has_creases =
        matches!(shown, Mode::Shaded | Mode::Edges | Mode::Drawing) || (has_surface && has_outline);
    // From a fixed eye, the field of view decides how much a parallel view spans.
    let ignores_fov =
        scene.camera.height.is_some() || (scene.camera.orthographic && scene.camera.eye.is_none());
    let is_unlit_cloud = shown == Mode::Unlit && scene.look == Look::Studio;
    let in_mode = &*format!("in the mode `{shown}`");

    let rows = [
        (
            vec![("--seed", options.seed.is_some())],
            holds != Holds::Logo,
            "except on a Logo program",
        ),
        (of_meshes, !scene.has_meshes(), "where there is no mesh"),
        (placing, !scene.inspection.views.is_empty(), "on a sheet of views"),
        (of_sheets, scene.inspection.views.is_empty(), "without --views"),
        (
            vec![hidden],
            !scene.has(|it| it.style.mode == Some(Mode::Drawing)),
            "except in the mode `drawing`",
        ),
        (vec![("--aa", aa.1 || options.exact), stroke], is_table, "on a table"),
        (vec![aa, color, stroke, width, point_size], holds == Holds::Svg, "on an SVG"),
        (of_density, is_table && color.1, "beside --color"),
        (vec![point_size], holds == Holds::Logo || (is_table && !is_scatter), "on lines"),
        (vec![width], is_scatter && point_size.1, "beside --point-size"),
        (vec![fov], ignores_fov, "on an orthographic view"),
        (
            vec![view],
            options.azimuth.and(options.elevation).is_some(),
            "beside --azimuth and --elevation",
        ),
        (vec![edges, crease], is_mesh && !faces, "on a mesh with no faces"),
        (
            vec![mode],
            is_mesh && !faces && shown != Mode::Points && !is_unlit_cloud,
            "on a mesh with no faces",
        ),
        (vec![look], !draws_points && !matches!(shown, Mode::Shaded | Mode::Flat), in_mode),
        (vec![edges], !has_surface, in_mode),
        (vec![crease], !has_creases, in_mode),
        (vec![width], is_mesh && !draws_lines, "where no line or edge is drawn"),
        (
            vec![stroke],
            is_mesh && !draws_lines && !draws_points,
            "where no line, edge or point is drawn",
        ),
        (vec![point_size], is_mesh && !draws_points, "where no point is drawn"),
        (
            vec![color],
            is_mesh && stroke.1 && !(faces && has_surface),
            "beside --stroke, where no surface is drawn",
        ),
        (alphas, is_mesh, "on meshes, which are opaque unless a material says otherwise"),
    ];
    rows.into_iter().map(|(flags, is_idle, why)| (flags, is_idle, why.into())).collect()
}
