use proptest::prelude::*;

use super::compression::{draco, meshopt};
use super::*;
use crate::Limit;

#[test]
fn a_fault_is_named_with_its_place() {
    let cases: [(&str, Value, &str); 15] = [
        ("/asset/version", "1.0".into(), "this is glTF 1.0"),
        ("/scene", 1.into(), "scene: there is no scene 1: the file has 1"),
        ("/nodes/0/children", json!([0]), "nodes[0].children: node 0 is its own ancestor"),
        (
            "/nodes/0/children",
            json!([-1]),
            "nodes[0].children[0]: expected a count or an index, found -1",
        ),
        ("/nodes/0/mesh", 4.into(), "nodes[0]: there is no mesh 4"),
        ("/nodes/0/scale", json!([1, 2]), "nodes[0].scale: invalid length 2"),
        ("/meshes/0/primitives/0/mode", 7.into(), "meshes[0].primitives[0]: the mode is 7"),
        ("/meshes/0/primitives/0/material", 0.into(), "primitives[0]: there is no material 0"),
        ("/meshes/0/primitives/0/indices", 0.into(), "accessor 0 is of type `VEC3`, not SCALAR"),
        (
            "/accessors/0/count",
            4.into(),
            "accessors[0]: 4 elements end at byte 48, but view 0 has only 36",
        ),
        ("/accessors/0/componentType", 5124.into(), "accessors[0]: 5124 is not a `componentType`"),
        ("/accessors/0", json!({}), "accessors[0]: missing field `componentType`"),
        ("/bufferViews/0/byteStride", 8.into(), "has a stride of 8"),
        ("/bufferViews/0/byteOffset", 4.into(), "bufferViews[0]: the view ends at byte 40"),
        ("/buffers/0/uri", "gone.bin".into(), "buffers[0]: `gone.bin` was not found"),
    ];
    for (pointer, value, text) in cases {
        File::new(&TRIANGLE).set(pointer, value).refused(text);
    }
    File::new(&TRIANGLE).indices(&[0, 1, 3]).refused("vertex 3 is used, but there are 3");
    File::new(&TRIANGLE)
        .attribute("NORMAL", &[[0_f32; 3]; 2])
        .refused("3 vertices, but NORMAL has 2");
    File::new(&[[f32::NAN; 3]; 3]).refused("nodes[0]: a position is not finite");
}

#[test]
fn a_file_that_is_cut_short_or_old_says_so() {
    let file = File::new(&TRIANGLE);
    let cause = |bytes: &[u8]| file.load(bytes).unwrap_err().to_string();
    let glb = file.glb();
    assert!((4..glb.len()).all(|length| file.load(&glb[..length]).is_err()));
    assert!(
        cause(&glb[..glb.len() - 1]).ends_with("a chunk has 36 bytes, but the file ends after 35")
    );
    assert_eq!(cause(b"{\"asset\":\n {\"ver"), "in: line 2, column 6: the JSON is cut short");
    assert!(cause(br#"{"accessors": {}, "asset": {"version": "1.0"}}"#).contains("glTF 1.0"));
    assert!(cause(b"glTF\x01\0\0\0").contains("byte 4: this is glTF 1,"));
}

#[test]
fn limits_are_checked_before_any_buffer_is_read() {
    let mut file = File::new(&TRIANGLE);
    file.set("/buffers/0/uri", "gone.bin");
    file.set("/nodes", json!([{ "mesh": 0, "children": [1] }, { "mesh": 0 }]));
    for (limit, most) in
        [(Limit::Triangles, 2), (Limit::Vertices, 6), (Limit::Instances, 2), (Limit::Nesting, 2)]
    {
        file.limits = Limits::default().with(limit, most - 1);
        assert_eq!(file.refused("past the limit").limit(), Some(limit));
        file.limits = Limits::default().with(limit, most);
        file.refused("gone.bin");
    }
    file.limits = Limits::default();
    file.set("/accessors/0/count", 8e15).refused("past the limit `triangles`");
    // Each node holds the next twice, which makes 2⁶⁰ of the last.
    let doubling = (1..=60).map(|next| json!({ "children": [next, next] })).chain([json!({})]);
    file.set("/nodes", Vec::from_iter(doubling)).refused("past the limit `instances`");
}

/// The pointer to every value in `json`.
fn pointers(json: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match json {
        Value::Array(items) => {
            items.iter().enumerate().map(|(at, it)| (at.to_string(), it)).collect()
        }
        Value::Object(items) => items.iter().map(|(key, it)| (key.clone(), it)).collect(),
        _ => return vec![at.into()],
    };
    children.into_iter().flat_map(|(key, child)| pointers(child, &format!("{at}/{key}"))).collect()
}

fn samples() -> Vec<File> {
    let mut rich = File::new(&TRIANGLE);
    rich.textured(json!({ "normalTexture": { "index": 0, "texCoord": 0 } })).indices(&[0, 1, 2]);
    rich.attribute("NORMAL", &TRIANGLE).attribute("TANGENT", &[[1_f32; 4]; 3]);
    rich.attribute("JOINTS_0", &[[0_u8; 4]; 3]).attribute("WEIGHTS_0", &[[1_u8; 4]; 3]);
    rich.primitive("targets", json!([{ "POSITION": 0 }])).primitive("mode", 4);
    rich.set(
        "/nodes",
        json!([{ "mesh": 0, "skin": 0, "weights": [1], "children": [1] }, { "mesh": 0 }]),
    );
    rich.set("/skins", json!([{ "joints": [1] }]));
    vec![rich, draco(0), draco(5), draco(10), meshopt("KHR_meshopt_compression", 1)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_gives_an_error_or_a_sound_mesh(
        sample in 0..5_usize,
        edits in prop::collection::vec(any::<(prop::sample::Index, bool, u8)>(), 1..4),
    ) {
        static SAMPLES: std::sync::LazyLock<Vec<File>> = std::sync::LazyLock::new(samples);
        const NUMBERS: [f64; 10] = [0., 1., 2., 3., 5., 255., 5121., 4294967296., 8e15, 1e308];
        let mut file = SAMPLES[sample].clone();
        let pointers = pointers(&file.json, "");
        for (place, is_json, byte) in edits {
            if is_json {
                file.set(place.get::<String>(&pointers), NUMBERS[usize::from(byte) % 10]);
            } else {
                *place.get_mut(&mut file.binary) = byte;
            }
        }
        match file.load(&file.glb()) {
            Ok(Loaded { value: mesh, .. }) => {
                let positions = Vec::from_iter(mesh.positions());
                prop_assert!(Mesh::new(&positions, mesh.triangles()).is_ok());
                prop_assert!(Mesh::from_lines(&positions, mesh.lines()).is_ok());
                let normals = &mesh.attributes.normals;
                prop_assert!(normals.values.as_flattened().iter().all(|it| it.is_finite()));
                prop_assert!(normals.corners.as_flattened().iter().all(|&it| (it as usize) < normals.values.len()));
            }
            Err(error) => prop_assert_eq!(error.file(), Some("in")),
        }
    }
}
