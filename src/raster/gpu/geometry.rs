//! A plan's lists in storage buffers.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use wgpu::BindingResource;

use super::bindings::Group;
use super::{Gpu, order};
use crate::plan::ImagePass;
use crate::plan::meshes::studio::SurfaceLists;
use crate::plan::meshes::{Clusters, MeshChunk};
use crate::plan::shapes::{Kind, ShapeChunk};

/// Lists laid end to end in one buffer.
pub(super) struct GeometryBuffer<const LISTS: usize> {
    pub buffer: wgpu::Buffer,
    /// The words of each. An empty one starts at 0.
    ranges: [Range<usize>; LISTS],
}

impl<const LISTS: usize> GeometryBuffer<LISTS> {
    /// Each list can be bound by itself.
    pub fn new(gpu: &Gpu, label: &str, lists: [&[u32]; LISTS]) -> Self {
        let alignment = gpu.device.limits().min_storage_buffer_offset_alignment;
        Self::aligned(gpu, label, lists, alignment as usize / 4)
    }

    /// Each list starts at a multiple of so many `words`.
    fn aligned(gpu: &Gpu, label: &str, lists: [&[u32]; LISTS], words: usize) -> Self {
        let mut end = 0usize;
        let ranges = lists.map(|list| {
            let start = if list.is_empty() { 0 } else { end.next_multiple_of(words) };
            end = end.max(start + list.len());
            start..start + list.len()
        });
        if end == 0 {
            return Self { buffer: gpu.nothing.buffer.clone(), ranges };
        }
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(&format!("rastrum {label}")),
            size: 4 * end.next_multiple_of(4) as u64,
            usage: wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC,
            mapped_at_creation: true,
        });
        // On a lost or full device this fails, and so does whatever uses the buffer.
        if let Ok(mut mapped) = buffer.get_mapped_range_mut(..) {
            for (range, list) in ranges.iter().zip(lists) {
                let bytes = gpu.counted(bytemuck::cast_slice(list));
                mapped.slice(4 * range.start..4 * range.end).copy_from_slice(bytes);
            }
        }
        buffer.unmap();
        Self { buffer, ranges }
    }

    pub fn bindings<'a>(&'a self, gpu: &'a Gpu) -> [BindingResource<'a>; LISTS] {
        self.ranges.clone().map(|range| match wgpu::BufferSize::new(4 * range.len() as u64) {
            None => gpu.nothing.buffer.as_entire_binding(),
            size => {
                let (buffer, offset) = (&self.buffer, 4 * range.start as u64);
                BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
            }
        })
    }
}

/// A mesh chunk on the device.
pub(super) struct MeshBuffers {
    buffer: GeometryBuffer<4>,
    /// What `meshes/chunk.wgsl` declares.
    pub lists: wgpu::BindGroup,
    clusters: OnceLock<ClusterGroups>,
}

/// Each is the [`Group`] of its name.
pub(super) struct ClusterGroups {
    pub lists: wgpu::BindGroup,
    pub boxes: wgpu::BindGroup,
    pub triangles: wgpu::BindGroup,
}

impl MeshBuffers {
    pub fn new(gpu: &Gpu, chunk: &MeshChunk) -> Self {
        let buffer = mesh_lists(gpu, chunk);
        let lists = gpu.bind(Group::MeshLists, &buffer.bindings(gpu));
        Self { buffer, lists, clusters: OnceLock::new() }
    }

    /// The chunk's `clusters` are uploaded the first time, as `clusters/list.wgsl` has them.
    pub fn clusters(&self, gpu: &Gpu, clusters: &Clusters) -> &ClusterGroups {
        self.clusters.get_or_init(|| {
            let all = [words(&clusters.all), &clusters.triangles, &clusters.vertices].concat();
            let texture = gpu.upload_lookup("clusters", &all);
            let texture = [BindingResource::TextureView(&texture)];
            let with_lists = [&self.buffer.bindings(gpu)[..], &texture].concat();
            ClusterGroups {
                lists: gpu.bind(Group::ClusterLists, &with_lists),
                boxes: gpu.bind(Group::ClusterBoxes, &texture),
                triangles: gpu.bind(Group::ClusterTriangles, &texture),
            }
        })
    }
}

