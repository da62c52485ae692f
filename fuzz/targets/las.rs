//! LAS and LAZ. The reader catches the LAZ decoder's panics, so only those that escape it count.

#![no_main]

use rastrum::{Limit, Mesh};
use rastrum_fuzz::{check_mesh, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = limits().with(Limit::Vertices, 1000);
    check_mesh(Mesh::read_within(bytes, "input.las", limits), bytes.len());
});
