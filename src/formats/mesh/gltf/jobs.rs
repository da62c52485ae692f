//! Which primitives a scene needs, and whether they are within the limits. No buffer is read yet.

use std::collections::BTreeMap;

use super::buffers::Buffers;
use super::document::{Document, Primitive, item, under};
use super::nodes::Placement;
use super::pose;
use super::size::Size;
use crate::error::Result;
use crate::formats::mesh::Context;
use crate::limits::Limit;

/// A mesh, and the node whose morph weights it takes if not its own. Each is read only once.
pub(super) type Variant = (usize, Option<usize>);

/// A primitive that has something to draw.
pub(super) struct Job<'a> {
    pub variant: Variant,
    pub key: String,
    pub primitive: &'a Primitive,
    pub weights: &'a [f64],
    pub claimed: Size,
}

pub(super) fn variant(document: &Document, placement: &Placement) -> Variant {
    let has_weights = !document.nodes[placement.node].weights.is_empty();
    (placement.mesh, has_weights.then_some(placement.node))
}

pub(super) fn count_copies(
    buffers: &Buffers,
    placements: &[Placement],
) -> Result<BTreeMap<Variant, u64>> {
    let (document, mut copies, mut total) = (buffers.document, BTreeMap::new(), 0_u64);
    for placement in placements {
        let key = format_args!("nodes[{}]", placement.node);
        let count = under(key, || pose::copy_count(document, &document.nodes[placement.node]))?;
        total = total.saturating_add(count as u64);
        if count > 0 {
            let sum: &mut u64 = copies.entry(variant(document, placement)).or_default();
            *sum = sum.saturating_add(count as u64);
        }
    }
    let what = format_args!("the scene has {total} instances");
    buffers.limits.check(Limit::Instances, total, what).map(|()| copies)
}

/// The primitives to read, once what they claim has passed the limits.
pub(super) fn list_jobs<'a>(
    buffers: &Buffers<'a>,
    copies: &BTreeMap<Variant, u64>,
    context: &mut Context,
) -> Result<Vec<Job<'a>>> {
    let (document, mut jobs, mut size) = (buffers.document, Vec::new(), Size::default());
    let mut repeats = 0;
    for (&variant @ (index, node), &copies) in copies {
        let mesh = &document.meshes[index];
        let weights = node.map_or(&mesh.weights, |node| &document.nodes[node].weights);
        // A node with weights of its own has its primitives read anew, however small they are.
        repeats += node.map_or(0, |_| mesh.primitives.len() as u64);
        buffers.limits.check(Limit::Instances, repeats, "primitives go on being morphed")?;
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let key = format!("meshes[{index}].primitives[{number}]");
            let claimed = under(&key, || {
                primitive
                    .material
                    .map(|it| item(&document.materials, it, "material"))
                    .transpose()?;
                Size::claimed(document, primitive, weights)
            })?;
            if claimed.vertices == 0 {
                context.warn(format_args!("{key}: it has no vertices, and is left out"));
                continue;
            }
            size.add(claimed, copies);
            jobs.push(Job { variant, key, primitive, weights, claimed });
        }
    }
    size.check(&buffers.limits).map(|()| jobs)
}
