//! The camera, in the user's terms.

use super::calibration::Calibration;
use crate::names::named_enum;

/// How a scene is seen. Whatever is left unset is chosen so that the meshes fill the picture.
///
/// Space is right-handed and angles are degrees. In a scene without meshes, only
/// [`zoom`](Self::zoom) and [`pan`](Self::pan) apply, and they move the 2D shapes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the camera stands.
    pub eye: Option<[f64; 3]>,
    /// The point that it looks at and orbits.
    pub target: Option<[f64; 3]>,
    /// The direction that is up. By default the first mesh's.
    pub up: Option<[f64; 3]>,
    /// The eye's bearing from the target: 0 is the front, and it grows toward +x.
    /// With an `eye`, this swings it round the target.
    pub azimuth: Option<f64>,
    /// The eye's height above the target's horizon. With an `eye`, this swings it too.
    pub elevation: Option<f64>,
    /// The vertical field of view. With no `eye`, one that is too wide to fill from outside the
    /// meshes is narrowed, with a warning.
    pub fov: f64,
    /// Whether rays are parallel.
    pub orthographic: bool,
    /// The height of an orthographic view in scene units. Setting it makes the view orthographic.
    pub height: Option<f64>,
    /// Nothing closer to the eye than this, along the view axis, is drawn.
    pub near: Option<f64>,
    /// Magnifies the picture about its centre.
    pub zoom: f64,
    /// Then moves it right and down, in pixels.
    pub pan: [f64; 2],
    /// What fills the picture, when the eye or the target is left unset.
    pub fit: Fit,
    /// An exact pose and lens. It takes the place of the eye, the target, the angles, the field of
    /// view and the height, and nothing is fitted.
    pub calibration: Option<Calibration>,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            eye: None,
            target: None,
            up: None,
            azimuth: None,
            elevation: None,
            fov: 30.0,
            orthographic: false,
            height: None,
            near: None,
            zoom: 1.0,
            pan: [0.0; 2],
            fit: Fit::All,
            calibration: None,
        }
    }
}

impl Camera {
    /// A perspective camera at `eye` that looks at `target`.
    pub fn look_at(eye: [f64; 3], target: [f64; 3]) -> Self {
        Self { eye: Some(eye), target: Some(target), ..Self::default() }
    }

    /// The same camera, seen from a standard direction.
    #[must_use]
    pub fn with_view(self, view: View) -> Self {
        let (azimuth, elevation) = view.angles();
        Self { azimuth: Some(azimuth), elevation: Some(elevation), calibration: None, ..self }
    }
}

named_enum! {
    /// What a [`Camera`] is fitted to.
    pub enum Fit as "fit" {
        /// Every vertex in use.
        All = "all",
        /// Each mesh without the few vertices that lie far from the rest of it.
        Bulk = "bulk",
    }
}

named_enum! {
    /// A standard direction to look from.
    pub enum View as "view" {
        /// The corner between front, right and top.
        Iso = "iso",
        /// With z up, along +y.
        Front = "front",
        /// Opposite the front.
        Back = "back",
        /// From −x.
        Left = "left",
        /// From +x.
        Right = "right",
        /// From above.
        Top = "top",
        /// From below.
        Bottom = "bottom",
    }
}

impl View {
    /// The azimuth and the elevation.
    pub(crate) fn angles(self) -> (f64, f64) {
        match self {
            Self::Iso => (45.0, libm::atan(std::f64::consts::FRAC_1_SQRT_2).to_degrees()),
            Self::Front => (0.0, 0.0),
            Self::Back => (180.0, 0.0),
            Self::Left => (-90.0, 0.0),
            Self::Right => (90.0, 0.0),
            Self::Top => (0.0, 90.0),
            Self::Bottom => (0.0, -90.0),
        }
    }
}
