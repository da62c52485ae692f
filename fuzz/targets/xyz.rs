//! The name has the extension, so that few runs are spent on another format.

#![no_main]

use rastrum::Mesh;
use rastrum_fuzz::check_mesh;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_mesh(Mesh::read(bytes, "input.xyz"), bytes.len());
});
