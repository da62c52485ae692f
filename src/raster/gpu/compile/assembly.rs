//! The commands that transform and light a batch's vertices, and write a record for each primitive.

use std::sync::Arc;

use super::batch::{Batch, Member, stride};
use super::{Call, Compiler};
use crate::plan::meshes::{Draw, Lighting, Shader};
use crate::raster::culling::RoughMatrix;
use crate::raster::gpu::geometry::words;
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource};
use crate::raster::gpu::params::{
    AssembleParams, DrawParams, Instance, InstancesParams, Placement,
};
use crate::raster::gpu::uploads::Uploads;
use crate::raster::gpu::{lock, most_threads};

/// So many instances of a chunk share one dispatch. Fewer take two each, whose threads load less.
const LEAST_INSTANCES: usize = 8;
/// How many of an instance's primitives one thread of that dispatch takes.
const THREAD_PRIMITIVES: usize = 8;

impl Compiler<'_> {
    /// Clusters wait until they are chosen.
    pub(super) fn assemble(&mut self, lighting: Lighting, batch: &Batch<'_>, uploads: &Uploads) {
        self.needs.texels = self.needs.texels.max(batch.texels);
        let key = |Member { draw, .. }: &Member<'_>| {
            (Arc::as_ptr(&draw.chunk), draw.bounds.is_none(), draw.shader == Shader::Material)
        };
        let mut members = Vec::from_iter(batch.members.iter().filter(|it| !it.is_clustered));
        members.sort_by_key(|member| key(member));
        for alike in members.chunk_by(|one, next| key(one) == key(next)) {
            // An instance has room for one matrix.
            if alike.len() >= LEAST_INSTANCES && alike[0].draw.chunk.tiers.is_empty() {
                self.assemble_instances(lighting, batch, alike, uploads);
            } else {
                alike.iter().for_each(|one| self.assemble_member(lighting, batch, one, uploads));
            }
        }
    }

    fn assemble_member(
        &mut self,
        lighting: Lighting,
        batch: &Batch<'_>,
        member @ &Member { draw, .. }: &Member<'_>,
        uploads: &Uploads,
    ) {
        let (gpu, (own, placement)) = (self.gpu, placed(batch, member));
        let params = self.uniforms.push(&AssembleParams { draw: own, lighting, placement });
        let kernel = assembler(Entry::Assemble, draw);
        let matrices = kernel.mixed.then(|| {
            self.keep(lock(&gpu.reserves).matrices.lend(gpu, bytemuck::cast_slice(&draw.matrices)))
        });
        let tables = Some(matrices.as_ref().unwrap_or(&gpu.nothing.matrices));
        let call = Call { kernel, geometry: Some(&uploads.mesh(draw).lists), tables };
        self.needs.outcodes = self.needs.outcodes.max(draw.chunk.vertices.len());
        // Triangles and wires share this pipeline.
        let transform = Kernel { entry: Entry::Transform, corners: 1, ..kernel };
        self.run_threads(Call { kernel: transform, ..call }, params, placement.vertices);
        self.run_threads(call, params, placement.records);
    }

    fn assemble_instances(
        &mut self,
        lighting: Lighting,
        batch: &Batch<'_>,
        members: &[&Member<'_>],
        uploads: &Uploads,
    ) {
        let (gpu, draw) = (self.gpu, members[0].draw);
        let kernel = assembler(Entry::AssembleInstances, draw);
        let threads_each = draw.chunk.len().div_ceil(THREAD_PRIMITIVES) as u32;
        let room = most_threads(gpu.groups_in_row).min(gpu.budget / kernel.cost());
        let most = (room as usize / threads_each as usize).clamp(1, gpu.chunking.matrices);
        for members in members.chunks(most) {
            let table = self.instance_table(batch, members.iter().copied());
            let threads = threads_each * members.len() as u32;
            let params = InstancesParams { lighting, threads, threads_each, padding: [0; 2] };
            let params = self.uniforms.push(&params);
            let geometry = Some(&uploads.mesh(draw).lists);
            self.run_threads(Call { kernel, geometry, tables: Some(&table) }, params, threads);
        }
    }

    /// What `instances/table.wgsl` declares.
    pub(super) fn instance_table<'m>(
        &mut self,
        batch: &Batch<'_>,
        members: impl Iterator<Item = &'m Member<'m>>,
    ) -> wgpu::BindGroup {
        let grid = self.grid();
        let records = Vec::from_iter(members.map(|member| {
            let (draw, placement) = placed(batch, member);
            Instance { draw, placement, rough: RoughMatrix::of(member.draw, &grid) }
        }));
        self.table(words(&records))
    }
}

/// One of the kernels that assemble `draw`.
pub(super) fn assembler(entry: Entry, draw: &Draw) -> Kernel {
    Kernel {
        corners: draw.chunk.corners as u32,
        mixed: !draw.chunk.tiers.is_empty(),
        clipping: draw.bounds.is_none(),
        // Only materials need more of a vertex.
        shader: if draw.shader == Shader::Material { draw.shader } else { Shader::Gouraud },
        ..Kernel::new(entry, PrimitiveSource::Meshes)
    }
}

/// What assembling a member takes.
fn placed(batch: &Batch<'_>, member: &Member<'_>) -> (DrawParams, Placement) {
    let &Member { draw, ref records, vertices_at, .. } = member;
    let (chunk, vertices_at) = (&draw.chunk, batch.records + vertices_at);
    let (vertices, count, stride) =
        (chunk.vertices.len() as u32, records.len() as u32, stride(draw) as u32);
    let own = DrawParams {
        matrix: draw.matrices[0],
        normal_matrix: draw.normal_matrix,
        tangent_matrix: draw.tangent_matrix,
        eye: draw.eye,
        color: draw.color.packed(),
        is_lit: draw.lit.into(),
        has_colors: draw.own_colors.into(),
        has_silhouettes: (!chunk.silhouettes.is_empty()).into(),
        tiers_at: chunk.colors.len() as u32,
        surface_at: (chunk.colors.len() + chunk.tiers.len()) as u32,
        slots: chunk.surface.slots as u32,
        first_material: draw.first_material,
    };
    (
        own,
        Placement {
            first_record: records.start,
            records: count,
            vertices_at,
            vertices,
            stride,
            clipped_at: vertices_at + stride * vertices,
            padding: [0; 2],
        },
    )
}
