//! Knowing a glTF file, which takes no Cargo feature. `gltf/` reads it.

use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::head::Head;

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &["gltf", "glb"],
    has_signature: true,
    likeness,
    #[cfg(feature = "gltf")]
    reader: Reader::Mesh(super::gltf::read),
    #[cfg(not(feature = "gltf"))]
    reader: Reader::Mesh(|_, _| Err(crate::formats::needs_feature("a glTF file", "gltf"))),
};

/// Keys that a glTF file may start with, and no other JSON is likely to. `asset` is required, but
/// it may come after megabytes of these.
const KEYS: &[&str] = &[
    "accessors",
    "animations",
    "asset",
    "buffers",
    "bufferviews",
    "extensionsrequired",
    "extensionsused",
];

fn likeness(head: &Head) -> Likeness {
    if let [b'g', b'l', b'T', b'F', 1..=9, 0, ..] = head.bytes[..] {
        return Likeness::Certain;
    }
    let is_named = FORMAT.extensions.contains(&&*head.extension);
    let Some(object) = head.ascii.trim_start().strip_prefix('{') else {
        return Likeness::Possible.only_if(is_named);
    };
    let starts = object.split('"').nth(1).is_some_and(|key| KEYS.contains(&key));
    let has_asset = head.contains("\"asset\"") && head.contains("\"version\"");
    // A scene file may hold any word, in a label.
    Likeness::Certain.only_if(starts || (is_named || has_asset) && !head.contains("\"shapes\""))
}
