//! Drawing into a texture on the caller's device.

use std::sync::atomic::AtomicBool;

use super::Prepared;
use crate::error::{Error, ErrorKind, Result};

impl Prepared {
    /// Records the passes that draw the picture into the top left of `texture`. It neither
    /// submits nor waits: that is for the caller.
    ///
    /// The renderer must be [on the caller's device](crate::Renderer::from_device). The texture
    /// must be `Rgba8Unorm` with `STORAGE_BINDING`, and at least the picture's size. It gets sRGB
    /// bytes.
    ///
    /// The whole frame is in one submission, however long it takes, and a system may reset a GPU
    /// after two seconds. For scenes that you do not know, use
    /// [`render_to_texture`](Self::render_to_texture).
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
    ) -> Result<()> {
        self.check_texture(texture)?;
        self.work.session().ok_or_else(needs_gpu)?.record(&self.plan, encoder, texture)
    }

    /// Waits for the [recorded](Self::record) frames that have been submitted, and returns an
    /// error if the device was lost or any of their workgroups did not run. Some drivers drop work
    /// and report success. One call covers all the frames since the last.
    pub fn check_recorded(&mut self) -> Result<()> {
        self.work.session().ok_or_else(needs_gpu)?.check_recorded()
    }

    /// Draws what [`record`](Self::record) would, but submits it in short parts, waits for them,
    /// and checks that all ran. Other threads can use the queue between the parts.
    ///
    /// If `stop` is set meanwhile it returns `false` soon, with the texture partly drawn.
    pub fn render_to_texture(
        &mut self,
        texture: &wgpu::Texture,
        stop: &AtomicBool,
    ) -> Result<bool> {
        self.check_texture(texture)?;
        self.work.session().ok_or_else(needs_gpu)?.draw(&self.plan, texture, stop)
    }

    fn check_texture(&self, texture: &wgpu::Texture) -> Result<()> {
        let [width, height] = self.size();
        if texture.format() != wgpu::TextureFormat::Rgba8Unorm
            || !texture.usage().contains(wgpu::TextureUsages::STORAGE_BINDING)
            || texture.width() < width
            || texture.height() < height
        {
            let cause = format!(
                "the texture must be Rgba8Unorm, with STORAGE_BINDING, and at least {width}x{height}"
            );
            return Err(Error::input(cause));
        }
        Ok(())
    }
}

fn needs_gpu() -> Error {
    Error::new(ErrorKind::NoAdapter, "only a renderer on a GPU can draw into a texture")
}
