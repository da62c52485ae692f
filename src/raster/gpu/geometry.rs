//! A plan's lists in storage buffers.

use std::ops::Range;

use super::Gpu;
use super::job::Job;
use crate::plan::figure::{Figure, Kind, List, Lists};
use crate::plan::space::Chunk;

/// Lists laid end to end in one buffer, which kernels know as `quads`. Each starts on one.
#[derive(Clone)]
pub(super) struct Words {
    pub group: wgpu::BindGroup,
    tags_at: u32,
    matrices_at: u32,
    extras_at: u32,
    own_colors_at: u32,
}

impl Words {
    /// The lists are: the first, then the tags, matrices, extras and own colours of a [`Job`].
    fn new(gpu: &Gpu, lists: [&[u32]; 5]) -> Self {
        let mut all = Vec::with_capacity(lists.iter().map(|list| list.len() + 3).sum());
        let [_, tags_at, matrices_at, extras_at, own_colors_at] = lists.map(|list| {
            let start = if list.is_empty() { 0 } else { all.len() as u32 };
            all.extend_from_slice(list);
            all.resize(all.len().next_multiple_of(4), 0);
            start
        });
        let group = gpu.bind(&gpu.kernels.words, &[gpu.storage(&all).as_entire_binding()]);
        Self { group, tags_at, matrices_at, extras_at, own_colors_at }
    }

    pub fn none(gpu: &Gpu) -> Self {
        Self::new(gpu, [&[]; 5])
    }

    pub fn of_chunk(gpu: &Gpu, chunk: &Chunk) -> Self {
        let (vertices, silhouettes) = (words(&chunk.vertices), words(&chunk.silhouettes));
        let colors: Vec<u32> = chunk.colors.iter().map(|color| color.packed()).collect();
        let triangles = chunk.indices.as_chunks().0.iter().filter(|_| chunk.corners == 3);
        let quads: Vec<[u32; 4]> = triangles.map(|&[a, b, c]| [a, b, c, 0]).collect();
        let indices = if chunk.corners == 3 { quads.as_flattened() } else { &chunk.indices };
        Self::new(gpu, [vertices, indices, &chunk.levels, silhouettes, &colors])
    }

    /// `job`, told where the lists are.
    pub fn locate(&self, job: Job) -> Job {
        let Self { tags_at, matrices_at, extras_at, own_colors_at, .. } = *self;
        Job { tags_at, matrices_at, extras_at, own_colors_at, ..job }
    }
}

/// A figure on the device.
pub(super) struct FigureWords {
    pub matrices: wgpu::Buffer,
    /// The matrices, with no tables.
    pub tables: wgpu::BindGroup,
    /// The layers' colours and gradients.
    pub paints: Words,
    /// Each kind's slices: the opaque ones, then the translucent ones.
    slices: [[Vec<Slice>; Kind::ALL.len()]; 2],
}

/// As much of a list as one dispatch takes.
pub(super) struct Slice {
    pub entries: Range<usize>,
    pub words: Words,
    /// The matrix that all its vertices take, if they take one.
    pub matrix: Option<u32>,
    /// How its tags rise, if that saves storing them.
    pub tag_step: Option<u32>,
}

impl FigureWords {
    pub fn new(gpu: &Gpu, figure: &Figure) -> Self {
        let colors: Vec<u32> = figure.colors.iter().map(|color| color.packed()).collect();
        let mut numbers = figure.layer_gradients.clone();
        if !numbers.is_empty() {
            numbers.resize(colors.len(), 0);
        }
        let slices =
            |lists: &Lists| Kind::ALL.map(|kind| slices(gpu, &lists[kind], kind.vertices()));
        let matrices = gpu.storage(&figure.matrices);
        Self {
            tables: gpu.bind_tables(&matrices, &[]),
            matrices,
            paints: Words::new(gpu, [&colors, &numbers, &[], words(&figure.gradients), &[]]),
            slices: [&figure.opaque, &figure.translucent].map(slices),
        }
    }

    pub fn slices(&self, kind: Kind, translucent: bool) -> &[Slice] {
        &self.slices[usize::from(translucent)][kind as usize]
    }
}

fn slices(gpu: &Gpu, list: &List, corners: usize) -> Vec<Slice> {
    let slice = |first: usize| {
        let entries = first..list.tags.len().min(first + gpu.chunking.primitives);
        let vertices = entries.start * corners..entries.end * corners;
        let (matrix, tag_step) =
            (list.common_matrix(vertices.clone()), list.tag_step(entries.clone()));
        let lists = [
            words(&list.positions[vertices.clone()]),
            if tag_step.is_some() { &[] } else { &list.tags[entries.clone()] },
            if matrix.is_some() { &[] } else { &list.matrices[vertices] },
            words(list.radii.get(entries.clone()).unwrap_or_default()),
            &[],
        ];
        Slice { words: Words::new(gpu, lists), entries, matrix, tag_step }
    };
    (0..list.tags.len()).step_by(gpu.chunking.primitives).map(slice).collect()
}

fn words<T: bytemuck::Pod>(values: &[T]) -> &[u32] {
    if values.is_empty() { &[] } else { bytemuck::cast_slice(values) }
}
