//! Showing the window with no GPU, once its device has failed. It draws what `compositor.wgsl` does.

use std::num::NonZeroU32;
use std::sync::Arc;

use rastrum::glam::{IVec2, UVec2, Vec3, Vec4, Vec4Swizzles};
use rastrum::{Image, Result};
use winit::window::Window;

use super::layer::{LOUPE_REACH, Layer, Picture};
use super::unavailable;

const GROUND: Vec3 = Vec3::splat(0.2);
const RING: Vec3 = Vec3::new(1.0, 0.2, 0.2);

pub struct Software(softbuffer::Surface<Arc<Window>, Arc<Window>>);

impl Software {
    pub fn new(window: &Arc<Window>) -> Result<Self> {
        let context = softbuffer::Context::new(Arc::clone(window)).map_err(unavailable)?;
        softbuffer::Surface::new(&context, Arc::clone(window)).map(Self).map_err(unavailable)
    }

    pub fn present(&mut self, layers: &[Layer], size: [u32; 2]) -> Result<()> {
        let [width, height] = size.map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        self.0.resize(width, height).map_err(unavailable)?;
        let mut screen = self.0.buffer_mut().map_err(unavailable)?;
        screen.fill(pack(GROUND));
        for layer in layers {
            // A texture went with the device.
            let Picture::Image(image) = &layer.picture else { continue };
            let [low, high] = layer.bounds(UVec2::from(size).as_ivec2());
            for y in low.y..high.y {
                for x in low.x..high.x {
                    let below = &mut screen[y as usize * size[0] as usize + x as usize];
                    let color = paint(layer, image, IVec2::new(x, y) - layer.corner);
                    *below = pack(unpack(*below).lerp(color.xyz(), color.w));
                }
            }
        }
        screen.present().map_err(unavailable)
    }
}

fn paint(layer: &Layer, image: &Image, pixel: IVec2) -> Vec4 {
    let texel = layer.first + pixel / layer.cell;
    let found = image.get_pixel(texel.x as u32, texel.y as u32);
    let as_floats = |color| Vec4::from(<[u8; 4]>::from(color).map(f32::from)) / 255.0;
    let mut color = found.map_or(GROUND.extend(1.0), as_floats);
    if layer.backed {
        let square = if (texel.x ^ texel.y) & 8 == 0 { 0.95 } else { 0.8 };
        color = Vec3::splat(square).lerp(color.xyz(), color.w).extend(1.0);
    }
    let from_middle = pixel - LOUPE_REACH * layer.cell;
    match from_middle.min(layer.cell - from_middle).min_element() {
        _ if layer.cell == 1 => color,
        0 | -1 => RING.extend(1.0),
        _ if (pixel % layer.cell).min_element() == 0 => {
            color.xyz().lerp(Vec3::splat(0.4), 0.4).extend(1.0)
        }
        _ => color,
    }
}

fn pack(color: Vec3) -> u32 {
    let [r, g, b] = color.to_array().map(|channel| (255.0 * channel + 0.5) as u8);
    u32::from_be_bytes([0, r, g, b])
}

fn unpack(pixel: u32) -> Vec3 {
    let [_, r, g, b] = pixel.to_be_bytes();
    Vec3::from([r, g, b].map(f32::from)) / 255.0
}
