//! The signature goes in front, so that no run is spent on another format.

#![no_main]

use std::io::Read;

use rastrum::Mesh;
use rastrum_fuzz::{NAME, check_mesh};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_mesh(Mesh::read(b"ply\n".chain(bytes), NAME), bytes.len());
});
