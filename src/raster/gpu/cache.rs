//! Keeping compiled pipelines between processes, where wgpu can: on Vulkan.
//!
//! The file is wgpu's data and then a checksum. A file that fails its checksum is ignored and
//! replaced, and so is one that cannot be read. wgpu itself ignores another driver's data.

use std::path::PathBuf;
use std::sync::Mutex;

use etcetera::BaseStrategy;
use sha2::{Digest, Sha256};

use super::lock;
use crate::formats::output::{cannot_write, write_whole};

/// Drivers never drop the pipelines of old shaders, so a larger file starts afresh.
const MOST_BYTES: u64 = 64 << 20;

type Checksum = [u8; 32];

pub(super) struct Cache {
    pub pipelines: wgpu::PipelineCache,
    path: PathBuf,
    /// Of the data that need not be saved: what was read, or was written last.
    saved: Mutex<Checksum>,
}

impl Cache {
    #[expect(unsafe_code, reason = "wgpu cannot check what a driver's cache holds")]
    pub fn open(device: &wgpu::Device) -> Option<Self> {
        if !device.features().contains(wgpu::Features::PIPELINE_CACHE) {
            return None;
        }
        let path = folder()?.join(wgpu::util::pipeline_cache_key(&device.adapter_info())?);
        let is_small = path.metadata().is_ok_and(|file| file.is_file() && file.len() < MOST_BYTES);
        let file = is_small.then(|| std::fs::read(&path).ok()).flatten().unwrap_or_default();
        let data = file.split_last_chunk().filter(|(data, sum)| checksum(data) == **sum);
        let descriptor = wgpu::PipelineCacheDescriptor {
            label: Some("rastrum"),
            data: data.map(|(data, _)| data),
            fallback: true,
        };
        // SAFETY: the data must have come from `get_data`. Its checksum shows that it is what
        // `save` wrote, in a folder that the user controls, as the driver's own cache is.
        let pipelines = unsafe { device.create_pipeline_cache(&descriptor) };
        let saved = Mutex::new(checksum(&pipelines.get_data()?));
        Some(Self { pipelines, path, saved })
    }

    /// Writes what is new. A cache only saves time, so a failure is no error.
    pub fn save(&self) {
        let Some(data) = self.pipelines.get_data() else { return };
        let sum = checksum(&data);
        if std::mem::replace(&mut *lock(&self.saved), sum) != sum {
            self.path.parent().map(std::fs::create_dir_all);
            let whole = [&data[..], &sum].concat();
            write_whole(&self.path, |file| file.write_all(&whole).map_err(cannot_write)).ok();
        }
    }
}

fn checksum(data: &[u8]) -> Checksum {
    Sha256::digest(data).into()
}

/// `RASTRUM_CACHE` names another, or none if it is empty.
fn folder() -> Option<PathBuf> {
    match std::env::var_os("RASTRUM_CACHE") {
        Some(folder) => (!folder.is_empty()).then(|| folder.into()),
        None => Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("rastrum")),
    }
}