fn mesh_lists(gpu: &Gpu, chunk: &MeshChunk) -> GeometryBuffer<4> {
    debug_assert!(chunk.vertices.len() <= 1 << 20, "an index has 20 bits");
    let triangles = chunk.indices.as_chunks().0.iter().filter(|_| chunk.corners == 3);
    let pairs: Vec<[u32; 2]> =
        triangles.map(|&[a, b, c]| [a | (c >> 10) << 20, b | (c & 1023) << 20]).collect();
    let indices = if chunk.corners == 3 { pairs.as_flattened() } else { &chunk.indices };
    let colors = chunk.colors.iter().map(|color| color.packed());
    let mut attributes = Vec::from_iter(colors.chain(chunk.tiers.iter().copied()));
    add_surface(&chunk.surface, &mut attributes);
    let lists = [words(&chunk.vertices), indices, words(&chunk.silhouettes), &attributes];
    GeometryBuffer::new(gpu, "mesh chunk", lists)
}

/// The words that `meshes/dress.wgsl` reads.
fn add_surface(lists: &SurfaceLists, all: &mut Vec<u32>) {
    let pair = |[a, b, c, d]: [u16; 4]| {
        [[a, b], [c, d]].map(|[low, high]| u32::from(low) | u32::from(high) << 16)
    };
    for (vertex, (normal, &material)) in lists.normals.iter().zip(&lists.materials).enumerate() {
        let [x, y, z] = normal.map(|value| value as u16);
        all.extend(pair([x, y, z, material]));
        all.extend(pair(lists.tints.get(vertex).copied().unwrap_or([u16::MAX; 4])));
        all.extend(
            lists
                .tangents
                .get(vertex)
                .into_iter()
                .flat_map(|it| pair(it.map(|value| value as u16))),
        );
        all.extend(words(&lists.uvs[vertex * lists.slots..][..lists.slots]));
    }
}

/// An image's strips, as many at a time as a chunk has primitives.
pub(super) fn bind_image(gpu: &Gpu, image: &ImagePass) -> Vec<wgpu::BindGroup> {
    let bind = |strips| {
        gpu.bind(Group::Strips, &GeometryBuffer::new(gpu, "image", [words(strips)]).bindings(gpu))
    };
    image.strips.chunks(gpu.chunking.primitives).map(bind).collect()
}

/// A chunk of shapes on the device.
pub(super) struct ShapeBuffers {
    /// What `shapes/paint.wgsl` declares.
    pub paints: wgpu::BindGroup,
    /// Each kind's slices: the opaque ones, then the translucent ones.
    slices: [[Vec<Slice>; Kind::ALL.len()]; 2],
    /// For kernels that read the matrices and no list.
    pub no_lists: wgpu::BindGroup,
}

/// As much of a list as one dispatch takes. An opaque one may be out of order, and is drawn whole.
pub(super) struct Slice {
    pub entries: Range<usize>,
    /// What `shapes/source.wgsl` declares.
    pub lists: wgpu::BindGroup,
    /// Where its tags, its vertices' matrices and its radii start, or 0 for those that it lacks.
    pub starts: [u32; 3],
    /// The matrix that all its vertices take, if they take one.
    pub matrix: Option<u32>,
    /// How its tags rise, if that saves storing them.
    pub tag_step: Option<u32>,
}

