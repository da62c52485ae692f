//! Brushes and their images on the device, as `coverage/brush.wgsl` reads them.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::TextureFormat;

use super::Gpu;
use super::pages::Pages;
use crate::error::Result;
use crate::plan::coverage::{Brush, Coverage, Plane};

pub(super) struct Brushes {
    /// For each chunk, the entry that each of its brushes starts at.
    pub places: Vec<Vec<u32>>,
    /// The entries, and the texels.
    pub views: [wgpu::TextureView; 2],
}

impl Brushes {
    pub fn new(gpu: &Gpu, coverage: &Coverage) -> Result<Self> {
        // Neither texture may be empty.
        let (mut entries, mut texels, mut firsts) =
            (vec![[0u32; 4]], Pages::new(gpu, 4), HashMap::new());
        texels.add(&[0; 4]);
        let mut places = vec![Vec::new(); coverage.chunks.len()];
        for (chunk, places) in coverage.chunks.iter().zip(&mut places) {
            for Brush { kind, spread, planes, opacity, stops, image } in &chunk.brushes {
                places.push(entries.len() as u32);
                let settings = *kind as u32 | (*spread as u32) << 8 | (*opacity as u32) << 16;
                entries.push(image.as_ref().map_or(
                    [settings, stops.len() as u32, 0, 0],
                    |image| {
                        let first = firsts
                            .entry(Arc::as_ptr(image))
                            .or_insert_with(|| texels.add(image.as_bytes()));
                        [settings, *first, image.width(), image.height()]
                    },
                ));
                let words = |&[across, down, origin]: &Plane| [[across, down], [origin, 0]];
                entries
                    .extend(planes.iter().flat_map(words).map(bytemuck::must_cast::<_, [u32; 4]>));
                entries.extend(
                    stops.iter().map(|it| [it.place as u32, it.rate as u32, it.color.packed(), 0]),
                );
            }
        }
        let mut table = Pages::new(gpu, 16);
        table.add(bytemuck::cast_slice(&entries));
        let views = [
            table.upload("brushes", TextureFormat::Rgba32Uint)?,
            texels.upload("images", TextureFormat::R32Uint)?,
        ];
        Ok(Self { places, views })
    }
}
