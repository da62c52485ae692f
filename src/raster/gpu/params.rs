//! Each stage's parameters. The shaders' structs of the same names say what the fields mean, and a
//! test holds the two layouts equal.

use bytemuck::{Pod, Zeroable};

use super::sample_layout::SampleLayout;
use crate::plan::matrix::Matrix;
use crate::plan::meshes::Lighting;
use crate::plan::meshes::studio::{Lights, MapParams};
use crate::raster::SampleGrid;
use crate::raster::culling::RoughMatrix;

/// Dynamic offsets must be multiples of this.
const ALIGNMENT: usize = 256;
/// Every dispatch is bound as many bytes as the largest stage has.
pub(super) const BOUND_BYTES: usize = size_of::<AssembleParams>();

/// Packed, so that a struct with type parameters is known to have no padding either.
macro_rules! params {
    ($($(#[$about:meta])* $name:ident $(<$($part:ident),+>)? { $($field:ident: $kind:ty),+ $(,)? })+) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Default, Pod, Zeroable)]
        #[repr(C, packed)]
        pub(super) struct $name $(<$($part),+>)? { $(pub $field: $kind),+ }

        #[cfg(test)]
        impl $(<$($part),+>)? $name $(<$($part),+>)? {
            /// Its size, and its fields' names and offsets.
            pub fn layout() -> (usize, Vec<(&'static str, usize)>) {
                (size_of::<Self>(), vec![$((stringify!($field), std::mem::offset_of!(Self, $field))),+])
            }
        }
    )+};
}

params! {
    GridParams {
        low: [i32; 2],
        high: [i32; 2],
        closed_edge: [i32; 2],
        bits: u32,
        first_row: i32,
        row_step: i32,
        blocks_across: i32,
        padding: [u32; 2],
    }
    ColorPlaneParams { at: u32, background: u32, is_used: u32, padding: u32 }

    AssembleParams { draw: DrawParams, lighting: Lighting, placement: Placement }
    DrawParams {
        matrix: Matrix,
        normal_matrix: [[i32; 4]; 3],
        tangent_matrix: [[i32; 4]; 3],
        eye: [i32; 4],
        color: u32,
        is_lit: u32,
        has_colors: u32,
        has_silhouettes: u32,
        tiers_at: u32,
        surface_at: u32,
        slots: u32,
        first_material: u32,
    }
    Placement {
        first_record: u32,
        records: u32,
        vertices_at: u32,
        vertices: u32,
        stride: u32,
        clipped_at: u32,
        padding: [u32; 2],
    }

    /// A record in a table, and not in the uniforms.
    Instance { draw: DrawParams, placement: Placement, rough: RoughMatrix }
    InstancesParams { lighting: Lighting, threads: u32, threads_each: u32, padding: [u32; 2] }
    ListParams { at: u32, clusters: u32, triangles: u32, padding: u32 }
    PyramidParams { blocks: [u32; 2], levels: u32, vote_level: u32 }
    ReduceParams { pyramid: PyramidParams, level: u32, depths_at: u32, padding: [u32; 2] }
    CullParams {
        list: ListParams,
        pyramid: PyramidParams,
        size: [u32; 2],
        count: u32,
        boxes_at: u32,
        is_first_round: u32,
        is_last_round: u32,
        padding: [u32; 2],
    }
    LaunchParams { list_at: u32, range: u32, threads: u32, thread_share: f32 }
    ClusterParams { list: ListParams, lighting: Lighting }
    CellParams {
        grid: GridParams,
        source: MeshSource,
        sink: DepthSink,
        cells: [u32; 2],
        lists_at: u32,
        room: u32,
        most_setups: u32,
        setup_share: f32,
        entry_share: f32,
        padding: u32,
    }

    RasterParams<Source, Sink> {
        grid: GridParams,
        source: Source,
        sink: Sink,
        first: u32,
        count: u32,
        padding: [u32; 2],
    }
    /// `SourceParams` in `meshes/source.wgsl`.
    MeshSource { first_id: u32, radius: u32, padding: [u32; 2] }
    /// `SinkParams` in `meshes/depth.wgsl`.
    DepthSink {
        depths_at: u32,
        reach: u32,
        id_mask: u32,
        farthest: u32,
        nearest: u32,
        level_scale: u32,
        culls: i32,
        peel: u32,
        ceiling_at: u32,
        floor_at: u32,
        padding: [u32; 2],
    }
    /// `SourceParams` in `shapes/source.wgsl`.
    ShapeSource {
        matrix: Matrix,
        shift_bits: [u32; 2],
        shift_part: [i32; 2],
        shift_whole: [i32; 2],
        first_tag: u32,
        tag_step: u32,
        tags_at: u32,
        matrices_at: u32,
        radii_at: u32,
        polygon_offset: u32,
        ids_before: u32,
        padding: u32,
        more_padding: [u32; 2],
    }
    /// `SinkParams` in `shapes/layers.wgsl`.
    LayerSink { first_id: u32, plane_words: u32, padding: [u32; 2] }
    ScanParams { piece_share: f32, padding: u32, more_padding: [u32; 2] }

    ResolveParams<Shading> {
        grid: GridParams,
        color_plane: ColorPlaneParams,
        blocks: BlockParams,
        shading: Shading,
    }
    BlockParams { low: [i32; 2], high: [i32; 2], corner: [i32; 2], id_mask: u32, padding: u32 }
    /// `ShadeParams` in `meshes/shade.wgsl`.
    MeshShading { first_id: u32, count: u32, ink: u32, is_perspective: u32 }
    /// `ShadeParams` in `studio/shade.wgsl`.
    MaterialShading {
        first_id: u32,
        count: u32,
        padding: [u32; 2],
        lights: Lights,
        occlusion: MapParams,
        shadow: MapParams,
    }
    /// `ShadeParams` in `studio/cloud.wgsl`.
    CloudShading { first_id: u32, count: u32, padding: [u32; 2], eye_dome: MapParams }
    /// `ShadeParams` in `shapes/paint.wgsl`.
    ShapeShading { first_id: u32, count: u32, padding: [u32; 2] }

    DarkenParams { grid: GridParams, map: MapParams }
    StackParams {
        color_plane: ColorPlaneParams,
        peel_at: u32,
        veil_at: u32,
        next_depths_at: u32,
        words: u32,
        peel: u32,
        is_last: u32,
        padding: [u32; 2],
    }
    BlendParams {
        grid: GridParams,
        color_plane: ColorPlaneParams,
        first_cell: u32,
        rows: u32,
        padding: [u32; 2],
    }
    ImageParams {
        grid: GridParams,
        color_plane: ColorPlaneParams,
        first_strip: u32,
        pixels: u32,
        padding: [u32; 2],
    }
    CoverParams {
        grid: GridParams,
        color_plane: ColorPlaneParams,
        corner: [i32; 2],
        threads: u32,
        first_cell: u32,
    }
    MarginParams {
        corner: [i32; 2],
        size: [i32; 2],
        low: [i32; 2],
        high: [i32; 2],
        background: u32,
        padding: u32,
        more_padding: [u32; 2],
    }
}

impl GridParams {
    pub fn of(grid: &SampleGrid) -> Self {
        Self {
            low: grid.low,
            high: grid.high,
            closed_edge: [i32::MAX; 2],
            bits: grid.bits,
            first_row: if grid.y_up { grid.height() as i32 - 1 } else { 0 },
            row_step: if grid.y_up { -1 } else { 1 },
            blocks_across: SampleLayout::of(grid).blocks()[0],
            padding: [0; 2],
        }
    }
}

/// Which of a program's uniform buffers a dispatch's parameters are in, and at which byte.
#[derive(Clone, Copy)]
pub(super) struct ParamsAt {
    pub buffer: usize,
    pub offset: u32,
}

/// The contents of a program's uniform buffers.
pub(super) struct Uniforms {
    buffers: Vec<Vec<u8>>,
    most_bytes: usize,
}

impl Uniforms {
    pub fn new(device: &wgpu::Device) -> Self {
        let most_bytes = device.limits().max_buffer_size.min(1 << 24) as usize;
        Self { buffers: Vec::new(), most_bytes }
    }

    pub fn push<Params: Pod>(&mut self, params: &Params) -> ParamsAt {
        const { assert!(size_of::<Params>() <= BOUND_BYTES) };
        let next = |bytes: &Vec<u8>| bytes.len().next_multiple_of(ALIGNMENT);
        if self.buffers.last().is_none_or(|last| next(last) + BOUND_BYTES > self.most_bytes) {
            self.buffers.push(Vec::new());
        }
        let buffer = self.buffers.len() - 1;
        let bytes = &mut self.buffers[buffer];
        let offset = next(bytes);
        bytes.resize(offset, 0);
        bytes.extend_from_slice(bytemuck::bytes_of(params));
        ParamsAt { buffer, offset: offset as u32 }
    }

    /// Each buffer's bytes, with enough after its last parameters for them to be bound.
    pub fn finish(self) -> impl Iterator<Item = Vec<u8>> {
        self.buffers.into_iter().map(move |mut bytes| {
            let last = (bytes.len() - 1) / ALIGNMENT * ALIGNMENT;
            bytes.resize((last + BOUND_BYTES).min(self.most_bytes), 0);
            bytes
        })
    }
}
