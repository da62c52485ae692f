//! LZF, the compression of PCD files.

/// Unpacks `packed`, unless it is damaged or does not give exactly `length` bytes. Memory grows only
/// as bytes come, so a false length costs nothing.
pub(super) fn unpack(mut packed: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(&control) = packed.split_off_first() {
        // Its top three bits are zero before new bytes, and otherwise count bytes that are repeated.
        let (high, low) = (usize::from(control >> 5), usize::from(control & 31));
        if high == 0 {
            bytes.extend_from_slice(packed.split_off(..low + 1)?);
        } else {
            let mut next = || packed.split_off_first().map(|&byte| usize::from(byte));
            let count = 2 + high + if high == 7 { next()? } else { 0 };
            let start = bytes.len().checked_sub((low << 8) + next()? + 1)?;
            // The run may overlap its own copy.
            (start..start + count).for_each(|at| bytes.push(bytes[at]));
        }
        if bytes.len() > length {
            return None;
        }
    }
    (bytes.len() == length).then_some(bytes)
}
