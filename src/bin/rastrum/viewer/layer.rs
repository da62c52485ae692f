//! What the window is made of: pictures, laid over each other.

use std::sync::Arc;

use rastrum::glam::{IVec2, UVec2};
use rastrum::{Image, wgpu};

/// The texels on each side of the one in the loupe's middle.
pub const LOUPE_REACH: i32 = 8;

/// Pixels, wherever they were drawn.
#[derive(Clone)]
pub enum Picture {
    Texture(wgpu::Texture),
    Image(Arc<Image>),
}

impl Picture {
    pub fn size(&self) -> IVec2 {
        UVec2::from(match self {
            Self::Texture(texture) => [texture.width(), texture.height()],
            Self::Image(image) => image.size(),
        })
        .as_ivec2()
    }
}

impl From<Image> for Picture {
    fn from(image: Image) -> Self {
        Self::Image(Arc::new(image))
    }
}

/// A picture's place on the screen, as in `compositor.wgsl`.
pub struct Layer {
    pub picture: Picture,
    pub corner: IVec2,
    pub size: IVec2,
    pub first: IVec2,
    pub cell: i32,
    pub backed: bool,
}

impl Layer {
    /// A picture that blends with what is below it.
    pub fn over(picture: &Picture) -> Self {
        let (size, picture) = (picture.size(), picture.clone());
        Self { picture, corner: IVec2::ZERO, size, first: IVec2::ZERO, cell: 1, backed: false }
    }

    /// A picture with a chequerboard wherever it is transparent.
    pub fn backed(picture: &Picture) -> Self {
        Self { backed: true, ..Self::over(picture) }
    }

    /// The texels round `middle`, each `cell` pixels wide.
    pub fn loupe(picture: &Picture, middle: IVec2, cell: i32) -> Self {
        let size = IVec2::splat((2 * LOUPE_REACH + 1) * cell + 1);
        Self { size, first: middle - LOUPE_REACH, cell, ..Self::backed(picture) }
    }

    /// Its first pixel on a screen of `size`, and one past its last.
    pub fn bounds(&self, size: IVec2) -> [IVec2; 2] {
        [self.corner, self.corner + self.size].map(|corner| corner.clamp(IVec2::ZERO, size))
    }
}
