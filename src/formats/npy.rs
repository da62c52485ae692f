//! Writing NumPy's `.npy` format, version 1.

use std::path::Path;

use super::output::{cannot_write, write_whole};
use crate::error::Result;
use crate::picture::Array;

macro_rules! savable {
    ($($number:ty => $code:literal),+) => {$(
        impl Array<$number> {
            /// Writes a `.npy` file, whole or not at all.
            pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
                save(path.as_ref(), $code, self, self.values.iter().map(|value| value.to_le_bytes()))
            }
        }
    )+};
}
savable!(f32 => "<f4", f64 => "<f8", i32 => "<i4", u32 => "<u4");

fn save<T, const BYTES: usize>(
    path: &Path,
    code: &str,
    &Array { size: [width, height], channels, .. }: &Array<T>,
    mut values: impl Iterator<Item = [u8; BYTES]>,
) -> Result<()> {
    // With the 10 bytes before it, a header of this length ends on a multiple of 64.
    const HEADER_BYTES: u8 = 118;
    let more = channels.map(|count| format!(", {count}")).unwrap_or_default();
    let fields = format!(
        "{{'descr': '{code}', 'fortran_order': False, 'shape': ({height}, {width}{more}), }}"
    );
    let header = format!("{fields:0$}\n", usize::from(HEADER_BYTES) - 1);
    let start = [b"\x93NUMPY\x01\x00".as_slice(), &[HEADER_BYTES, 0], header.as_bytes()].concat();
    write_whole(path, |file| {
        let written = file.write_all(&start);
        written
            .and_then(|()| values.try_for_each(|value| file.write_all(&value)))
            .map_err(cannot_write)
    })
}
