//! Primitives that `KHR_draco_mesh_compression` has packed.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder};

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::document::{Draco, Semantics, Whole, item};
use super::size::Size;
use crate::error::{Error, Result};

/// Far more than the attributes of any real vertex take.
const MOST_BYTES_PER_VERTEX: u64 = 512;

pub(super) struct Unpacked<'a> {
    mesh: draco_core::Mesh,
    ids: &'a Semantics,
}

impl<'a> Unpacked<'a> {
    /// The `claimed` size has passed the limits. A few bytes can unpack to millions of triangles,
    /// so the data is held to it, with room for the counts that encoders change.
    pub fn new(buffers: &Buffers, draco: &'a Draco, claimed: Size) -> Result<Self> {
        let faces = 2 * claimed.triangles.max(claimed.vertices) + 64;
        let limits = DecodeLimits::default()
            .with_max_faces(faces)
            .with_max_points(3 * faces)
            .with_max_decoded_bytes(faces.saturating_mul(MOST_BYTES_PER_VERTEX));
        let mut packed = DecoderBuffer::new(buffers.view(draco.buffer_view)?.0).with_limits(limits);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new().decode(&mut packed, &mut mesh).map_err(|error| {
            Error::input(match error.kind() {
                draco_core::ErrorKind::LimitExceeded => {
                    "the Draco data holds far more than its accessors count".to_owned()
                }
                _ => format!("the Draco data cannot be read: {error}"),
            })
        })?;
        if mesh.num_points() as u64 > 3 * faces {
            return Err(Error::input("the Draco data holds far more than its accessors count"));
        }
        Ok(Self { mesh, ids: &draco.attributes })
    }

    /// Three for each triangle. A point cloud has none.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    /// The attribute of that name, if it is packed. Its accessor only gives its type.
    pub fn attribute(
        &self,
        buffers: &Buffers,
        name: &str,
        accessor: Whole,
        widths: &[usize],
    ) -> Result<Option<Accessor<'static>>> {
        let Some(&id) = self.ids.get(name) else { return Ok(None) };
        let json = item(&buffers.document.accessors, accessor, "accessor")?;
        let mut described = Accessor::described(json, accessor, widths)?;
        let found = u32::try_from(id.0).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let found = found.filter(|it| usize::from(it.num_components()) == described.width);
        let Some(attribute) = found else {
            let cause = format!("the Draco data has no attribute {id} of type {}", json.kind);
            return Err(Error::input(cause));
        };
        if attribute.data_type() == DataType::Float32 {
            described.unit = None;
        }
        let floats = attribute.read_f32s(self.mesh.num_points(), described.width);
        Ok(Some(described.with_floats(&floats)))
    }
}
