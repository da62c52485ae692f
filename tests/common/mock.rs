//! Building the mock driver, which `mock.c` describes.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Builds it in `folder`, and gives the environment in which it is the only driver.
pub fn install(folder: &Path) -> [(&'static str, PathBuf); 5] {
    let [library, manifest] = ["mock.so", "mock.json"].map(|name| folder.join(name));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/common/mock.c");
    let mut compiler = Command::new("cc");
    compiler.args(["-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", source, "-o"]).arg(&library);
    assert!(compiler.status().unwrap().success());
    let driver = serde_json::json!({"library_path": library, "api_version": "1.3.0"});
    let text = serde_json::json!({"file_format_version": "1.0.0", "ICD": driver}).to_string();
    std::fs::write(&manifest, text).unwrap();
    [
        ("VK_ICD_FILENAMES", manifest.clone()),
        ("VK_DRIVER_FILES", manifest),
        // The validation layer objects to how wgpu clears up after the mock's faults.
        ("VK_INSTANCE_LAYERS", "".into()),
        ("WGPU_BACKEND", "vulkan".into()),
        ("RASTRUM_CACHE", folder.join("cache")),
    ]
}