impl ShapeBuffers {
    pub fn new(gpu: &Gpu, chunk: &ShapeChunk) -> Self {
        debug_assert!(chunk.gradients.len() < 1 << 24, "a paint has 24 bits for its gradient");
        let mut paints: Vec<u32> = chunk.colors.iter().map(|color| color.packed()).collect();
        if !chunk.gradients.is_empty() {
            let numbers = chunk.layer_gradients.iter().copied().chain(std::iter::repeat(0));
            let transparent =
                paints.iter_mut().zip(numbers).filter(|(paint, _)| **paint >> 24 == 0);
            transparent.for_each(|(paint, number)| *paint = number);
        }
        let paints = gpu.upload_lookup("paints", &paints);
        let gradients = GeometryBuffer::new(gpu, "gradients", [words(&chunk.gradients)]);
        let matrices = GeometryBuffer::new(gpu, "matrices", [words(&chunk.matrices)]);
        let ([gradients], [matrices]) = (gradients.bindings(gpu), matrices.bindings(gpu));
        let nothing = gpu.nothing.buffer.as_entire_binding();
        let slices = |half| Kind::ALL.map(|kind| slices(gpu, chunk, kind, half, &matrices));
        Self {
            slices: [false, true].map(slices),
            no_lists: gpu.bind(Group::ShapeLists, &[nothing, matrices.clone()]),
            paints: gpu
                .bind(Group::Paints, &[BindingResource::TextureView(&paints), gradients, matrices]),
        }
    }

    pub fn slices(&self, kind: Kind, translucent: bool) -> &[Slice] {
        &self.slices[usize::from(translucent)][kind as usize]
    }
}

fn slices(
    gpu: &Gpu,
    chunk: &ShapeChunk,
    kind: Kind,
    translucent: bool,
    matrices: &BindingResource<'_>,
) -> Vec<Slice> {
    let list = if translucent { &chunk.translucent[kind] } else { &chunk.opaque[kind] };
    let corners = kind.vertices();
    let slice = |first: usize| {
        let entries = first..list.tags.len().min(first + gpu.chunking.primitives);
        let matrix = list.common_matrix(entries.start * corners..entries.end * corners);
        let order = (!translucent).then(|| order::by_zone(chunk, kind, entries.clone())).flatten();
        let tag_step = list.tag_step(entries.clone()).filter(|&step| step == 0 || order.is_none());
        let take = |all, size| take(all, size, entries.clone(), order.as_deref());
        let lists = [
            &*take(words(&list.positions), 2 * corners),
            &take(if tag_step.is_some() { &[] } else { &list.tags }, 1),
            &take(if matrix.is_some() { &[] } else { &list.matrices }, corners),
            &take(words(&list.radii), 2),
        ];
        let GeometryBuffer { buffer, ranges: [_, others @ ..] } =
            GeometryBuffer::aligned(gpu, "primitives", lists, 4);
        let lists = gpu.bind(Group::ShapeLists, &[buffer.as_entire_binding(), matrices.clone()]);
        Slice { lists, starts: others.map(|range| range.start as u32), entries, matrix, tag_step }
    };
    (0..list.tags.len()).step_by(gpu.chunking.primitives).map(slice).collect()
}

/// Some `entries` of `size` words each, in `order` if there is one. An empty list stays empty.
fn take<'a>(
    all: &'a [u32],
    size: usize,
    entries: Range<usize>,
    order: Option<&[u32]>,
) -> Cow<'a, [u32]> {
    fn gather<const SIZE: usize>(all: &[u32], order: &[u32]) -> Vec<u32> {
        let all = all.as_chunks::<SIZE>().0;
        Vec::from_iter(order.iter().map(|&entry| all[entry as usize])).into_flattened()
    }
    match (order, size) {
        _ if all.is_empty() => all.into(),
        (None, _) => all[size * entries.start..size * entries.end].into(),
        (Some(order), 1) => gather::<1>(all, order).into(),
        (Some(order), 2) => gather::<2>(all, order).into(),
        (Some(order), 3) => gather::<3>(all, order).into(),
        (Some(order), 4) => gather::<4>(all, order).into(),
        (Some(order), _) => gather::<6>(all, order).into(),
    }
}

pub(super) fn words<T: bytemuck::Pod>(values: &[T]) -> &[u32] {
    if values.is_empty() { &[] } else { bytemuck::cast_slice(values) }
}
