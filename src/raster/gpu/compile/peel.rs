//! The commands that draw translucent surfaces, by depth peeling from the front.

use super::depth_test::DepthTest;
use super::meshes::Batches;
use super::{Call, Compiler, Plane};
use crate::plan::meshes::Meshes;
use crate::raster::gpu::kernels::{Entry, Kernel};
use crate::raster::gpu::params::StackParams;
use crate::raster::gpu::uploads::Uploads;

impl Plane {
    /// The one that takes a peel's depths.
    pub(super) fn of_peel(peel: u32) -> Self {
        if peel.is_multiple_of(2) { Self::EvenDepths } else { Self::OddDepths }
    }
}

impl Compiler<'_> {
    /// The plane of depths must hold those of the opaque surfaces.
    pub(super) fn peel(&mut self, meshes: &Meshes, batches: &Batches<'_>, uploads: &Uploads) {
        self.shade();
        self.use_colors();
        self.clear(Plane::Ids..=Plane::Ids);
        self.clear(DepthTest::Peel(0).planes());
        let (peels, words) = (meshes.peels() as u32, self.layout.words() as u32);
        for peel in 0..peels {
            self.is_peeling = true;
            self.draw_batches(meshes, batches, DepthTest::Peel(peel), uploads);
            self.is_peeling = false;
            let [peel_at, veil_at, next_depths_at] =
                [Plane::Peel, Plane::Veil, Plane::of_peel(peel + 1)].map(|it| it as u32 * words);
            let params = self.uniforms.push(&StackParams {
                color_plane: self.color_plane(),
                peel_at,
                veil_at,
                next_depths_at,
                words,
                peel,
                is_last: (peel + 1 == peels).into(),
                padding: [0; 2],
            });
            self.run_threads(Call::bare(Kernel::plain(Entry::Stack)), params, words / 4);
        }
    }
}
