//! A glTF or GLB file. JSON that has a `~` after it gets what follows as its binary chunk, so that
//! a change to either needs no change to a length.

#![no_main]

use rastrum::{Limit, Mesh};
use rastrum_fuzz::{NAME, check_mesh, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = bytes.to_vec();
    if let (Some(b'{'), Some(end)) = (bytes.first(), bytes.iter().position(|&byte| byte == b'~')) {
        file = b"glTF\x02\0\0\0\0\0\0\0".to_vec();
        for (kind, data) in [(b"JSON", &bytes[..end]), (b"BIN\0", &bytes[end + 1..])] {
            file.extend((data.len() as u32).to_le_bytes().iter().chain(kind).chain(data));
        }
    }
    let limits = limits().with(Limit::Vertices, 3000).with(Limit::Texels, 10_000);
    check_mesh(Mesh::read_within(&file[..], NAME, limits), bytes.len());
});
