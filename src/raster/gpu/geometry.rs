//! A plan's lists in storage buffers.

use std::borrow::Cow;
use std::ops::Range;

use super::job::Job;
use super::tables::Tables;
use super::{Gpu, order};
use crate::plan::figure::{Figure, Kind};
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
    fn new(gpu: &Gpu, lists: [&[u32]; 5], lookup: &wgpu::TextureView) -> Self {
        let mut end = 0;
        let placed = lists.map(|list| {
            let start = if list.is_empty() { 0 } else { end };
            end += list.len().next_multiple_of(4);
            (start, list)
        });
        let [_, tags_at, matrices_at, extras_at, own_colors_at] = placed.map(|(at, _)| at as u32);
        let group = gpu.bind_words(&gpu.storage_of(end, &placed), lookup);
        Self { group, tags_at, matrices_at, extras_at, own_colors_at }
    }

    pub fn of_chunk(gpu: &Gpu, chunk: &Chunk) -> Self {
        let (vertices, silhouettes) = (words(&chunk.vertices), words(&chunk.silhouettes));
        let colors: Vec<u32> = chunk.colors.iter().map(|color| color.packed()).collect();
        let triangles = chunk.indices.as_chunks().0.iter().filter(|_| chunk.corners == 3);
        // A chunk has fewer than 2²⁰ vertices.
        let pairs: Vec<[u32; 2]> =
            triangles.map(|&[a, b, c]| [a | (c >> 10) << 20, b | (c & 1023) << 20]).collect();
        let indices = if chunk.corners == 3 { pairs.as_flattened() } else { &chunk.indices };
        Self::new(
            gpu,
            [vertices, indices, &chunk.levels, silhouettes, &colors],
            &gpu.nothing.lookup,
        )
    }

    /// `job`, told where the lists are.
    pub fn locate(&self, job: Job) -> Job {
        let Self { tags_at, matrices_at, extras_at, own_colors_at, .. } = *self;
        Job { tags_at, matrices_at, extras_at, own_colors_at, ..job }
    }
}

/// A figure on the device.
pub(super) struct FigureWords {
    /// The matrices, with no table.
    pub matrices: wgpu::BindGroup,
    pub tables: Tables,
    /// The layers' colours and gradients.
    pub paints: Words,
    /// Each kind's slices: the opaque ones, then the translucent ones.
    slices: [[Vec<Slice>; Kind::ALL.len()]; 2],
}

/// As much of a list as one dispatch takes. An opaque one may be out of order, and is drawn whole.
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
        let slices = |translucent| Kind::ALL.map(|kind| slices(gpu, figure, kind, translucent));
        let matrices = gpu.storage(&figure.matrices);
        let paints = [&numbers, &[][..], &[], words(&figure.gradients), &[]];
        Self {
            matrices: gpu.bind_tables(&matrices, &gpu.nothing.buffer),
            tables: Tables::beside(matrices),
            paints: Words::new(gpu, paints, &gpu.upload_lookup(&colors)),
            slices: [false, true].map(slices),
        }
    }

    pub fn slices(&self, kind: Kind, translucent: bool) -> &[Slice] {
        &self.slices[usize::from(translucent)][kind as usize]
    }
}

fn slices(gpu: &Gpu, figure: &Figure, kind: Kind, translucent: bool) -> Vec<Slice> {
    let list = if translucent { &figure.translucent[kind] } else { &figure.opaque[kind] };
    let corners = kind.vertices();
    let slice = |first: usize| {
        let entries = first..list.tags.len().min(first + gpu.chunking.primitives);
        let matrix = list.common_matrix(entries.start * corners..entries.end * corners);
        let order = (!translucent).then(|| order::by_cell(figure, kind, entries.clone())).flatten();
        let tag_step = list.tag_step(entries.clone()).filter(|&step| step == 0 || order.is_none());
        let take = |all, size| take(all, size, entries.clone(), order.as_deref());
        let lists = [
            &*take(words(&list.positions), 2 * corners),
            &take(if tag_step.is_some() { &[] } else { &list.tags }, 1),
            &take(if matrix.is_some() { &[] } else { &list.matrices }, corners),
            &take(words(&list.radii), 2),
            &[],
        ];
        Slice { words: Words::new(gpu, lists, &gpu.nothing.lookup), entries, matrix, tag_step }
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
