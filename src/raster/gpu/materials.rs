//! Materials and textures on the device, as `studio/material.wgsl` reads them.
//!
//! Both are lists that go on through the layers of a texture array. So a texture may be wider than
//! any that the device can make, and all of a scene's are bound at once.

use wgpu::{BindingResource, TextureFormat};

use super::Gpu;
use super::bindings::Group;
use super::pages::Pages;
use crate::error::Result;
use crate::plan::meshes::studio::{ENCODED, LINEAR, LOBES, MaterialRecord, Materials, Sampler};
use crate::scene::material::Wrap;

/// The entries that a material and its samplers take in the table.
const MATERIAL_ENTRIES: usize = 7;

pub(super) fn bind(
    gpu: &Gpu,
    Materials { records, textures }: &Materials,
) -> Result<wgpu::BindGroup> {
    let srgb =
        LINEAR.iter().map(|&light| light.into()).chain(ENCODED.iter().map(|&byte| byte.into()));
    let srgb: Vec<u32> = srgb.collect();
    let (mut texels, mut table) = (Pages::new(gpu, 4), Pages::new(gpu, 16));
    texels.add(bytemuck::cast_slice(&srgb));

    let mut entries: Vec<[u32; 4]> = bytemuck::cast_slice(LOBES.as_flattened()).to_vec();
    let (mut levels, mut firsts) = (Vec::new(), Vec::new());
    for texture in textures {
        firsts.push((entries.len() + MATERIAL_ENTRIES * records.len() + levels.len()) as u32);
        for level in &texture.levels {
            levels.push([texels.add(level.as_bytes()), level.width(), level.height(), 0]);
        }
    }
    let sampler = |&Sampler { texture, slot, bits, wrap, is_nearest }: &Sampler| {
        let levels = &textures[texture as usize].levels;
        let [width, height] = levels[0].size.map(|side| (side - 1) as u16);
        let [across, down] = wrap.map(|wrap| match wrap {
            Wrap::Repeat => 0,
            Wrap::Clamp => 1,
            Wrap::Mirror => 2,
        });
        let (counts, size) = (word(levels.len() as u16, is_nearest.into()), word(width, height));
        [firsts[texture as usize], counts, size, u32::from_le_bytes([slot, bits, across, down])]
    };
    for record in records {
        entries.extend(numbers(record));
        entries.extend(record.maps.iter().map(|map| map.as_ref().map_or([0; 4], sampler)));
    }
    entries.extend(levels);
    table.add(bytemuck::cast_slice(&entries));
    let views = [
        table.upload("materials", TextureFormat::Rgba32Uint)?,
        texels.upload("texels", TextureFormat::R32Uint)?,
    ];
    Ok(gpu.bind(Group::Materials, &views.each_ref().map(BindingResource::TextureView)))
}

fn word(low: u16, high: u16) -> u32 {
    u32::from(low) | u32::from(high) << 16
}

fn numbers(record: &MaterialRecord) -> [[u32; 4]; 2] {
    let ([r, g, b, a], [red, green, blue]) = (record.color, record.emissive);
    let maps = (0..).zip(&record.maps).map(|(bit, map)| u8::from(map.is_some()) << bit).sum();
    let shares =
        u32::from_le_bytes([record.metallic, record.roughness, record.occlusion_strength, 0]);
    let flags = u32::from_le_bytes([record.response as u8, record.is_translucent.into(), maps, 0]);
    [
        [word(r, g), word(b, a), word(red, green), word(blue, record.cutoff)],
        [shares, record.normal_scale as u32, flags, 0],
    ]
}
