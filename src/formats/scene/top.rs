//! The keys at the top of a scene.

use super::fields::{Count, Point, Positive, number};
use super::files::Files;
use super::form::{Form, Key, exclude, field, form, only_keys, read_key};
use super::inspection::INSPECTION;
use super::tree::{Node, Parsed, Value};
use crate::color::Color;
use crate::geometry::fonts::Fonts;
use crate::names;
use crate::scene::camera::Camera;
use crate::scene::shape::Shape;
use crate::scene::style::{DepthOf, Look};
use crate::scene::{Coordinates, Scene};

/// The newest version of the format.
const VERSION: u32 = 1;

pub(crate) fn read(root: &mut Node, files: &mut Files) -> Parsed<Scene> {
    // A newer file may have keys that we do not know, and its version is the true cause.
    read_key::<Option<Version>>(root, "version", files)?;
    if let Value::Table(entries) = &mut root.value {
        if entries.is_empty() {
            return Err(root.fault("the scene is empty"));
        }
        entries.retain(|entry| entry.key != "$schema");
    }
    only_keys(root, keys())?;
    (TOP.read)(root, files)
}

pub(super) fn keys() -> impl Iterator<Item = &'static Key> + Clone {
    TOP.keys.iter().chain(INSPECTION.keys)
}

const TOP: Form<Scene> = form!(|table, files| {
    /// The version of the format.
    version: Option<Version>,
    /// The width and the height, in pixels. By default [1024, 768].
    size: Option<[Count; 2]>,
    /// What shows where nothing is drawn. By default white.
    background: Option<Color>,
    /// The corner that pixel coordinates start from.
    origin: Option<Origin>,
    /// World coordinates with y up, stretched over the canvas. Not with `origin`.
    window: Option<Window>,
    /// Anti-aliasing: a pixel averages aa × aa samples, or is covered by its "exact" area. By default 1, which is off.
    aa: Option<Samples>,
    /// Multiplies the size, and all that is measured in pixels, as for a denser display.
    pixel_ratio: Option<Positive>,
    /// What text and SVGs find by family.
    fonts: Option<Fonts>,
    /// How the scene is seen.
    camera: Option<Camera>,
    /// How meshes are lit. By default "classic".
    look: Option<Look>,
    /// Whether meshes cast a soft shadow on the ground below them.
    shadow: Option<bool>,
    /// Whether that ground has a grid.
    grid: Option<bool>,
    /// Whether a corner shows the three axes.
    axes: Option<bool>,
    /// What the arrays of depths and ids hold. By default "triangles".
    depth_of: Option<DepthOf>,
    /// What to draw, later over earlier.
    shapes: Option<Vec<Shape>>,
} => {
    exclude(table, "origin", "window")?;
    let (None | Some(())) = version.or(fonts);
    let usual = Scene::default();
    let mut scene = Scene {
        size: size.or(camera.and_then(|it| it.calibration?.size)).unwrap_or(usual.size),
        background: background.unwrap_or(usual.background),
        coordinates: origin.or(window).unwrap_or(usual.coordinates),
        aa: aa.flatten().unwrap_or(usual.aa),
        exact: aa == Some(None),
        fonts: files.fonts.clone(),
        camera: camera.unwrap_or(usual.camera),
        shapes: shapes.unwrap_or_default(),
        look: look.unwrap_or(usual.look),
        shadow: shadow.unwrap_or(usual.shadow),
        grid: grid.unwrap_or(usual.grid),
        axes: axes.unwrap_or(usual.axes),
        inspection: (INSPECTION.read)(table, files)?,
        depth_of: depth_of.unwrap_or(usual.depth_of),
        limits: files.limits,
        ..usual
    };
    scene.magnify(pixel_ratio.unwrap_or(1.0));
    scene.exact |= aa.is_none() && scene.has(Shape::needs_exact);
    Ok(scene)
});

struct Version;
field!(Version => (), |node, files| match Count::read(node, files)? {
    ..=VERSION => Ok(()),
    newer => Err(node.fault(format!(
        "the scene is of format version {newer}, and this rastrum reads up to version {VERSION}; \
         install a newer one"
    ))),
}, { "type": "integer", "minimum": 1, "maximum": VERSION });

/// None stands for "exact".
pub(crate) struct Samples;
field!(Samples => Option<u32>, |node, _| match node.text() {
    Ok(name) if name.eq_ignore_ascii_case("exact") => Ok(None),
    _ => Ok(Some(number(node, "1, 2, 4 or 8, or \"exact\"", |aa| [1.0, 2.0, 4.0, 8.0].contains(&aa))? as u32)),
}, { "enum": [1, 2, 4, 8, "exact"] });

const ORIGINS: [&str; 2] = ["top-left", "bottom-left"];

struct Origin;
field!(Origin => Coordinates, |node, _| {
    let name = node.text()?;
    let index = ORIGINS.iter().position(|origin| origin.eq_ignore_ascii_case(name));
    let origin = index.map(|index| [Coordinates::TopLeft, Coordinates::BottomLeft][index]);
    origin.ok_or_else(|| node.fault(names::unknown("origin", name, &ORIGINS).cause()))
}, { "enum": ORIGINS });

struct Window;
field!(Window => Coordinates, |node, files| WINDOW.read_whole(node, files),
    super::form::table_schema(WINDOW.keys));

const WINDOW: Form<Coordinates> = form!(|table| {
    /// The values at the left and right edges.
    x: Span,
    /// The values at the bottom and top edges.
    y: Span,
} => Ok(Coordinates::Window { x, y }));

struct Span;
field!(Span => Point, |node, files| match Point::read(node, files)? {
    [from, to] if from == to => Err(node.fault("a window's two edges must differ")),
    span => Ok(span),
}, Point::schema());
