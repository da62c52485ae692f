//! Buffer views that `EXT_meshopt_compression` or `KHR_meshopt_compression` has packed.

use meshoptimizer_rs::{Workspace, codec};

use super::document::Meshopt;
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

/// The format packs a block of equal vertices 1,024 to one, and nothing tighter.
const BEST_RATIO: usize = 1024;
const WIDEST_STRIDE: usize = 256;

/// How many bytes a view claims to unpack to, if that can be so.
pub(super) fn unpacked_length(view: &Meshopt, limits: &Limits) -> Result<usize> {
    let (count, stride, packed) = (view.count.0, view.byte_stride.0, view.byte_length.0);
    let (limit, items) = match &*view.mode {
        "ATTRIBUTES" => (Limit::Vertices, count),
        _ => (Limit::Triangles, count / 3),
    };
    limits.check(limit, items as u64, format_args!("the view counts {items} {limit}"))?;
    if stride > WIDEST_STRIDE || count * stride / BEST_RATIO > packed {
        return Err(Error::input(format!(
            "{packed} bytes of meshopt data cannot hold {count} elements of {stride} bytes"
        )));
    }
    Ok(count * stride)
}

pub(super) fn unpack(view: &Meshopt, packed: &[u8]) -> Result<Vec<u8>> {
    let unknown = |key, name| Error::input(format!("`{name:.40}` is not a meshopt {key}"));
    let damaged = |cause| Error::input(format!("the meshopt data cannot be read: {cause}"));
    let (count, stride) = (view.count.0, view.byte_stride.0);
    // Our own limits have been checked.
    let unlimited = meshoptimizer_rs::Limits { max_bytes: usize::MAX, max_work: u64::MAX };
    let space = &mut Workspace::new(unlimited);
    let decoded = match &*view.mode {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, packed, space),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, packed, space),
        "INDICES" => codec::decode_index_sequence(count, stride, packed, space),
        other => return Err(unknown("mode", other)),
    };
    let mut bytes = decoded.map_err(damaged)?;
    let filtered = match view.filter.as_deref() {
        None | Some("NONE") => Ok(()),
        Some("OCTAHEDRAL") => codec::decode_filter_oct(&mut bytes, count, stride, space),
        Some("QUATERNION") => codec::decode_filter_quat(&mut bytes, count, stride, space),
        Some("EXPONENTIAL") => codec::decode_filter_exp(&mut bytes, count, stride, space),
        Some("COLOR") => codec::decode_filter_color(&mut bytes, count, stride, space),
        Some(other) => return Err(unknown("filter", other)),
    };
    filtered.map(|()| bytes).map_err(damaged)
}
