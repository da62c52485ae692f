//! One dispatch's parameters, laid out as `Job` in `bindings.wgsl`.

use crate::plan::matrix::Matrix;
use crate::plan::space::Lighting;

/// A field that ends in `_at` is where a list starts in its buffer, and 0 if it may be absent and is.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Job {
    pub matrix: Matrix,
    pub normal_matrix: [[i32; 4]; 3],
    pub eye: [i32; 4],
    pub lighting: Lighting,
    /// The tile's first sample, and one past its last.
    pub low: [i32; 2],
    pub high: [i32; 2],
    pub closed_edge: [i32; 2],
    /// The blocks that a `store` or `resolve` covers, or the pixels that a `margin` does.
    pub paint_low: [i32; 2],
    pub paint_high: [i32; 2],
    /// Where the tile goes in the framebuffer.
    pub texture_corner: [i32; 2],
    /// The fields of the matrix's [`Shift`](crate::plan::matrix::Shift) for x and for y.
    pub shift_bits: [u32; 2],
    pub shift_part: [i32; 2],
    pub shift_whole: [i32; 2],
    /// A sample is 2^`bits` subpixels wide.
    pub bits: u32,
    /// The stored row of the tile's first samples, and ±1 to the next.
    pub first_row: i32,
    pub row_step: i32,
    pub blocks_across: i32,
    pub depths_at: u32,
    pub colors_at: u32,
    pub background: u32,
    /// Whether the colour plane is in use.
    pub has_colors: u32,
    pub groups_in_row: u32,
    /// The primitives or rows that the threads take; for shading, how many ids.
    pub first: u32,
    pub count: u32,
    pub first_id: u32,
    pub first_polygon: u32,
    /// Tags that are not stored rise evenly.
    pub first_tag: u32,
    pub tag_step: u32,
    /// A figure's tags, or a mesh's indices.
    pub tags_at: u32,
    /// Each vertex's matrix.
    pub matrices_at: u32,
    /// Radii, gradients or silhouettes.
    pub extras_at: u32,
    pub own_colors_at: u32,
    /// The polygons or the cells in `tables`.
    pub table_at: u32,
    /// A chunk's vertices in `lookup`, and right after them its clipped corners.
    pub vertices_at: u32,
    pub clipped_at: u32,
    /// A row of `lookup` has 2^`lookup_bits` texels.
    pub lookup_bits: u32,
    /// The bits of a sample's word that hold its id. The others hold a level of depth.
    pub id_mask: u32,
    /// The logarithms of depth that levels tell apart, and what spreads them over a word.
    pub farthest: u32,
    pub nearest: u32,
    pub level_scale: u32,
    pub color: u32,
    pub lit: u32,
    pub perspective: u32,
    pub radius: u32,
    pub reach: u32,
    /// The part of a submission's budget that one piece may take, or 0 for no bound.
    pub piece_share: f32,
    pub padding: u32,
}
