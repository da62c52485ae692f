//! Archives that ask for too much.

use rastrum::{Limit, Limits, Mesh};

use super::{ITEM, ROOT, archive, file, group, model, plain, refused};

#[track_caller]
fn passes(bytes: &[u8], limit: Limit, most: u64) {
    let error = Mesh::read_within(bytes, "in", Limits::default().with(limit, most)).unwrap_err();
    assert_eq!(error.limit(), Some(limit), "{error}");
}

/// Each level has `width` of the one below.
fn tree(base: &str, levels: u32, width: usize) -> Vec<u8> {
    let level = |id| group(&format!("id='{}'", id + 1), &vec![&*format!("objectid='{id}'"); width]);
    let resources = String::from_iter((1..=levels).map(level)) + base;
    file(&resources, &format!("<item objectid='{}'/>", levels + 1))
}

#[test]
fn a_cycle_of_components_is_refused() {
    refused(tree(&group("id='1'", &["objectid='3'"]), 2, 1), "object 3 contains itself");
}

#[test]
fn a_tree_is_counted_before_it_is_built() {
    passes(&tree(&plain(), 60, 2), Limit::Instances, 1000);
    passes(&tree("<object id='1'/>", 60, 2), Limit::Instances, 1000);
    passes(&tree(&plain(), 60, 1), Limit::Nesting, 50);
    passes(&tree(&plain(), 6, 2), Limit::Triangles, 127);
    passes(&tree(&plain(), 6, 2), Limit::Vertices, 255);
}

#[test]
fn what_is_unpacked_is_bounded() {
    let padded = file(&format!("<q:a b='{}'/>{}", " ".repeat(200_000), plain()), ITEM);
    assert!(padded.len() < 2000);
    passes(&padded, Limit::FileBytes, 100_000);
    passes(&padded, Limit::LineBytes, 100_000);
    passes(&file(&"<q:a>".repeat(300), ""), Limit::Nesting, 200);
    let (root, settings) = (model("", &plain(), ITEM), [b' '; 5000]);
    let files = [(ROOT, root.as_bytes()), ("Metadata/project_settings.config", &settings)];
    passes(&archive(&files), Limit::SceneBytes, 4999);
}

#[test]
fn a_file_may_not_be_longer_than_the_archive_says() {
    let mut bytes = file(&plain(), ITEM);
    let directory = bytes.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    for at in [22, directory + 24] {
        bytes[at..][..4].copy_from_slice(&100_u32.to_le_bytes());
    }
    let error = Mesh::read(&bytes[..], "in").unwrap_err().to_string();
    assert!(error.starts_with("in: 3D/3dmodel.model") && error.contains("cannot read"), "{error}");
}
