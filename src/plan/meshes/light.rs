//! The lights, which move with the camera.

/// Directions have x right, y up and z toward the viewer. Everything is in 4096ths.
///
/// Each light shines both ways along its line, so a normal and its reverse get the same shade.
/// That is why winding never matters, and why no face is ever black.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Lighting {
    /// Unit directions, and each one's strength last.
    pub lamps: [[i32; 4]; 3],
    /// The normal at the centre of the highlight, and its strength last.
    pub highlight: [i32; 4],
    /// The ambient strength, and padding.
    pub ambient: [i32; 4],
}

pub(super) const CLASSIC: Lighting = Lighting {
    lamps: [
        // The key, from the upper left; a fill from the right; and one from just above the eye.
        [-2253, 2130, 2676, 2150],
        [3030, 820, 2631, 520],
        [0, 710, 4034, 1050],
    ],
    highlight: [-1239, 1171, 3724, 520],
    ambient: [1200, 0, 0, 0],
};
