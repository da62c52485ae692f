//! The one table of which flags apply to what, so that a flag that changes nothing gets a warning.

use rastrum::{Color, DataKind, Edges, Mode, Scene};

use crate::options::SceneOptions;

/// What the inputs are.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Meshes {
        faces: bool,
        lines: bool,
        points: bool,
    },
    /// Its shapes have styles of their own, so few flags can be ruled out.
    Scene,
    Logo,
    Table(DataKind),
}

/// A flag, and whether it was given.
type Flag = (&'static str, bool);

/// `scene` has had the flags applied.
pub fn warnings(options: &SceneOptions, holds: Holds, scene: &Scene) -> Vec<String> {
    let (mut warnings, mut warned) = (Vec::new(), Vec::new());
    for (flags, is_idle, why) in table(options, holds, scene) {
        for (flag, _) in flags.into_iter().filter(|&(_, is_given)| is_given && is_idle) {
            if !warned.contains(&flag) {
                warnings.push(format!("{flag} has no effect {why}"));
                warned.push(flag);
            }
        }
    }
    if options.data.is_given() && !matches!(holds, Holds::Table(_)) {
        warnings.push("not CSV or TSV, so their flags do nothing".into());
    }
    warnings
}

/// Each row has some flags, whether they are idle, and why. A flag's first such row counts.
fn table(options: &SceneOptions, holds: Holds, scene: &Scene) -> Vec<(Vec<Flag>, bool, String)> {
    let SceneOptions { style, camera, data, .. } = options;
    let mode: Flag = ("--mode", style.mode.is_some());
    let color = ("--color", style.color.is_some());
    let edges = ("--edges", style.edges.is_some());
    let stroke = ("--stroke", style.stroke.is_some());
    let width = ("--width", style.width.is_some());
    let point_size = ("--point-size", style.point_size.is_some());
    let crease = ("--crease", style.crease.is_some());
    let view = ("--view", camera.view.is_some());
    let fov = ("--fov", camera.fov.is_some());
    let of_meshes = vec![
        mode,
        edges,
        crease,
        view,
        fov,
        ("--up", camera.up.is_some()),
        ("--azimuth", camera.azimuth.is_some()),
        ("--elevation", camera.elevation.is_some()),
        ("--orthographic", camera.orthographic),
        ("--eye", camera.eye.is_some()),
        ("--target", camera.target.is_some()),
        ("--view-height", camera.view_height.is_some()),
        ("--near", camera.near.is_some()),
        ("--fit", camera.fit.is_some()),
    ];
    let of_density =
        vec![("--scale", data.scale.is_some()), ("--colormap", data.colormap.is_some())];
    let is_translucent = |color: Option<Color>| color.is_some_and(|color| color.a < 255);
    let alphas = vec![
        ("the alpha of --color", is_translucent(style.color)),
        ("the alpha of --stroke", is_translucent(style.stroke)),
    ];

    let (is_table, is_scatter) =
        (matches!(holds, Holds::Table(_)), holds == Holds::Table(DataKind::Points));
    let (is_mesh, faces, lines, points) = match holds {
        Holds::Meshes { faces, lines, points } => (true, faces, lines, points),
        _ => (false, false, false, false),
    };
    let shown = style.mode.unwrap_or(Mode::Shaded);
    let has_surface = matches!(shown, Mode::Shaded | Mode::Flat);
    let has_edges = !has_surface || style.edges.is_some_and(|edges| edges != Edges::None);
    let draws_lines = shown != Mode::Points && (lines || (faces && has_edges));
    let draws_points = points || shown == Mode::Points;
    // A scene's own `edges` may be an outline.
    let has_outline = style.edges.map_or(!is_mesh, |edges| edges == Edges::Outline);
    let has_creases = matches!(shown, Mode::Shaded | Mode::Edges) || (has_surface && has_outline);
    // From a fixed eye, the field of view decides how much a parallel view spans.
    let ignores_fov =
        scene.camera.height.is_some() || (scene.camera.orthographic && scene.camera.eye.is_none());
    let in_mode = &*format!("in the mode `{shown}`");

    let rows = [
        (
            vec![("--seed", options.seed.is_some())],
            holds != Holds::Logo,
            "except on a Logo program",
        ),
        (of_meshes, !scene.has_meshes(), "where there is no mesh"),
        (vec![("--aa", options.aa.is_some()), stroke], is_table, "on a table"),
        (of_density, is_table && color.1, "beside --color"),
        (vec![point_size], holds == Holds::Logo || (is_table && !is_scatter), "on lines"),
        (vec![width], is_scatter && point_size.1, "beside --point-size"),
        (vec![fov], ignores_fov, "on an orthographic view"),
        (
            vec![view],
            camera.azimuth.and(camera.elevation).is_some(),
            "beside --azimuth and --elevation",
        ),
        (vec![edges, crease], is_mesh && !faces, "on a mesh with no faces"),
        (vec![mode], is_mesh && !faces && shown != Mode::Points, "on a mesh with no faces"),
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
        (alphas, is_mesh, "on meshes, which are opaque"),
    ];
    rows.into_iter().map(|(flags, is_idle, why)| (flags, is_idle, why.into())).collect()
}
