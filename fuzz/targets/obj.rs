//! An OBJ, and after a `~` the material library `a.mtl`.

#![no_main]

use std::sync::LazyLock;

use rastrum::Mesh;
use rastrum_fuzz::check_mesh;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == b'~');
    for name in ["a.obj", "a.mtl"] {
        std::fs::write(FOLDER.path().join(name), parts.next().unwrap_or_default()).unwrap();
    }
    check_mesh(Mesh::open(FOLDER.path().join("a.obj")), bytes.len());
});
