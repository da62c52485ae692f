//! The picture that a plan is drawn on.

use glam::{DAffine2, DMat4, DVec2, DVec4};

use super::matrix;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::{Coordinates, Scene};

/// The longest side of a canvas. Its samples' coordinates, in subpixels, stay well inside the box.
const LARGEST_SIDE: u32 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Canvas {
    pub size: [u32; 2],
    pub aa: u32,
    /// Whether 2D shapes are drawn by their coverage of each pixel, and not on its samples.
    pub is_exact: bool,
    pub background: Color,
    /// Whether 2D shapes count their rows from the bottom.
    pub y_up: bool,
    /// A point or a line's end exactly here, in subpixels, takes the pixel before, so that a
    /// window's far boundary is visible.
    pub closed_edge: [i32; 2],
}

impl Canvas {
    /// A canvas in plain pixels.
    pub fn plain(size: [u32; 2]) -> Self {
        Self {
            size,
            aa: 1,
            is_exact: false,
            background: Color::TRANSPARENT,
            y_up: false,
            closed_edge: [i32::MAX; 2],
        }
    }

    pub fn of(scene: &Scene) -> Result<Self> {
        let [width, height] = scene.size;
        if !scene.size.iter().all(|side| (1..=LARGEST_SIDE).contains(side)) {
            let cause =
                format!("each side must be 1 to {LARGEST_SIDE} pixels, not {width}x{height}");
            return Err(Error::at_key("size", cause));
        }
        if !(scene.pixel_ratio > 0.0 && scene.pixel_ratio.is_finite()) {
            return Err(Error::at_key("magnify", "must be above 0"));
        }
        if ![1, 2, 4, 8].contains(&scene.aa) {
            return Err(Error::at_key("aa", format!("must be 1, 2, 4 or 8, not {}", scene.aa)));
        }
        let mut canvas = Self::plain(scene.size);
        (canvas.aa, canvas.background) = (scene.aa, scene.background);
        if scene.is_exact() {
            (canvas.is_exact, canvas.aa) =
                (true, if scene.has_meshes() { scene.aa.max(2) } else { 1 });
        }
        canvas.y_up = scene.coordinates != Coordinates::TopLeft;
        if let Coordinates::Window { .. } = scene.coordinates {
            canvas.closed_edge = scene.size.map(|side| (side << matrix::SUBPIXEL_BITS) as i32);
        }
        Ok(canvas)
    }
}

/// From a scene's 2D coordinates to canvas pixels.
pub(super) fn view_matrix(scene: &Scene, zoom: f64, [right, down]: [f64; 2]) -> Result<DAffine2> {
    let size = DVec2::from(scene.size.map(f64::from));
    let mut mapping = DAffine2::from_scale(DVec2::splat(scene.pixel_ratio));
    if let Coordinates::Window { x, y } = scene.coordinates {
        let scale = size / DVec2::new(x[1] - x[0], y[1] - y[0]);
        mapping = DAffine2::from_scale(scale) * DAffine2::from_translation(-DVec2::new(x[0], y[0]));
        if !mapping.is_finite() || scale.abs().min_element() == 0.0 {
            return Err(Error::at_key("window", "each range needs two different, finite ends"));
        }
    }
    let pan =
        DVec2::new(right, if scene.coordinates == Coordinates::TopLeft { down } else { -down });
    let shift = DAffine2::from_translation(size / 2.0 * (1.0 - zoom) + pan);
    Ok(shift * DAffine2::from_scale(DVec2::splat(zoom)) * mapping)
}

/// A view matrix whose rows count from the top.
pub(super) fn upright(mut view: DAffine2, canvas: Canvas) -> DAffine2 {
    if canvas.y_up {
        let bottom = DAffine2::from_translation(DVec2::Y * f64::from(canvas.size[1]));
        view = bottom * DAffine2::from_scale(DVec2::new(1.0, -1.0)) * view;
    }
    view
}

/// The same as a 4×4 matrix.
pub(super) fn in_space(view: DAffine2) -> DMat4 {
    let [x, y, offset] = view.to_cols_array_2d().map(|[x, y]| DVec4::new(x, y, 0.0, 0.0));
    DMat4::from_cols(x, y, DVec4::Z, offset + DVec4::W)
}
