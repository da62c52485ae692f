//! Cutting lists to the size that a GPU can bind.

/// How much a chunk may hold, so that it fits a GPU's bindings. It never changes a pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunking {
    /// A mesh chunk's primitives.
    pub primitives: usize,
    /// A shape chunk's layers.
    pub layers: usize,
    /// A shape chunk's matrices, and its gradients.
    pub matrices: usize,
}

impl Chunking {
    /// For bindings of `bytes`.
    pub fn within(bytes: u64) -> Self {
        let bytes = bytes.min(128 << 20) as usize;
        // A clipped triangle has 192 bytes when assembled, a layer 8 and a matrix 128.
        Self { primitives: bytes / 512, layers: bytes / 32, matrices: bytes / 512 }
    }
}

impl Default for Chunking {
    fn default() -> Self {
        Self::within(u64::MAX)
    }
}
