//! The built-in environment: a grey room with round lamps, which turns with the camera.
//!
//! It has no colour, so base colours stay true. Directions have x right, y up and z toward the viewer.

use std::f64::consts::PI;
use std::sync::LazyLock;

use glam::DVec3;

use crate::geometry::flats::UNIT;
use crate::plan::matrix::MANTISSA_RANGE;
use crate::plan::meshes::aabb::Aabb;
use crate::plan::meshes::view::Viewpoint;

pub(crate) const LAMPS: usize = 5;

/// What arrives from everywhere, where 1 would light a white wall white.
const AMBIENT: f64 = 0.11;
/// Each lamp's direction, its radius in degrees, and its radiance: the ceiling, the key, a fill,
/// one behind the camera, and a rim.
const ROOM: [([f64; 3], f64, f64); LAMPS] = [
    ([0.0, 1.0, 0.0], 90.0, 0.24),
    ([-0.52, 0.62, 0.59], 21.0, 6.1),
    ([0.85, 0.1, 0.5], 14.0, 2.0),
    ([0.0, 0.1, 1.0], 40.0, 0.5),
    ([-0.85, -0.15, -0.5], 30.0, 0.5),
];
/// How much brighter the nearest of the meshes is than the farthest, as a share of the mean.
const DEPTH_CUE: f64 = 0.36;

/// What shading needs of the lights and the camera. Light is in 4096ths.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Lights {
    /// Each lamp's unit direction, and last the cosine by which it reaches round a matte surface.
    pub lamps: [[i32; 4]; LAMPS],
    /// The light that each gives a matte surface for each unit of cosine, and then the ambient light.
    pub strengths: [[i32; 4]; 2],
    /// The ray from a point of the canvas to the eye is (`eye.xy` − (point >> `eye.w`), `eye.z`),
    /// with y down.
    pub eye: [i32; 4],
    /// Light is scaled by `cue.z` + `cue.w` × (depth − `cue.x`, held from 0 to `cue.y`) / 2³².
    pub cue: [u32; 4],
}

/// For each lamp, how its reflection rises with the cosine from its centre: the cosine where it
/// starts, how far it rises, 2²⁸ over that, and its radiance in 1024ths.
pub(crate) type Lobes = [[i32; 4]; LAMPS];

/// For each roughness.
pub(crate) static LOBES: LazyLock<[Lobes; 256]> = LazyLock::new(|| {
    std::array::from_fn(|roughness| {
        // About the half width of GGX's lobe. Even a mirror's edges are soft enough not to crawl.
        let blur = 0.035 + 1.6 * (roughness * roughness) as f64 / (255.0 * 255.0);
        ROOM.map(|(_, degrees, radiance)| {
            let radius = degrees.to_radians();
            let [outer, inner] =
                [radius + blur, radius - blur].map(|at| libm::cos(at.clamp(0.0, PI)));
            // Blurring spreads the light, and keeps its sum.
            let gain = radiance * (1.0 - libm::cos(radius)) / (1.0 - outer.midpoint(inner));
            let [start, rise] =
                [outer, inner - outer].map(|it| (it * f64::from(UNIT)).round() as i32);
            [start, rise, (1 << 28) / rise, (gain * 1024.0).round() as i32]
        })
    })
});

impl Lights {
    /// `seen` holds the meshes, in view space.
    pub(in crate::plan::meshes) fn new(view: &Viewpoint, seen: Aabb) -> Self {
        let mut lights =
            Self { eye: view.eye_on_canvas(), cue: cue(view, seen), ..Self::default() };
        let strengths = lights.strengths.as_flattened_mut();
        for (index, (direction, degrees, radiance)) in ROOM.into_iter().enumerate() {
            let share = libm::pow(libm::sin(degrees.to_radians()), 2.0);
            let lamp = DVec3::from(direction).normalize().extend(share) * f64::from(UNIT);
            lights.lamps[index] = lamp.round().as_ivec4().to_array();
            strengths[index] = (radiance * share / (1.0 + share) * 4096.0).round() as i32;
        }
        strengths[LAMPS] = (AMBIENT * 4096.0).round() as i32;
        lights
    }
}

/// Nearer is a little brighter, so that a view straight onto a part shows its steps.
fn cue(view: &Viewpoint, seen: Aabb) -> [u32; 4] {
    // A thin sheet gets less of it, or a slight tilt would shade it from end to end.
    let (middle, half) = (seen.center().z, (seen.max.z - seen.min.z).max(seen.size() / 8.0) / 2.0);
    let far = middle + half;
    let near = if view.orthographic { middle - half } else { (middle - half).max(far / 4.0) };
    let [near, far] = [near, far].map(|distance| view.depth(distance));
    let rate = DEPTH_CUE * 1024.0 / (near - far);
    // Depths end at the clipping planes, which the range may pass.
    let [first, last] = [far, near].map(|depth| depth.clamp(0.0, MANTISSA_RANGE));
    let least = 1024.0 * (1.0 - DEPTH_CUE / 2.0) + (first - far) * rate;
    match rate > 0.0 && rate < 1.0 && first < last {
        true => [first, last - first, least.round(), libm::ldexp(rate, 32)].map(|it| it as u32),
        false => [0, 0, 1024, 0],
    }
}
