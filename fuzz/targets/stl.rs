#![no_main]

use rastrum::Mesh;
use rastrum_fuzz::{NAME, check_mesh};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check_mesh(Mesh::read(bytes, NAME), bytes.len()));
