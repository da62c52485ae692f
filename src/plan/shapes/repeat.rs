//! Adding a long list's points or lines all at once, on every thread.

use super::{Kind, Painter};
use crate::color::Color;
use crate::long_lists::{extend, first_failure, reserve};

/// No vertex that is on a frame's grid has these coordinates.
const OFF_GRID: [i32; 2] = [i32::MIN; 2];
/// A list that has come to a block of this size will most likely be taken whole.
const LIKELY_TO_GO_ON: usize = 1 << 12;

impl Painter {
    /// Adds more of the `kind` that was added last, for as long as they go the same way, and says
    /// how many. Each has a layer of its own if there are `colors`, or if the layer is translucent.
    pub fn repeat(&mut self, kind: Kind, vertices: &[[f64; 2]], colors: Option<&[Color]>) -> usize {
        // The new layers are not begun one by one, and what waits belongs to this one.
        self.flush_steep();
        let (mut taken, mut size) = (0, 16);
        // Blocks grow, so that what is wasted on one that ends early is bounded by what went before.
        loop {
            let rest = &vertices[taken * kind.vertices()..];
            let count = self.repeat_block(kind, rest, size, colors.map(|colors| &colors[taken..]));
            taken += count;
            if count < size {
                return taken;
            }
            size *= 16;
        }
    }

    /// Takes at most `size` of them.
    fn repeat_block(
        &mut self,
        kind: Kind,
        vertices: &[[f64; 2]],
        size: usize,
        own: Option<&[Color]>,
    ) -> usize {
        let (chunk, frame, translucent) = (&mut self.chunk, self.frame, self.translucent);
        let run =
            chunk.runs.last_mut().filter(|run| (run.kind, run.translucent) == (kind, translucent));
        let (Some(run), Some(matrix), Some(&color)) = (run, self.frame_matrix, chunk.colors.last())
        else {
            return 0;
        };
        let lists = if translucent { &mut chunk.translucent } else { &mut chunk.opaque };
        let (list, layer) = (&mut lists.lists[kind as usize], chunk.colors.len() as u32 - 1);
        let last = list.vertex(list.positions.len() - 1);
        if last.matrix != matrix || list.tags.last() != Some(&layer) {
            return 0;
        }

        let (has_layers, mut count) =
            (own.is_some() || translucent, vertices.len() / kind.vertices());
        if has_layers {
            count = count.min(self.chunking.layers.saturating_sub(chunk.colors.len()));
        }
        if size >= LIKELY_TO_GO_ON {
            // Growing by steps would copy the lists.
            reserve(&mut list.positions, count * kind.vertices());
            reserve(&mut list.tags, count);
            reserve(&mut chunk.colors, if has_layers { count } else { 0 });
        }
        count = count.min(size);
        if let Some(own) = own {
            let own = &own[..count.min(own.len())];
            count = first_failure(own, |own| (own.packed() < 0xff00_0000) == translucent)
                .unwrap_or(own.len());
        }
        let first = list.positions.len();
        let quantize = move |at: usize| frame.quantize(vertices[at].into()).unwrap_or(OFF_GRID);
        extend(&mut list.positions, count * kind.vertices(), quantize);
        if let Some(stray) =
            first_failure(&list.positions[first..], |&position| position != OFF_GRID)
        {
            count = stray / kind.vertices();
            list.positions.truncate(first + count * kind.vertices());
        }
        if !list.matrices.is_empty() {
            list.matrices.resize(list.positions.len(), matrix);
        }
        extend(&mut list.tags, count, move |at| layer + if has_layers { 1 + at as u32 } else { 0 });
        if has_layers {
            extend(&mut chunk.colors, count, move |at| own.map_or(color, |own| own[at]));
        }
        list.tags_repeat |= !has_layers && count > 0;
        run.range.end += count;
        count
    }
}
