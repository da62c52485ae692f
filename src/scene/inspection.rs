//! Looking into a scene's meshes: their parts, a section, and a sheet of views.

use glam::DVec3;

use super::camera::View;
use crate::error::{Error, Result};
use crate::names::named_enum;

/// How a scene's meshes are taken apart and laid out. By default they are not.
///
/// ```
/// # use rastrum::{Mesh, Mode, Scene, Shape, View};
/// let mut scene = Scene::new(320, 240);
/// scene.add(Shape::mesh(Mesh::open("builtin:cup")?.value).mode(Mode::Drawing));
/// scene.inspection.section = Some("-y=0".parse()?);
/// scene.inspection.views = vec![View::Front, View::Top];
/// let sheet = rastrum::render(&scene)?;
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The only parts to draw, if any is given. Each is the name of a [part](crate::Mesh::parts) or of
    /// a [shape](crate::Shape::name), or `#` and a [part's index](crate::Surfaces::part_ids).
    pub parts: Vec<String>,
    /// The parts to leave out, likewise.
    pub hide: Vec<String>,
    /// Moves each part out from the centre of them all, by this many times its own centre's offset.
    pub explode: Option<f64>,
    /// Cuts the meshes, and caps those that are closed.
    pub section: Option<Section>,
    /// What [`Mode::Drawing`](crate::Mode::Drawing) makes of hidden edges. By default they are dashed, but for a sheet's
    /// sections and its isometric view.
    pub hidden: Option<Hidden>,
    /// Lays these out as orthographic views at one scale. Of the camera, only `up`, `zoom` and `pan` then apply.
    pub views: Vec<View>,
    /// Whether they are in first-angle order, and not third.
    pub first_angle: bool,
    /// Whether they have the overall dimensions.
    pub dimensions: bool,
}

impl Inspection {
    /// Takes what `other` sets. Both one's parts are hidden.
    pub(crate) fn update(&mut self, other: &Self) {
        if !other.parts.is_empty() {
            self.parts.clone_from(&other.parts);
        }
        if !other.views.is_empty() {
            self.views.clone_from(&other.views);
        }
        self.hide.extend_from_slice(&other.hide);
        self.explode = other.explode.or(self.explode);
        self.section = other.section.or(self.section);
        self.hidden = other.hidden.or(self.hidden);
        self.first_angle |= other.first_angle;
        self.dimensions |= other.dimensions;
    }
}

named_enum! {
    /// What a drawing makes of the edges that are hidden.
    pub enum Hidden as "style of hidden edges" {
        /// Thin dashes.
        Dashed = "dashed",
        /// Nothing.
        None = "none",
    }
}

/// A plane. It cuts away each point p of the scene for which `normal`·p is above `offset`.
///
/// It parses from `z=1.5`, `-y=0` or `NX,NY,NZ,D`, and displays so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// Of any length but 0.
    pub normal: [f64; 3],
    /// In the scene's units, times that length.
    pub offset: f64,
}

impl Section {
    /// Its unit normal, and its distance along that.
    pub(crate) fn plane(self) -> Result<(DVec3, f64)> {
        let scale = DVec3::from(self.normal).abs().max_element();
        let normal = DVec3::from(self.normal) / scale;
        let plane = (normal / normal.length(), self.offset / scale / normal.length());
        match plane.0.is_finite() && plane.1.is_finite() {
            true => Ok(plane),
            false => {
                Err(Error::input("a section's numbers must be finite, and its normal not zero"))
            }
        }
    }
}

const AXES: [&str; 3] = ["x", "y", "z"];

impl std::str::FromStr for Section {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let by_axis = |(name, offset): (&str, &str)| {
            let (name, mut normal) = (name.trim().to_lowercase(), [0.0; 3]);
            let axis = AXES
                .iter()
                .position(|&axis| axis == name.strip_prefix(['+', '-']).unwrap_or(&name))?;
            normal[axis] = if name.starts_with('-') { -1.0 } else { 1.0 };
            Some(Self { normal, offset: number(offset)? })
        };
        let by_numbers = || match text.split(',').map(number).collect::<Option<Vec<_>>>()?[..] {
            [x, y, z, offset] => Some(Self { normal: [x, y, z], offset }),
            _ => None,
        };
        let section = text.split_once('=').map_or_else(by_numbers, by_axis).ok_or_else(|| {
            Error::input(format!("`{text:.40}` is not a plane such as z=1.5, -y=0 or NX,NY,NZ,D"))
        })?;
        section.plane().map(|_| section)
    }
}

impl std::fmt::Display for Section {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { normal: normal @ [x, y, z], offset } = *self;
        match DVec3::AXES.iter().position(|&axis| axis == DVec3::from(normal).abs()) {
            Some(axis) => write!(
                formatter,
                "{}{}={offset}",
                if normal[axis] < 0.0 { "-" } else { "" },
                AXES[axis]
            ),
            None => write!(formatter, "{x},{y},{z},{offset}"),
        }
    }
}
