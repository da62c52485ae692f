//! Whatever release 0.1 drew keeps its pixels. The hashes were recorded from commit ea4051a.
//!
//! One may change only to correct a wrong result, which `docs/upgrading.md` must then name.

mod commands;
mod library;

use sha2::{Digest, Sha256};

/// The start of the SHA-256 of `parts`, end to end.
fn hash(parts: impl IntoIterator<Item = Vec<u8>>) -> String {
    let digest = parts.into_iter().fold(Sha256::new(), Sha256::chain_update).finalize();
    digest[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Each line of `list`, as its hash and what follows that.
fn pins(list: &str) -> Vec<(&str, &str)> {
    let lines = list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_once(' ').unwrap()).collect()
}

fn assert_pinned(list: &str, found: &[(String, String)]) {
    let pins = pins(list);
    let changed = found.iter().filter(|(hash, name)| !pins.contains(&(hash, name)));
    let changed: String = changed.map(|(hash, name)| format!("{hash} {name}\n")).collect();
    assert!(changed.is_empty(), "these differ from release 0.1:\n{changed}");
    assert_eq!(found.len(), pins.len());
}
