//! An OBJ, after a `~` the material library `a.mtl`, and after another the texture `a.png`.

#![no_main]

use std::sync::LazyLock;

use rastrum::{Limit, Limits, Mesh};
use rastrum_fuzz::check_mesh;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(3, |&byte| byte == b'~');
    for name in ["a.obj", "a.mtl", "a.png"] {
        std::fs::write(FOLDER.path().join(name), parts.next().unwrap_or_default()).unwrap();
    }
    let limits = Limits::default().with(Limit::Texels, 10_000);
    check_mesh(Mesh::open_within(FOLDER.path().join("a.obj"), limits), bytes.len());
});
